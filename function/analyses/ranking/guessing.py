"""Guess and check: a single expression as the rank of a single loop."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress

from function.analyses.problem import Problem, Progress
from function.analyses.syntax import applications
from function.ir.build import sub
from function.ir.expr import TRUE, Const, Expr, Op, Var, conjuncts, subterms, variables
from function.ir.program import Aspect, Symbol
from function.ir.system import Component
from function.proof.certificate import Piece, Ranking
from function.proof.obligations import RefusalError
from function.proof.termination import check_argument, check_invariants, conjoin
from function.solver.smt import Decider

_LARGE = 1 << 30
_PATIENCE = 0.2  # work for one guess


def artificiality(test: Expr, symbols: Mapping[Var, Symbol]) -> tuple[bool, bool]:
    """The program's own bound reads better than the limit of a type or the size of an object."""
    meanings = [symbols[v].meaning for v in variables(test) if v in symbols]
    return (
        any(isinstance(node, Const) and abs(node.value) >= _LARGE for node in subterms((test,))),
        any(m and m.aspect in (Aspect.SIZE, Aspect.BOOKKEEPING) for m in meanings),
    )


def counter_ranking(component: Component, symbols: Mapping[Var, Symbol]) -> Ranking | None:
    """A counting loop needs no solver: a test of its guard moves by a constant each time."""
    step, *others = component.transitions
    tests = [] if others else applications(conjuncts(step.guard), Op.NONNEG)
    for test in sorted(tests, key=lambda test: artificiality(test, symbols)):
        [slack] = test.args
        if all(variable in step.updates for variable in variables(slack)):
            drop = sub(slack, step.after(slack))
            if isinstance(drop, Const) and drop.value > 0:
                return Ranking({step.source: (Piece(TRUE, (slack,)),)})
    return None


def first_rank(
    problem: Problem, component: Component, guesses: Iterable[tuple[Expr, Expr]]
) -> Progress | None:
    """Each guess is a rank, with the invariant that it needs."""
    system, known, head = problem.system, problem.invariants, component.name
    for rank, fact in guesses if len(component.locations) == 1 else ():
        prover = Decider(problem.budget.at_most(_PATIENCE))
        support = {} if fact is TRUE else {head: fact}
        ranking = Ranking({head: (Piece(TRUE, (rank,)),)})
        with suppress(RefusalError):
            check_invariants(system, known, support, prover)
            check_argument(system, conjoin(known, support), component, ranking, prover)
            return Progress(support, {head: ranking})
    return None
