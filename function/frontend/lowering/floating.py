"""Floating values in fixed point, with IEEE 754's rounding to the nearest even.

The *code* of a value is an integer: the value times 2^scale if that is whole and small enough, and
otherwise the highest code, `untracked`, which may stand for any value, NaN included.

A program is first lowered with the scale 0, at which rounding is linear arithmetic. If that loses
a constant, a quotient or a `long double`, it is lowered again with the scale `FRACTION_BITS`. Then
rounding is the operator ROUND, and the lowest code and its negation are the infinities.
"""

from __future__ import annotations

import math
from fractions import Fraction

from function.frontend import types
from function.frontend.lowering.values import Real
from function.frontend.types import DataModel, Floating
from function.ir import build
from function.ir.expr import TRUE, Const, Expr, const

FRACTION_BITS = 149  # the least float is 2^-149, so no code is subject to underflow
_FLOAT_OVERFLOW = 1 << 128 + FRACTION_BITS


def precision(kind: types.Type, model: DataModel) -> int | None:
    """In bits. None for a type whose values are never tracked."""
    if not isinstance(kind, Floating):
        return None
    if kind == model.long_double and model.scale:
        return 64
    return {types.FLOAT: 24, types.DOUBLE: 53}.get(kind)


def untracked(model: DataModel) -> Expr:
    return const(model.codes.high)


def lost(kind: Floating, model: DataModel) -> Real:
    """A value that a finer scale might track."""
    model.lost_fractions |= kind.parts == 1
    return Real(None, kind)


def infinity(kind: Floating, model: DataModel) -> Real:
    if not (model.scale and precision(kind, model)):
        return lost(kind, model)
    return Real(None, kind, const(-model.codes.low))


def constant(value: Fraction, kind: Floating, model: DataModel) -> Real:
    """The nearest value of `kind`."""
    bits = precision(kind, model)
    if bits is None:
        return lost(kind, model)
    largest = {24: 127, 53: 1023, 64: 16383}[bits]  # of the exponents
    exponent = value.numerator.bit_length() - value.denominator.bit_length()
    exponent -= abs(value) < Fraction(2) ** exponent
    unit = Fraction(2) ** (max(exponent, 1 - largest) + 1 - bits)
    result = round(value / unit) * unit
    if abs(result) < 2 << largest:
        return Real(result, kind)
    return infinity(kind, model) if value > 0 else negated(infinity(kind, model), model)


def _exact_code(value: Fraction, model: DataModel) -> Expr | None:
    scaled = value * (1 << model.scale)
    fits = scaled.denominator == 1 and abs(scaled) <= _largest(model)
    return const(int(scaled)) if fits else None


def _largest(model: DataModel) -> int:
    """The code of the largest finite value that is tracked."""
    return -model.codes.low - bool(model.scale)


def code_of(value: Real, model: DataModel) -> Expr:
    if value.constant is None:
        return value.code or untracked(model)
    code = _exact_code(value.constant, model)
    return code or code_of(lost(value.type, model), model)


def from_code(code: Expr, kind: Floating, model: DataModel) -> Real:
    if isinstance(code, Const) and abs(code.value) <= _largest(model):
        return Real(Fraction(code.value, 1 << model.scale), kind)
    return Real(None, kind, None if code is untracked(model) else code)


def is_tracked(model: DataModel, *codes: Expr) -> Expr:
    return build.and_(*[build.lt(code, untracked(model)) for code in codes])


def is_finite(model: DataModel, *codes: Expr) -> Expr:
    """Whether all are tracked, and none is an infinity."""
    if not model.scale:
        return is_tracked(model, *codes)
    return build.and_(*[build.between(code, -_largest(model), _largest(model)) for code in codes])


def _nearest_whole(whole: Expr, bits: int, model: DataModel) -> Expr:
    """Above 2^precision only even numbers exist, and a tie goes to the multiple of 4.

    The x87 of 32-bit code rounds when it likes, so there only what needs no rounding is tracked.
    """
    exact, code = 1 << bits, untracked(model)
    if model.word == 8:
        rest = build.mod(whole, const(4))
        tie = build.ite(build.eq(rest, const(3)), build.add(whole, const(1)), whole)
        even = build.ite(build.eq(rest, const(1)), build.sub(whole, const(1)), tie)
        code = build.ite(build.between(whole, -2 * exact, 2 * exact), even, code)
    return build.ite(build.between(whole, -exact, exact), whole, code)


def _nearest(
    exact: Expr, shift: int, kind: Floating, model: DataModel, known: Expr, fits: bool = False
) -> Real:
    """The value of `kind` nearest to the code `exact * 2^shift`; any value where `known` fails.

    If `exact` is known to have few enough significant bits, it `fits`.
    """
    bits, unknown = precision(kind, model), untracked(model)
    if bits is None:
        return lost(kind, model)
    if not model.scale:
        return from_code(build.ite(known, _nearest_whole(exact, bits, model), unknown), kind, model)
    code = exact if fits else build.rounded(exact, const(bits))
    if shift < 0:  # a code must have room for all the bits that rounding leaves
        unit, least = const(1 << -shift), 1 << bits - 1 - shift
        is_large = build.not_(build.between(exact, 1 - least, least - 1))
        known = build.and_(known, build.or_(is_large, build.zero(build.mod(exact, unit))))
        code = build.div(code, unit)
    else:
        code = build.mul(const(1 << shift), code)
    largest, beyond = _largest(model), unknown
    if kind == types.FLOAT:
        largest = _FLOAT_OVERFLOW - 1
        beyond = build.ite(build.nonneg(code), const(-model.codes.low), const(model.codes.low))
    code = build.ite(build.between(code, -largest, largest), code, beyond)
    return from_code(build.ite(known, code, unknown), kind, model)


