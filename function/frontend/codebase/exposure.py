"""The members and globals that a plain pointer may lead to, since the code takes their address.

This is the `AddressTaken` refinement of type-based alias analysis (Diwan et al. 1998), by names.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import Protocol, TypeGuard, TypeVar

from pycparser import c_ast

from function.frontend.cfg.members import MEMBER
from function.frontend.codebase.items import walk
from function.frontend.flat.effects import PARAMETER, Call, Effect, Target
from function.frontend.lowering.callgraph import CallGraph, arguments
from function.frontend.lowering.constancy import pointees
from function.frontend.types import Type
from function.ir.graph import reverse_postorder

Name = TypeVar("Name", bound=Hashable)


class Summary(Protocol):
    """Of the statements of one function."""

    @property
    def effect(self) -> Effect: ...

    @property
    def names(self) -> frozenset[str]: ...


def exposed(
    unit: c_ast.FileAST, graph: CallGraph, type_of: Callable[[str], Type | None]
) -> frozenset[str]:
    """As far as a file's text shows. `passed_on` has the rest."""
    parts = list(walk(unit))
    lent = {lent for call in parts if type(call) is c_ast.FuncCall for lent in _lent(call)}
    targets = [_addressed(part) for part in parts if type(part) is c_ast.UnaryOp]
    members = {MEMBER + t.field.name for t in targets if _is_member(t) and t not in lent}
    statics = [part for part in parts if type(part) is c_ast.Decl and "static" in part.storage]
    for node in (*unit.ext, *statics):  # a constant selects a member only for its address
        members |= selected(node.init) if getattr(node, "init", None) else set()
    objects = (
        name
        for name in graph.addressed & graph.declarations.keys()
        if not any("static" in node.storage for node in graph.declarations[name])
        if not isinstance(graph.declarations[name][0].type, c_ast.FuncDecl)
    )
    return frozenset([*objects, *members, *_arrays(graph, type_of)])


def passed_on(
    functions: Mapping[Name, Summary], calls: Sequence[tuple[Name, Call, Name]]
) -> Iterator[str]:
    """The members whose address is stored or returned. An argument `&s->n` also counts if the
    callee names such a member or gets `s` too; otherwise its summary covers what it does."""
    for function in functions.values():
        yield from _members_of(function.effect.escaped)
    kept = _kept_parameters(functions, calls)
    for _, call, callee in calls:
        for at, argument in enumerate(call.arguments):
            others = (other for other in call.arguments if other is not argument)
            is_kept = (callee, f"{PARAMETER}{at}") in kept
            is_shared = is_kept or any(argument.keys < other.keys for other in others)
            members = _members_of(argument)
            yield from members if is_shared else members & functions[callee].names


def _kept_parameters(
    functions: Mapping[Name, Summary], calls: Sequence[tuple[Name, Call, Name]]
) -> set[tuple[Name, str]]:
    """Those that a function stores or returns, or passes on to one that does."""
    sources: dict[tuple[Name, str], list[tuple[Name, str]]] = defaultdict(list)
    for caller, call, callee in calls:
        for at, argument in enumerate(call.arguments):
            sources[callee, f"{PARAMETER}{at}"] += [(caller, root) for root in argument.roots]
    stored = [(name, root) for name, f in functions.items() for root in f.effect.escaped.roots]
    return set(reverse_postorder(sources, stored))


def _members_of(target: Target) -> set[str]:
    paths = (root for root in target.roots if root.startswith("member "))
    return {MEMBER + path.rpartition(".")[2] for path in paths}


def selected(node: c_ast.Node) -> frozenset[str]:
    return frozenset(MEMBER + part.field.name for part in walk(node) if _is_member(part))


def _is_member(node: c_ast.Node | None) -> TypeGuard[c_ast.StructRef]:
    return type(node) is c_ast.StructRef


def _arrays(graph: CallGraph, type_of: Callable[[str], Type | None]) -> Iterator[str]:
    """The writable ones into which the file makes pointers."""
    for name, (node, *_) in graph.declarations.items():
        is_array = isinstance(node.type, c_ast.ArrayDecl) and "const" not in node.quals
        if is_array and ((kind := type_of(name)) is None or pointees(graph, name, kind)):
            yield name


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
