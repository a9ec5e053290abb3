"""Finding a run of the program that follows a witness of non-termination."""

from __future__ import annotations

import heapq
import itertools
import re
import time
from typing import NamedTuple

from benchmarks.witnesses.expressions import WitnessError, holds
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
_MAX_SECONDS = 30  # of processor time; each fork may ask the solver, about ever longer paths
_EQUATION = r"(\\result|[\w$]+) ?== ?(-?\d+)"


def replay_lasso(system: System, source: Source, witness: Witness) -> bool:
    """Follow the stem and `ROUNDS` cycles. Tells whether the witness alone decided every test.

    Where it leaves a value open, the path that has come furthest in the witness goes first.
    """
    matcher = _Matcher(system, source)
    stem, cycle = witness.stem, witness.cycle
    route = stem + cycle * ROUNDS
    order = itertools.count()
    queue = [(0, 0, next(order), Path(system.program), frozenset())]
    furthest = forks = events = 0
    end = time.process_time() + _MAX_SECONDS
    while queue and forks < _MAX_FORKS and events < _MAX_EVENTS and time.process_time() < end:
        events += 1
        behind, idle, _, path, assumed = heapq.heappop(queue)
        successors = path.advance()
        forks += len(successors) > 1
        for path, event in successors:
            progress = matcher.follow(path, event, route, _Progress(-behind, assumed))
            if progress is None:
                continue
            passed = progress.passed
            furthest = max(furthest, passed)
            enough = len(stem) + _FEWEST_ROUNDS * len(cycle) if path.outgrown else len(route)
            if passed >= enough:
                return not path.guessed
            waited = idle + 1 if passed == -behind else 0
            if not path.outgrown:
                heapq.heappush(queue, (-passed, waited, next(order), path, progress.assumed))
    stuck, cause = route[furthest], "the search gave up at" if queue else "no run passes"
    raise WitnessError(f"{cause} step {furthest + 1}: {stuck.kind} at line {stuck.line}")


class _Progress(NamedTuple):
    passed: int  # steps of the witness
    assumed: frozenset[str]  # the variables that have their values from the next assumption


class _Matcher:
    """Holds the events of a run against the steps of a witness."""

    def __init__(self, system: System, source: Source) -> None:
        self._program = system.program
        self._source = source
        points = system.points.values()
        self._heads = {point.block: point.position for point in points if point.role is Role.LOOP}
        self._entries = {p.entry: p for p in system.program.procedures.values()}

    def follow(
        self, path: Path, event: Event, route: tuple[Expected, ...], progress: _Progress
    ) -> _Progress | None:
        """The progress after `event`. None if it contradicts the witness."""
        passed, assumed = progress
        if isinstance(event, Havoc) and event.origin is Origin.UNINITIALISED:
            number = self._initial_values(event, route[passed:]).get(event.what)
            if number is not None and path.fix(event, number):
                assumed |= {event.what}
        met = self._meets(path, event, route[passed])
        if met and (invariant := route[passed].invariant):
            where = self._heads.get(event) if isinstance(event, int) else event.position
            met = self._assume(path, invariant, where or Position(0))
        passed += bool(met)
        if assumed and passed < len(route) and assumed == set(_equations(route[passed].text)):
            passed, assumed = passed + 1, frozenset()
        return None if met is False else _Progress(passed, assumed)

    def _initial_values(self, havoc: Havoc, ahead: tuple[Expected, ...]) -> dict[str, int]:
        """What is assumed at the statement that follows a declaration."""
        following = self._source.statement_after(havoc.position)
        for expected in ahead if following else ():
            if _is_at(expected, "assumption", following):
                return _equations(expected.text)
            if expected.kind != "function_return":
                break
        return {}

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
        equations = _equations(expected.text)
        if len(equations) != 1 or havoc.origin is Origin.INEXACT:
            return None
        [(name, number)] = equations.items()
        if expected.kind == "edge assumption" and expected.line == havoc.position.line:
            receiver = self._program.symbols[havoc.target].text
            here = havoc.what == expected.function if name == "\\result" else receiver == name
        else:
            here = havoc.origin is Origin.INPUT and _is_at(
                expected, "function_return", havoc.position
            )
        return path.fix(havoc, number) if here else None

    def _assume(self, path: Path, text: str, position: Position) -> bool:
        viewpoint = self._source.viewpoint(position)
        return path.assume(holds(text, self._program, viewpoint, path.state, {}))


def _equations(text: str) -> dict[str, int]:
    """Empty unless `text` is a conjunction of `name == number`."""
    matches = [re.fullmatch(_EQUATION, part) for part in text.split(" && ")]
    return {match[1]: int(match[2]) for match in matches} if all(matches) else {}


def _is_at(expected: Expected, kind: str, position: Position) -> bool:
    place = (expected.line, expected.column or position.column)
    return expected.kind == kind and place == position[:2]
