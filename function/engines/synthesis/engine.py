"""The entry points of the synthesis engine. Modules are loaded as a program comes to need them."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from function.analyses.problem import Finding, Problem, Progress
from function.analyses.ranking.counters import counter_ranking
from function.analyses.ranking.plans import PLANS, QUICK, Plan
from function.engines.synthesis.products import tested_products, without_products
from function.ir.system import Component
from function.proof.termination import conjoin
from function.solver.budget import Deadline, OutOfTimeError

if TYPE_CHECKING:
    from function.analyses.ranking.facts import Facts

_MOST_COMPOSED = 16  # sequences of transitions, for a plan with a stride


def quick(problem: Problem) -> Iterator[Finding]:
    """The cheap methods. It stops at the first component that resists them."""
    problem = yield from _count(problem)
    if problem.open:
        facts, components = _start(problem)
        for component in components:
            if not (yield from _prove(facts, component, QUICK, problem.deadline, problem.deadline)):
                return


def run(problem: Problem, plans: Sequence[Plan] = PLANS) -> Iterator[Finding]:
    """Every plan in turn, on the components that the earlier plans left."""
    problem = yield from _count(problem)
    invariants = problem.invariants
    with suppress(OutOfTimeError):
        for finding in equalities(problem._replace(deadline=problem.deadline.share(0.6))):
            yield finding
            invariants = conjoin(invariants, finding.invariants)
    problem = yield from _close_gaps(problem._replace(invariants=invariants))
    facts, remaining = _start(problem)
    for plan in plans:
        resisting = []
        for component in remaining:
            problem.deadline.check()
            share = problem.deadline.share(0.9 if plan is plans[-1] else 0.5)
            if not (yield from _prove(facts, component, plan, share, problem.deadline)):
                resisting.append(component)
        remaining = resisting


def equalities(problem: Problem) -> Iterator[Progress]:
    """Polynomial equations about the products in guards, as invariants for every engine."""
    system, _ = without_products(problem.system, problem.invariants)
    if problem.open and system is problem.system and tested_products(system):
        from function.engines.synthesis.polynomial_invariants import find_equations

        if found := find_equations(system, problem.invariants, problem.deadline):
            yield Progress(found, {})


def _count(problem: Problem) -> Generator[Finding, None, Problem]:
    """Rank the counting loops. The result is the problem without them."""
    rankings = {c.name: ranking for c in problem.open if (ranking := counter_ranking(c))}
    if rankings:
        yield Progress({}, rankings)
    return problem._replace(open=tuple(c for c in problem.open if c.name not in rankings))


def _close_gaps(problem: Problem) -> Generator[Finding, None, Problem]:
    """Rank loops by the polynomials that no equation removed. The result is what is left."""
    if tested_products(without_products(problem.system, problem.invariants)[0]):
        from function.engines.synthesis.polynomial_ranks import gap_proof

        share = problem.deadline.share(0.3)
        for component in problem.open:
            if found := gap_proof(problem._replace(deadline=share), component):
                yield found
                problem = problem._replace(
                    invariants=conjoin(problem.invariants, found.invariants),
                    open=tuple(c for c in problem.open if c is not component),
                )
    return problem


def _start(problem: Problem) -> tuple[Facts, Sequence[Component]]:
    from function.analyses.ranking.facts import Facts

    system, invariants = without_products(problem.system, problem.invariants)
    names = {component.name for component in problem.open}
    return Facts(system, invariants), [c for c in system.components if c.name in names]


def _prove(
    facts: Facts, component: Component, plan: Plan, share: Deadline, end: Deadline
) -> Generator[Finding, None, bool]:
    from function.analyses.ranking.attempt import Attempt

    if plan.stride > 1 and len(component.transitions) ** plan.stride > _MOST_COMPOSED:
        return False
    before = dict(facts.found)
    try:
        attempt = Attempt(facts, component, plan, share)
        if attempt.prove():
            yield attempt.progress(end)
            return True
        if plan.stride == 1:
            yield from attempt.hints()
    except OutOfTimeError:
        end.check()
    facts.found = before
    return False
