"""Decision trees: reachable states, then trees for each component, then a precondition."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator
from contextlib import suppress
from functools import partial

from function.analyses.forward.guided import infer
from function.analyses.problem import Finding, Hint, Problem, Progress
from function.domains.trees.lattice import is_total
from function.domains.trees.leaves import Rank
from function.domains.trees.tree import leaves
from function.engines.trees.backward import Backward
from function.engines.trees.certificates import domains, ranking
from function.engines.trees.flows import Flow, TooComplexError
from function.engines.trees.measures import Measures
from function.engines.trees.program import Analysis
from function.ir.build import and_, not_
from function.ir.expr import FALSE, TRUE, Expr
from function.ir.system import Component, Invariants, Location
from function.proof.certificate import Ranking, Termination
from function.proof.termination import conjoin
from function.solver.budget import Budget, ExhaustedError

_FORWARD_SHARE = 0.4  # of the remaining budget
_COUNTING_SHARE = 0.75
_ITERATING_SHARE = 0.45  # where measures come after it
_SUMMING_UP = 0.03  # work for a plainer rank


def quick(problem: Problem) -> Iterator[Finding]:
    """Without bounds and preconditions."""
    problem, unshared = _with_invariants(problem)
    yield from _components(Analysis(problem, counting=False), unshared)


def run(problem: Problem) -> Iterator[Finding]:
    problem, unshared = _with_invariants(problem)
    bounded = None
    if problem.system.counts_steps:
        with suppress(ExhaustedError):
            bounded = _whole(Analysis(problem.share(_COUNTING_SHARE), counting=True), problem.open)
        if bounded:
            yield bounded
    analysis = Analysis(problem, counting=False)
    resisting = yield from _components(analysis, unshared)
    seen = {component.name for component in problem.open}
    is_all = all(c.name in seen or c.name in problem.closed for c in problem.system.components)
    if is_all and not bounded and (proof := _whole(analysis, resisting)):
        yield proof


def _with_invariants(problem: Problem) -> tuple[Problem, Invariants]:
    if not problem.tuning.reachability:
        return problem._replace(invariants={}), {}
    found = infer(problem.share(_FORWARD_SHARE))
    return problem._replace(invariants=conjoin(problem.invariants, found)), found


def _components(
    analysis: Analysis, unshared: Invariants
) -> Generator[Finding, None, tuple[Component, ...]]:
    """Each by itself; the result is those that resisted. The invariants go out with the first."""
    resisting = []
    for component in analysis.problem.pending():
        finding = _by_itself(analysis, component)
        if isinstance(finding, Hint):
            resisting.append(component)
            yield from (Progress(unshared, {}), finding) if unshared else (finding,)
        else:
            yield finding._replace(invariants=conjoin(unshared, finding.invariants))
        unshared = {}
    return tuple(resisting)


def _by_itself(analysis: Analysis, component: Component) -> Progress | Hint:
    budget, name, is_proved = analysis.problem.budget, component.name, False
    with suppress(TooComplexError, ExhaustedError):
        flow = analysis.translator.flow(component.locations, component.transitions)
        if not analysis.tuning.measures:
            is_proved = analysis.component(flow, budget)
        else:
            with suppress(ExhaustedError):
                is_proved = analysis.component(flow, budget.share(_ITERATING_SHARE))
            measures = Measures(budget, rest=partial(_total_ranking, analysis, flow))
            if not is_proved and (found := measures.ranking(flow)):
                return Progress({}, {name: found})
    if is_proved and (found := _summed_up(analysis, flow)):
        return Progress({}, {name: found})
    if name not in analysis.trees:
        return Hint(component.locations, TRUE)
    defined = domains(analysis, component.locations)
    if is_proved:
        return Progress(defined, {name: ranking(analysis.trees, flow.regions)})
    return Hint(component.locations, not_(defined[name]))


def _summed_up(analysis: Analysis, flow: Flow) -> Ranking | None:
    """One tuple for each location in place of its tree, if there is one."""
    found = (leaf for at in flow.regions for leaf in leaves(analysis.trees[at]))
    forms = [f.form for leaf in found if isinstance(leaf, Rank) for f in leaf.coefficients]
    with suppress(ExhaustedError):
        return Measures(Budget.of(_SUMMING_UP), forms).ranking(flow)
    return None


def _total_ranking(analysis: Analysis, whole: Flow, rest: Flow) -> Ranking | None:
    """The trees of the moves that the measures have left, if they have left fewer than all."""
    if rest.moves == whole.moves:
        return None
    trees = Backward(rest, {}, analysis.tuning, False, analysis.problem.budget).solve()
    return ranking(trees, rest.regions) if all(map(is_total, trees.values())) else None


def _whole(analysis: Analysis, waiting: tuple[Component, ...]) -> Termination | None:
    """A proof for the inputs on which the tree at the start is defined."""
    system = analysis.system
    analysis.program(waiting)
    defined = domains(analysis, system.points)
    precondition = defined.pop(system.start)
    if precondition is FALSE:
        return None
    typed: dict[Location, Expr] = {
        at: and_(fact, system.bounds(at)) if fact is not TRUE or analysis.counting else TRUE
        for at, fact in defined.items()
    }

    def ranked(locations: Iterable[Location]) -> Ranking:
        return ranking(analysis.trees, {at: analysis.regions[at] for at in locations})

    return Termination(
        conjoin(analysis.problem.invariants, typed),
        {component.name: ranked(component.locations) for component in waiting},
        precondition,
        ranked(system.points) if analysis.counting else None,
    )
