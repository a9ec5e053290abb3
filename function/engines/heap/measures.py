"""The ranks of a simple walk: how far its address is from NULL, or from the last object."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from function.engines.heap.shapes import Shape
from function.ir.build import ite, not_, sub, zero
from function.ir.expr import TRUE, Expr, Var, const
from function.ir.system import Component, Invariants
from function.proof.certificate import Piece, Ranking
from function.proof.termination import falls
from function.solver.smt import Solver


def walk_ranking(
    solver: Solver, component: Component, shape: Shape, known: Invariants
) -> Ranking | None:
    for rank in _sizes(shape.pointers) if len(component.locations) == 1 else ():
        if all(
            solver.refutes(step.enabled(known), not_(falls([rank], [step.after(rank)])))
            for step in component.transitions
        ):
            return Ranking({component.name: (Piece(TRUE, (rank,)),)})
    return None


def _sizes(pointers: Sequence[Var]) -> Iterator[Expr]:
    yield from pointers
    for node, last in itertools.permutations(pointers, 2):
        yield ite(zero(node), const(-1), sub(last, node))
