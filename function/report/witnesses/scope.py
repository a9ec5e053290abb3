"""Which variable a name means at one place of the user's file."""

from __future__ import annotations

import re
from collections import defaultdict

from function.ir.expr import Var
from function.ir.program import Position, Symbol
from function.ir.system import System
from function.report.witnesses.statements import Statements


class Scopes:
    def __init__(self, system: System, statements: Statements) -> None:
        self.symbols = system.symbols
        self._statements = statements
        self._namesakes: dict[str, set[Symbol]] = defaultdict(set)
        for variable, symbol in system.program.symbols.items():
            self._namesakes[_identifier(variable)].add(symbol)

    def name(self, variable: Var, function: str | None, position: Position) -> str | None:
        """The C name of `variable`, or of the pointer or object that it is a part of.

        None unless that is in scope, and not hidden.
        """
        symbol, name = self.symbols.get(variable), _identifier(variable)
        if symbol is None or symbol.scope is None or not self._covers(symbol, function, position):
            return None
        start = symbol.scope[0][:2]
        rivals = (s for s in self._namesakes[name] if self._covers(s, function, position))
        if any(_start(rival)[:2] > start and rival.declared != symbol.declared for rival in rivals):
            return None
        return name

    def parameter(self, variable: Var, function: str, position: Position) -> str | None:
        """As `name`, at the start of a procedure, where arguments have their own variables."""
        symbol = self.symbols.get(variable)
        if symbol is None or symbol.scope:
            return self.name(variable, function, position)
        twins = (s for s in self._namesakes[_identifier(variable)] if s.declared == symbol.declared)
        is_named = any(twin.scope and twin.text == symbol.text for twin in twins)
        return _identifier(variable) if is_named and symbol.function == function else None

    def _covers(self, symbol: Symbol, function: str | None, position: Position) -> bool:
        """A variable whose scope is not recorded may be visible up to the end of its block."""
        start = _start(symbol)
        if symbol.scope:
            is_inside = symbol.function in (None, function) and position[:2] < symbol.scope[1][:2]
        else:
            written = self._statements.source.word(start)
            is_inside = written == "*" or written in re.findall(r"\w+", symbol.text)
        return (
            is_inside
            and start[:2] <= position[:2]
            and self._statements.is_in_block_of(start, position)
        )


def _identifier(variable: Var) -> str:
    """`x` for `x#2`, `x.offset` and `&x.object`, but not for a cell of `x`."""
    name = variable.name.partition("#")[0].partition("@")[0].removeprefix("&")
    return name.removesuffix(".object").removesuffix(".offset")


def _start(symbol: Symbol) -> Position:
    return symbol.scope[0] if symbol.scope else symbol.declared or Position(1)
