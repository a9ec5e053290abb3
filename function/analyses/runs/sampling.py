"""Samples of the reachable states, from which invariants and ranks are guessed."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from function.analyses.runs.simulator import Simulator, Style
from function.analyses.runs.subsystem import Move, Subsystem
from function.analyses.simulation import Values
from function.ir.evaluate import Value
from function.ir.expr import Var
from function.ir.system import Location, System
from function.solver.budget import Budget

_STYLE = Style(length=60, resample_steps=60, spread=True)


def sample(system: System, runs: int, budget: Budget) -> list[Move]:
    """The moves of so many runs. A run ends where it would pass over a call."""
    direct = replace(system, transitions=tuple(t for t in system.transitions if not t.summaries))
    simulator = Simulator(Subsystem(direct, system.components), budget)
    return [move for _ in range(runs) for move in simulator.walk(_STYLE).moves]


def states(moves: Iterable[Move]) -> dict[Location, list[dict[Var, Value]]]:
    """The distinct states that the moves reach, by location."""
    seen: dict[Location, dict[Values, dict[Var, Value]]] = {}
    for move in moves:
        state = move.edges.successors(*move.state, *move.inputs)[move.way] or ()
        named = dict(zip(move.step.updates, state, strict=True))
        seen.setdefault(move.step.target, {})[state] = named
    return {location: list(found.values()) for location, found in seen.items()}
