"""Which static arrays and structs the file only reads or points into, by its syntax."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from pycparser import c_ast

from function.frontend.cfg.members import element
from function.frontend.lowering.callgraph import INCREMENTS, CallGraph, callee_name
from function.frontend.syntax.nodes import Unsupported
from function.frontend.types import ArrayOf, Record, Type


def is_only_read(callgraph: CallGraph, name: str, kind: Type) -> bool:
    """Whether each use of `name` takes the value of a part, and none its address."""
    return all(_reads(path, kind) for path in _uses(callgraph, name))


def pointees(callgraph: CallGraph, name: str, kind: Type) -> set[Type]:
    """The types of the parts of `name` to which the file makes pointers. Arrays count by their
    elements."""
    found = set()
    for path in _uses(callgraph, name):
        part, _, parent = _selected(path, kind)
        operator = parent.op if isinstance(parent, c_ast.UnaryOp) else None
        if operator == "&" or (isinstance(part, ArrayOf) and operator != "sizeof"):
            found.add(element(part))
    return found


def _uses(callgraph: CallGraph, name: str) -> Iterator[Sequence[c_ast.Node]]:
    users = (root for root in callgraph.code if name in callgraph.outline(root).mentioned)
    return (path for root in users for path in _paths(root, name))


def _paths(root: c_ast.Node, name: str) -> Iterator[Sequence[c_ast.Node]]:
    """Each mention of `name`, followed by the nodes around it."""
    parents: dict[c_ast.Node, c_ast.Node] = {}
    stack = [root]
    while stack:
        node = stack.pop()
        for child in [node.name] if isinstance(node, c_ast.StructRef) else node:
            parents[child] = node
            stack.append(child)
        if isinstance(node, c_ast.ID) and node.name == name:
            path = [node]
            while path[-1] in parents:
                path.append(parents[path[-1]])
            yield path


def _selected(path: Sequence[c_ast.Node], kind: Type) -> tuple[Type, c_ast.Node, c_ast.Node | None]:
    """Past all subscripts and members: the type and the node of that part, and what uses it."""
    for node, parent in pairwise(path):
        if isinstance(kind, ArrayOf) and isinstance(parent, c_ast.ArrayRef) and parent.name is node:
            kind = kind.element
        elif isinstance(kind, Record) and isinstance(parent, c_ast.StructRef):
            for index in kind.path(parent.field.name) or ():
                assert isinstance(kind, Record)
                kind = kind.fields[index].type
        else:
            return kind, node, parent
    return kind, path[-1], None


def _reads(path: Sequence[c_ast.Node], kind: Type) -> bool:
    part, node, parent = _selected(path, kind)
    if isinstance(parent, c_ast.UnaryOp) and parent.op == "sizeof":
        return True
    is_value = parent is not None and not isinstance(part, ArrayOf)
    return is_value and not _may_write(parent, node) and not any(map(_selects, path))


def _may_write(parent: c_ast.Node, operand: c_ast.Node) -> bool:
    if isinstance(parent, c_ast.UnaryOp):
        return parent.op in ("&", *INCREMENTS)
    if isinstance(parent, c_ast.Assignment):
        return parent.lvalue is operand
    return isinstance(parent, Unsupported)


def _selects(node: c_ast.Node) -> bool:
    """Such an expression may stand for the object itself."""
    is_choice = isinstance(node, c_ast.FuncCall) and callee_name(node) == "__builtin_choose_expr"
    return is_choice or isinstance(node, c_ast.GenericSelection)
