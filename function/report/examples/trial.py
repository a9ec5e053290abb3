"""Runs on given inputs, in three-valued logic: what a driver cannot set stays unknown.

A run is confirmed to be infinite if no test was unknown until it repeated a state, or until it
entered the checked recurrent set and needs no further input there.
"""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from function.ir.evaluate import OPERATIONS, ArrayValue, Value
from function.ir.expr import App, Const, Expr, Op, Sort, Var, var
from function.ir.interpreter import Machine, Site, State
from function.ir.program import Event, Havoc, Mark, Origin
from function.ir.system import Location, System
from function.proof.certificate import NonTermination
from function.report.examples.feeds import is_fed
from function.report.run import Happening, Input, Visit, any_value
from function.tuples import NamedTuple

Key = Site | str  # a statement that runs once before the entry function, or the name of a feed
Slot = tuple[Key, int | None]  # with an index; without one, a scalar or all other cells

_MAX_BITS = 256
_VISITS_IN_SET = 4  # to see what the first rounds read


class Scenario(NamedTuple):
    values: Mapping[Slot, int]
    feeds: Mapping[str, tuple[int, int]]  # the lengths of the stem and the cycle


class _UndecidedError(Exception):
    pass


class _Unknown:
    def __bool__(self) -> bool:
        raise _UndecidedError


UNKNOWN: Any = _Unknown()


class _Given(ArrayValue):
    """An array that began as an input."""

    site: Site

    def write(self, index: int, value: int) -> ArrayValue:
        return _given(super().write(index, value), self.site)


def _given(array: ArrayValue, site: Site) -> _Given:
    watched = _Given(*array)
    watched.site = site
    return watched


def is_given(havoc: Havoc) -> bool:
    """Whether it is chosen once, before the entry function is called."""
    return havoc.origin not in (Origin.INEXACT, Origin.UNINITIALISED) and not is_fed(havoc)


