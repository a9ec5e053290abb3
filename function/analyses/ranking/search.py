"""The search for ranking functions: plan after plan, on the components that are left."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Sequence

from function.analyses.problem import Finding, Problem, Progress
from function.analyses.ranking.guessing import counter_ranking
from function.analyses.ranking.plans import PLANS, QUICK, Plan
from function.analyses.syntax import roots, wraps
from function.ir.system import Component
from function.proof.termination import conjoin
from function.solver.budget import ExhaustedError

Method = Callable[[Problem, Component], Progress | None]

_MOST_COMPOSED = 16  # sequences of transitions, for a plan with a stride


def count(problem: Problem) -> Generator[Finding, None, Problem]:
    """Rank the counting loops. The result is the problem without them."""
    ranks = {c.name: counter_ranking(c, problem.system.symbols) for c in problem.open}
    progress = Progress({}, {name: rank for name, rank in ranks.items() if rank})
    if progress.arguments:
        yield progress
    return (yield from each(problem.after(progress), _by_tests))


def each(problem: Problem, method: Method) -> Generator[Finding, None, Problem]:
    """Try `method` on each open component. The result is the problem that is left."""
    for component in problem.pending():
        if found := method(problem, component):
            yield found
            problem = problem.after(found)
    return problem


def _by_tests(problem: Problem, component: Component) -> Progress | None:
    """Where values wrap around, the solver's ranks are apt to come from the limits of types."""
    if not wraps(roots(component.transitions)):
        return None
    from function.analyses.ranking.nests import rank_by_tests

    return rank_by_tests(problem, component, most=4)


def _plainer(problem: Problem, component: Component, found: Progress) -> Progress:
    """With the invariants that were found, the loop's own tests may rank it."""
    known = problem.after(Progress(found.invariants, {}))
    better = _by_tests(known, component) if found.invariants or known.invariants else None
    if better is None:
        return found
    return Progress(conjoin(found.invariants, better.invariants), better.arguments)


def quick(problem: Problem) -> Iterator[Finding]:
    """The cheap methods. It stops at the first component that resists them."""
    problem = yield from count(problem)
    if problem.open:
        yield from _follow(problem, [QUICK])


def thorough(problem: Problem, plans: Sequence[Plan] = PLANS) -> Iterator[Finding]:
    problem = yield from count(problem)
    yield from _follow(problem, plans)


def _follow(problem: Problem, plans: Sequence[Plan]) -> Iterator[Finding]:
    from function.analyses.ranking.attempt import Attempt  # counting loops do not load these
    from function.analyses.ranking.facts import Facts

    facts, budget = Facts(problem.system, problem.invariants), problem.budget
    waiting = {component.name for component in problem.open}
    for plan in plans:
        for component in problem.system.components:
            if component.name not in waiting or component.name in problem.closed:
                continue
            if plan.stride > 1 and len(component.transitions) ** plan.stride > _MOST_COMPOSED:
                continue
            before, share = dict(facts.found), budget.share(0.9 if plan is plans[-1] else 0.6)
            try:
                attempt = Attempt(facts, component, plan, share)
                if attempt.prove():
                    yield (found := _plainer(problem, component, attempt.progress(budget)))
                    problem = problem.after(found)
                    waiting.remove(component.name)
                    continue
                yield from attempt.hints() if plan.stride == 1 else ()
            except ExhaustedError:
                budget.check()
            if plan is QUICK:
                return
            facts.found = before
