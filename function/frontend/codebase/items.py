"""The declarations at the top of a file: what each declares, mentions and says."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from hashlib import blake2b
from typing import Any

from pycparser import c_ast

from function.frontend.syntax.nodes import position_of
from function.tuples import NamedTuple

TAGGED = (c_ast.Struct, c_ast.Union, c_ast.Enum)
TAG = "tag "  # before a name in that name space


class Item(NamedTuple):
    """Names are not resolved, so `mentions` may hold too many."""

    declares: frozenset[str]
    mentions: frozenset[str]  # outside the body of a function
    uses: frozenset[str]  # in the body
    digest: str  # of its text without the body, however that is laid out
    layout: str  # of the body, with the lines counted from the function's first


def fields(node: c_ast.Node) -> list[str]:
    slots = (name for kind in type(node).__mro__ for name in getattr(kind, "__slots__", ()))
    return [name for name in slots if name not in ("coord", "__weakref__")]


def walk(root: Any) -> Iterator[Any]:
    """All nodes and plain values in `root`, in the order of the text. Attributes are among them."""
    stack = [root]
    while stack:
        yield (part := stack.pop())
        if isinstance(part, c_ast.Node):
            stack += [getattr(part, name, None) for name in reversed(_fields_of(part))]
        elif isinstance(part, list | tuple):
            stack += reversed(part)


_FIELDS: dict[type, list[str]] = {}


def _fields_of(node: c_ast.Node) -> list[str]:
    return _FIELDS.get(type(node)) or _FIELDS.setdefault(type(node), fields(node))


def digest(parts: Iterable[object]) -> str:
    text = "\0".join(map(str, parts))
    return blake2b(text.encode("utf-8", "backslashreplace"), digest_size=16).hexdigest()


def line_of(node: c_ast.Node) -> int:
    """Where it was written."""
    position = position_of(node)
    return 0 if position is None else position.origin.line if position.origin else position.line


def describe(node: c_ast.Node) -> Item:
    is_function = isinstance(node, c_ast.FuncDef)
    head = list(walk([node.decl, node.param_decls] if is_function else node))
    body = list(walk(node.body)) if is_function else []
    name = getattr(node.decl if is_function else node, "name", None)
    declared = {part.name for part in head if isinstance(part, c_ast.Enumerator)}
    declared.update(TAG + part.name for part in head if _defines_tag(part))
    first = line_of(node)
    lines = (line_of(part) - first for part in body if getattr(part, "coord", None))
    return Item(
        frozenset(declared | {name} if name else declared),
        _names(head),
        _names(body),
        digest(map(_spelling, head)),
        digest((*map(_spelling, body), *lines)),
    )


def _defines_tag(part: Any) -> bool:
    if not isinstance(part, TAGGED) or not part.name:
        return False
    return (part.values if isinstance(part, c_ast.Enum) else part.decls) is not None


def _spelling(part: Any) -> object:
    if isinstance(part, list | tuple):
        return len(part)
    return type(part).__name__ if isinstance(part, c_ast.Node) else part


def _names(parts: Sequence[Any]) -> frozenset[str]:
    members = {id(part.field) for part in parts if type(part) is c_ast.StructRef}
    found: set[str] = set()
    for part in parts:
        if type(part) is c_ast.ID and id(part) not in members:
            found.add(part.name)
        elif type(part) is c_ast.IdentifierType:
            found.update(part.names)
        elif isinstance(part, TAGGED) and part.name:
            found.add(TAG + part.name)
        elif type(part) is c_ast.Decl and part.name and _is_linked(part):
            found.add(part.name)
    return frozenset(found)


def _is_linked(node: c_ast.Decl) -> bool:
    return "extern" in node.storage or isinstance(node.type, c_ast.FuncDecl)


class Items:
    """Those of one file, in its order."""

    def __init__(self, unit: c_ast.FileAST) -> None:
        self.all = list(map(describe, unit.ext))
        self.declaring: dict[str, list[int]] = {}
        for index, item in enumerate(self.all):
            for name in item.declares:
                self.declaring.setdefault(name, []).append(index)

    def needed(self, names: Iterable[str]) -> set[int]:
        """The items that give these names their meaning, without looking into any body."""
        found: set[int] = set()
        pending, seen = list(names), set(names)
        for name in pending:
            for index in self.declaring.get(name, ()):
                found.add(index)
                new = self.all[index].mentions - seen
                seen |= new
                pending += new
        return found
