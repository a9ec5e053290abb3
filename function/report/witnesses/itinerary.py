"""An infinite run as the steps that a witness pins down, whatever its format."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from function.ir.build import or_
from function.ir.expr import Expr
from function.ir.program import Event, Mark, Origin, Position
from function.ir.system import Point, System
from function.proof.certificate import NonTermination
from function.report.replay import Lasso, Repeats, replay
from function.report.run import Happening, Input
from function.report.source import Source
from function.report.witnesses.scope import Scopes

_VISITS = 400
_MAX_TESTS = 2000  # in the stem; a longer one is told by its inputs alone


class Returned(NamedTuple):
    """A nondet function returns."""

    position: Position  # of the closing parenthesis
    function: str | None
    callee: str
    variable: str | None  # that receives the value at once
    value: int


class Declared(NamedTuple):
    """A variable without an initialiser happens to hold a value."""

    position: Position
    function: str | None
    following: Position  # the next statement
    variable: str
    value: int


class Tested(NamedTuple):
    position: Position  # of `if`, `for` or `while`
    function: str | None
    held: bool


Step = Returned | Declared | Tested


class Itinerary(NamedTuple):
    """The cycle is repeated for ever. It is empty if the head has no test and there is no input."""

    stem: list[Step]
    cycle: list[Step]
    head: Point
    test: Tested | None  # that of the head, which holds in every round
    direct: bool  # whether the first loop head after the stem, and after the cycle, is `head`
    recurrent_set: Expr


def itinerary(system: System, proof: NonTermination, source: Source, scopes: Scopes) -> Itinerary:
    """Tests are listed only where their outcome is certain."""
    lasso = replay(system, proof, _VISITS)
    head = system.points[lasso.head]
    keyword = source.test_keyword(head.position) if source.word(head.position) != "if" else None
    test = keyword and Tested(keyword, head.function, True)

    inputs = (event for event in (*lasso.stem, *lasso.cycle) if isinstance(event, Input))
    deciding = {event.havoc.position for event in inputs if event.matters}

    def steps(happenings: Iterable[Happening]) -> list[Step]:
        """A step applies when its place is next reached, so no pass of a place is skipped."""
        found = _steps(happenings, system, source, scopes)
        return [s for s in found if not isinstance(s, Declared) or s.position in deciding]

    full = steps(lasso.stem)
    stem = steps(_certain(lasso.stem))
    if sum(isinstance(step, Tested) for step in stem) > _MAX_TESTS:
        stem = [step for step in stem if not isinstance(step, Tested)]
    settled = lasso.repeats is Repeats.STATE and lasso.exact
    cycle = steps(lasso.cycle if settled else _recurring(lasso, head))
    only_cycle = any(component.locations == (lasso.head,) for component in system.components)
    arrives = stem == full and bool(lasso.visits)
    direct = arrives and (settled or (only_cycle and _has_no_other_loop(lasso.cycle, head)))
    members = or_(*[region.condition for region in proof.regions.get(lasso.head, ())])
    return Itinerary(stem, cycle or ([test] if test else []), head, test, direct, members)


def _has_no_other_loop(happenings: Sequence[Happening], head: Point) -> bool:
    loops = (e for e in happenings if isinstance(e, Mark) and e.event is Event.LOOP)
    return all(mark.position == head.position for mark in loops)


def _certain(happenings: Sequence[Happening]) -> Iterator[Happening]:
    """After an approximated value, a test may go either way."""
    exact = True
    for event in happenings:
        exact = exact and not (isinstance(event, Input) and event.havoc.origin is Origin.INEXACT)
        if exact or isinstance(event, Input) or event.event not in (Event.THEN, Event.ELSE):
            yield event


def _recurring(lasso: Lasso, head: Point) -> Iterator[Happening]:
    """What every round has although the state drifts: the head's test, and inputs that repeat."""
    inputs = (e for e in lasso.cycle if isinstance(e, Input) and lasso.repeats is not Repeats.HEAD)
    deciding = {event.havoc.position.line for event in inputs if event.matters}
    for event in lasso.cycle:
        if isinstance(event, Input):
            if event.havoc.position.line in deciding:
                yield event
        elif event.event is Event.THEN and event.position == head.position:
            yield event


def _steps(
    happenings: Iterable[Happening], system: System, source: Source, scopes: Scopes
) -> Iterator[Step]:
    for event in happenings:
        if isinstance(event, Mark):
            if event.event in (Event.THEN, Event.ELSE) and (
                at := source.test_keyword(event.position)
            ):
                yield Tested(at, event.function, event.event is Event.THEN)
        elif isinstance(event.value, int) and (symbol := system.symbols.get(event.havoc.target)):
            target, origin, position, what = event.havoc[:4]
            name = scopes.name(target, symbol.function, position)
            if origin is Origin.INPUT and what not in dict(system.program.nondet_functions):
                continue  # from a stream
            if origin is Origin.INPUT:
                yield Returned(position, symbol.function, what, name, event.value)
            elif origin is Origin.UNINITIALISED:
                following = source.statement_after(position)
                if following and name == source.word(position):
                    yield Declared(position, symbol.function, following, what, event.value)