class Trial(Machine):
    """Unless it `is_strict`, it takes some value for each one that is unknown."""

    def __init__(
        self, system: System, proof: NonTermination, scenario: Scenario, is_strict: bool = True
    ) -> None:
        super().__init__(system.program, self._choose)
        self.system = system
        self.regions = proof.regions
        self.scenario = scenario
        self.is_strict = is_strict
        self.work = 0  # nodes that were evaluated
        self.seconds = 0.0
        self.read: set[Slot] = set()  # the cells of arrays and the values of feeds
        self.entry: State | None = None
        self.start: int | None = None  # the visit from which the run is confirmed
        self.period = 0  # the visits after which the state repeats, if it was seen to
        self._calls: Counter[str] = Counter()

    @property
    def deciding(self) -> list[Havoc]:
        """Those on which the control flow depends."""
        return [choice.havoc for step in self.system.transitions for choice in step.choices]

    def value(self, expr: Expr) -> Any:
        return self._evaluate(expr, {})

    def _evaluate(self, node: Expr, known: dict[Expr, Any]) -> Any:
        if not isinstance(node, App):
            return node.value if isinstance(node, Const) else self.state[node]  # type: ignore[index]
        if node not in known:
            self.work += 1 + len(node.args)
            known[node] = self._apply(node, (self._evaluate(a, known) for a in node.args), known)
        return known[node]

    def _apply(self, node: App, operands: Iterator[Any], known: dict[Expr, Any]) -> Any:
        if node.op is Op.FORALL:
            return UNKNOWN
        if node.op in (Op.AND, Op.OR):
            deciding = node.op is Op.OR
            result: Any = not deciding
            for operand in operands:
                if operand is UNKNOWN:
                    result = UNKNOWN
                elif operand == deciding:
                    return deciding
            return result
        if node.op is Op.ITE:
            test = next(operands)
            return UNKNOWN if test is UNKNOWN else self._evaluate(node.args[2 - test], known)
        values = list(operands)
        needed = values[:2] if node.op is Op.STORE else values
        if any(value is UNKNOWN for value in needed):
            return UNKNOWN
        if node.op is Op.SELECT and isinstance(values[0], _Given):
            self.read.add((values[0].site, values[1]))
        result = OPERATIONS[node.op](values)
        return UNKNOWN if node.op is Op.MUL and result.bit_length() > _MAX_BITS else result

    def _choose(self, havoc: Havoc, site: Site) -> Value:
        values = self.scenario.values
        if is_fed(havoc):
            return self._next(havoc)
        if is_given(havoc) and havoc.target.sort is Sort.ARRAY:
            default = values[site, None]
            cells = {i: v for (at, i), v in values.items() if at == site and i is not None}
            return _given(
                ArrayValue(default, {i: v for i, v in cells.items() if v != default}), site
            )
        if is_given(havoc):
            return values[site, None]
        if not self.is_strict:
            return any_value(self, havoc)
        return ArrayValue(UNKNOWN, {}) if havoc.target.sort is Sort.ARRAY else UNKNOWN

    def _next(self, havoc: Havoc) -> int:
        """When its feed runs out, a stream is at its end, and a nondet function returns 0."""
        name, (stem, cycle) = havoc.what, self.scenario.feeds.get(havoc.what, (0, 0))
        index = self._calls[name]
        self._calls[name] += 1
        if index >= stem and not cycle:
            low = havoc.fits.low if havoc.fits else 0
            return low if low >= -1 else 0
        slot = name, index if index < stem else stem + (index - stem) % cycle
        self.read.add(slot)
        return self.scenario.values[slot]

    def _events(self) -> Iterator[Mark | Havoc | Location | None]:
        """None when a call begins."""
        cuts = {point.block: location for location, point in self.system.points.items()}
        entries = {p.entry: p.parameters for p in self.program.procedures.values()}
        for event in self.run():
            self.work += 2
            if not isinstance(event, int):
                if isinstance(event, Mark) and event.event is Event.ENTRY:
                    self.entry = State(self.state)
                yield event
                continue
            if event in entries:
                for parameter in entries[event]:
                    kept = var(f"{parameter.name}@entry", parameter.sort)
                    self.state[kept] = self.state[parameter]
                yield None
            if event in cuts:
                yield cuts[event]

    def confirms(self, work: int, deadline: float) -> bool:
        """Whether the run is seen to be infinite within so much `work`."""
        began = time.monotonic()
        with suppress(_UndecidedError):
            self._follow(work, deadline)
        self.seconds = time.monotonic() - began
        return self.start is not None

    def _follow(self, work: int, deadline: float) -> None:
        steps = (step for at in self.regions for step in self.system.outgoing[at])
        is_autonomous = not any(choice.exact for step in steps for choice in step.choices)
        frames: list[dict[object, int]] = []  # the states that each active call has been in
        seen: dict[object, int] = {}
        visits = 0
        for event in self._events():
            while len(frames) > self.depth - (event is None):
                for state in frames.pop():
                    del seen[state]
            if event is None:
                frames.append({})
            elif isinstance(event, str):
                if event in self.regions:
                    state = event, *self._relevant(event).values()
                    if state in seen:
                        self.start, self.period = seen[state], visits - seen[state]
                        return
                    seen[state] = frames[-1][state] = visits
                    if is_autonomous and self.start is None and self._is_inside(event):
                        self.start = visits
                visits += 1
                if self.entry is not None and time.monotonic() > deadline:
                    return
            if self.work > work or (
                self.start is not None and visits > self.start + _VISITS_IN_SET
            ):
                return

    def _relevant(self, location: Location) -> dict[Var, Value]:
        return {v: self.state[v] for v in self.system.points[location].variables}

    def _is_inside(self, location: Location) -> bool:
        return any(self.value(region.condition) is True for region in self.regions[location])

    def happenings(self, start: int, most: int, work: int) -> Iterator[Happening | Visit]:
        """As a `Run` has them, if the visits from `start` on are the recurrent ones."""
        deciding = {(havoc.what, havoc.position) for havoc in self.deciding}
        visits = 0
        for event in self._events():
            if isinstance(event, Mark):
                yield event
            elif isinstance(event, Havoc):
                matters = event.origin is Origin.INPUT and (event.what, event.position) in deciding
                yield Input(event, self.state[event.target], matters)
            elif event is not None:
                yield Visit(event, self._relevant(event), visits >= start)
                visits += 1
            if self.work > work or visits > most:
                return
