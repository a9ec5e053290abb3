"""GNU attributes that change what a declaration means."""

from __future__ import annotations

from collections.abc import Iterable

from pycparser import c_ast

from function.errors import UnsupportedError
from function.frontend import types
from function.frontend.syntax.nodes import attributes_of
from function.frontend.types import DataModel, Integer, Type

_MODELLED = {
    *("aligned", "cleanup", "const", "constructor", "destructor", "mode", "noreturn", "pack"),
    *("packed", "pure", "weak", "alias", "asm", "nonnull"),
}


def has(node: c_ast.Node, name: str) -> bool:
    return name in attributes_of(node)


def never_returns(declarations: Iterable[c_ast.Decl]) -> bool:
    return any(has(node, "noreturn") or "_Noreturn" in node.funcspec for node in declarations)


def cleanup(node: c_ast.Decl) -> str | None:
    function = attributes_of(node).get("cleanup")
    return function[0].name if function and isinstance(function[0], c_ast.ID) else None


def symbol(node: c_ast.Decl) -> str | None:
    """What the linker is told to take the declared name for."""
    found = attributes_of(node)
    label = found.get("alias") or found.get("asm")
    return "".join(label[0].value.split('"')[1::2]) if label else None


def is_nonnull(function: c_ast.Decl, number: int) -> bool:
    """Whether the parameter with this number, from 1, may not be NULL."""
    lists = [a.arguments for a in function.attributes or () if a.name == "nonnull"]
    return any(
        not listed or any(getattr(node, "value", str(number)) == str(number) for node in listed)
        for listed in lists
    )


def alignments(node: c_ast.Node) -> list[c_ast.Node]:
    """The expressions and type names by which an alignment is asked for."""
    requests = [request.alignment for request in getattr(node, "align", None) or ()]
    if has(node, "aligned"):
        requests += attributes_of(node)["aligned"] or [c_ast.Constant("int", "16")]
    return requests


def applied(model: DataModel, node: c_ast.Node, kind: Type) -> Type:
    """The type that a declaration with its attributes gives. Unknown attributes are refused."""
    for name, arguments in attributes_of(node).items():
        if name == "mode":
            kind = _with_mode(model, node, kind, getattr(arguments and arguments[0], "name", ""))
    check(node)
    return kind


def check(node: c_ast.Node) -> None:
    for name in attributes_of(node):
        if name not in _MODELLED or (name == "aligned" and isinstance(node, c_ast.Typedef)):
            raise UnsupportedError(f"the attribute {name}", node.coord.line if node.coord else 1)


def _with_mode(model: DataModel, node: c_ast.Node, kind: Type, mode: str) -> Type:
    narrow = {"QI": types.CHAR, "byte": types.CHAR, "HI": types.SHORT, "SI": types.INT}
    wide = {"DI": types.LONG_LONG, "TI": types.INT128, "word": model.long, "pointer": model.long}
    sized = (narrow | wide).get(mode)
    if sized is None or not isinstance(kind, Integer):
        raise UnsupportedError(f"the mode {mode}", node.coord.line if node.coord else 1)
    return sized if kind.signed else types.unsigned(sized)
