"""A polynomial that a loop tests, as its rank: the gap between the two sides of the comparison."""

from __future__ import annotations

from function.analyses.problem import Problem, Progress
from function.engines.synthesis.products import products
from function.ir.build import neg, nonneg
from function.ir.expr import TRUE, App, Expr, Op, subterms, variables
from function.ir.system import Component, Invariants
from function.proof.certificate import Piece, Ranking
from function.proof.obligations import Prover, RefusalError
from function.proof.termination import check_argument, check_invariants, conjoin
from function.solver.budget import Deadline

_MOST_GAPS = 4
_PATIENCE = 0.2  # seconds for one candidate


def gap_proof(problem: Problem, component: Component) -> Progress | None:
    """For a single loop. The gap of a `!=` needs the invariant that it is not negative."""
    if len(component.locations) != 1:
        return None
    system, head = problem.system, component.name
    for gap, support in _candidates(component)[:_MOST_GAPS]:
        prover = Prover(min(problem.deadline.at, Deadline.after(_PATIENCE).at))
        ranking = Ranking({head: (Piece(TRUE, (gap,)),)})
        try:
            check_invariants(system, problem.invariants, support, prover)
            check_argument(system, conjoin(problem.invariants, support), component, ranking, prover)
        except RefusalError:
            continue
        return Progress(support, {head: ranking})
    return None


def _candidates(component: Component) -> list[tuple[Expr, Invariants]]:
    found: list[tuple[Expr, Invariants]] = []
    for step in component.transitions:
        for test in subterms((step.guard,)):
            if not isinstance(test, App) or test.op not in (Op.NONNEG, Op.ZERO):
                continue
            [gap] = test.args
            if not products(test) or not all(v in step.updates for v in variables(gap)):
                continue
            if test.op is Op.NONNEG:
                found.append((gap, {}))
            else:
                found += [(side, {component.name: nonneg(side)}) for side in (gap, neg(gap))]
    return found
