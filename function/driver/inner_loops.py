"""The inner loops that are not to blame when their nest resists: their own tests rank them."""

from __future__ import annotations

from collections.abc import Iterator

from function.analyses.problem import Problem
from function.analyses.ranking.guessing import counter_ranking
from function.analyses.ranking.nests import rank_by_tests
from function.ir.graph import cyclic_components
from function.ir.system import Component, Location, System
from function.options import Tuning
from function.proof.certificate import Termination
from function.solver.budget import Budget, Deadline

_TESTS = 4
_SLOWDOWN = 2  # seconds that a unit of work may take on a busy machine


def ranked_inner_loops(
    system: System, partial: Termination, deadline: Deadline
) -> frozenset[Location]:
    """This only shortens a report, so nothing is checked."""
    pending = [c for c in system.components if c.name not in partial.arguments]
    ranked: set[Location] = set()
    for outer in pending:
        for inner in _inner(system, outer) if deadline.remaining > 0 else ():
            budget = Budget.of(max(deadline.remaining, 0) / _SLOWDOWN)
            problem = Problem(system, {}, (inner,), (), Tuning(), budget)
            if counter_ranking(inner, system.symbols) or rank_by_tests(problem, inner, _TESTS):
                ranked.update(inner.locations)
            else:
                pending.append(inner)
    return frozenset(ranked)


def _inner(system: System, outer: Component) -> Iterator[Component]:
    rest = [at for at in outer.locations if at != outer.name]
    graph = {
        at: [step.target for step in system.outgoing[at] if step.target in rest] for at in rest
    }
    for cycle in cyclic_components(graph):
        head = system.heads(at for at in system.points if at in cycle)[0]
        steps = (step for step in outer.transitions if {step.source, step.target} <= {*cycle})
        yield Component((head, *(at for at in cycle if at != head)), tuple(steps))
