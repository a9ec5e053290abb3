"""Cheap reasoning on the bounds that a formula puts on linear forms, to show less of it."""

from __future__ import annotations

import math

from function.ir.build import and_, eq, ge, le, linear_parts, not_, or_, weighted_sum
from function.ir.expr import FALSE, TRUE, App, Expr, Op, conjuncts, const, disjuncts, subterms
from function.ir.rewrite import substitute
from function.tuples import NamedTuple


class Range(NamedTuple):
    """`low <= form <= high`. An end is an integer or infinite."""

    form: Expr
    low: float
    high: float


def as_range(atom: Expr) -> Range | None:
    if not isinstance(atom, App) or atom.op not in (Op.NONNEG, Op.ZERO):
        return None
    terms, constant = linear_parts(atom.args[0])
    sign = 1 if terms[min(terms)] > 0 else -1
    form = weighted_sum(*[(sign * factor, term) for term, factor in terms.items()])
    end = -sign * constant
    if atom.op is Op.ZERO:
        return Range(form, end, end)
    return Range(form, end, math.inf) if sign > 0 else Range(form, -math.inf, end)


def tidy(formula: Expr) -> Expr:
    """The same formula, with only the tightest bounds on each form in each conjunction."""
    return or_(*[_tightest(conjuncts(case)) for case in disjuncts(formula)])


def _tightest(parts: tuple[Expr, ...]) -> Expr:
    ranges: dict[Expr, Range] = {}
    others = []
    for part in parts:
        if (new := as_range(part)) is None:
            others.append(part)
            continue
        form, low, high = ranges.get(new.form, new)
        ranges[form] = Range(form, max(low, new.low), min(high, new.high))
    return and_(*map(_as_formula, ranges.values()), *others)


def _as_formula(bounds: Range) -> Expr:
    form, low, high = bounds
    if low >= high:
        return eq(form, const(int(low))) if low == high else FALSE
    above = TRUE if low == -math.inf else ge(form, const(int(low)))
    return and_(above, TRUE if high == math.inf else le(form, const(int(high))))


def assuming(fact: Expr, formula: Expr) -> Expr:
    """`formula` without the parts that `fact` decides on its own."""
    decided = {fact: TRUE, not_(fact): FALSE}
    if known := as_range(fact):
        for atom in subterms((formula,)):
            if (asked := as_range(atom)) and asked.form is known.form:
                if asked.low <= known.low and known.high <= asked.high:
                    decided[atom] = TRUE
                elif known.high < asked.low or asked.high < known.low:
                    decided[atom] = FALSE
    return substitute(formula, decided)
