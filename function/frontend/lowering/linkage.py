"""How a file that includes the user's can spell its types, and what it must add to link."""

from __future__ import annotations

from function.frontend import types
from function.frontend.lowering.context import Context
from function.frontend.lowering.scopes import Alias
from function.frontend.syntax.nodes import in_system_header
from function.frontend.types import ArrayOf, Floating, Integer, PointerTo, Record, Signature, Type
from function.ir.interface import CType, Kind, Linkage

_BUILT_IN = ("__builtin_", "__atomic_", "__sync_")
_LIBRARY_OBJECTS = {"stdin", "stdout", "stderr", "environ", "optarg", "optind", "opterr", "optopt"}


def c_type(cx: Context, kind: Type) -> CType:
    size = 0 if isinstance(kind, types.Void | Signature) else types.fixed_size(kind) or 0
    return CType(_spelling(cx, kind), size, _kind(cx, kind))


def _typedefs(cx: Context, record: Record) -> list[str]:
    names = cx.file_scope.names.items()
    return [name for name, alias in names if isinstance(alias, Alias) and alias.type is record]


def _kind(cx: Context, kind: Type) -> Kind:
    if isinstance(kind, Integer):
        return Kind.CHARACTER if kind == types.CHAR else Kind.INTEGER
    if isinstance(kind, Record) and "FILE" in _typedefs(cx, kind):
        return Kind.STREAM
    return {PointerTo: Kind.POINTER, Signature: Kind.CODE}.get(type(kind), Kind.OTHER)


def _spelling(cx: Context, kind: Type) -> str:
    """Without qualifiers, and fit to stand before a name."""
    match kind:
        case Integer() | Floating():
            return kind.name
        case PointerTo(target):
            inner = _spelling(cx, target)
            return f"{inner}{'' if inner.endswith('*') else ' '}*"
        case ArrayOf(element) if (size := types.fixed_size(kind)) and types.fixed_size(element):
            return (
                f"__typeof__({_spelling(cx, element)}[{size // (types.fixed_size(element) or 1)}])"
            )
        case Record() if cx.file_scope.tags.get(kind.name) is kind:
            return f"{'union' if kind.is_union else 'struct'} {kind.name}"
        case Record():
            return next(iter(_typedefs(cx, kind)), "void")
    return "void"


def linkage(cx: Context) -> Linkage:
    graph = cx.callgraph
    declared = {
        name: nodes
        for name, nodes in graph.declarations.items()
        if graph.resolved(name) == name and name not in _LIBRARY_OBJECTS
        if not any(in_system_header(node) or "static" in node.storage for node in nodes)
    }
    missing = [name for name in declared if not graph.defines(name)]
    functions = [
        (name, c_type(cx, result))
        for name, result in cx.cfg.boundary.unknown_functions.items()
        if name in declared or name not in graph.declarations
    ]
    objects = [
        (name, types.fixed_size(kind) or 0)
        for name in missing
        if name in graph.reached and (kind := cx.external_types.get(name)) is not None
        if not isinstance(kind, Signature)
    ]
    own = [graph.functions[name] for name in graph.own_functions()]
    values = [node.init for nodes in graph.declarations.values() for node in nodes if node.init]
    outlines = [graph.outline(node) for node in (*own, *values)]
    used = {name for outline in outlines for name in outline.names}
    called = {name for outline in outlines for name in outline.calls if name}
    local = {name for outline in outlines for name in outline.declared}
    implicit = sorted(called - local - set(graph.declarations))
    defined = {*dict(functions), *dict(objects), *cx.cfg.nondet_functions}
    unreached = [
        name
        for name in (*missing, *implicit)
        if name in used and name not in defined and not name.startswith(_BUILT_IN)
    ]
    inline = [
        name
        for name, nodes in declared.items()
        if name in graph.functions
        if all("inline" in node.funcspec and not node.storage for node in nodes)
    ]
    names = frozenset({*graph.declarations, *cx.file_scope.names})
    return Linkage(
        names,
        tuple(functions),
        tuple(objects),
        tuple(unreached),
        tuple(inline),
        frozenset(declared),
    )
