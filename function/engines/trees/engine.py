"""Decision trees: reachable states, then trees for each component, then a precondition."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from function.analyses.forward.guided import infer
from function.analyses.problem import Finding, Hint, Problem, Progress
from function.engines.trees.certificates import domains, ranking
from function.engines.trees.flows import TooComplexError
from function.engines.trees.program import Analysis
from function.ir.build import and_, not_
from function.ir.expr import FALSE, TRUE, Expr
from function.ir.system import Component, Location
from function.proof.certificate import Termination
from function.proof.termination import conjoin
from function.solver.budget import ExhaustedError

_FORWARD_SHARE = 0.4  # of the remaining budget
_COUNTING_SHARE = 0.75


def run(problem: Problem) -> Iterator[Finding]:
    if problem.tuning.reachability:
        found = infer(problem.share(_FORWARD_SHARE))
        if problem.open:
            yield Progress(found, {})
        problem = problem._replace(invariants=conjoin(problem.invariants, found))
    else:
        problem = problem._replace(invariants={})
    bounded = None
    if problem.system.counts_steps:
        with suppress(ExhaustedError):
            bounded = _whole(Analysis(problem.share(_COUNTING_SHARE), counting=True), problem.open)
        if bounded:
            yield bounded
    analysis, resisting = Analysis(problem, counting=False), []
    for component in problem.pending():
        finding = _by_itself(analysis, component)
        resisting += [component] if isinstance(finding, Hint) else []
        yield finding
    if not bounded and (proof := _whole(analysis, tuple(resisting))):
        yield proof


def _by_itself(analysis: Analysis, component: Component) -> Progress | Hint:
    try:
        is_proved = analysis.component(component)
    except TooComplexError:
        return Hint(component.locations, TRUE)
    defined = domains(analysis, component.locations)
    if is_proved:
        return Progress(defined, {component.name: ranking(analysis, component.locations)})
    return Hint(component.locations, not_(defined[component.name]))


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
    return Termination(
        conjoin(analysis.problem.invariants, typed),
        {component.name: ranking(analysis, component.locations) for component in waiting},
        precondition,
        ranking(analysis, system.points) if analysis.counting else None,
    )
