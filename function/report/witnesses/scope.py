"""Formulas as C that is valid, and cannot overflow, at one place of the user's file."""

from __future__ import annotations

import math
import re

from function.ir.build import and_, or_
from function.ir.expr import (
    TRUE,
    App,
    Const,
    Expr,
    Op,
    Sort,
    Var,
    conjuncts,
    disjuncts,
    subterms,
    var,
)
from function.ir.program import Position, Symbol
from function.ir.system import System
from function.proof.certificate import earlier
from function.report.expressions import c_text
from function.report.formulas import tidy
from function.report.source import Source

_MAX_CHARACTERS = 20_000
_ARITHMETIC = r" [-+*/%&] |-\D"


class Scopes:
    """Which variable a name means where."""

    def __init__(self, system: System, source: Source) -> None:
        self._source = source
        self._symbols = system.symbols
        self._declared: dict[tuple[str | None, str], set[tuple[Position, Position]]] = {}
        for symbol in system.program.symbols.values():
            if symbol.scope:
                self._declared.setdefault((symbol.function, symbol.text), set()).add(symbol.scope)

    def name(self, variable: Var, function: str | None, position: Position) -> str | None:
        """None unless it is an integer variable that is in scope, and not hidden."""
        symbol = self._symbols.get(variable)
        if symbol is None or not (symbol.bounds or symbol.fits) or not symbol.text.isidentifier():
            return None
        for owner in (function, None):
            scopes = self._declared.get((owner, symbol.text), ())
            around = (s for s in scopes if s[0][:2] <= position[:2] < s[1][:2])
            if innermost := max(around, key=lambda s: (s[0][:2], s[1][:2]), default=None):
                meant = (symbol.function, symbol.scope) == (owner, innermost)
                return symbol.text if meant else None
        return None

    def exactly(self, formula: Expr, function: str, position: Position) -> str | None:
        """`formula` as C, or None if C cannot say it there. Earlier values are written `\\at`."""
        position = self._source.viewpoint(position)
        names: dict[Var, str] = {}
        sizes: dict[Expr, int] = {}
        for node in subterms((formula,)):
            if node.sort is Sort.ARRAY or (isinstance(node, App) and node.op is Op.FORALL):
                return None
            if isinstance(node, Var):
                present = _present(node)
                if (name := self.name(present, function, position)) is None:
                    return None
                names[node] = name if node is present else f"\\at({name}, AnyPrev)"
                sizes[node] = _size(self._symbols[present])
            elif (size := _largest(node, sizes)) is None:
                return None
            else:
                sizes[node] = size
        text = c_text(formula, names.__getitem__, _MAX_CHARACTERS)
        if "..." in text or max(sizes.values()) >> 126:
            return None
        if re.search(_ARITHMETIC, text) or any(sizes[variable] > 2**31 for variable in names):
            cast = "(__int128)" if max(sizes.values()) >> 62 else "(long long)"
            text = c_text(formula, lambda variable: cast + names[variable])
        return re.sub(r"\b\d{19,}\b", _wide_literal, text)

    def weakened(self, formula: Expr, function: str, position: Position) -> Expr:
        """`formula` without the conjuncts that C cannot say there."""

        def sayable(part: Expr) -> Expr:
            if self.exactly(part, function, position) is not None:
                return part
            return or_(*map(cut, disjuncts(part))) if len(disjuncts(part)) > 1 else TRUE

        def cut(case: Expr) -> Expr:
            return and_(*map(sayable, conjuncts(case)))

        return or_(*map(cut, disjuncts(tidy(formula))))


def _present(variable: Var) -> Var:
    """The variable of which this is the earlier value, or else itself."""
    original = var(variable.name.rpartition("@")[0])
    return original if earlier(original) is variable else variable


def _size(symbol: Symbol) -> int:
    ends = symbol.bounds or symbol.fits
    assert ends is not None
    return max(-ends.low, ends.high)


def _largest(node: Expr, sizes: dict[Expr, int]) -> int | None:
    """A bound on the magnitude of all that computing `node` meets. None if it may divide by 0."""
    if isinstance(node, Const):
        return abs(node.value)
    assert isinstance(node, App)
    parts = [sizes[argument] for argument in node.args]
    if node.op in (Op.QUOT, Op.REM, Op.DIV, Op.MOD) and not isinstance(node.args[1], Const):
        return None
    if node.op is Op.MUL:
        return math.prod(parts)
    return max(parts, default=1) if node.sort is Sort.BOOL or node.op is Op.ITE else sum(parts)


def _wide_literal(digits: re.Match[str]) -> str:
    """C has no signed literal beyond 63 bits."""
    high, low = divmod(int(digits[0]), 2**63)
    return f"(((__int128){high} << 63) + {low})" if high else digits[0]
