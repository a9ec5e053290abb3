"""Calls: inlined, of procedures, through pointers, and of functions without a body."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from pycparser import c_ast

from function.frontend import (
    conditions,
    declarations,
    declarators,
    expressions,
    library,
    statements,
    storage,
    types,
)
from function.frontend.context import Context, Frame
from function.frontend.draft import TEMPORARY, Routine
from function.frontend.scopes import Cleanup, External, Scope
from function.frontend.survey import NONDET_PREFIXES, arguments, callee_name
from function.frontend.syntax.nodes import closing_parenthesis
from function.frontend.types import Integer, PointerTo, Record, Signature, Type
from function.frontend.values import (
    Address,
    Memory,
    Nothing,
    Place,
    Register,
    Value,
    same_address,
)
from function.ir import build
from function.ir.expr import FALSE
from function.ir.program import Assume, Call, Jump, Leave, Position, Undefined

Supply = Callable[[Sequence[Place]], None]  # gives the parameters their values


def call(cx: Context, node: c_ast.FuncCall) -> Value:
    position = cx.locate(node)
    name = _direct_callee(cx, node)
    nodes = arguments(node)
    if name in cx.survey.functions:
        return invoke(cx, name, lambda places: _supply_nodes(cx, nodes, places))
    if name is not None:
        return library.call(cx, name, node)
    callee, *values = expressions.operands(cx, [node.name, *reversed(nodes)])
    cx.position = position
    return _indirect(cx, callee, values[::-1])


def _direct_callee(cx: Context, node: c_ast.FuncCall) -> str | None:
    name = callee_name(node)
    meaning = None if name is None else cx.scope.meaning(name)
    if name is None or meaning is None:
        return name
    is_function = isinstance(meaning, External) and isinstance(signature(cx, name), Signature)
    return name if is_function else None


def signature(cx: Context, name: str) -> Type:
    return declarations.external_type(cx, name) or Signature(types.INT, None)


def result_type(cx: Context, name: str) -> Type:
    kind = declarations.external_type(cx, name)
    if isinstance(kind, Signature):
        return kind.result
    if name.startswith(NONDET_PREFIXES):
        return library.nondet_type(cx, name)
    return types.INT


def input_into(cx: Context, target: Register, node: c_ast.Node) -> bool:
    """If `node` is an input of the target's type, let the target receive it directly."""
    if not (cx.survey.is_input(node) and isinstance(target.type, Integer)):
        return False
    name = _direct_callee(cx, node)
    if name is None or result_type(cx, name) != target.type:
        return False
    cx.position = closing_parenthesis(node)
    library.read_input(cx, name, target)
    return True


def _supply_nodes(cx: Context, nodes: Sequence[c_ast.Node], places: Sequence[Place]) -> None:
    """From the right, as gcc does it on x86."""
    order = expressions.Order(cx)
    for index in reversed(range(len(nodes))):
        if index < len(places):
            expressions.store(cx, places[index], nodes[index])
        else:
            storage.leak(cx, expressions.value(cx, nodes[index]))
        order.step()
    supply_values(cx, ())(places[len(nodes) :])


def supply_values(cx: Context, values: Sequence[Value]) -> Supply:
    def supply(places: Sequence[Place]) -> None:
        for place, value in zip(places, values, strict=False):
            storage.write(cx, place, value)
        for value in values[len(places) :]:
            storage.leak(cx, value)
        for place in places[len(values) :]:
            storage.write(cx, place, storage.unknown(cx, place.type, "a missing argument"))

    return supply


def clean_up(cx: Context, cleanup: Cleanup) -> None:
    assert isinstance(cleanup.place, Memory)
    cx.locate(cleanup.node)
    address = Address(cleanup.place.pointer, cx.model.pointer(cleanup.place.type))
    apply(cx, cleanup.function, [address])


