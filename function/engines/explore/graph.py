"""The abstract reachability graph, and the ranks that it gives where it has no cycle."""

from __future__ import annotations

from function.analyses.problem import Problem
from function.analyses.syntax import leading_to
from function.engines.explore.states import AbstractState, any_of
from function.engines.explore.successors import Precision, Successors, TooVariedError
from function.ir.expr import Expr, const
from function.ir.graph import cyclic_components, reverse_postorder
from function.ir.system import Component, Location
from function.proof.certificate import Piece, Ranking
from function.solver.budget import METER

Graph = dict[AbstractState, list[AbstractState]]


def explore(problem: Problem, precision: Precision) -> Graph | None:
    """All states on the way to the open components and in them.

    While they are too many, the most varied variable is given up. None if that does not help.
    """
    successors = Successors(problem, precision)
    needed = set(leading_to(problem.system, [c.name for c in problem.open]))
    while True:
        try:
            return _closure(successors, needed, METER.scaled(precision.states) + len(needed))
        except TooVariedError as error:
            if error.variable is None:
                return None
            successors.ignored.add(error.variable)


def _closure(successors: Successors, needed: set[Location], limit: int) -> Graph:
    problem = successors.problem
    queue = [AbstractState(problem.system.start)]
    graph: Graph = {queue[0]: []}
    for state in queue:
        problem.budget.check()
        for step in problem.system.outgoing[state.location]:
            if step.target in needed:
                graph[state] += successors.of(state, step)
        fresh = [later for later in dict.fromkeys(graph[state]) if later not in graph]
        graph.update({later: [] for later in fresh})
        queue += fresh
        if len(graph) > limit:
            raise TooVariedError([found.values for found in graph])
    return graph


def invariants(problem: Problem, graph: Graph) -> dict[Location, Expr]:
    before = leading_to(problem.system, [c.name for c in problem.open])
    states: dict[Location, list[AbstractState]] = {location: [] for location in before}
    for state in graph:
        states.get(state.location, []).append(state)
    return {location: any_of(found) for location, found in states.items()}


def heights(graph: Graph, component: Component) -> Ranking | None:
    """Rank each state by its longest way through the component; None if it has a cycle.

    A real state may fit several abstract ones. The lowest comes first, and is a valid choice.
    """
    levels: dict[Location, dict[int, list[AbstractState]]] = {at: {} for at in component.locations}
    inside = {state: later for state, later in graph.items() if state.location in levels}
    if cyclic_components(inside):
        return None
    height: dict[AbstractState, int] = {}
    for state in reversed(reverse_postorder(inside, inside)):
        height[state] = max((height[s] + 1 for s in inside[state] if s in inside), default=0)
        levels[state.location].setdefault(height[state], []).append(state)
    return Ranking(
        {
            location: tuple(Piece(any_of(found[h]), (const(h),)) for h in sorted(found))
            for location, found in levels.items()
        }
    )
