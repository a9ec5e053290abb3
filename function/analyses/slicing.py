"""Backward slicing (Weiser 1981): what some expressions depend on, now or after more steps."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from function.ir.expr import Expr, Op, Sort, Var, reachable
from function.ir.program import Assign, Assume, Branch, Call, Havoc, Program
from function.ir.system import Location, Transition

Assignment = tuple[Location, Location, Mapping[Var, Expr]]  # from, to, and the new values


def backward_slice(
    criteria: Iterable[tuple[Location, Expr]], steps: Iterable[Assignment], arrays: bool = True
) -> dict[Location, set[Expr]]:
    """The subterms that matter at each location. With `arrays`, so does what is stored in them."""
    needed: dict[Location, set[Expr]] = {}
    entering: dict[Location, list[Assignment]] = {}
    for step in steps:
        needed.setdefault(step[0], set())
        entering.setdefault(step[1], []).append(step)
    pending = list(criteria)
    while pending:
        location, node = pending.pop()
        if node not in needed.setdefault(location, set()):
            needed[location].add(node)
            pending += [(location, argument) for argument in node.args]
            if isinstance(node, Var) and (arrays or node.sort is Sort.INT):
                pending += [
                    (at, new[node]) for at, _, new in entering.get(location, ()) if node in new
                ]
    return needed


def control_slice(
    steps: Iterable[Transition], also: Iterable[tuple[Location, Expr]] = (), arrays: bool = True
) -> dict[Location, set[Expr]]:
    """The slice for the conditions of `steps`."""
    steps = list(steps)
    criteria = [*also, *((step.source, test) for step in steps for test in step.conditions)]
    return backward_slice(criteria, [(s.source, s.target, s.updates) for s in steps], arrays)


def tested_variables(program: Program, indirect: bool) -> set[Var]:
    """The slice for a program's branches and assumptions. Having no locations, it ignores order.

    If `indirect`, it goes on through reads of arrays and through what is known of choices.
    """
    sources: dict[Var, list[Expr]] = {}
    tests: list[Expr] = []
    for block in (b for p in program.procedures.values() for b in p.blocks.values()):
        tests += [block.terminator.condition] if type(block.terminator) is Branch else []
        for statement in block.statements:
            match statement:
                case Assign(target, value):
                    sources.setdefault(target, []).append(value)
                case Havoc() if indirect:
                    sources.setdefault(statement.target, []).append(statement.where)
                case Assume(condition, None):
                    tests.append(condition)
                case Call(name, arguments, results):
                    callee = program.procedures[name]
                    targets, values = (*callee.parameters, *results), (*arguments, *callee.outputs)
                    for target, value in zip(targets, values, strict=True):
                        sources.setdefault(target, []).append(value)
    tested: set[Var] = set()
    while tests:
        nodes = reachable(tests, lambda n: n.args if indirect or n.op is not Op.SELECT else ())
        fresh = [node for node in nodes if isinstance(node, Var) and node not in tested]
        tested.update(fresh)
        tests = [value for target in fresh for value in sources.get(target, ())]
    return tested
