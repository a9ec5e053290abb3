"""Ranking function synthesis, with polynomial invariants for the products in guards."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice

from function.analyses.problem import Finding, Hint, Problem, Progress
from function.analyses.ranking import search
from function.analyses.ranking.guessing import first_rank
from function.analyses.ranking.plans import NARROW, PLANS, Plan
from function.engines.synthesis.products import polynomial_ranks, tested_products, without_products
from function.solver.budget import ExhaustedError

_MOST_GUESSES = 4


def quick(problem: Problem) -> Iterator[Finding]:
    return search.quick(without_products(problem))


def narrow(problem: Problem) -> Iterator[Finding]:
    """Each loop by its own tests. Then without memory, where summaries of callees are cheap."""
    from function.analyses.abstraction import without_memory
    from function.analyses.ranking.nests import rank_by_tests

    problem = yield from search.each(problem, partial(rank_by_tests, most=12))
    problem = yield from search.count(problem)
    findings = search.thorough(without_memory(problem), NARROW) if problem.open else ()
    yield from (finding for finding in findings if not isinstance(finding, Hint))


def run(problem: Problem, plans: Sequence[Plan] = PLANS) -> Iterator[Finding]:
    problem = yield from search.count(problem)
    if problem.open and _has_products(problem):
        from function.engines.synthesis.polynomial_invariants import find_equations

        with suppress(ExhaustedError):
            if equations := find_equations(problem.share(0.6)):
                yield Progress(equations, {})
                problem = problem.after(Progress(equations, {}))
        share = problem.budget.share(0.3)
        for component in problem.open if _has_products(problem) else ():
            guesses = islice(polynomial_ranks(component), _MOST_GUESSES)
            if found := first_rank(problem._replace(budget=share), component, guesses):
                yield found
                problem = problem.after(found)
    yield from search.thorough(without_products(problem), plans)


def _has_products(problem: Problem) -> bool:
    return bool(tested_products(without_products(problem).system.transitions))
