"""Two ways to show that a loop is short: list its states, or unroll it until no path is left."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from function.engines.explore.graph import explore, heights, invariants
from function.engines.explore.successors import Precision
from function.engines.protocol import Finding, OutOfTimeError, Problem, Progress
from function.ir.build import and_
from function.ir.expr import TRUE
from function.ir.system import Component
from function.ir.unroll import unroll
from function.proof.certificate import Piece, Ranking
from function.proof.obligations import Prover
from function.proof.termination import conjoin

_PRECISIONS = (Precision(600), Precision(400, tests=True), Precision(1200, inputs=True))
_SUPPORT = Precision(12, tests=True)
_LENGTHS = (2, 4, 9, 17, 33, 65)  # one more than the widths of the machine's words
_MAX_UNROLLED_LOCATIONS = 4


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
    yield from _bounded(problem)


def _bounded(problem: Problem) -> Iterator[Progress]:
    """Unroll from the few states of a coarse graph, which keep what was tested on the way in."""
    short = [c for c in problem.open if len(c.locations) <= _MAX_UNROLLED_LOCATIONS]
    problem = problem._replace(open=tuple(short))
    graph = explore(problem, _SUPPORT) if short else None
    support = invariants(problem, graph) if graph else {}
    problem = problem._replace(invariants=conjoin(problem.invariants, support))
    for component in short:
        if (ranking := _unrolled(problem, component)) is not None:
            yield Progress(support, {component.name: ranking})


def _listed(problem: Problem, precision: Precision) -> Progress | None:
    if (graph := explore(problem, precision)) is None:
        return None
    ranks = {component.name: heights(graph, component) for component in problem.open}
    found = {name: rank for name, rank in ranks.items() if rank is not None}
    proved = problem._replace(open=tuple(c for c in problem.open if c.name in found))
    return Progress(invariants(proved, graph), found) if found else None


def _unrolled(problem: Problem, component: Component) -> Ranking | None:
    """The empty rank, with a stride that is longer than every path inside the component."""
    prover = Prover(problem.deadline.at)
    walks = [
        unroll(problem.system, problem.invariants, component, at) for at in component.locations
    ]
    for length in range(1, _LENGTHS[-1] + 1):
        problem.deadline.check()
        ends = [next(walk) for walk in walks]
        paths = (
            and_(ranges, end.condition) for ranges, reached in ends for end in reached.values()
        )
        if length in _LENGTHS and all(prover.satisfiable(path) is False for path in paths):
            return Ranking(dict.fromkeys(component.locations, (Piece(TRUE, ()),)), length)
    return None
