"""The ways to come by a run that goes on. Each works in small steps, so they can take turns."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from function.engines.protocol import Deadline, Hint
from function.engines.recurrent.arena import Arena, Junction, Move
from function.engines.recurrent.drift import LAPS, drifts, same_inputs
from function.engines.recurrent.generalise import Generaliser
from function.engines.recurrent.runs import Style, Walker
from function.engines.recurrent.unrolling import Script, Unrolling
from function.engines.simulate import Values
from function.ir.build import and_, or_
from function.ir.expr import FALSE, Expr
from function.ir.rewrite import substitute
from function.proof.certificate import NonTermination

Steps = Iterator[NonTermination | None]

_LENGTH = 96
_BATCH = 24
_PATIENCE = 0.4
_LONGEST_DRIFT = 6


class Search:
    def __init__(
        self,
        arena: Arena,
        deadline: Deadline,
        suggested: Sequence[Expr],
        hints: Sequence[Hint] = (),
        thorough: bool = True,
    ) -> None:
        self.arena = arena
        self.deadline = deadline
        self.hints = hints
        self.walker = Walker(arena, deadline)
        self.generaliser = Generaliser(self.walker, suggested, thorough)
        self._arrivals: dict[str, list[Move]] = {}  # the shortest known way into each component

    def simulate(self, count: int) -> Steps:
        """Random runs. Those that repeat a state go first: they also hang on a real machine."""
        for first in range(0, count, _BATCH):
            self.generaliser.tries = 1 + first // 40
            drifting = []
            for number in range(first, first + _BATCH):
                self.walker.queries = max(self.walker.queries, 3 if number % 8 == 0 else 0)
                run = self.walker.walk(self._style(number))
                self._note_arrivals(run.moves)
                if not run.ended and run.repeat is None:
                    drifting.append(run)
                yield None if run.repeat is None else self.generaliser.prove(run)
            yield from map(self.generaliser.prove, drifting)

    def _style(self, number: int) -> Style:
        """Some runs are restless, some take extreme inputs, and a few are much longer."""
        stretch = 200 if number % 256 == 255 else 24 if number % 16 == 15 else 1
        stretch = stretch if self.generaliser.thorough else 1
        restless = (0, 0, 6, 30)[number // 2 % 4]
        if stretch > 1:
            restless = (0, 30, 30 * stretch, 0, _LENGTH * stretch)[number // 16 % 5]
        return Style(_LENGTH * stretch, restless, extreme=number % 3 == 2)

    def _note_arrivals(self, moves: list[Move]) -> None:
        previous = None
        for index, move in enumerate(moves):
            name = self.arena.component.get(move.junction.location)
            if name not in (None, previous) and index < len(self._arrivals.get(name, moves)) - 1:
                self._arrivals[name] = moves[: index + 1]
            previous = name

    def unroll(self, depths: Sequence[int], stem: Sequence[Move] = ()) -> Steps:
        """Lassos of these lengths that begin where the last move of `stem` does."""
        origin: tuple[Junction, Values] = stem[-1][:2] if stem else (self.arena.start, ())
        prefix = [(move.inputs, move.way) for move in stem[:-1]]
        runs = Unrolling(self.arena, origin, self.deadline, _PATIENCE)
        for depth in depths:
            while runs.depth < depth:
                runs.extend()
                yield None
            if runs.solver.check() is False:
                return
            for goal in (runs.repeats(), self._hinted(runs)):
                if goal is not FALSE and (model := runs.solver.find(goal)) is not None:
                    yield self._continued(prefix + runs.script(model))
            for period in range(1, min(_LONGEST_DRIFT, (depth - 1) // LAPS) + 1):
                yield self._drifting(runs, period, prefix) if self.generaliser.thorough else None

    def unroll_further_on(self, depths: Sequence[int]) -> Steps:
        """The same, from where simulation entered the components that lie too deep for `unroll`."""
        done: set[str] = set()
        while far := [n for n, way in self._arrivals.items() if len(way) > 6 and n not in done]:
            done.add(far[0])
            yield from self.unroll(depths, self._arrivals[far[0]])

    def _hinted(self, runs: Unrolling) -> Expr:
        """That the run ends where another engine got stuck."""
        reached = runs.layers[-1].values
        places = ((self.arena.junctions.get(hint.cycle[0]), hint) for hint in self.hints)
        return or_(
            *[
                and_(runs.at(runs.depth, place), substitute(hint.condition, reached[place]))
                for place, hint in places
                if place and place in reached
            ]
        )

    def _drifting(self, runs: Unrolling, period: int, prefix: Script) -> NonTermination | None:
        goal = drifts(runs, period)
        if goal is FALSE:
            return None
        with runs.solver.scope(goal):
            if not runs.solver.check():
                return None
            model = runs.solver.model()
            if (periodic := runs.solver.find(same_inputs(runs, period))) is not None:
                model = periodic
        script = prefix + runs.script(model)
        laps = self.walker.walk(Style(len(script)), script=script)
        proof = None if laps.ended else self.generaliser.prove(laps, period)
        return proof or self._continued(script, period)

    def _continued(self, script: Script, period: int = 0) -> NonTermination | None:
        self.walker.queries += 2
        run = self.walker.walk(Style(2 * len(script) + _LENGTH), script=script, period=period)
        return None if run.ended else self.generaliser.prove(run)