def apply(cx: Context, name: str, values: Sequence[Value]) -> Value:
    if name in cx.survey.functions:
        return invoke(cx, name, supply_values(cx, values))
    return library.apply(cx, name, values)


def invoke(cx: Context, name: str, supply: Supply) -> Value:
    """Call a function of the file."""
    definition = cx.survey.functions[name]
    if name in cx.survey.procedures or name in cx.inlining:
        return _call_procedure(cx, definition, supply)
    return inline(cx, definition, supply)


def inline(
    cx: Context, definition: c_ast.FuncDef, supply: Supply, call_site: Position | None = None
) -> Value:
    """With a `call_site`, the definition is a model that is no part of the user's file."""
    name = cx.frame.function if call_site else definition.decl.name
    frame = Frame(name, cx.survey.outline(definition), call_site)
    scope = Scope(None if call_site else cx.file_scope)
    nodes = _parameters(definition)
    with cx.in_frame(frame, scope):
        cx.locate(definition.decl)
        result = declarators.resolve(cx, definition.decl.type.type)
        if result != types.VOID:
            frame.result = storage.temporary(cx, result, f"{definition.decl.name}()")
        places = [_parameter(cx, node) for node in nodes]
    supply(places)
    with cx.in_frame(frame, scope):
        for node, place in zip(nodes, places, strict=True):
            if isinstance(place.type, PointerTo):  # lengths of arrays have their values only now
                scope.names[node.name] = place._replace(type=declarators.parameter_type(cx, node))
        if name == cx.semantics.entry and not call_site:
            cx.entry_frame = frame
        cx.inlining.append(name)
        statements.body(cx, definition)
        cx.inlining.pop()
        if cx.entry_frame is frame:
            cx.entry_frame = None
    return Nothing() if frame.result is None else storage.read(cx, frame.result)


def _parameter(cx: Context, node: c_ast.Decl) -> Place:
    with cx.unevaluated():
        kind = declarators.parameter_type(cx, node)
    place = declarations.automatic(cx, node.name or TEMPORARY, kind, cx.frame.addressed)
    return declarations.bind(cx, node, place)


def _parameters(definition: c_ast.FuncDef) -> list[c_ast.Decl]:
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


def _call_procedure(cx: Context, definition: c_ast.FuncDef, supply: Supply) -> Value:
    name, position = definition.decl.name, cx.position
    if name not in cx.channels:
        _define_procedure(cx, definition)
    kinds, inputs, output = cx.channels[name]
    places = [storage.temporary(cx, kind) for kind in kinds]
    supply(places)
    for channel, place in zip(inputs, places, strict=True):
        _send(cx, channel, storage.read(cx, place))
    cx.draft.emit(Call(name, (), (), position))
    shares_state = cx.survey.reaches_objects or any(isinstance(k, PointerTo) for k in kinds)
    cx.reads += shares_state
    cx.writes += shares_state
    result = result_type(cx, name)
    if result == types.VOID:
        return Nothing()
    return storage.write(
        cx, storage.temporary(cx, result, f"{name}()"), _receive(cx, output, result)
    )


def _define_procedure(cx: Context, definition: c_ast.FuncDef) -> None:
    name, draft = definition.decl.name, cx.draft
    resume, entry = draft.current, draft.block()
    draft.current = entry
    nodes = _parameters(definition)
    result = result_type(cx, name)
    saved = cx.inlining, cx.entry_frame
    cx.inlining = []
    cx.entry_frame = None
    with cx.in_frame(Frame(name), Scope(cx.file_scope)):
        position = cx.locate(definition.decl)
        with cx.unevaluated():
            kinds = [_parameter(cx, node).type for node in nodes]
        inputs = [_channel(cx, k, node.name or "") for k, node in zip(kinds, nodes, strict=True)]
        output = _channel(cx, result, f"{name}()")
        cx.channels[name] = kinds, inputs, output
        sent = tuple(variable for channel in inputs for variable in storage.variables(channel))
        draft.routines[name] = Routine(name, position, entry, sent, storage.variables(output))
        values = [_receive(cx, *pair) for pair in zip(inputs, kinds, strict=True)]
        _send(cx, output, inline(cx, definition, supply_values(cx, values)))
    cx.inlining, cx.entry_frame = saved
    draft.close(Leave.RETURN, resume)


