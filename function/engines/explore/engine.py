"""State-space exploration: list the states of a loop, or unroll it until no path is left."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from function.analyses.problem import Finding, Problem, Progress
from function.engines.explore.bounded import bounded, bounded_from_entry
from function.engines.explore.counters import by_counters
from function.engines.explore.graph import explore, heights, invariants
from function.engines.explore.observations import observe
from function.engines.explore.successors import Precision
from function.solver.budget import METER, Budget, ExhaustedError

_OBSERVED_WORK = 1.6  # more than a slice: a guess that is half proved is lost
_PRECISIONS = (Precision(600), Precision(400, tests=True), Precision(1200, inputs=True))


def observed(problem: Problem) -> Iterator[Finding]:
    """Proofs that are guessed from a few long runs."""
    seen = observe(problem)
    problem = problem._replace(budget=Budget.of(_OBSERVED_WORK * METER.effort))
    with suppress(ExhaustedError):
        for component in problem.pending():
            if longest := max(map(len, seen.within(component)), default=0):
                progress = by_counters(problem, component, seen)
                if progress := progress or bounded_from_entry(problem, component, longest):
                    yield progress


def run(problem: Problem) -> Iterator[Finding]:
    if METER.effort > 1:  # the first try was a stage of its own
        yield from observed(problem)
    for precision in _PRECISIONS:
        problem = problem._replace(open=tuple(problem.pending()))
        with suppress(ExhaustedError):
            if progress := _listed(problem.share(0.5), precision):
                yield progress
                problem = problem.after(progress._replace(invariants={}))
        if not problem.open:
            return
    for component in problem.pending():
        with suppress(ExhaustedError):
            if progress := bounded(problem.share(1), component):
                yield progress


def _listed(problem: Problem, precision: Precision) -> Progress | None:
    if (graph := explore(problem, precision)) is None:
        return None
    ranks = {component.name: heights(graph, component) for component in problem.open}
    found = {name: rank for name, rank in ranks.items() if rank is not None}
    proved = problem._replace(open=tuple(c for c in problem.open if c.name in found))
    return Progress(invariants(proved, graph), found) if found else None
