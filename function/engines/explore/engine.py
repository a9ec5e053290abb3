"""Two ways to show that a loop is short: list its states, or unroll it until no path is left."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from function.engines.explore.states import Explorer, Graph, State
from function.engines.protocol import Finding, OutOfTimeError, Problem, Progress
from function.ir.build import and_, eq, or_
from function.ir.expr import TRUE, Expr, const
from function.ir.graph import cyclic_components, reverse_postorder
from function.ir.system import Component, Location
from function.ir.unroll import unroll
from function.proof.certificate import Argument, Piece, Ranking
from function.proof.obligations import Prover

_FANOUTS = (1, 300)
_LENGTHS = (2, 4, 9, 17, 33, 65)  # one more than the widths of the machine's words
_MAX_UNROLLED_LOCATIONS = 4


def run(problem: Problem) -> Iterator[Finding]:
    remaining = {component.name: component for component in problem.open}
    for fanout in _FANOUTS:
        with suppress(OutOfTimeError):
            attempt = problem._replace(deadline=problem.deadline.share(0.4))
            graph = Explorer(attempt, fanout).explore()
            ranks = {name: _heights(graph, component) for name, component in remaining.items()}
            if found := {name: rank for name, rank in ranks.items() if rank is not None}:
                yield Progress(_reachable(graph, list(problem.system.points)), found)
                remaining = {name: c for name, c in remaining.items() if name not in found}
        if not remaining:
            return
    for name, component in remaining.items():
        if (ranking := _unrolled(problem, component)) is not None:
            yield Progress({}, {name: ranking})


def _any_of(valuations: Sequence[tuple[tuple[Expr, int], ...]]) -> Expr:
    """The disjunction of the valuations, with shared first values factored out."""
    if () in valuations:
        return TRUE
    groups: dict[tuple[Expr, int], list[tuple[tuple[Expr, int], ...]]] = {}
    for valuation in valuations:
        groups.setdefault(valuation[0], []).append(valuation[1:])
    return or_(*[and_(eq(t, const(value)), _any_of(rest)) for (t, value), rest in groups.items()])


def _reachable(graph: Graph, locations: list[Location]) -> dict[Location, Expr]:
    states: dict[Location, list[State]] = {location: [] for location in locations}
    for state in graph:
        states[state.location].append(state)
    return {at: _any_of([state.known for state in found]) for at, found in states.items()}


def _heights(graph: Graph, component: Component) -> Argument | None:
    """Rank each state by its longest way through the component; None if it has a cycle.

    A real state may fit several abstract ones. The lowest comes first, and is a valid choice.
    """
    locations = set(component.locations)
    inside = {state: after for state, after in graph.items() if state.location in locations}
    if cyclic_components(inside):
        return None
    heights: dict[State, int] = {}
    levels: dict[Location, dict[int, list[State]]] = {at: {} for at in component.locations}
    for state in reversed(reverse_postorder(inside, inside)):
        heights[state] = max((heights[s] + 1 for s in inside[state] if s in inside), default=0)
        levels[state.location].setdefault(heights[state], []).append(state)
    return Ranking(
        {
            location: tuple(
                Piece(_any_of([state.known for state in states]), (const(height),))
                for height, states in sorted(by_height.items())
            )
            for location, by_height in levels.items()
        }
    )


def _unrolled(problem: Problem, component: Component) -> Argument | None:
    """The empty rank, with a stride that is longer than every path inside the component."""
    if len(component.locations) > _MAX_UNROLLED_LOCATIONS:
        return None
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
