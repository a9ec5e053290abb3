"""A polynomial that a loop tests, as its rank: the gap between the two sides of the comparison."""

from __future__ import annotations

from function.analyses.problem import Problem, Progress
from function.analyses.syntax import comparisons
from function.engines.synthesis.products import products
from function.ir.build import neg, nonneg
from function.ir.expr import TRUE, Expr, Op, subterms, variables
from function.ir.system import Component, Invariants
from function.proof.certificate import Piece, Ranking
from function.proof.obligations import RefusalError
from function.proof.termination import check_argument, check_invariants, conjoin
from function.solver.smt import Decider

_MOST_GAPS = 4
_PATIENCE = 0.2  # work for one candidate


def polynomial_rank(problem: Problem, component: Component) -> Progress | None:
    """For a single loop. The gap of a `!=` needs the invariant that it is not negative."""
    if len(component.locations) != 1:
        return None
    system, head = problem.system, component.name
    for gap, support in _candidates(component)[:_MOST_GAPS]:
        prover = Decider(problem.budget.at_most(_PATIENCE))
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
        for test in comparisons(subterms((step.guard,))):
            [gap] = test.args
            if not products(test) or not all(v in step.updates for v in variables(gap)):
                continue
            if test.op is Op.NONNEG:
                found.append((gap, {}))
            else:
                found += [(side, {component.name: nonneg(side)}) for side in (gap, neg(gap))]
    return found
