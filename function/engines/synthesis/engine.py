"""The entry points of the synthesis engine."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress

from function.engines.protocol import Deadline, Finding, OutOfTimeError, Problem, Progress
from function.engines.synthesis import polynomials
from function.engines.synthesis.counters import counter_ranking
from function.engines.synthesis.facts import Facts
from function.engines.synthesis.predicates import guards, orders, results, signs, trends
from function.engines.synthesis.search import Attempt, Plan
from function.ir.system import Component
from function.proof.termination import conjoin

QUICK = Plan(phases=2)
PLANS = (
    Plan((guards, trends, guards), reach=12),
    Plan((trends, guards, results, guards, guards, guards), phases=4, reach=40, rich=True),
    Plan((guards, trends), phases=2, reach=12, stride=2),
    Plan((results, orders, guards, signs), phases=2, reach=12, rich=True),
    Plan((signs, orders, trends, guards), tests=5, phases=2, reach=12),
)


def quick(problem: Problem) -> Iterator[Finding]:
    """The cheap methods. It stops at the first component that resists them."""
    facts, components = _start(problem)
    for component in components:
        if not (yield from _prove(facts, component, QUICK, problem.deadline, problem.deadline)):
            return


def run(problem: Problem) -> Iterator[Finding]:
    """Every plan in turn, on the components that the earlier plans left."""
    invariants = problem.invariants
    with suppress(OutOfTimeError):
        for finding in equalities(problem._replace(deadline=problem.deadline.share(0.6))):
            yield finding
            invariants = conjoin(invariants, finding.invariants)
    facts, remaining = _start(problem._replace(invariants=invariants))
    for plan in PLANS:
        resisting = []
        for component in remaining:
            problem.deadline.check()
            share = problem.deadline.share(0.9 if plan is PLANS[-1] else 0.5)
            if not (yield from _prove(facts, component, plan, share, problem.deadline)):
                resisting.append(component)
        remaining = resisting


def equalities(problem: Problem) -> Iterator[Progress]:
    """Polynomial equations about the products in guards, as invariants for every engine."""
    system, _ = polynomials.without_products(problem.system, problem.invariants)
    if system is problem.system and (
        found := polynomials.find_equations(system, problem.invariants, problem.deadline)
    ):
        yield Progress(found, {})


def _start(problem: Problem) -> tuple[Facts, Sequence[Component]]:
    system, invariants = polynomials.without_products(problem.system, problem.invariants)
    names = {component.name for component in problem.open}
    return Facts(system, invariants), [c for c in system.components if c.name in names]


def _prove(
    facts: Facts, component: Component, plan: Plan, share: Deadline, end: Deadline
) -> Generator[Finding, None, bool]:
    if ranking := counter_ranking(component):
        yield Progress({}, {component.name: ranking})
        return True
    if plan.stride > 1 and len(component.transitions) > 4:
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
