"""The search for an infinite run. Each method works in small steps, so they can take turns."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from function.analyses.problem import Hint
from function.analyses.runs.simulator import Simulator, Style
from function.analyses.runs.subsystem import Move, Subsystem
from function.engines.nontermination import symbolic
from function.engines.nontermination.acceleration import Accelerated, leap_of
from function.engines.nontermination.bmc import Script, Unrolling
from function.engines.nontermination.generalise import Generaliser
from function.engines.nontermination.lassos import lassos
from function.ir.expr import Expr
from function.ir.system import Location, Transition
from function.proof.certificate import NonTermination
from function.solver.budget import METER, Budget

Steps = Iterator[NonTermination | None]

_LENGTH = 96  # of most runs
_LONG, _VERY_LONG, _LONGEST = 24, 200, 3200  # times that
_RETREATS = 16
_EXECUTING = 0.6  # of the budget; the rest is for the proof
_BATCH = 24
_NEAR = 6  # moves from the start
_MOST_FREED = 1200  # moves of a stem
_MOST_ROUNDS = 16
_LONGEST_DRIFT = 6
_LONGEST_LEAP = 12_000  # that is written out move by move


class Search:
    def __init__(
        self,
        subsystem: Subsystem,
        budget: Budget,
        suggested: Sequence[Expr],
        hints: Sequence[Hint] = (),
        thorough: bool = True,
    ) -> None:
        self.subsystem = subsystem
        self.budget = budget
        self.hints = hints
        self.simulator = Simulator(subsystem, budget, seed=METER.scaled(thorough))
        self.generaliser = Generaliser(self.simulator, suggested, thorough)
        self._arrivals: dict[Location, list[Move]] = {}  # the shortest way into each component
        self._least_stretch = 1
        self._rounds: dict[Transition, list[Move]] = {}  # some rounds of each simple loop

    def simulate(self, count: int) -> Steps:
        """Random runs. Those that repeat a state go first: they also hang on a real machine."""
        for first in range(0, count, _BATCH):
            self.generaliser.tries = 1 + first // 40
            drifting = []
            for number in range(first, first + _BATCH):
                self.simulator.queries = max(self.simulator.queries, 3 if number % 8 == 0 else 0)
                run = self.simulator.walk(self._style(number))
                self._take_notes(run.moves)
                if not run.ended and run.repeat is None:
                    drifting.append(run)
                yield None if run.repeat is None else self.generaliser.prove(run)
            yield from map(self.generaliser.prove, drifting)
            if 3 * len(drifting) > _BATCH:  # they may be stuck in a long loop ahead of the real one
                self._least_stretch = min(4 * self._least_stretch, _LONG)

    def _style(self, number: int) -> Style:
        """Some runs resample, take extreme inputs or backtrack, and a few are much longer."""
        stretch = _LONG if number % 16 == 15 else 1
        stretch = min(METER.scaled(_VERY_LONG), _LONGEST) if number % 256 == 255 else stretch
        stretch = stretch if self.generaliser.thorough else 1
        resample_steps = (0, 0, 6, 30)[number // 2 % 4]
        if stretch > 1:
            resample_steps = (0, 30, 30 * stretch, 0, _LENGTH * stretch)[number // 16 % 5]
        retreats = (0, 0, 0, _RETREATS, 0)[number % 5] * (4 if self.generaliser.thorough else 1)
        stretch = max(stretch, self._least_stretch)
        return Style(_LENGTH * stretch, resample_steps, number % 3 == 2, retreats)

    def _take_notes(self, moves: list[Move]) -> None:
        previous = None
        for index, move in enumerate(moves):
            if index % 5 == 1 and move.step.target == move.step.source:
                rounds = self._rounds.setdefault(move.step, [])
                if len(rounds) < _MOST_ROUNDS and move not in rounds[-2:]:
                    rounds.append(move)
            name = self.subsystem.component.get(move.edges.location)
            if name not in (None, previous) and index < len(self._arrivals.get(name, moves)):
                self._arrivals[name] = moves[:index]
            previous = name

    def unroll(self, depths: Sequence[int], stem: Sequence[Move] = ()) -> Steps:
        """Lassos of these lengths after `stem`, whose latest inputs the solver may change."""
        fixed, free = stem[:-_MOST_FREED], stem[-_MOST_FREED:]
        origin = (free[0].edges, free[0].state) if free else (self.subsystem.start, ())
        runs = Unrolling(self.subsystem, origin, self.budget)
        for move in free:
            runs.extend(only=move.step)
            yield None
        longest_drift = _LONGEST_DRIFT if self.generaliser.thorough else 0
        for lasso in lassos(runs, depths, longest_drift, self.hints):
            yield lasso and self._follow(_script(fixed) + lasso.script, lasso.period)

    def unroll_further_on(self, depths: Sequence[int]) -> Steps:
        """The same, from where simulation entered the components that lie too deep for `unroll`."""
        done: set[Location] = set()
        while far := [n for n, way in self._arrivals.items() if way[_NEAR:] and n not in done]:
            done.add(far[0])
            yield from self.unroll(depths, self._arrivals[far[0]])

    def leap(self, depths: Sequence[int]) -> Steps:
        """Lassos that leap over the counting loops that simulation has met."""
        leaps = {}
        for step, rounds in list(self._rounds.items()):
            leaps.update({(step, leap.guard): leap for leap in map(leap_of, rounds) if leap})
            yield None
        if not leaps:
            return
        fast = Accelerated(self.subsystem, leaps.values())
        simulator = Simulator(fast.subsystem, self.budget)
        runs = Unrolling(fast.subsystem, (fast.subsystem.start, ()), self.budget)
        for lasso in lassos(runs, depths, longest_drift=2):
            if lasso is None:
                yield None
                continue
            moves = simulator.walk(Style(len(lasso.script)), script=lasso.script).moves
            for most in (_LENGTH, _LONGEST_LEAP):
                real, gap = fast.real_moves(moves, most)
                if gap is None:
                    yield self._follow(_script(real))
                    break
                yield self.generaliser.prove_across(real, gap)

    def execute(self) -> Steps:
        """The runs of symbolic execution, if they go on to repeat a state."""
        self.generaliser.tidies = False
        for script in symbolic.scripts(self.subsystem, self.budget.share(_EXECUTING)):
            run = self.simulator.walk(Style(2 * len(script) + _LENGTH), script=script)
            yield None if run.repeat is None else self.generaliser.prove(run)

    def _follow(self, script: Script, period: int = 0) -> NonTermination | None:
        """Try the solver's laps as they are, and then the run that continues them."""
        if period:
            laps = self.simulator.walk(Style(len(script)), script=script)
            if not laps.ended and (proof := self.generaliser.prove(laps, period)):
                return proof
        self.simulator.queries += 2
        run = self.simulator.walk(Style(2 * len(script) + _LENGTH), script=script, period=period)
        return None if run.ended else self.generaliser.prove(run)


def _script(moves: Sequence[Move]) -> Script:
    return [(move.inputs, move.way) for move in moves]
