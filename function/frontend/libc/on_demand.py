"""The library, imported when a program first calls into it. Most benchmark tasks never do."""

from __future__ import annotations

from collections.abc import Sequence

from pycparser import c_ast

from function.frontend.lowering.context import Context, Library
from function.frontend.lowering.values import Value


def _library() -> Library:
    from function.frontend.libc import library

    return library


def call(cx: Context, name: str, node: c_ast.FuncCall) -> Value:
    return _library().call(cx, name, node)


def apply(cx: Context, name: str, values: Sequence[Value]) -> Value:
    return _library().apply(cx, name, values)


def macro(cx: Context, node: c_ast.Node) -> Value | None:
    """Each macro that has a model reads an array."""
    operand = node.left if isinstance(node, c_ast.BinaryOp) else node
    return _library().macro(cx, node) if isinstance(operand, c_ast.ArrayRef) else None


def after_unknown_code(cx: Context) -> None:
    _library().after_unknown_code(cx)
