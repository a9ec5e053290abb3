"""An infinite run as the steps that a witness pins down, whatever its format."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache

from function.ir.build import or_
from function.ir.expr import Expr
from function.ir.program import Event, Havoc, Mark, Origin, Position
from function.ir.system import Point, System
from function.proof.certificate import NonTermination
from function.report.replay import Lasso, Repeats, lasso_of, replay
from function.report.run import Happening, Input, Run
from function.report.witnesses.overflow import can_overflow, without_overflow
from function.report.witnesses.scope import Scopes
from function.report.witnesses.statements import Statements
from function.tuples import NamedTuple

_VISITS = 400  # of cut points, for which a run is followed
_LOOPS = ("while", "for", "do")
_MAX_TESTS = 2000  # in the stem; a longer one is told by its inputs alone


class Returned(NamedTuple):
    """A nondet function returns."""

    position: Position  # of the closing parenthesis
    function: str | None
    following: Position | None  # the next statement, if `variable` has the value there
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
    position: Position  # of `if`, `for`, `while` or `do`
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
    is_open: bool  # whether the cycle reads inputs that it does not fix
    is_in_range: bool  # whether it is certain that no signed value overflows


def itinerary(
    system: System, proof: NonTermination, statements: Statements, scopes: Scopes
) -> Itinerary:
    """Tests are listed only where their outcome is certain."""
    lasso, is_in_range = _lasso(system, proof)
    head = system.points[lasso.head]
    is_loop = statements.source.word(head.position) in _LOOPS
    test = Tested(head.position, head.function, True) if is_loop else None

    inputs = (event for event in (*lasso.stem, *lasso.cycle) if isinstance(event, Input))
    deciding = {event.havoc.position for event in inputs if event.matters}

    def steps(happenings: Iterable[Happening]) -> list[Step]:
        """A step applies when its place is next reached, so no pass of a place is skipped."""
        found = _steps(happenings, system, statements, scopes)
        return [s for s in found if not isinstance(s, Declared) or s.position in deciding]

    settled = lasso.repeats is Repeats.STATE and lasso.exact
    cycle = steps(lasso.cycle if settled else _recurring(lasso, head))
    is_open = _count_inputs(cycle) < _count_inputs(steps(lasso.cycle))
    cycle = cycle or ([test] if test else [])
    full = steps(lasso.stem)
    stem = steps(_certain(lasso.stem))
    if len(stem) - _count_inputs(stem) > _MAX_TESTS:
        awaited = [step.position for step in cycle[:1]]
        stem = [step for step in stem if not isinstance(step, Tested) or step.position in awaited]
    only_cycle = any(component.locations == (lasso.head,) for component in system.components)
    arrives = stem == full and bool(lasso.visits)
    direct = arrives and (settled or (only_cycle and _has_no_other_loop(lasso.cycle, head)))
    members = or_(*[region.condition for region in proof.regions.get(lasso.head, ())])
    return Itinerary(stem, cycle, head, test, direct, members, is_open, is_in_range)


def _lasso(system: System, proof: NonTermination) -> tuple[Lasso, bool]:
    """With whether no run can overflow, or this one repeats its whole state before it does."""
    is_safe = not can_overflow(system.program)
    checked = system if is_safe else replace(system, program=without_overflow(system.program))
    lasso = _with_all_inputs(checked, proof)
    if lasso.repeats is Repeats.STATE:
        return lasso, True
    lasso = lasso if is_safe else _with_all_inputs(system, proof)
    return replay(system, proof, _VISITS) if lasso.repeats is Repeats.HEAD else lasso, is_safe


def _with_all_inputs(system: System, proof: NonTermination) -> Lasso:
    """Its cycle also fixes the results of calls on which the proof does not depend."""
    events = (
        e._replace(matters=True) if isinstance(e, Input) and e.havoc.origin is Origin.INPUT else e
        for e in Run(system, proof)
    )
    return lasso_of(system, proof, events, _VISITS)


def _count_inputs(steps: Iterable[Step]) -> int:
    return sum(not isinstance(step, Tested) for step in steps)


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
    happenings: Iterable[Happening], system: System, statements: Statements, scopes: Scopes
) -> Iterator[Step]:
    word, nondet = cache(statements.source.word), dict(system.program.nondet_functions)

    @cache
    def surroundings(havoc: Havoc, function: str | None) -> tuple[str | None, Position | None]:
        """The variable that gets the value, and the next statement if it still has it there."""
        name = scopes.name(havoc.target, function, havoc.position)
        statement = statements.simple(havoc.position)
        is_kept = statement and [word.text for word in statement.words].count(name or "") == 1
        return name, statement.following if statement and is_kept else None

    for event in happenings:
        if isinstance(event, Mark):
            if event.event in (Event.THEN, Event.ELSE) and word(event.position) in (*_LOOPS, "if"):
                yield Tested(event.position, event.function, event.event is Event.THEN)
        elif isinstance(event.value, int) and (symbol := system.symbols.get(event.havoc.target)):
            _, origin, position, what = event.havoc[:4]
            if symbol.meaning:
                continue
            name, following = surroundings(event.havoc, symbol.function)
            if origin is Origin.INPUT and what in nondet:
                yield Returned(position, symbol.function, following, what, name, event.value)
            elif origin is Origin.UNINITIALISED and following and name == word(position):
                yield Declared(position, symbol.function, following, what, event.value)


def literal(value: int) -> str:
    """As a constant of C."""
    return (
        f"{value}U"
        if value >> 63 > 0
        else f"({value + 1} - 1)"
        if value == -(2**63)
        else str(value)
    )
