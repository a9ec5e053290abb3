"""Address inference: the integers that index arrays, and the arrays that store them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from function.analyses.syntax import applications
from function.ir.build import linear_parts
from function.ir.expr import App, Const, Expr, Op, Var, reachable, subterms, var
from function.ir.graph import reverse_postorder
from function.ir.system import System, Transition
from function.tuples import NamedTuple

CELL = var("@k")  # the quantified address

_MOST_TOUCHED = 24


class Addresses(NamedTuple):
    holders: frozenset[Var]
    constants: tuple[int, ...]  # the addresses that are written as numbers, in ascending order


def expressions(step: Transition) -> list[Expr]:
    return [step.guard, step.facts, *step.updates.values(), *step.call_expressions]


def find_addresses(system: System) -> Addresses:
    """Values that are copied to or compared with each other are of one kind."""
    kin: dict[Var, list[Var]] = {CELL: []}
    numbers: dict[Var, set[int]] = {}
    for step in system.transitions:
        for group in _groups(step):
            sources = reachable(group, _origins)
            names = [source for source in sources if isinstance(source, Var)]
            for name in names:
                kin.setdefault(name, []).append(names[0])
                kin[names[0]].append(name)
                numbers.setdefault(name, set()).update(
                    source.value for source in sources if isinstance(source, Const)
                )
    holders = reverse_postorder(kin, [CELL])
    constants = {number for name in holders for number in numbers.get(name, ())}
    return Addresses(frozenset(holders), tuple(sorted(constants)))


def _groups(step: Transition) -> Iterator[tuple[Expr, ...]]:
    yield from step.updates.items()
    for call in step.summaries:
        yield from call.binding.items()
    for node in subterms(expressions(step)):
        match node:
            case App(Op.SELECT, (_, index)):
                yield CELL, index
            case App(Op.STORE, (array, index, value)):
                yield CELL, index
                yield array, value
            case App(Op.NONNEG | Op.ZERO, (value,)) if len(linear_parts(value)[0]) == 2:
                yield tuple(linear_parts(value)[0])


def _origins(node: App) -> Sequence[Expr]:
    """The operands whose value `node` may have, but for an offset."""
    match node:
        case App(Op.SELECT | Op.STORE | Op.FILLED, (base, *_)) | App(Op.ADD, (base, Const())):
            return [base]
    return node.args[1:] if node.op is Op.ITE else ()


def touched(step: Transition) -> list[Expr]:
    """The addresses that `step` reads or writes."""
    cells = applications(subterms(expressions(step)), Op.SELECT, Op.STORE)
    return list(dict.fromkeys(cell.args[1] for cell in cells))[:_MOST_TOUCHED]
