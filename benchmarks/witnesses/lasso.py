"""Finding a run of the program that follows a witness of non-termination."""

from __future__ import annotations

import heapq
import itertools
import re

from benchmarks.witnesses.expressions import WitnessError, holds, lookup
from benchmarks.witnesses.formats import Expected, Witness
from benchmarks.witnesses.paths import Event, Path
from function.ir.program import Event as Sign
from function.ir.program import Havoc, Mark, Origin, Position
from function.ir.system import Role, System
from function.report.source import Source

ROUNDS = 50
_FEWEST_ROUNDS = 3  # if values grow too large to go on
_MAX_EVENTS = 300_000
_MAX_FORKS = 2_000
_EQUATION = r"(\\result|[\w$]+) ?== ?(-?\d+)"


def replay_lasso(system: System, source: Source, witness: Witness) -> bool:
    """Follow the stem and `ROUNDS` cycles. Tells whether the witness alone decided every test.

    Where it leaves a value open, the path that has come furthest in the witness goes first.
    """
    matcher = _Matcher(system, source)
    stem, cycle = witness.stem, witness.cycle
    route = stem + cycle * ROUNDS
    order = itertools.count()
    queue = [(0, 0, next(order), Path(system.program), None)]
    furthest = forks = 0
    for _ in range(_MAX_EVENTS):
        if not queue or forks > _MAX_FORKS:
            break
        behind, idle, _, path, due = heapq.heappop(queue)
        successors = path.advance()
        forks += len(successors) > 1
        for path, event in successors:
            passed = matcher.follow(path, event, due, route, -behind)
            if passed is None:
                continue
            furthest = max(furthest, passed)
            enough = len(stem) + _FEWEST_ROUNDS * len(cycle) if path.outgrown else len(route)
            if passed >= enough:
                return not path.guessed
            waited = idle + 1 if passed == -behind else 0
            if not path.outgrown:
                heapq.heappush(queue, (-passed, waited, next(order), path, matcher.due(event, due)))
    stuck = route[furthest]
    raise WitnessError(f"no run passes step {furthest + 1}: {stuck.kind} at line {stuck.line}")


class _Matcher:
    """Holds the events of a run against the steps of a witness."""

    def __init__(self, system: System, source: Source) -> None:
        self._program = system.program
        self._source = source
        points = system.points.values()
        self._heads = {point.block: point.position for point in points if point.role is Role.LOOP}
        self._entries = {p.entry: p for p in system.program.procedures.values()}

    def due(self, event: Event, due: Position | None) -> Position | None:
        """The statement that follows the declaration which is running."""
        if isinstance(event, int):
            return due
        if isinstance(event, Havoc) and event.origin is Origin.UNINITIALISED:
            return self._source.statement_after(event.position)
        return due if due and self._source.statement_after(event.position) == due else None

    def follow(
        self, path: Path, event: Event, due: Position | None, route: tuple[Expected, ...], done: int
    ) -> int | None:
        """How many steps of `route` have been passed after `event`. None if it contradicts one."""
        if due and self.due(event, due) != due and _is_at(route[done], "assumption", due):
            if not self._assume(path, route[done].text, due):
                return None
            done += 1
        if done == len(route) or (met := self._meets(path, event, route[done])) is None:
            return done
        if met and (invariant := route[done].invariant):
            where = self._heads.get(event) if isinstance(event, int) else event.position
            met = self._assume(path, invariant, where or Position(0))
        return done + 1 if met else None

    def _meets(self, path: Path, event: Event, expected: Expected) -> bool | None:
        """None if the event is not at the place of `expected`."""
        if isinstance(event, Havoc):
            return self._value(path, event, expected)
        if isinstance(event, Mark) and event.event in (Sign.THEN, Sign.ELSE):
            return self._test(event, expected)
        if expected.kind == "enterLoopHead":
            return (isinstance(event, int) and event in self._heads) or None
        callee = self._entries.get(event) if isinstance(event, int) else None
        if expected.kind == "enterFunction":
            return (callee and callee.name == expected.text) or None
        starts = isinstance(event, Mark) and event.event in (Sign.LOOP, Sign.LABEL)
        if expected.kind == "assumption" and (callee or starts):
            first = self._source.first_statement((callee or event).position)
            if first and _is_at(expected, "assumption", first):
                return self._assume(path, expected.text, first)
        return None

    def _test(self, mark: Mark, expected: Expected) -> bool | None:
        keyword, held = self._source.test_keyword(mark.position), mark.event is Sign.THEN
        if keyword and _is_at(expected, "branching", keyword):
            return expected.text == str(held).lower()
        if keyword and expected.text == f"condition-{str(held).lower()}":
            words = self._source.condition(keyword)
            return expected.line == (words[0].position if words else keyword).line or None
        return None

    def _value(self, path: Path, havoc: Havoc, expected: Expected) -> bool | None:
        equation = re.fullmatch(_EQUATION, expected.text)
        if equation is None or havoc.origin is Origin.INEXACT:
            return None
        name, number = equation[1], int(equation[2])
        if expected.kind == "edge assumption" and expected.line == havoc.position.line:
            receiver = self._program.symbols[havoc.target].text
            here = havoc.what == expected.function if name == "\\result" else receiver == name
        else:
            here = havoc.origin is Origin.INPUT and _is_at(
                expected, "function_return", havoc.position
            )
        if not here:
            return None
        fits = not havoc.fits or havoc.fits.low <= number <= havoc.fits.high
        return fits and path.fix(path.state[havoc.target], number)

    def _assume(self, path: Path, text: str, position: Position) -> bool:
        equations = [re.fullmatch(_EQUATION, part) for part in text.split(" && ")]
        for name, number in (equation.groups() for equation in equations if all(equations)):
            path.fix(lookup(self._program, path.state, name, position), int(number))
        return path.assume(holds(text, self._program, position, path.state, {}))


def _is_at(expected: Expected, kind: str, position: Position) -> bool:
    place = (expected.line, expected.column or position.column)
    return expected.kind == kind and place == position