def from_integer(whole: Expr, width: int, kind: Floating, model: DataModel) -> Real:
    """With a scale, `whole` must be a value of `width` bits."""
    if isinstance(whole, Const) and (model.word == 8 or abs(whole.value) <= 2**53):
        return constant(Fraction(whole.value), kind, model)
    if model.scale and width <= (precision(kind, model) or 0):
        return Real(None, kind, build.mul(const(1 << model.scale), whole))
    return _nearest(whole, model.scale, kind, model, TRUE)


def whole_part(code: Expr, model: DataModel) -> Expr:
    return build.quot(code, const(1 << model.scale))


def converted(value: Real, kind: Floating, model: DataModel) -> Real:
    if value.constant is not None:
        return constant(value.constant, kind, model)
    if precision(kind, model) and kind.size >= value.type.size:
        return Real(None, kind, value.code)
    code = code_of(value, model)
    result = _nearest(code, 0, kind, model, is_finite(model, code))
    if not (model.scale and precision(kind, model)):
        return result
    return from_code(build.ite(is_finite(model, code), code_of(result, model), code), kind, model)


def negated(value: Real, model: DataModel) -> Real:
    if value.constant is not None:
        return Real(-value.constant, value.type)
    code = code_of(value, model)
    opposite = build.ite(is_tracked(model, code), build.neg(code), untracked(model))
    return value._replace(code=opposite)


def combined(operator: str, left: Real, right: Real, model: DataModel) -> Real:
    """A sum, difference, product or quotient of two values of one type."""
    kind = left.type
    if operator == "/":
        return _quotient(left, right, model)
    if operator == "*" and model.scale:
        for factor, value in ((left, right), (right, left)):
            if factor.constant:
                return _multiple(value, factor.constant, model)
    one, other = code_of(left, model), code_of(right, model)
    known = is_finite(model, one, other)
    if operator == "*":
        return _nearest(build.mul(one, other), -model.scale, kind, model, known)
    return _nearest(
        (build.add if operator == "+" else build.sub)(one, other), 0, kind, model, known
    )


def _multiple(value: Real, factor: Fraction, model: DataModel) -> Real:
    """`factor` is an odd number times a power of two. Only the odd number calls for rounding."""
    code, twos = code_of(value, model), factor.numerator & -factor.numerator
    odd, shift = factor.numerator // twos, twos.bit_length() - factor.denominator.bit_length()
    product = build.mul(const(odd), code)
    return _nearest(product, shift, value.type, model, is_finite(model, code), abs(odd) == 1)


def _quotient(left: Real, right: Real, model: DataModel) -> Real:
    """Long division to one more bit than a code has, and a sticky bit for what remains."""
    if not model.scale:
        return lost(left.type, model)
    if right.constant and right.constant.numerator.bit_count() == 1:
        return _multiple(left, 1 / right.constant, model)
    one, other = code_of(left, model), code_of(right, model)
    dividend, divisor = build.mul(const(2 << model.scale), one), other
    if right.constant:
        dividend = build.mul(const(2 * right.constant.denominator), one)
        divisor = const(right.constant.numerator)
    known = is_finite(model, one, *(() if right.constant else (other,)))
    known = build.and_(known, build.not_(build.zero(divisor)))
    is_positive = build.nonneg(divisor)
    dividend, divisor = (build.ite(is_positive, x, build.neg(x)) for x in (dividend, divisor))
    sticky = build.ite(build.zero(build.mod(dividend, divisor)), const(0), const(1))
    quarters = build.weighted_sum((2, build.div(dividend, divisor)), (1, sticky))
    return _nearest(quarters, -2, left.type, model, known)


def order(left: Real, right: Real, model: DataModel) -> tuple[Expr, Expr]:
    """When it is known how two values compare, and an integer with the sign of their difference."""
    for sign, one, other in ((1, left, right), (-1, right, left)):
        if other.constant is not None and _exact_code(other.constant, model) is None:
            scaled, code = other.constant * (1 << model.scale), code_of(one, model)
            twice = math.floor(scaled) + math.ceil(scaled)
            if model.scale:  # it lies below infinity
                twice = max(-2 * _largest(model) - 1, min(twice, 2 * _largest(model) + 1))
            difference = build.weighted_sum((2 * sign, code), constant=-sign * twice)
            return is_tracked(model, code), difference
    first, second = code_of(left, model), code_of(right, model)
    return is_tracked(model, first, second), build.sub(first, second)
