"""The members and globals that a plain pointer may lead to, since a file takes their address.

This is the `AddressTaken` refinement of type-based alias analysis (Diwan et al. 1998), by names.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from pycparser import c_ast

from function.frontend.cfg.members import MEMBER
from function.frontend.codebase.items import walk
from function.frontend.flat.effects import PARAMETER, Call, Effect
from function.frontend.lowering.callgraph import CallGraph, arguments


def exposed(unit: c_ast.FileAST, graph: CallGraph) -> frozenset[str]:
    """An argument `&s->n` counts only beside `s`: the callee's summary covers what it does."""
    parts = list(walk(unit))
    lent = {lent for call in parts if type(call) is c_ast.FuncCall for lent in _lent(call)}
    targets = (_addressed(part) for part in parts if type(part) is c_ast.UnaryOp)
    members = {t.field.name for t in targets if isinstance(t, c_ast.StructRef) and t not in lent}
    objects = (
        name
        for name in graph.addressed & graph.declarations.keys()
        if not any("static" in node.storage for node in graph.declarations[name])
        if not isinstance(graph.declarations[name][0].type, c_ast.FuncDecl)
    )
    return frozenset([*objects, *(MEMBER + name for name in members)])


def passed_on(calls: Sequence[Call], effects: Mapping[str, Effect]) -> Iterator[str]:
    """The members whose address a callee with one of these effects keeps, and the arrays that it
    gets beside a struct that has them."""
    for call in (call for call in calls if call.callee in effects):
        for at, argument in enumerate(call.arguments):
            paths = (root for root in argument.roots if root.startswith("member "))
            others = (other for other in call.arguments if other is not argument)
            is_kept = f"{PARAMETER}{at}" in effects[call.callee].escaped.roots
            if is_kept or any(argument.keys < other.keys for other in others):
                yield from (MEMBER + path.rpartition(".")[2] for path in paths)


def selected(node: c_ast.Node) -> frozenset[str]:
    parts = (part for part in walk(node) if type(part) is c_ast.StructRef)
    return frozenset(MEMBER + part.field.name for part in parts)


def _addressed(node: c_ast.Node) -> c_ast.Node | None:
    while isinstance(node, c_ast.Cast):
        node = node.expr
    return node.expr if isinstance(node, c_ast.UnaryOp) and node.op == "&" else None


def _lent(call: c_ast.FuncCall) -> Iterator[c_ast.Node]:
    """The members that a call is given without their struct."""
    given = arguments(call)
    for target in map(_addressed, given):
        if isinstance(target, c_ast.StructRef):
            owner = _path(target.name)
            if owner is None or all(_path(_addressed(other) or other) != owner for other in given):
                yield target


def _path(node: c_ast.Node) -> tuple[str, ...] | None:
    if isinstance(node, c_ast.StructRef) and (inner := _path(node.name)):
        return (*inner, node.field.name)
    return (node.name,) if isinstance(node, c_ast.ID) else None
