"""Compiled simulation: expressions as Python code, for runs of many thousand transitions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from function.ir.evaluate import OPERATIONS, Value
from function.ir.expr import FALSE, TRUE, App, Const, Expr, Op, Var, subterms

Values = tuple[Value, ...]
Successors = Callable[..., tuple[Values | None, ...]]

_TEMPLATES = {  # the rarer operators are left to the evaluator
    Op.MUL: "{0} * {1}",
    Op.WRAP: "({0} - {1}) % ({2} - {1} + 1) + {1}",
    Op.BITAND: "{0} & {1}",
    Op.ITE: "{1} if {0} else {2}",
    Op.SELECT: "{0}.read({1})",
    Op.STORE: "{0}.write({1}, {2})",
    Op.NONNEG: "{0} >= 0",
    Op.ZERO: "{0} == 0",
    Op.NOT: "not {0}",
}
_BY_POSITIVE = {
    Op.QUOT: "{0} // {1} if {0} >= 0 else -(-{0} // {1})",
    Op.REM: "{0} % {1} if {0} >= 0 else -(-{0} % {1})",
    Op.DIV: "{0} // {1}",
    Op.MOD: "{0} % {1}",
}
_SEPARATORS = {Op.AND: " and ", Op.OR: " or "}


def compile_cases(
    parameters: Sequence[Var], cases: Sequence[tuple[Expr, Sequence[Expr]]]
) -> Successors:
    """A function of `parameters`: for each case, its values if its condition holds, else None.

    The code is made of serial numbers and integers alone, so no text of the user's reaches it.
    """
    lines = [f"def successors({', '.join(map(_name, parameters))}):"]
    for node in subterms(e for condition, values in cases for e in (condition, *values)):
        if isinstance(node, App) and node.args:
            lines.append(f" {_name(node)} = {_code(node)}")
    results = (f"{_tuple(values)} if {_name(test)} else None, " for test, values in cases)
    lines.append(f" return ({''.join(results)})")
    scope: dict[str, Any] = {op.name: operation for op, operation in OPERATIONS.items()}
    exec("\n".join(lines), scope)
    successors: Successors = scope["successors"]
    return successors


def _name(node: Expr) -> str:
    if node is TRUE or node is FALSE:
        return str(node is TRUE)
    return f"({node.value:#x})" if isinstance(node, Const) else f"t{node.serial}"


def _tuple(values: Sequence[Expr]) -> str:
    return f"({''.join(f'{_name(value)}, ' for value in values)})"


def _code(node: App) -> str:
    if node.op is Op.ADD:  # a long chain of `+` would overflow Python's compiler
        short = len(node.args) < 20
        return " + ".join(map(_name, node.args)) if short else f"sum({_tuple(node.args)})"
    if node.op in _SEPARATORS:
        return _SEPARATORS[node.op].join(map(_name, node.args))
    if node.op in _BY_POSITIVE and isinstance(node.args[1], Const) and node.args[1].value > 0:
        return _BY_POSITIVE[node.op].format(*map(_name, node.args))
    if node.op not in _TEMPLATES:
        return f"{node.op.name}({_tuple(node.args)})"
    return _TEMPLATES[node.op].format(*map(_name, node.args))
