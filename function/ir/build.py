"""Constructors of expressions. They fold constants and keep sums and comparisons normal."""

from __future__ import annotations

from collections.abc import Mapping
from math import gcd

from function.ir.expr import FALSE, TRUE, App, Const, Expr, Op, Sort, const, intern

_SMALL_CASE_SPLIT = 10  # the height up to which a comparison moves into an `ite`
_SMALL_JUNCTION = 64  # longer nested junctions stay shared, or chains would cost quadratic time


def linear_parts(expr: Expr) -> tuple[dict[Expr, int], int]:
    """`expr` as coefficients of terms that are neither sums nor multiples, and a constant."""
    terms: dict[Expr, int] = {}
    constant = 0
    for part in expr.args if isinstance(expr, App) and expr.op is Op.ADD else (expr,):
        if isinstance(part, Const):
            constant = part.value
        elif isinstance(part, App) and part.op is Op.MUL and isinstance(part.args[0], Const):
            terms[part.args[1]] = part.args[0].value
        else:
            terms[part] = 1
    return terms, constant


def _sum(terms: Mapping[Expr, int], constant: int) -> Expr:
    parts = [
        term if factor == 1 else intern(Op.MUL, Sort.INT, (const(factor), term))
        for term, factor in sorted(terms.items(), key=lambda item: item[0].serial)
        if factor
    ]
    if constant or not parts:
        parts.append(const(constant))
    return parts[0] if len(parts) == 1 else intern(Op.ADD, Sort.INT, tuple(parts))


def weighted_sum(*parts: tuple[int, Expr], constant: int = 0) -> Expr:
    """`constant` plus each expression times its weight."""
    total: dict[Expr, int] = {}
    for weight, part in parts:
        terms, offset = linear_parts(part)
        constant += weight * offset
        for term, factor in terms.items():
            total[term] = total.get(term, 0) + weight * factor
    return _sum(total, constant)


def add(*parts: Expr) -> Expr:
    return weighted_sum(*[(1, part) for part in parts])


def sub(left: Expr, right: Expr) -> Expr:
    return weighted_sum((1, left), (-1, right))


def neg(value: Expr) -> Expr:
    return weighted_sum((-1, value))


def mul(left: Expr, right: Expr) -> Expr:
    if isinstance(left, Const):
        return weighted_sum((left.value, right))
    if isinstance(right, Const):
        return weighted_sum((right.value, left))
    return intern(Op.MUL, Sort.INT, (right, left) if right < left else (left, right))


