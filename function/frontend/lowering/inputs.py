"""Calls of nondet functions, whose results are the inputs of a run."""

from __future__ import annotations

from pycparser import c_ast

from function.frontend import types
from function.frontend.cfg.builder import TEMPORARY
from function.frontend.lowering import (
    calls,
    storage,
)
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import (
    Register,
    Value,
)
from function.frontend.syntax.nodes import closing_parenthesis
from function.frontend.types import Integer, Type
from function.ir.program import Origin

_NONDET_TYPES: dict[str, Type] = {
    "bool": types.BOOL,
    "_Bool": types.BOOL,
    "char": types.CHAR,
    "short": types.SHORT,
    "longlong": types.LONG_LONG,
    "int128": types.INT128,
    "float": types.FLOAT,
    "double": types.DOUBLE,
}


def nondet_type(cx: Context, name: str) -> Type:
    """The type that the name of an undeclared nondet function promises."""
    suffix = name.partition("nondet")[2].lstrip("_")
    known: dict[str, Type] = {**_NONDET_TYPES, "int": types.INT, "long": cx.model.long}
    if suffix in ("pointer", "pchar", "charp"):
        return cx.model.pointer(types.VOID)
    if suffix in ("size_t", "unsigned"):
        return cx.model.size if suffix == "size_t" else types.unsigned(types.INT)
    signed = known.get(suffix.removeprefix("u"), types.INT)
    is_unsigned = suffix[:1] == "u" and suffix[1:] in known
    return types.unsigned(signed) if is_unsigned and isinstance(signed, Integer) else signed


def read_input(cx: Context, name: str, target: Register) -> None:
    assert isinstance(target.type, Integer)
    cx.cfg.nondet_functions[name] = target.type.name
    if not name.startswith("__VERIFIER"):
        cx.cfg.assume_that(f"The function {name}, which has no body, only returns an input.")
    storage.havoc(cx, target, Origin.INPUT, name)


def call(cx: Context, name: str) -> Value:
    kind = calls.result_type(cx, name)
    if not isinstance(kind, Integer):
        if isinstance(kind, types.Floating | types.PointerTo):
            cx.cfg.nondet_functions[name] = getattr(kind, "name", "void *")
        return storage.unknown(cx, kind, f"{name}()")
    target = storage.register(cx, kind, TEMPORARY, f"{name}()")
    read_input(cx, name, target)
    return storage.read(cx, target)


def input_into(cx: Context, target: Register, node: c_ast.Node) -> bool:
    """If `node` is an input of the target's type, let the target receive it directly."""
    if not (cx.callgraph.is_input(node) and isinstance(target.type, Integer)):
        return False
    name = calls.direct_callee(cx, node)
    if name is None or calls.result_type(cx, name) != target.type:
        return False
    cx.position = closing_parenthesis(node)
    read_input(cx, name, target)
    return True
