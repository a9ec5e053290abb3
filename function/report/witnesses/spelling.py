"""Formulas as C that is valid, and cannot overflow, in a given vocabulary."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping

from function.ir.build import and_, linear_parts, or_
from function.ir.expr import (
    FALSE,
    TRUE,
    App,
    Bounds,
    Const,
    Expr,
    Op,
    Sort,
    Var,
    conjuncts,
    disjuncts,
    subterms,
    var,
    variables,
)
from function.ir.rewrite import substitute
from function.proof.certificate import earlier
from function.report.expressions import c_text
from function.report.formulas import tidy
from function.tuples import NamedTuple

_MAX_CHARACTERS = 20_000
_ARITHMETIC = r" [-+*/%&] |-\D"
_WIDE_TYPES = {  # with the bits that a value may take
    "ILP32": (("long long", 62),),
    "LP64": (("long long", 62), ("__int128", 126)),
}


class Term(NamedTuple):
    """C that has the value of an expression, or for a pointer the order of its offsets."""

    text: str
    range: Bounds | None = None  # None for a pointer


def before(expr: Expr) -> Expr:
    """Its value at the earlier of two visits."""
    return substitute(expr, {variable: earlier(variable) for variable in variables(expr)})


def at_earlier(text: str) -> str:
    return f"\\at({text}, AnyPrev)"


class Speller:
    def __init__(self, terms: Mapping[Expr, Term], data_model: str) -> None:
        self.terms = terms
        self._types = _WIDE_TYPES[data_model]
        old = {before(e): term._replace(text=at_earlier(term.text)) for e, term in terms.items()}
        self._stand_ins = {e: var(f"@@{term.text}") for e, term in {**old, **terms}.items()}
        self._terms = {var(f"@@{term.text}"): term for term in (*old.values(), *terms.values())}

    def exactly(self, formula: Expr) -> str | None:
        """None if C cannot say it. Earlier values are written `\\at`."""
        return self._formula(substitute(formula, self._stand_ins), {})

    def weakened(self, formula: Expr) -> Expr:
        """`formula` without the conjuncts that C cannot say."""

        def sayable(part: Expr) -> Expr:
            if self.exactly(part) is not None:
                return part
            return or_(*map(cut, disjuncts(part))) if len(disjuncts(part)) > 1 else TRUE

        def cut(case: Expr) -> Expr:
            return and_(*map(sayable, conjuncts(case)))

        return or_(*map(cut, disjuncts(tidy(formula))))

    def _formula(self, formula: Expr, known: dict[Expr, str | None]) -> str | None:
        if formula is TRUE or formula is FALSE:
            return "1" if formula is TRUE else "0"
        assert isinstance(formula, App)
        if formula.op not in (Op.AND, Op.OR):
            return self._literal(formula)
        parts = []
        for part in formula.args:
            if part not in known:
                known[part] = self._formula(part, known)
            if (text := known[part]) is None:
                return None
            is_junction = isinstance(part, App) and part.op in (Op.AND, Op.OR)
            parts.append(f"({text})" if is_junction else text)
        text = (" && " if formula.op is Op.AND else " || ").join(parts)
        return text if len(text) <= _MAX_CHARACTERS else None

    def _literal(self, literal: Expr) -> str | None:
        if any(variable not in self._terms for variable in variables(literal)):
            return None
        terms = {variable: self._terms[variable] for variable in variables(literal)}
        ranges = {variable: term.range for variable, term in terms.items() if term.range}
        if len(ranges) < len(terms):
            return _plain(literal, terms) if _orders_two_visits(literal, terms) else None
        shape = c_text(literal, lambda _: "x", _MAX_CHARACTERS)
        if "..." in shape or (size := _largest(literal, ranges)) is None:
            return None
        if not re.search(_ARITHMETIC, shape) and not re.search(r"\d{20}", shape):
            if all(low < 0 or high < 2**31 for low, high in ranges.values()) and not size >> 63:
                return _plain(literal, terms)
            if all(low >= 0 for low, _ in ranges.values()) and "-" not in shape:
                return re.sub(r"\b\d{19}\b", r"\g<0>U", _plain(literal, terms))
            if all(low < 0 for low, _ in ranges.values()) and not re.search(r"\d{19}", shape):
                return _plain(literal, terms)
        wide = next((name for name, bits in self._types if not size >> bits), None)
        if wide is None:
            return None
        text = c_text(literal, lambda variable: f"({wide}){terms[variable].text}")
        return re.sub(r"\b\d{19,}\b", _wide_literal, text)


def _plain(literal: Expr, terms: Mapping[Var, Term]) -> str:
    return c_text(literal, lambda variable: terms[variable].text)


def _orders_two_visits(literal: Expr, terms: Mapping[Var, Term]) -> bool:
    """Whether it only compares a pointer with its earlier self."""
    if not (isinstance(literal, App) and literal.op is Op.NONNEG):
        return False
    factors, constant = linear_parts(literal.args[0])
    now, *old = sorted((term.text for term in terms.values()), key=len)
    is_pair = old == [at_earlier(now)] and factors.keys() == terms.keys()
    return is_pair and sorted(factors.values()) == [-1, 1] and constant in (0, -1)


def _largest(literal: Expr, ranges: Mapping[Var, Bounds]) -> int | None:
    """A bound on the magnitude of all that computing it meets. None if C cannot compute it."""
    sizes: dict[Expr, int] = {v: max(-low, high) for v, (low, high) in ranges.items()}
    for node in subterms((literal,)):
        if isinstance(node, Const):
            sizes[node] = abs(node.value)
        elif isinstance(node, App):
            parts = [sizes[argument] for argument in node.args]
            divides = node.op in (Op.QUOT, Op.REM, Op.DIV, Op.MOD)
            if divides and not (isinstance(node.args[1], Const) and parts[1]):
                return None
            if node.sort is Sort.ARRAY or node.op in (Op.FORALL, Op.ROUND):
                return None
            chooses = node.sort is Sort.BOOL or node.op is Op.ITE
            if node.op is Op.MUL:
                sizes[node] = math.prod(parts)
            else:
                sizes[node] = max(parts, default=1) if chooses else sum(parts)
    return max(sizes.values())


def _wide_literal(digits: re.Match[str]) -> str:
    """C has no signed literal beyond 63 bits."""
    high, low = divmod(int(digits[0]), 2**63)
    return f"(((__int128){high} << 63) + {low})" if high else digits[0]
