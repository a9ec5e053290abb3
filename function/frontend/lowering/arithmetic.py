"""Integer operators and conversions. A static range per value spares needless wrapping."""

from __future__ import annotations

from collections.abc import Callable
from math import gcd

from function.frontend import types
from function.frontend.cfg.builder import TEMPORARY
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Number, indicator, literal
from function.frontend.types import Integer
from function.ir import build
from function.ir.expr import FALSE, TRUE, App, Bounds, Const, Expr, Op, const
from function.ir.program import Assume, Havoc, InRange, Origin, Symbol, Undefined

_TOO_FAR = "shift by a negative count, or by the width of the type or more"
COMPARISONS: dict[str, Callable[[Expr, Expr], Expr]] = {
    "==": build.eq,
    "!=": build.ne,
    "<": build.lt,
    "<=": build.le,
    ">": build.gt,
    ">=": build.ge,
}


def _inside(inner: Bounds | None, outer: Bounds) -> bool:
    return inner is not None and outer.low <= inner.low and inner.high <= outer.high


def _wrapped(expr: Expr, bounds: Bounds | None, kind: Integer) -> Number:
    if not _inside(bounds, kind.range):
        expr, bounds = build.wrap(expr, *kind.range), kind.range
    return literal(expr.value, kind) if isinstance(expr, Const) else Number(expr, kind, bounds)


def result(cx: Context, expr: Expr, bounds: Bounds | None, kind: Integer) -> Number:
    if cx.model.bounds(kind) is not None:
        return _wrapped(expr, bounds, kind)
    return literal(expr.value, kind) if isinstance(expr, Const) else Number(expr, kind, bounds)


def overflowing(cx: Context, expr: Expr, bounds: Bounds | None, kind: Integer) -> Number:
    """The result of an operator that can leave the type of its operands."""
    value = result(cx, expr, bounds, kind)
    if not _inside(value.bounds, kind.range) and not cx.frame.model:
        cx.cfg.emit(InRange(value.expr, kind.range, cx.position))
    return value


def convert(cx: Context, value: Number, kind: Integer) -> Number:
    """A conversion that can lose a value of the source's type wraps, also to an unbounded type."""
    if kind.rank == types.BOOL.rank:
        return indicator(build.not_(build.zero(value.expr)), kind)
    if cx.model.bounds(kind) is None and _inside(value.type.range, kind.range):
        return Number(value.expr, kind, value.bounds)
    return _wrapped(value.expr, value.bounds, kind)


def promote(cx: Context, value: Number) -> Number:
    return convert(cx, value, types.promoted(value.type))


def balance(cx: Context, left: Number, right: Number) -> tuple[Number, Number]:
    kind = types.common(left.type, right.type)
    return convert(cx, left, kind), convert(cx, right, kind)


def compare(cx: Context, operator: str, left: Number, right: Number) -> Expr:
    left, right = balance(cx, left, right)
    return COMPARISONS[operator](left.expr, right.expr)


def unary(cx: Context, operator: str, value: Number) -> Number:
    value = promote(cx, value)
    if operator == "+":
        return value
    ones = -1 if value.type.signed else value.type.range.high
    return binary(cx, "-", literal(0 if operator == "-" else ones, value.type), value)


def binary(cx: Context, operator: str, left: Number, right: Number) -> Number:
    if operator in ("<<", ">>"):
        return _shift(cx, operator, promote(cx, left), right)
    left, right = balance(cx, left, right)
    if operator in "/%":
        return _divide(cx, operator, left, right)
    if operator in "&|^":
        return _bitwise(cx, operator, left, right)
    apply, fold = _RING[operator]
    return overflowing(cx, apply(left.expr, right.expr), _corners(fold, left, right), left.type)


_RING: dict[str, tuple[Callable[[Expr, Expr], Expr], Callable[[int, int], int]]] = {
    "+": (build.add, int.__add__),
    "-": (build.sub, int.__sub__),
    "*": (build.mul, int.__mul__),
}


def _corners(fold: Callable[[int, int], int], left: Number, right: Number) -> Bounds | None:
    """The range of an operator that is monotone in each argument."""
    if left.bounds is None or right.bounds is None:
        return None
    values = [fold(one, other) for one in left.bounds for other in right.bounds]
    return Bounds(min(values), max(values))


def _is_natural(value: Number) -> bool:
    return value.bounds is not None and value.bounds.low >= 0


def _require(cx: Context, condition: Expr, what: str, sentence: str) -> None:
    if condition is not TRUE:
        cx.cfg.emit(Assume(condition, Undefined(cx.position, what)))
        cx.cfg.assume_that(sentence)


