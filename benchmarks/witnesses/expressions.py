"""The value of a witness's C expression on a path, over unbounded integers."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Mapping

from pycparser import c_ast

from function.frontend.syntax.parse import parse_expression
from function.ir import build
from function.ir.expr import Expr, Sort, Var, const
from function.ir.program import Position, Program

_EARLIER = "__earlier_"
_ARITHMETIC = {
    "+": build.add,
    "-": build.sub,
    "*": build.mul,
    "/": build.quot,
    "%": build.rem,
    "&": build.bitand,
    "<<": lambda value, places: build.mul(value, const(2**places.value)),
}
_RELATIONS = {
    "==": build.eq,
    "!=": build.ne,
    "<": build.lt,
    "<=": build.le,
    ">": build.gt,
    ">=": build.ge,
}
State = Mapping[Var, Expr]


class WitnessError(Exception):
    """The witness is malformed, or the program does not behave as it says."""


def lookup(program: Program, state: State, name: str, position: Position) -> Expr:
    """The value of the innermost variable `name` that is in scope at `position`."""
    values = {}  # by the start of the scope; of the copies of one variable, the latest written
    for variable, held in state.items():
        symbol = program.symbols.get(variable)
        if symbol and symbol.text == name and symbol.scope:
            start, end = symbol.scope
            values |= {start: held} if start[:2] <= position[:2] < end[:2] else {}
    if not values:
        raise WitnessError(f"{name} is not a variable at line {position.line}")
    return values[max(values)]


def holds(text: str, program: Program, position: Position, now: State, before: State) -> Expr:
    """`\\at(x, AnyPrev)` is read in `before`."""

    def value_of(name: str) -> Expr:
        state = before if name.startswith(_EARLIER) else now
        return lookup(program, state, name.removeprefix(_EARLIER), position)

    return _truth(_meaning(_parsed(text), value_of))


@functools.cache
def _parsed(text: str) -> c_ast.Node:
    return parse_expression(re.sub(r"\\at\((\w+), AnyPrev\)", rf"{_EARLIER}\1", text))


def _truth(value: Expr) -> Expr:
    return value if value.sort is Sort.BOOL else build.ne(value, const(0))


def _meaning(node: c_ast.Node, value_of: Callable[[str], Expr]) -> Expr:
    def part(child: c_ast.Node) -> Expr:
        return _meaning(child, value_of)

    match node:
        case c_ast.ID():
            return value_of(node.name)
        case c_ast.Constant():
            return const(int(node.value))
        case c_ast.Cast():
            return part(node.expr)
        case c_ast.UnaryOp(op="-"):
            return build.neg(part(node.expr))
        case c_ast.UnaryOp(op="!"):
            return build.not_(_truth(part(node.expr)))
        case c_ast.TernaryOp():
            return build.ite(_truth(part(node.cond)), part(node.iftrue), part(node.iffalse))
        case c_ast.BinaryOp(op="&&" | "||"):
            join = build.and_ if node.op == "&&" else build.or_
            return join(_truth(part(node.left)), _truth(part(node.right)))
        case c_ast.BinaryOp() if operator := (_ARITHMETIC | _RELATIONS).get(node.op):
            return operator(part(node.left), part(node.right))
    raise WitnessError(f"an expression holds a {type(node).__name__}")
