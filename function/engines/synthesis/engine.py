"""Ranking function synthesis, with polynomial invariants for the products in guards."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from function.analyses.problem import Finding, Problem, Progress
from function.analyses.ranking import search
from function.analyses.ranking.plans import PLANS, Plan
from function.engines.synthesis.products import tested_products, without_products
from function.solver.budget import ExhaustedError


def quick(problem: Problem) -> Iterator[Finding]:
    return search.quick(without_products(problem))


def run(problem: Problem, plans: Sequence[Plan] = PLANS) -> Iterator[Finding]:
    problem = yield from search.count(problem)
    if problem.open and tested_products(without_products(problem).system):
        from function.engines.synthesis.polynomial_invariants import find_equations
        from function.engines.synthesis.polynomial_ranks import polynomial_rank

        with suppress(ExhaustedError):
            if equations := find_equations(problem.share(0.6)):
                yield Progress(equations, {})
                problem = problem.after(Progress(equations, {}))
        share = problem.budget.share(0.3)
        for component in problem.open if tested_products(without_products(problem).system) else ():
            if found := polynomial_rank(problem._replace(budget=share), component):
                yield found
                problem = problem.after(found)
    yield from search.thorough(without_products(problem), plans)