def _channel(cx: Context, kind: Type, text: str) -> Register:
    """A variable that carries a value between calls. A struct travels by its address."""
    kind = cx.model.pointer(kind) if isinstance(kind, Record) else kind
    name = f"{cx.frame.function}.{'result' if text.endswith('()') else text}"
    return storage.register(cx, kind, name, text)


def _send(cx: Context, channel: Register, value: Value) -> None:
    storage.write(cx, channel, storage.address_of(cx, value))


def _receive(cx: Context, channel: Register, kind: Type) -> Value:
    value = storage.read(cx, channel)
    if isinstance(kind, Record) and isinstance(value, Address):
        return storage.read(cx, Memory(value.pointer, kind))
    return value


def _indirect(cx: Context, callee: Value, values: Sequence[Value]) -> Value:
    """One case for each function of a fitting type whose address is taken."""
    if not (isinstance(callee, Address) and isinstance(callee.type.target, Signature)):
        raise cx.error("what is called is not a function")
    draft, kind, position = cx.draft, callee.type.target.result, cx.position
    result, after = storage.temporary(cx, kind), draft.block()
    for name in cx.survey.pointed_to:
        target = declarations.external_type(cx, name)
        if isinstance(target, Signature):
            code = declarations.external(cx, name)
            assert isinstance(code, Memory)
            chosen = conditions.Test(same_address(callee.pointer, code.pointer), [], [])
            _, other = conditions.split(cx, chosen)
            cx.position = position
            if _accepts(target, values):
                _deliver(cx, result, apply(cx, name, values))
            else:
                draft.assume_that("Each function is called with arguments that fit it.")
                draft.emit(
                    Assume(FALSE, Undefined(position, f"call `{name}` with unfit arguments"))
                )
            draft.close(Jump(after), other)
    library.run_unknown_code(cx, "a call through an unknown pointer", values, callee.pointer)
    _deliver(cx, result, Nothing())
    draft.enter(after)
    return storage.read(cx, result)


def _accepts(target: Signature, values: Sequence[Value]) -> bool:
    parameters = target.parameters or ()
    pairs = zip(parameters, values, strict=False)
    return len(values) >= len(parameters) and all(_fits(value.type, kind) for kind, value in pairs)


def _fits(source: Type, target: Type) -> bool:
    kinds = {type(source), type(target)}
    if kinds <= {Integer, PointerTo} or kinds <= {Integer, types.Floating}:
        return True
    return source is target


def _deliver(cx: Context, result: Place, value: Value) -> None:
    if result.type != types.VOID:
        if not _fits(value.type, result.type):
            value = storage.unknown(cx, result.type, "the result of a call through a pointer")
        storage.write(cx, result, value)


def start(cx: Context) -> None:
    """Call the entry function with any arguments. `argc` is not negative."""
    name = cx.semantics.entry
    definition = cx.survey.functions[name]
    mentioned = cx.survey.outline(definition).mentioned

    def supply(places: Sequence[Place]) -> None:
        for node, place in zip(_parameters(definition), places, strict=True):
            if node.name in mentioned or isinstance(place.type, Integer):
                cx.locate(node)
                storage.havoc_parameter(cx, place, node.name or "")
        if name == "main" and len(places) > 1 and isinstance(places[1].type, PointerTo):
            count = storage.to_integer(cx, storage.read(cx, places[0]), types.INT)
            cx.draft.emit(Assume(build.nonneg(count.expr)))

    cx.locate(definition.decl)
    invoke(cx, name, supply)