def divide(op: Op, dividend: int, divisor: int) -> int:
    """The value of a QUOT, REM, DIV or MOD. A zero divisor gives the quotient 0."""
    if divisor == 0:
        quotient = 0
    elif op in (Op.DIV, Op.MOD) or dividend >= 0:
        quotient = dividend // abs(divisor)
    else:
        quotient = -(-dividend // abs(divisor))
    if op in (Op.QUOT, Op.DIV):
        return -quotient if divisor < 0 else quotient
    return dividend - quotient * abs(divisor)


def _division(op: Op, dividend: Expr, divisor: Expr) -> Expr:
    if isinstance(divisor, Const):
        if isinstance(dividend, Const):
            return const(divide(op, dividend.value, divisor.value))
        if divisor.value == 0:
            return divisor if op in (Op.QUOT, Op.DIV) else dividend
        if abs(divisor.value) == 1:
            return mul(dividend, divisor) if op in (Op.QUOT, Op.DIV) else const(0)
    return intern(op, Sort.INT, (dividend, divisor))


def quot(dividend: Expr, divisor: Expr) -> Expr:
    return _division(Op.QUOT, dividend, divisor)


def rem(dividend: Expr, divisor: Expr) -> Expr:
    return _division(Op.REM, dividend, divisor)


def div(dividend: Expr, divisor: Expr) -> Expr:
    return _division(Op.DIV, dividend, divisor)


def mod(dividend: Expr, divisor: Expr) -> Expr:
    return _division(Op.MOD, dividend, divisor)


def wrap(value: Expr, low: int, high: int) -> Expr:
    """The integer in `low..high` that is congruent to `value` modulo the size of that range."""
    size = high - low + 1
    if (inner := _wrap_parts(value)) and low <= inner[1] and inner[2] <= high:
        return value
    terms, constant = linear_parts(value)
    parts = []
    for term, factor in terms.items():  # an inner wrap by a multiple of `size` changes nothing
        inner = _wrap_parts(term)
        parts.append(
            (factor, inner[0] if inner and (inner[2] - inner[1] + 1) % size == 0 else term)
        )
    terms, constant = linear_parts(weighted_sum(*parts, constant=constant))
    half = (size - 1) // 2
    nearest = {term: (factor + half) % size - half for term, factor in terms.items()}
    value = _sum(nearest, (constant + half) % size - half)
    if isinstance(value, Const):
        return const((value.value - low) % size + low)
    return intern(Op.WRAP, Sort.INT, (value, const(low), const(high)))


def _wrap_parts(expr: Expr) -> tuple[Expr, int, int] | None:
    match expr:
        case App(Op.WRAP, (value, Const(low), Const(high))):
            return value, low, high
    return None


def bitand(left: Expr, right: Expr) -> Expr:
    if isinstance(left, Const):
        left, right = right, left
    if isinstance(right, Const):
        return _masked(left, right.value)
    if left is right:
        return left
    return intern(Op.BITAND, Sort.INT, (right, left) if right < left else (left, right))


def _masked(value: Expr, mask: int) -> Expr:
    """A run of ones from bit i up to bit j keeps `value mod 2^j - value mod 2^i`."""
    if mask < 0:
        return sub(value, _masked(value, ~mask))
    edges = mask ^ (mask << 1)
    return weighted_sum(
        *[
            (-1 if mask >> bit & 1 else 1, mod(value, const(1 << bit)))
            for bit in range(edges.bit_length())
            if edges >> bit & 1
        ]
    )


def bitor(left: Expr, right: Expr) -> Expr:
    return weighted_sum((1, left), (1, right), (-1, bitand(left, right)))


def bitxor(left: Expr, right: Expr) -> Expr:
    return weighted_sum((1, left), (1, right), (-2, bitand(left, right)))


def round_to(value: int, precision: int) -> int:
    """The value of a ROUND."""
    excess = value.bit_length() - precision
    if excess <= 0:
        return value
    return (value + (1 << excess - 1) - 1 + (value >> excess & 1)) >> excess << excess


def rounded(value: Expr, precision: Const) -> Expr:
    if isinstance(value, Const):
        return const(round_to(value.value, precision.value))
    return intern(Op.ROUND, Sort.INT, (value, precision))


def ite(condition: Expr, then: Expr, otherwise: Expr) -> Expr:
    if condition is TRUE or then is otherwise:
        return then
    if condition is FALSE:
        return otherwise
    if then.sort is Sort.BOOL:
        if then is TRUE or otherwise is TRUE:
            return or_(condition, otherwise) if then is TRUE else or_(not_(condition), then)
        return or_(and_(condition, then), and_(not_(condition), otherwise))
    return intern(Op.ITE, then.sort, (condition, then, otherwise))


def select(array: Expr, index: Expr) -> Expr:
    while isinstance(array, App) and array.op is Op.STORE:
        if array.args[1] is index:
            return array.args[2]
        if not _differ(array.args[1], index):
            break
        array = array.args[0]
    if isinstance(array, App) and array.op is Op.FILLED:
        return array.args[0]
    return intern(Op.SELECT, Sort.INT, (array, index))


def _differ(left: Expr, right: Expr) -> bool:
    """Whether two distinct nodes differ by a constant."""
    if isinstance(left, Const) and isinstance(right, Const):
        return True
    return linear_parts(left)[0] == linear_parts(right)[0]


def store(array: Expr, index: Expr, value: Expr) -> Expr:
    if isinstance(array, App) and array.op is Op.STORE and array.args[1] is index:
        array = array.args[0]
    return intern(Op.STORE, Sort.ARRAY, (array, index, value))


def filled(value: Expr) -> Expr:
    return intern(Op.FILLED, Sort.ARRAY, (value,))


def _compare(op: Op, value: Expr) -> Expr:
    """`value >= 0` or `value == 0`, tightened over the integers."""
    terms, constant = linear_parts(value)
    if not terms:
        return TRUE if constant == 0 or (op is Op.NONNEG and constant > 0) else FALSE
    first, factor = next(iter(terms.items()))
    if len(terms) == 1 and _is_small_case_split(first):
        then, otherwise = (weighted_sum((factor, arm), constant=constant) for arm in first.args[1:])
        return ite(first.args[0], _compare(op, then), _compare(op, otherwise))
    divisor = gcd(*terms.values())
    if op is Op.ZERO:
        if constant % divisor:
            return FALSE
        divisor = divisor if factor > 0 else -divisor
    if divisor != 1:
        value = _sum({term: k // divisor for term, k in terms.items()}, constant // divisor)
    return intern(op, Sort.BOOL, (value,))


def _is_small_case_split(term: Expr) -> bool:
    if not (isinstance(term, App) and term.op is Op.ITE):
        return False
    lower, higher = sorted(term.args[1:], key=lambda arm: (not isinstance(arm, Const), arm.height))
    return isinstance(lower, Const) and higher.height <= _SMALL_CASE_SPLIT


def nonneg(value: Expr) -> Expr:
    return _compare(Op.NONNEG, value)


def zero(value: Expr) -> Expr:
    return _compare(Op.ZERO, value)


def eq(left: Expr, right: Expr) -> Expr:
    return zero(sub(left, right))


def ne(left: Expr, right: Expr) -> Expr:
    return not_(eq(left, right))


def le(left: Expr, right: Expr) -> Expr:
    return nonneg(sub(right, left))


def lt(left: Expr, right: Expr) -> Expr:
    return nonneg(weighted_sum((1, right), (-1, left), constant=-1))


def ge(left: Expr, right: Expr) -> Expr:
    return le(right, left)


def gt(left: Expr, right: Expr) -> Expr:
    return lt(right, left)


def between(value: Expr, low: int, high: int) -> Expr:
    return and_(le(const(low), value), le(value, const(high)))


_negations: dict[int, Expr] = {TRUE.serial: FALSE, FALSE.serial: TRUE}


def not_(formula: Expr) -> Expr:
    negation = _negations.get(formula.serial)
    if negation is None:
        if isinstance(formula, App) and formula.op is Op.NONNEG:
            value = weighted_sum((-1, formula.args[0]), constant=-1)
            negation = intern(Op.NONNEG, Sort.BOOL, (value,))
        else:
            negation = intern(Op.NOT, Sort.BOOL, (formula,))
        _negations[formula.serial] = negation
        _negations[negation.serial] = formula
    return negation


def _junction(op: Op, parts: tuple[Expr, ...], absorbing: Expr) -> Expr:
    members: dict[int, Expr] = {}
    for part in parts:
        if isinstance(part, App) and part.op is op and len(part.args) <= _SMALL_JUNCTION:
            members.update([(arg.serial, arg) for arg in part.args])
        else:
            members[part.serial] = part
    if len(members) == 1:
        return next(iter(members.values()))
    complements = [not_(member).serial for member in members.values()]
    if absorbing.serial in members or any(serial in members for serial in complements):
        return absorbing
    if any(not_(part).serial in members for part in parts):
        return absorbing
    return intern(op, Sort.BOOL, tuple(members[serial] for serial in sorted(members)))


def and_(*parts: Expr) -> Expr:
    return _junction(Op.AND, parts, FALSE)


def or_(*parts: Expr) -> Expr:
    return _junction(Op.OR, parts, TRUE)


def implies(premise: Expr, conclusion: Expr) -> Expr:
    return or_(not_(premise), conclusion)


def forall(bound: Expr, body: Expr) -> Expr:
    """`bound` is an integer Var that is not used free anywhere."""
    return body if body in (TRUE, FALSE) else intern(Op.FORALL, Sort.BOOL, (bound, body))
