"""What C can name at a place: integers, cells behind pointers, and the order of pointers."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from functools import cache, cached_property, partial

from function.ir.expr import TRUE, App, Expr, Op, Sort, Var, variables
from function.ir.program import (
    Aspect,
    Assign,
    Assume,
    Block,
    Event,
    InRange,
    Mark,
    Position,
    Reading,
    Symbol,
)
from function.ir.rewrite import substitute
from function.ir.system import System
from function.report.expressions import TEMPORARY
from function.report.witnesses.constants import Constants, folded
from function.report.witnesses.scope import Scopes
from function.report.witnesses.spelling import Term


def pointer_variables(system: System) -> Iterator[Var]:
    """Those whose values decide what a `Vocabulary` holds."""
    for variable, symbol in system.program.symbols.items():
        if symbol.scope and _is(symbol, Aspect.OBJECT):
            yield variable
        for reading in symbol.readings:
            yield from variables(reading.valid)


class Vocabulary:
    """For one copy of a place. `known` holds there, and `is_entry` says that a call begins."""

    def __init__(
        self, scopes: Scopes, function: str, position: Position, known: Constants, is_entry: bool
    ) -> None:
        self._symbols = scopes.symbols
        self._function = function
        self._known = known
        lookup = scopes.parameter if is_entry else scopes.name
        self._name = cache(partial(lookup, function=function, position=position))

    def integers(self, among: Iterable[Var]) -> dict[Expr, Term]:
        found: dict[Expr, Term] = {}
        for variable in among:
            symbol = self._symbols.get(variable)
            ends = symbol and (symbol.bounds or symbol.fits)
            if symbol and ends and variable.sort is Sort.INT and not symbol.meaning:
                readings = (reading.text for reading in symbol.readings if self._is_valid(reading))
                text = next(readings, None) or self._name(variable)
                found |= {variable: Term(text, ends)} if text else {}
        return found

    def _is_valid(self, reading: Reading) -> bool:
        """At every visit."""
        _, root, valid = reading
        is_set = root in self._known or _is_declared_object(root)
        return is_set and bool(self._name(root)) and folded(valid, self._known) is TRUE

    def pointers(self, among: Iterable[Var], unchanged: Container[Var | None]) -> dict[Expr, Term]:
        """C orders two pointers only inside one object."""
        found: dict[Expr, Term] = {}
        for variable in among:
            if _is(self._symbols.get(variable), Aspect.OFFSET) and (name := self._name(variable)):
                part = self._objects.get(name)
                number = part and self._known[part]
                if part in unchanged or (number and number.value > 0):
                    found[variable] = Term(name)
        return found

    def nodes(self, among: Iterable[Var]) -> dict[Expr, Term]:
        """Pointers that differ exactly if their objects do."""
        meanings = ((v, self._symbols[v].meaning) for v in among if v in self._objects.values())
        return {
            variable: Term(meaning.subject)
            for variable, meaning in meanings
            if meaning and meaning.home and not meaning.unit
        }

    @cached_property
    def _objects(self) -> dict[str, Var]:
        parts = (v for v in self._known if _is(self._symbols.get(v), Aspect.OBJECT))
        return {name: v for v in parts if not _is_declared_object(v) and (name := self._name(v))}

    @cached_property
    def valid_texts(self) -> set[str]:
        """Of all cells and pointers, whether this copy's proof speaks of them or not."""
        readings = (r for symbol in self._symbols.values() for r in symbol.readings)
        pointers = (name for name, part in self._objects.items() if self._known[part])
        return {*(reading.text for reading in readings if self._is_valid(reading)), *pointers}

    def elements(self, head: Block) -> dict[Expr, Term]:
        """The cells of arrays that a loop's test reads before all else, so that a claim may too."""
        values: dict[Var, Expr] = {}
        found: dict[Expr, Term] = {}
        for statement in head.statements[2:] if _starts_with_test(head) else ():
            if isinstance(statement, Assign) and statement.target.name.startswith(TEMPORARY):
                value = values[statement.target] = substitute(statement.value, values)
                symbol = self._symbols[statement.target]
                ends = symbol.bounds or symbol.fits
                is_spelled = not any(part in symbol.text for part in ("...", "()", TEMPORARY))
                is_read = isinstance(value, App) and value.op is Op.SELECT
                if ends and is_spelled and is_read and symbol.function == self._function:
                    found[value] = Term(symbol.text, ends)
            elif not _is_check(statement):
                break
        return found


def _is(symbol: Symbol | None, aspect: Aspect) -> bool:
    return symbol is not None and symbol.meaning is not None and symbol.meaning.aspect is aspect


def _is_declared_object(part: Var) -> bool:
    return part.name.startswith("&")


def _starts_with_test(head: Block) -> bool:
    return [s.event for s in head.statements[:2] if isinstance(s, Mark)] == [Event.LOOP, Event.STEP]


def _is_check(statement: object) -> bool:
    """Whether only a run with undefined behaviour fails to pass it."""
    return isinstance(statement, InRange) or (
        isinstance(statement, Assume) and statement.undefined is not None
    )