def _divide(cx: Context, operator: str, left: Number, right: Number) -> Number:
    if right.bounds is None or right.bounds.low <= 0 <= right.bounds.high:
        _require(
            cx, build.not_(build.zero(right.expr)), "divide by zero", "No division by zero happens."
        )
    if left.type.signed and cx.semantics.signed_overflow == "wrap":
        is_lowest = build.eq(left.expr, const(left.type.range.low))
        traps = build.and_(is_lowest, build.eq(right.expr, const(-1)))
        for step in cx.cfg.may_trap(build.not_(traps), "overflow in a division", cx.position):
            cx.cfg.emit(step)
    natural = _is_natural(left) and _is_natural(right)
    bounds = None
    if operator == "%":
        expr = (build.mod if natural else build.rem)(left.expr, right.expr)
        if right.bounds is not None:
            largest = max(1, -right.bounds.low, right.bounds.high) - 1
            bounds = Bounds(0 if _is_natural(left) else -largest, largest)
    else:
        expr = (build.div if natural else build.quot)(left.expr, right.expr)
        if left.bounds is not None and right.bounds is not None and right.bounds.low >= 0:
            least = max(1, right.bounds.low)
            bounds = Bounds(-(max(0, -left.bounds.low) // least), max(0, left.bounds.high) // least)
        elif left.bounds is not None:
            largest = max(-left.bounds.low, left.bounds.high)
            bounds = Bounds(-largest, largest)
    by_minus_one = operator == "/" and (right.bounds is None or right.bounds.low < 0)
    return (overflowing if by_minus_one else result)(cx, expr, bounds, left.type)


def _bitwise(cx: Context, operator: str, left: Number, right: Number) -> Number:
    if _inside(left.bounds, Bounds(0, 1)) and _inside(right.bounds, Bounds(0, 1)):
        one, other = (build.not_(build.zero(value.expr)) for value in (left, right))
        both, either = build.and_(one, other), build.or_(one, other)
        table = {"&": both, "|": either, "^": build.and_(either, build.not_(both))}
        return indicator(table[operator], left.type)
    may_join = operator != "&" and (cx.is_flat or cx.cfg.only_refutes)  # stored proofs have `|`
    if may_join and (_fills(left, right) or _fills(right, left)):
        return _joined(left, right)
    apply = {"&": build.bitand, "|": build.bitor, "^": build.bitxor}[operator]
    ceilings = [value.bounds.high for value in (left, right) if value.bounds and _is_natural(value)]
    bounds = None
    if operator == "&" and ceilings:
        bounds = Bounds(0, min(ceilings))
    elif left.bounds is not None and right.bounds is not None:
        bits = max((~end if end < 0 else end).bit_length() for end in left.bounds + right.bounds)
        bounds = Bounds(0 if len(ceilings) == 2 else -(1 << bits), (1 << bits) - 1)
    return result(cx, apply(left.expr, right.expr), bounds, left.type)


def _fills(low: Number, high: Number) -> bool:
    """Whether all the bits of `low` lie below those of `high`."""
    if low.bounds is None or low.bounds.low < 0:
        return False
    return _divisor(high.expr) % (1 << low.bounds.high.bit_length()) == 0


def _joined(left: Number, right: Number) -> Number:
    """Disjoint bits add up, as when a word is put together from bytes, and never overflow."""
    total, bounds = build.add(left.expr, right.expr), _corners(int.__add__, left, right)
    bounds = bounds and bounds._replace(high=min(bounds.high, left.type.range.high))
    return (
        literal(total.value, left.type)
        if isinstance(total, Const)
        else Number(total, left.type, bounds)
    )


def _divisor(expr: Expr) -> int:
    """A number that divides every value of `expr`."""
    terms, constant = build.linear_parts(expr)
    for term, factor in terms.items():
        if isinstance(term, App) and term.op is Op.WRAP:
            value, low, high = term.args
            size = build.add(build.sub(high, low), const(1))
            terms[term] = factor * gcd(_divisor(value), _divisor(size))
    return gcd(constant, *terms.values())


def _shift(cx: Context, operator: str, left: Number, count: Number) -> Number:
    """One case for each count that is possible."""
    allowed = Bounds(0, left.type.width - 1)
    defined = TRUE if _inside(count.bounds, allowed) else build.between(count.expr, *allowed)
    if defined is not FALSE and cx.semantics.signed_overflow != "wrap":
        sentence = "Every shift is by less than the width of its type, and not negative."
        _require(cx, defined, _TOO_FAR, sentence)
        defined = TRUE
    low, high = (min(max(end, 0), allowed.high) for end in count.bounds or allowed)
    apply, fold = (build.mul, int.__lshift__) if operator == "<<" else (build.div, int.__rshift__)
    expr = apply(left.expr, const(1 << high))
    for case in range(high - 1, low - 1, -1):
        shifted = apply(left.expr, const(1 << case))
        expr = build.ite(build.le(count.expr, const(case)), shifted, expr)
    bounds = _corners(fold, left, count._replace(bounds=Bounds(low, high)))
    if operator == ">>":
        value = result(cx, expr, bounds, left.type)
    elif left.bounds is not None:  # gcc defines `1 << 31`, and programs count on it
        value = _wrapped(expr, bounds, left.type)
    else:
        value = overflowing(cx, expr, bounds, left.type)
    return _or_anything(cx, defined, value)


def _or_anything(cx: Context, defined: Expr, shifted: Number) -> Number:
    """A machine does not stop at a shift that is too far, but gives some value."""
    if defined is TRUE:
        return shifted
    what, kind = "a shift beyond the width of its type", shifted.type
    anything = cx.cfg.variable(TEMPORARY, Symbol(what, cx.model.bounds(kind), cx.frame.function))
    guess = Havoc(anything, Origin.INEXACT, cx.position, what, kind.range)
    for step in (*cx.cfg.may_trap(defined, _TOO_FAR, cx.position), guess):
        cx.cfg.emit(step)
    return Number(build.ite(defined, shifted.expr, anything), kind, cx.model.bounds(kind))
