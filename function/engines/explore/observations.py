"""What some long random runs show of the open components."""

from __future__ import annotations

from contextlib import suppress
from itertools import groupby

from function.analyses.problem import Problem
from function.analyses.runs.sampling import states
from function.analyses.runs.simulator import Simulator, Style
from function.analyses.runs.subsystem import Move, Subsystem
from function.ir.evaluate import Value
from function.ir.expr import Var
from function.ir.system import Component, Location
from function.solver.budget import METER, Budget, ExhaustedError
from function.tuples import NamedTuple

_RUNS = 6
_WORK = 0.2
_STYLE = Style(length=1200, resample_steps=1200)  # a byte may count to its end in a few phases


class Observations(NamedTuple):
    stays: list[list[Move]]  # each as long as a run goes on inside one component
    states: dict[Location, list[dict[Var, Value]]]

    def within(self, component: Component) -> list[list[Move]]:
        return [stay for stay in self.stays if stay[0].edges.location in component.locations]


def observe(problem: Problem) -> Observations:
    """Nothing, if a run repeats a state."""
    subsystem = Subsystem(problem.system, problem.open)
    simulator = Simulator(subsystem, Budget.of(_WORK * METER.effort))
    simulator.queries = _RUNS
    inside = {step for component in problem.open for step in component.transitions}
    runs: dict[tuple[Move, ...], None] = {}
    with suppress(ExhaustedError):
        for _ in range(_RUNS):
            if (run := simulator.walk(_STYLE)).repeat is not None:
                return Observations([], {})
            runs[tuple(run.moves)] = None
    parts = (part for moves in runs for part in groupby(moves, lambda move: move.step in inside))
    stays = [list(moves) for is_inside, moves in parts if is_inside]
    return Observations(stays, states(move for moves in runs for move in moves))
