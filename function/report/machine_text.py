"""Conditions as C that has their mathematical meaning on machine integers.

Each operand carries its type and an interval. It is cast only where C's usual arithmetic
conversions, or an overflow, could change a value.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping

from function.ir.build import linear_parts
from function.ir.expr import FALSE, TRUE, App, Bounds, Const, Expr, Op, Var
from function.report.expressions import Level, sides
from function.tuples import NamedTuple

_INT, _UNSIGNED = Bounds(-(2**31), 2**31 - 1), Bounds(0, 2**32 - 1)
_LONG, _UNSIGNED_LONG = Bounds(-(2**63), 2**63 - 1), Bounds(0, 2**64 - 1)
_HUGE = Bounds(-(2**127), 2**127 - 1)
_RANKED = (_INT, _UNSIGNED, _LONG, _UNSIGNED_LONG, _HUGE)  # of two, C converts to the later
_CASTS = {_LONG: "(long long)", _UNSIGNED_LONG: "(unsigned long long)", _HUGE: "(__int128)"}
_LEVELS = {"+": Level.SUM, "-": Level.SUM, "*": Level.PRODUCT, "/": Level.PRODUCT}
_LEVELS |= {"%": Level.PRODUCT}


class InexpressibleError(Exception):
    """C has no expression, or no type wide enough, for a term."""


class _Operand(NamedTuple):
    text: str
    level: Level
    kind: Bounds  # the range of its type after the integer promotions
    values: Bounds

    def at(self, level: Level) -> str:
        return self.text if self.level >= level else f"({self.text})"


def _holds(kind: Bounds, *ranges: Bounds) -> bool:
    return all(kind.low <= low and high <= kind.high for low, high in ranges)


def _result(sign: str, left: Bounds, right: Bounds) -> Bounds:
    """Interval arithmetic. A divisor is a positive constant."""
    match sign:
        case "+":
            return Bounds(left.low + right.low, left.high + right.high)
        case "-":
            return Bounds(left.low - right.high, left.high - right.low)
        case "*":
            corners = [a * b for a in left for b in right]
            return Bounds(min(corners), max(corners))
        case "/":
            return Bounds(left.low // right.low, -(-left.high // right.low))
        case "%":
            return Bounds(
                max(min(left.low, 0), 1 - right.low), min(max(left.high, 0), right.low - 1)
            )
    return Bounds(0, 1)


class MachinePrinter:
    """`types` has the range of each variable's C type. Only LP64 has `__int128`."""

    def __init__(
        self, name: Callable[[Var], str], types: Mapping[Var, Bounds], data_model: str
    ) -> None:
        self._name = name
        self._types = types
        self._wide = [kind for kind in _CASTS if kind != _HUGE or data_model == "LP64"]

    def __call__(self, formula: Expr) -> str:
        """Raises `InexpressibleError`."""
        return self._operand(formula).text

    def _operand(self, node: Expr) -> _Operand:
        match node:
            case Const(value):
                return self._literal(value)
            case Var():
                return self._variable(node)
            case _ if node is TRUE or node is FALSE:
                return self._literal(node is TRUE)
            case App(Op.ADD) | App(Op.MUL, (Const(), _)):
                return self._sum(*linear_parts(node))
            case App(Op.MUL, (left, right)):
                return self._binary("*", self._operand(left), self._operand(right))
            case App(Op.QUOT | Op.REM | Op.DIV | Op.MOD, (left, Const(divisor))) if divisor > 0:
                return self._division(node.op, self._operand(left), divisor)
            case App(Op.WRAP, (value, Const(low), Const(high))):
                shifted = self._plus(self._operand(value), -low)
                return self._plus(self._division(Op.MOD, shifted, high - low + 1), low)
            case App(Op.NONNEG | Op.ZERO, (value,)):
                return self._relation(value, ">=" if node.op is Op.NONNEG else "==")
            case App(Op.NOT, (App(Op.ZERO, (value,)),)):
                return self._relation(value, "!=")
            case App(Op.NOT, (formula,)):
                text = f"!{self._operand(formula).at(Level.ATOM)}"
                return _Operand(text, Level.UNARY, _INT, Bounds(0, 1))
            case App(Op.AND | Op.OR, parts):
                sign, level = (" && ", Level.AND) if node.op is Op.AND else (" || ", Level.OR)
                text = sign.join(self._operand(part).at(Level.RELATION) for part in parts)
                return _Operand(text, level, _INT, Bounds(0, 1))
            case App(Op.ITE, (test, then, otherwise)):
                return self._conditional(*map(self._operand, (test, then, otherwise)))
        raise InexpressibleError

    def _literal(self, value: int) -> _Operand:
        values = Bounds(value, value)
        if abs(value) <= _LONG.high:
            kind = _INT if abs(value) <= _INT.high else _LONG
            return _Operand(str(int(value)), Level.UNARY if value < 0 else Level.ATOM, kind, values)
        if _holds(_UNSIGNED_LONG, values):
            return _Operand(f"{value}u", Level.ATOM, _UNSIGNED_LONG, values)
        high, low = divmod(abs(value), 2**62)
        sign = -1 if value < 0 else 1
        scaled = self._binary("*", self._literal(sign * high), self._literal(2**62))
        return self._plus(scaled, sign * low)

    def _variable(self, variable: Var) -> _Operand:
        if variable not in self._types:
            raise InexpressibleError
        text, values = self._name(variable), self._types[variable]
        level = Level.UNARY if text.startswith(("*", "&", "(")) else Level.ATOM
        if _holds(_INT, values) or values in _RANKED:
            return _Operand(text, level, _INT if _holds(_INT, values) else values, values)
        return self._widened(_Operand(text, level, _INT, values), values)  # a wide bit-field

    def _widened(self, operand: _Operand, *ranges: Bounds) -> _Operand:
        kind = next((kind for kind in self._wide if _holds(kind, *ranges)), None)
        if kind is None:
            raise InexpressibleError
        return _Operand(_CASTS[kind] + operand.at(Level.UNARY), Level.UNARY, kind, operand.values)

    def _converted(
        self, left: _Operand, right: _Operand, result: Bounds
    ) -> tuple[_Operand, _Operand, Bounds]:
        """The operands, cast until their common type holds them and the result."""
        ranges = (left.values, right.values, result)
        if not _holds(max(left.kind, right.kind, key=_RANKED.index), *ranges):
            left = self._widened(left, *ranges)
        if not _holds(max(left.kind, right.kind, key=_RANKED.index), *ranges):
            right = self._widened(right, *ranges)
        return left, right, max(left.kind, right.kind, key=_RANKED.index)

    def _binary(self, sign: str, left: _Operand, right: _Operand) -> _Operand:
        values = _result(sign, left.values, right.values)
        left, right, kind = self._converted(left, right, values)
        level = _LEVELS.get(sign, Level.RELATION)
        first = left.at(max(level, Level.SUM))
        text = f"{first} {sign} {right.at(Level(level + 1))}"
        return _Operand(text, level, kind if sign in _LEVELS else _INT, values)

    def _plus(self, left: _Operand, constant: int) -> _Operand:
        sign = "-" if constant < 0 else "+"
        return self._binary(sign, left, self._literal(abs(constant))) if constant else left

    def _sum(self, terms: Mapping[Expr, int], constant: int) -> _Operand:
        """Positive parts come first."""
        total = None
        for term, factor in sorted(terms.items(), key=lambda item: item[1] < 0):
            part = self._operand(term)
            if abs(factor) != 1:
                part = self._binary("*", self._literal(abs(factor)), part)
            if total is None and factor < 0:
                total, constant = self._literal(constant), 0
            total = self._binary("-" if factor < 0 else "+", total, part) if total else part
        return self._plus(total, constant) if total else self._literal(constant)

    def _division(self, op: Op, dividend: _Operand, size: int) -> _Operand:
        divisor = self._literal(size)
        if op in (Op.QUOT, Op.REM) or dividend.values.low >= 0:
            return self._binary("/" if op in (Op.QUOT, Op.DIV) else "%", dividend, divisor)
        remainder = self._binary("%", dividend, divisor)
        remainder = self._binary("%", self._binary("+", remainder, divisor), divisor)
        if op is Op.MOD:
            return remainder
        return self._binary("/", self._binary("-", dividend, remainder), divisor)

    def _conditional(self, test: _Operand, then: _Operand, otherwise: _Operand) -> _Operand:
        ends = (*then.values, *otherwise.values)
        values = Bounds(min(ends), max(ends))
        then, otherwise, kind = self._converted(then, otherwise, values)
        text = "{} ? {} : {}".format(*(part.at(Level.OR) for part in (test, then, otherwise)))
        return _Operand(text, Level.CONDITIONAL, kind, values)

    def _relation(self, value: Expr, sign: str) -> _Operand:
        left, sign, right, constant = sides(value, sign)
        return self._binary(sign, self._sum(left, 0), self._sum(right, constant))
