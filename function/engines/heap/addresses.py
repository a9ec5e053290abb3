"""Which variables hold addresses: integers that index arrays, and arrays that store them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from function.ir.build import linear_parts
from function.ir.expr import App, Const, Expr, Op, Var, subterms, var
from function.ir.graph import reverse_postorder
from function.ir.system import System, Transition

_INDEX = var("@index")


class Addresses(NamedTuple):
    holders: frozenset[Var]
    constants: tuple[int, ...]  # the addresses that are written as numbers, in ascending order


def expressions(step: Transition) -> list[Expr]:
    return [step.guard, step.facts, *step.updates.values(), *step.call_expressions]


def find_addresses(system: System) -> Addresses:
    """Values that are copied to or compared with each other are of one kind."""
    kin: dict[Var, list[Var]] = {_INDEX: []}
    numbers: dict[Var, set[int]] = {}
    for step in system.transitions:
        for group in _groups(step):
            sources = [source for expr in group for source in _sources(expr)]
            names = [source for source in sources if isinstance(source, Var)]
            for name in names:
                kin.setdefault(name, []).append(names[0])
                kin[names[0]].append(name)
                numbers.setdefault(name, set()).update(
                    source.value for source in sources if isinstance(source, Const)
                )
    holders = reverse_postorder(kin, [_INDEX])
    constants = {number for name in holders for number in numbers.get(name, ())}
    return Addresses(frozenset(holders), tuple(sorted(constants)))


def _groups(step: Transition) -> Iterator[tuple[Expr, ...]]:
    yield from step.updates.items()
    for call in step.summaries:
        yield from call.binding.items()
    for node in subterms(expressions(step)):
        match node:
            case App(Op.SELECT, (_, index)):
                yield _INDEX, index
            case App(Op.STORE, (array, index, value)):
                yield _INDEX, index
                yield array, value
            case App(Op.NONNEG | Op.ZERO, (value,)) if len(linear_parts(value)[0]) == 2:
                yield tuple(linear_parts(value)[0])


def _sources(expr: Expr) -> Iterator[Expr]:
    """The variables and constants whose value `expr` may be, but for an offset."""
    stack, seen = [expr], set()
    while stack:
        node = stack.pop()
        if node not in seen:
            seen.add(node)
            match node:
                case App(Op.ITE, (_, then, otherwise)):
                    stack += (then, otherwise)
                case App(Op.SELECT | Op.STORE | Op.FILLED, (base, *_)):
                    stack.append(base)
                case App(Op.ADD, (base, Const())):
                    stack.append(base)
                case Var() | Const():
                    yield node
