"""Two ways to show that a loop is short: list its states, or unroll it until no path is left."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from function.analyses.problem import Finding, Problem, Progress
from function.engines.explore.bounded import bounded
from function.engines.explore.graph import explore, heights, invariants
from function.engines.explore.successors import Precision
from function.solver.budget import OutOfTimeError

_PRECISIONS = (Precision(600), Precision(400, tests=True), Precision(1200, inputs=True))


def run(problem: Problem) -> Iterator[Finding]:
    for precision in _PRECISIONS:
        with suppress(OutOfTimeError):
            if progress := _listed(
                problem._replace(deadline=problem.deadline.share(0.5)), precision
            ):
                yield progress
                left = tuple(c for c in problem.open if c.name not in progress.arguments)
                problem = problem._replace(open=left)
        if not problem.open:
            return
    for component in problem.open:
        if progress := bounded(problem, component):
            yield progress


def _listed(problem: Problem, precision: Precision) -> Progress | None:
    if (graph := explore(problem, precision)) is None:
        return None
    ranks = {component.name: heights(graph, component) for component in problem.open}
    found = {name: rank for name, rank in ranks.items() if rank is not None}
    proved = problem._replace(open=tuple(c for c in problem.open if c.name in found))
    return Progress(invariants(proved, graph), found) if found else None
