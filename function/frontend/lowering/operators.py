"""The unary and binary operators, on values of every type."""

from __future__ import annotations

import operator as python
from collections.abc import Callable
from fractions import Fraction

from function.frontend import types
from function.frontend.cfg.builder import TEMPORARY
from function.frontend.cfg.instructions import Compare, Distance
from function.frontend.cfg.pointers import NULL, Pointer, exact_quotient, moved, same_address
from function.frontend.lowering import arithmetic, floating, storage
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Address, Number, Real, Value, indicator
from function.frontend.types import Floating, Integer, PointerTo, Type
from function.ir import build
from function.ir.expr import App, Const, Expr, Op, const
from function.ir.program import Symbol

_FLOATING: dict[str, Callable[[Fraction, Fraction], Fraction]] = {
    "+": python.add,
    "-": python.sub,
    "*": python.mul,
    "/": python.truediv,
}


def unary(cx: Context, operator: str, value: Value) -> Value:
    if isinstance(value, Number):
        return arithmetic.unary(cx, operator, value)
    if not isinstance(value, Real) or operator == "~":
        raise cx.error(f"invalid operand of '{operator}'")
    return floating.negated(value, cx.model) if operator == "-" else value


def binary(cx: Context, operator: str, left: Value, right: Value) -> Value:
    if operator in arithmetic.COMPARISONS:
        return indicator(compare(cx, operator, left, right))
    if isinstance(left, Number) and isinstance(right, Number):
        return arithmetic.binary(cx, operator, left, right)
    if isinstance(left, Number) and isinstance(right, Address) and operator == "+":
        left, right = right, left
    if isinstance(left, Address) and isinstance(right, Number) and operator in "+-":
        count = _signed(cx, right)
        return _advanced(cx, left, count if operator == "+" else build.neg(count))
    if isinstance(left, Address) and isinstance(right, Address) and operator == "-":
        unit = storage.sized(cx, left.type.target)
        count = _distance(cx, left.pointer, right.pointer, unit)
        return arithmetic.result(cx, count, None, cx.model.ptrdiff)
    kind = common_type(cx, left.type, right.type)
    if operator not in _FLOATING or not isinstance(kind, Floating):
        raise cx.error(f"invalid operands of '{operator}'")
    one, other = (_operand(cx, value, kind) for value in (left, right))
    if one.constant is None or not other.constant or cx.model.word == 4:
        return floating.combined(operator, one, other, cx.model)
    return floating.constant(_FLOATING[operator](one.constant, other.constant), kind, cx.model)


def _operand(cx: Context, value: Value, kind: Floating) -> Real:
    """The x87 of 32-bit code may keep more of a constant than its type has room for."""
    real = storage.to_floating(cx, value, kind)
    if cx.model.word == 8 or real.constant is None:
        return real
    limit = 1 << (floating.precision(kind, cx.model) or 0)
    return (
        real if real.constant.denominator == 1 and abs(real.constant) < limit else Real(None, kind)
    )


def _signed(cx: Context, count: Number) -> Expr:
    """Adding `-len` steps back although `len` is unsigned, since addresses wrap around too."""
    if count.type.signed or count.type.width < cx.model.size.width:
        return count.expr
    is_wrapped = isinstance(count.expr, App) and count.expr.op is Op.WRAP
    terms, constant = build.linear_parts(count.expr.args[0] if is_wrapped else count.expr)
    if min([constant, *terms.values()]) < 0 or not cx.negated.isdisjoint(terms):
        return build.wrap(count.expr, *cx.model.ptrdiff.range)
    return count.expr


def _advanced(cx: Context, address: Address, count: Expr) -> Address:
    distance = build.mul(count, storage.sized(cx, address.type.target))
    if isinstance(distance, Const):  # adding (size_t)-1 steps back
        distance = build.wrap(distance, *cx.model.ptrdiff.range)
    return Address(moved(address.pointer, distance), address.type)


def _distance(cx: Context, left: Pointer, right: Pointer, unit: Expr) -> Expr:
    if left.base == right.base:
        return exact_quotient(build.sub(left.delta, right.delta), unit)
    symbol = Symbol("a difference of pointers", function=cx.frame.function)
    target = cx.cfg.variable(TEMPORARY, symbol)
    cx.cfg.emit(Distance(target, left, right, unit, cx.position))
    return target


def compare(cx: Context, operator: str, left: Value, right: Value) -> Expr:
    if isinstance(left, Number) and isinstance(right, Number):
        return arithmetic.compare(cx, operator, left, right)
    relation = arithmetic.COMPARISONS[operator]
    kind = common_type(cx, left.type, right.type)
    if isinstance(kind, PointerTo):
        here, there = (storage.to_pointer(cx, value, kind).pointer for value in (left, right))
        if operator in ("==", "!="):
            if NULL not in (here, there) and (here.base or there.base):
                cx.cfg.emit(Compare(here, there))
            equal = same_address(here, there)
            return equal if operator == "==" else build.not_(equal)
        return relation(_distance(cx, here, there, const(1)), const(0))
    if not isinstance(kind, Floating):
        raise cx.error(f"invalid operands of '{operator}'")
    one, other = (_operand(cx, value, kind) for value in (left, right))
    if one.constant is not None and other.constant is not None:
        sign = (one.constant > other.constant) - (one.constant < other.constant)
        return relation(const(sign), const(0))
    known, difference = floating.order(one, other, cx.model)
    return storage.floating_test(cx, known, relation(difference, const(0)))


def common_type(cx: Context, left: Type, right: Type) -> Type:
    """The type in which two values are compared, or joined by `?:`."""
    if isinstance(left, Integer) and isinstance(right, Integer):
        return types.common(left, right)
    if types.VOID in (left, right):
        return types.VOID
    pointers = [kind for kind in (left, right) if isinstance(kind, PointerTo)]
    if pointers:
        return max(pointers, key=lambda p: (p.target == types.VOID, bool(types.size_of(p.target))))
    floating = [kind for kind in (left, right) if isinstance(kind, Floating)]
    if floating:
        widest = max(floating, key=lambda kind: kind.size // kind.parts)
        is_mixed = widest.parts < max(kind.parts for kind in floating)
        return Floating("complex", 2 * widest.size, 2) if is_mixed else widest
    if left is not right:
        raise cx.error("the operands have incompatible types")
    return left
