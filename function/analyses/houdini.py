"""Houdini (Flanagan and Leino 2001): weaken candidate invariants until they are inductive."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Sequence

from function.ir.expr import Expr
from function.ir.system import Location, Transition
from function.solver.smt import Model, Solver, UndecidedError


def houdini(steps: Sequence[Transition], settle: Callable[[Transition], bool]) -> None:
    """`settle` weakens the candidates at a step's target until it keeps them; true if it had to."""
    readers: dict[Location, set[int]] = {}
    for index, step in enumerate(steps):
        for location in step.premises:
            readers.setdefault(location, set()).add(index)
    waiting = list(range(len(steps)))
    while waiting:
        index = heapq.heappop(waiting)
        if settle(steps[index]):
            for reader in readers.get(steps[index].target, set()).difference(waiting, [index]):
                heapq.heappush(waiting, reader)


def weaken(solver: Solver, violation: Callable[[], Expr], admit: Callable[[Model], None]) -> bool:
    """`admit` each model of the current `violation` until there is none; true if there was one."""
    first = formula = violation()
    while (model := solver.counterexample(formula)) is not None:
        admit(model)
        if formula is (formula := violation()):  # a spurious model refutes no candidate
            raise UndecidedError
    return formula is not first
