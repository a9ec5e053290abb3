"""Floating values that are whole numbers, with IEEE 754's rounding to the nearest even.

The *code* of a `float` or `double` is an integer: the value itself if that is whole and small
enough, and otherwise `UNTRACKED`, which may stand for any value, infinities and NaN included.
"""

from __future__ import annotations

import math

from function.frontend import types
from function.frontend.lowering.values import Real
from function.frontend.types import DataModel, Floating
from function.ir import build
from function.ir.expr import TRUE, Bounds, Const, Expr, const

PRECISION = {types.FLOAT: 24, types.DOUBLE: 53}  # in bits; other types are never tracked
CODES = Bounds(-(1 << 54), 1 << 55)
UNTRACKED = const(CODES.high)


def code_of(value: Real) -> Expr:
    if value.constant is None:
        return value.code or UNTRACKED
    is_whole = value.constant.is_integer() and abs(value.constant) <= -CODES.low
    return const(int(value.constant)) if is_whole else UNTRACKED


def is_tracked(*codes: Expr) -> Expr:
    return build.and_(*[build.lt(code, UNTRACKED) for code in codes])


def nearest(whole: Expr, kind: Floating, model: DataModel, known: Expr = TRUE) -> Real:
    """The value of `kind` that `whole` is rounded to. Where `known` fails, it is any value.

    Above 2^precision only even numbers exist, and a tie goes to the multiple of 4. The x87 of
    32-bit code rounds when it likes, so there only what needs no rounding is tracked.
    """
    if kind not in PRECISION:
        return Real(None, kind)
    exact = 1 << PRECISION[kind]
    code: Expr = UNTRACKED
    if model.word == 8:
        rest = build.mod(whole, const(4))
        tie = build.ite(build.eq(rest, const(3)), build.add(whole, const(1)), whole)
        even = build.ite(build.eq(rest, const(1)), build.sub(whole, const(1)), tie)
        code = build.ite(build.between(whole, -2 * exact, 2 * exact), even, code)
    code = build.ite(known, build.ite(build.between(whole, -exact, exact), whole, code), UNTRACKED)
    if code is UNTRACKED:
        return Real(None, kind)
    return Real(float(code.value), kind) if isinstance(code, Const) else Real(None, kind, code)


def converted(value: Real, kind: Floating, model: DataModel) -> Real:
    code = code_of(value)
    if kind in PRECISION and kind.size >= value.type.size:
        return Real(None, kind, value.code)
    return nearest(code, kind, model, is_tracked(code))


def negated(value: Real) -> Real:
    if value.constant is not None:
        return Real(-value.constant, value.type)
    code = code_of(value)
    return value._replace(code=build.ite(is_tracked(code), build.neg(code), UNTRACKED))


def combined(operator: str, left: Real, right: Real, model: DataModel) -> Real:
    """Sums, differences and products of two values of one type. A quotient is not tracked."""
    if operator == "/":
        return Real(None, left.type)
    one, other = code_of(left), code_of(right)
    results = {"+": build.add(one, other), "-": build.sub(one, other), "*": build.mul(one, other)}
    return nearest(results[operator], left.type, model, is_tracked(one, other))


def order(left: Real, right: Real) -> tuple[Expr, Expr]:
    """When it is known how two values compare, and an integer with the sign of their difference."""
    for sign, one, other in ((1, left, right), (-1, right, left)):
        if other.constant is not None and code_of(other) is UNTRACKED:
            twice = math.floor(other.constant) + math.ceil(other.constant)
            difference = build.weighted_sum((2 * sign, code_of(one)), constant=-sign * twice)
            return is_tracked(code_of(one)), difference
    return is_tracked(code_of(left), code_of(right)), build.sub(code_of(left), code_of(right))
