"""Function definitions. Each is lowered once, when its first call is."""

from __future__ import annotations

from pycparser import c_ast

from function.frontend import types
from function.frontend.cfg.builder import TEMPORARY, Function
from function.frontend.lowering import declarations, declarators, statements, storage
from function.frontend.lowering.context import Callee, Context, Frame
from function.frontend.lowering.scopes import Scope
from function.frontend.lowering.values import Address, Memory, Place, Register
from function.frontend.types import PointerTo, Record, Type


def lowered(cx: Context, name: str) -> Callee:
    """A function of the file."""
    if name not in cx.callees:
        definition = cx.callgraph.functions[name]
        frame = Frame(name, cx.callgraph.outline(definition))
        _define(cx, name, definition, frame, Scope(cx.file_scope))
    return cx.callees[name]


def model(cx: Context, name: str, definition: c_ast.FuncDef) -> Callee:
    """A model of the library's function `name`, which stands wholly at the current call."""
    frame = Frame(cx.frame.function, cx.callgraph.outline(definition), cx.position, name)
    graph = cx.cfg.unique(f"<{name}>")
    _define(cx, graph, definition, frame, Scope(None))
    return cx.callees[graph]


def _define(cx: Context, name: str, definition: c_ast.FuncDef, frame: Frame, scope: Scope) -> None:
    cfg, nodes = cx.cfg, parameters(definition)
    with cx.unevaluated(), cx.in_frame(frame, scope):
        entry, reads, writes = cfg.current, cx.reads, cx.writes
        position = cx.locate(definition.decl)
        result = declarators.resolve(cx, definition.decl.type.type)
        if result != types.VOID:
            frame.result = storage.temporary(cx, result, f"{frame.model or name}()")
        places = [_parameter(cx, node) for node in nodes]
        inputs = [_received(cx, place, node) for place, node in zip(places, nodes, strict=True)]
        for node, place in zip(nodes, places, strict=True):
            if isinstance(place.type, PointerTo):  # lengths of arrays have their values only now
                scope.names[node.name] = place._replace(type=declarators.parameter_type(cx, node))
        declared = tuple((n.name or "", p.type) for n, p in zip(nodes, places, strict=True))
        variadic = _is_variadic(definition)
        if variadic:
            frame.variadic = storage.register(cx, cx.model.pointer(types.VOID), text="...")
            inputs.append(frame.variadic)
        shares = cx.callgraph.reaches_objects or any(type(k) is PointerTo for _, k in declared)
        callee = Callee(name, declared, variadic, result, shares, shares)
        cx.callees[name] = callee  # a recursive call has to guess the effects
        statements.body(cx, definition)
        if frame.throws:
            cx.jumping.add(name)
        cx.callees[name] = callee._replace(reads=cx.reads > reads, writes=cx.writes > writes)
        output = None if frame.result is None else _returned(cx, frame.result).storage
        storages = tuple(register.storage for register in inputs)
        graph = Function(name, position, entry, cfg.current, storages, output, bool(frame.model))
        cfg.functions[name] = graph


def _parameter(cx: Context, node: c_ast.Decl) -> Place:
    cx.locate(node)
    with cx.unevaluated():
        kind = declarators.parameter_type(cx, node)
    place = declarations.automatic(cx, node.name or TEMPORARY, kind, cx.frame.addressed)
    return declarations.bind(cx, node, place)


def carrier(cx: Context, kind: Type, text: str) -> Register:
    """A variable that carries a value between calls. A struct travels by its address."""
    return storage.register(cx, cx.model.pointer(kind) if type(kind) is Record else kind, text=text)


def unload(cx: Context, register: Register, place: Place) -> None:
    """Store what a carrier holds."""
    value = storage.read(cx, register)
    if isinstance(place.type, Record) and isinstance(value, Address):
        value = storage.read(cx, Memory(value.pointer, place.type))
    storage.write(cx, place, value)


def _received(cx: Context, place: Place, node: c_ast.Decl) -> Register:
    if isinstance(place, Register):
        return place
    register = carrier(cx, place.type, node.name or "")
    unload(cx, register, place)
    return register


def _returned(cx: Context, place: Place) -> Register:
    if isinstance(place, Register):
        return place
    register = carrier(cx, place.type, "")
    storage.write(cx, register, Address(place.pointer, cx.model.pointer(place.type)))
    return register


def _is_variadic(definition: c_ast.FuncDef) -> bool:
    listed = definition.decl.type.args
    return listed is not None and isinstance(listed.params[-1], c_ast.EllipsisParam)


def parameters(definition: c_ast.FuncDef) -> list[c_ast.Decl]:
    """In a definition of the old style, a parameter without a declaration is an `int`."""
    listed = definition.decl.type.args.params if definition.decl.type.args else []
    declared = {node.name: node for node in definition.param_decls or ()}
    nodes = []
    for node in listed:
        if isinstance(node, c_ast.ID):
            implicit = c_ast.TypeDecl(node.name, [], None, c_ast.IdentifierType(["int"]))
            nodes.append(declared.get(node.name) or c_ast.Typedef(node.name, [], [], implicit))
        elif not isinstance(node, c_ast.EllipsisParam) and not _is_void(node):
            nodes.append(node)
    return nodes


def _is_void(node: c_ast.Node) -> bool:
    named = getattr(node.type, "type", None) if isinstance(node.type, c_ast.TypeDecl) else None
    return not node.name and isinstance(named, c_ast.IdentifierType) and named.names == ["void"]
