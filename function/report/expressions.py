"""Expressions as C text."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from enum import IntEnum
from fractions import Fraction

from function.ir.build import linear_parts
from function.ir.expr import FALSE, TRUE, App, Const, Expr, Op, Var, subterms
from function.ir.program import Symbol


class Level(IntEnum):
    """How tightly a piece of C text binds."""

    CONDITIONAL = 0
    OR = 1
    AND = 2
    RELATION = 3
    SUM = 4
    PRODUCT = 5
    UNARY = 6
    ATOM = 7


Text = tuple[str, Level]
TEMPORARY = "%t"  # in the text of a symbol that the source does not have
NULL = "@@NULL"  # the name of a variable that stands for that pointer
_FIXED_POINT = re.compile(r"\((.*) \* 0x1p(\d+)\)(/\*.*\*/)?(\[.*\])?")  # a floating variable


class Namer:
    """Shows a variable as its symbol does. A comment tells those of one name apart."""

    def __init__(self, symbols: Mapping[Var, Symbol]) -> None:
        namesakes: dict[str, list[Var]] = {}
        for variable, symbol in symbols.items():
            namesakes.setdefault(shown(symbol), []).append(variable)
        self._texts = {}
        for text, group in namesakes.items():
            homes = [_home(symbols[variable]) for variable in group]
            if len(set(homes)) < len(homes):
                homes = [f"{home} #{number}" for number, home in enumerate(homes, 1)]
            for variable, home in zip(group, homes, strict=True):
                self._texts[variable] = text if len(group) == 1 else f"{text}/*{home}*/"

    def __call__(self, variable: Var) -> str:
        return self._texts.get(variable) or variable.name.removeprefix("@")


def shown(symbol: Symbol) -> str:
    """A value that the source does not name stands in angle brackets."""
    where = (
        f"at {symbol.declared.shown}" if symbol.declared else f"in {symbol.function or 'a call'}"
    )
    return symbol.text.replace(TEMPORARY, f"<a value {where}>")


def _home(symbol: Symbol) -> str:
    position = symbol.scope[0] if symbol.scope and not symbol.meaning else None
    return position.shown if position else symbol.function or "global"


def c_text(expr: Expr, name: Callable[[Var], str], limit: int | None = None) -> str:
    """`expr` as C over unbounded integers, cut short with `...` beyond `limit` characters.

    Arrays as values, quantifiers and rounding, which C lacks, are written as calls.
    """
    texts: dict[Expr, Text] = {}

    def operand(part: Expr, level: Level) -> str:
        text, own = texts[part]
        return text if own >= level else f"({text})"

    for node in subterms((expr,)):
        text, level = _text(node, name, operand)
        texts[node] = (text if limit is None or len(text) <= limit else f"{text[:limit]}...", level)
    return texts[expr][0]


def _text(node: Expr, name: Callable[[Var], str], operand: Callable[[Expr, Level], str]) -> Text:
    match node:
        case Const(value):
            return str(value), Level.ATOM if value >= 0 else Level.UNARY
        case Var():
            text = name(node)
            return text, Level.UNARY if text.startswith(("*", "&", "(")) else Level.ATOM
        case _ if node is TRUE or node is FALSE:
            return "1" if node is TRUE else "0", Level.ATOM
        case App(Op.ADD) | App(Op.MUL, (Const(), _)):
            terms, constant = linear_parts(node)
            if scale := _common_scale(terms, operand):
                text = _sum(terms, _above(constant, scale), _unscaled(operand))
                return f"({text}) * 0x1p{scale}", Level.PRODUCT
            return _sum(terms, constant, operand), Level.SUM
        case App(Op.NONNEG | Op.ZERO, (value,)):
            return _relation(value, ">=" if node.op is Op.NONNEG else "==", operand), Level.RELATION
        case App(Op.NOT, (App(Op.ZERO, (value,)),)):
            return _relation(value, "!=", operand), Level.RELATION
        case App(Op.NOT, (formula,)):
            return f"!{operand(formula, Level.ATOM)}", Level.UNARY
        case App(Op.AND, parts):
            return " && ".join(operand(part, Level.AND) for part in parts), Level.AND
        case App(Op.OR, parts):
            return " || ".join(operand(part, Level.RELATION) for part in parts), Level.OR
        case App(Op.ITE, parts):
            return "{} ? {} : {}".format(*(operand(p, Level.OR) for p in parts)), Level.CONDITIONAL
        case App(Op.SELECT, (array, index)):
            return f"{operand(array, Level.ATOM)}[{operand(index, Level.CONDITIONAL)}]", Level.ATOM
        case App(Op.STORE | Op.FILLED | Op.FORALL | Op.ROUND, parts):
            arguments = ", ".join(operand(part, Level.CONDITIONAL) for part in parts)
            return f"{node.op.value}({arguments})", Level.ATOM
    assert isinstance(node, App)
    return _arithmetic(node, [operand(arg, Level.UNARY) for arg in node.args])


def _arithmetic(node: App, operands: list[str]) -> Text:
    left, right = operands[:2]
    match node:
        case App(Op.BITAND):
            return f"({left} & {right})", Level.ATOM
        case App(Op.MUL | Op.QUOT | Op.REM):
            sign = {Op.MUL: "*", Op.QUOT: "/", Op.REM: "%"}[node.op]
            return f"{left} {sign} {right}", Level.PRODUCT
        case App(Op.WRAP, (_, Const(low), Const(high))):
            shifted = f"({left} {'+' if low < 0 else '-'} {abs(low)})" if low else left
            offset = _modulo(shifted, high - low + 1)
            return (
                (f"{offset[0]} {'-' if low < 0 else '+'} {abs(low)}", Level.SUM) if low else offset
            )
        case App(_, (_, Const(divisor))):
            remainder, level = _modulo(left, abs(divisor))
        case _:
            size = f"({right} < 0 ? -({right}) : {right})"
            remainder, level = f"({left} % {size} + {size}) % {size}", Level.PRODUCT
    if node.op is Op.MOD:
        return remainder, level
    return f"({left} - {remainder}) / {right}", Level.PRODUCT


def _modulo(value: str, modulus: int) -> Text:
    if modulus.bit_count() == 1:
        return f"({value} & {modulus - 1})", Level.ATOM
    return f"({value} % {modulus} + {modulus}) % {modulus}", Level.PRODUCT


def _common_scale(terms: Mapping[Expr, int], operand: Callable[[Expr, Level], str]) -> int:
    """The bits of fraction, if all of `terms` are floating variables in fixed point; else 0."""
    cells = all(isinstance(t, Var) or (isinstance(t, App) and t.op is Op.SELECT) for t in terms)
    found = [_FIXED_POINT.fullmatch(operand(term, Level.UNARY)) for term in terms if cells]
    return int(found[0][2]) if found and found[0] and all(found) else 0


def _unscaled(operand: Callable[[Expr, Level], str]) -> Callable[[Expr, Level], str]:
    return lambda term, _: _FIXED_POINT.sub(r"\1\3\4", operand(term, Level.UNARY))


def _above(code: int, scale: int) -> float:
    """The least `double` that is not below `code / 2^scale`."""
    exact = Fraction(code, 1 << scale)
    if abs(exact) > 2**1000:
        return math.ceil(exact)
    near = float(exact) if float(exact) >= exact else math.nextafter(float(exact), math.inf)
    return int(near) if abs(near) < 1e15 and near.is_integer() else near


def _sum(terms: Mapping[Expr, int], constant: float, operand: Callable[[Expr, Level], str]) -> str:
    """Positive parts come first, so that the text seldom starts with a minus."""
    parts = []
    for term, factor in terms.items():
        text = operand(term, Level.PRODUCT if abs(factor) == 1 else Level.UNARY)
        parts.append((factor < 0, text if abs(factor) == 1 else f"{abs(factor)} * {text}"))
    parts.sort(key=lambda part: part[0])
    if constant > 0 and parts and parts[0][0]:
        parts.insert(0, (False, str(constant)))
    elif constant or not parts:
        parts.append((constant < 0, str(abs(constant))))
    (negative, first), *rest = parts
    head = ("- " if first.startswith("-") else "-") + first if negative else first
    return head + "".join(f" {'-' if minus else '+'} {text}" for minus, text in rest)


def _relation(value: Expr, sign: str, operand: Callable[[Expr, Level], str]) -> str:
    left, sign, right, constant = sides(value, sign)
    limit: float = constant
    if scale := _common_scale(left | right, operand):
        operand, limit = _unscaled(operand), _above(constant, scale)
        if Fraction(limit) * (1 << scale) != constant and sign in ("<=", ">"):
            sign = "<" if sign == "<=" else ">="
    return f"{_sum(left, 0, operand)} {sign} {_sum(right, limit, operand)}"


def sides(value: Expr, sign: str) -> tuple[dict[Expr, int], str, dict[Expr, int], int]:
    """`value SIGN 0` as `left SIGN right + constant`, with each term where it is positive."""
    terms, constant = linear_parts(value)
    left = {term: factor for term, factor in terms.items() if factor > 0}
    right = {term: -factor for term, factor in terms.items() if factor < 0}
    if sign == ">=" and constant == -1 and (right or not left):
        sign, constant = ">", 0
    is_null = any(isinstance(term, Var) and term.name == NULL for term in left)
    is_older = right and min(right) < min(left or right) and not constant
    if not left or is_null or (is_older and NULL not in [getattr(t, "name", "") for t in right]):
        mirrored = {">=": "<=", ">": "<"}.get(sign, sign)
        return right, mirrored, left, constant
    return left, sign, right, -constant
