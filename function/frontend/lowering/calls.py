"""Calls: of the file's functions, through pointers, and of functions without a body."""

from __future__ import annotations

from collections.abc import Sequence

from pycparser import c_ast

from function.frontend import types
from function.frontend.cfg.instructions import Compare, Invoke
from function.frontend.cfg.pointers import Pointer, same_address
from function.frontend.lowering import (
    conditions,
    declarations,
    elsewhere,
    expressions,
    float_builtins,
    floating,
    functions,
    goals,
    inputs,
    longjmp,
    storage,
    unknown_code,
    variadic,
)
from function.frontend.lowering.callgraph import NONDET_PREFIXES, arguments, callee_name
from function.frontend.lowering.context import Callee, Context
from function.frontend.lowering.scopes import Cleanup, External
from function.frontend.lowering.values import (
    Address,
    Aggregate,
    Memory,
    Nothing,
    Number,
    Place,
    Real,
    Value,
)
from function.frontend.types import Integer, PointerTo, Signature, Type
from function.ir.expr import FALSE, Expr, Var
from function.ir.program import Assume, Jump, Undefined


def call(cx: Context, node: c_ast.FuncCall) -> Value:
    position = cx.locate(node)
    name = direct_callee(cx, node)
    nodes = arguments(node)
    if name in cx.callgraph.functions and name not in cx.elsewhere:
        callee = functions.lowered(cx, name)
        values = expressions.operands(cx, nodes[::-1])[::-1]
        _name_inputs(cx, callee, nodes, values)
        cx.position = position
        return invoke(cx, callee, values)
    if name and (name in longjmp.SETTERS or name in longjmp.JUMPERS or name in cx.elsewhere):
        values = expressions.operands(cx, nodes[::-1])[::-1]
        cx.position = position
        return apply(cx, name, values)
    if name is not None:
        return float_builtins.call(cx, name, nodes) or cx.library.call(cx, name, node)
    pointer, *values = expressions.operands(cx, [node.name, *reversed(nodes)])
    cx.position = position
    if cx.end_of_input is not None:
        from function.frontend.lowering import readers

        return readers.call(cx, node.name, pointer, values[::-1], cx.end_of_input)
    return indirect(cx, pointer, values[::-1])


def direct_callee(cx: Context, node: c_ast.FuncCall) -> str | None:
    name = callee_name(node)
    meaning = None if name is None else cx.scope.meaning(name)
    if name is None or meaning is None:
        return name
    is_function = isinstance(meaning, External) and isinstance(signature(cx, name), Signature)
    return cx.callgraph.resolved(name) if is_function else None


def signature(cx: Context, name: str) -> Type:
    return declarations.external_type(cx, name) or Signature(types.INT, None)


def result_type(cx: Context, name: str) -> Type:
    kind = declarations.external_type(cx, name)
    if isinstance(kind, Signature):
        return kind.result
    if name.startswith(NONDET_PREFIXES):
        return inputs.nondet_type(cx, name)
    return types.INT


def _name_inputs(
    cx: Context, callee: Callee, nodes: Sequence[c_ast.Node], values: Sequence[Value]
) -> None:
    """An input that is passed straight on is shown by the name of the parameter."""
    for (name, kind), node, value in zip(callee.parameters, nodes, values, strict=False):
        if cx.callgraph.is_input(node) and value.type == kind and isinstance(value[0], Var):
            symbols = cx.cfg.symbols
            symbols[value[0]] = symbols[value[0]]._replace(text=name, function=callee.name)


def clean_up(cx: Context, cleanup: Cleanup) -> None:
    assert isinstance(cleanup.place, Memory)
    cx.locate(cleanup.node)
    address = Address(cleanup.place.pointer, cx.model.pointer(cleanup.place.type))
    apply(cx, cleanup.function, [address])


def apply(cx: Context, name: str, values: Sequence[Value]) -> Value:
    name = cx.callgraph.resolved(name)
    if name in cx.elsewhere:
        return elsewhere.call(cx, name, values)
    if name in cx.callgraph.functions:
        return invoke(cx, functions.lowered(cx, name), values)
    return longjmp.call(cx, name, values) or cx.library.apply(cx, name, values)


def invoke(
    cx: Context, callee: Callee, values: Sequence[Value | None], rest: Pointer | None = None
) -> Value:
    """Call a function that has a graph. None stands for an argument that it never uses.

    `rest` points to the variadic arguments, if they are not among `values`.
    """
    position, count = cx.position, len(callee.parameters)
    if declarations.is_weak(cx, callee.name) and callee.name != cx.semantics.entry:
        cx.cfg.assume_that(f"No other file replaces the weak function {callee.name}.")
    missing = [kind for _, kind in callee.parameters[len(values) :]]
    given = [*values[:count], *(storage.unknown(cx, k, "a missing argument") for k in missing)]
    passed = [
        None if value is None else _passed(cx, storage.convert(cx, value, kind))
        for value, (_, kind) in zip(given, callee.parameters, strict=True)
    ]
    if callee.variadic:
        passed.append(rest or variadic.pack(cx, [value for value in values[count:] if value]))
    result = functions.carrier(cx, callee.result, f"{callee.name.split('#')[0].strip('<>')}()")
    observer = goals.observer(cx)
    cx.cfg.emit(Invoke(callee.name, tuple(passed), result.storage, position, observer))
    cx.reads += callee.reads
    cx.writes += callee.writes
    longjmp.after_call(cx, callee.name)
    if not isinstance(callee.result, types.Record):
        return storage.read(cx, result)
    copy = storage.temporary(cx, callee.result)
    functions.unload(cx, result, copy)
    return storage.read(cx, copy)


def _passed(cx: Context, value: Value) -> Expr | Pointer | None:
    if isinstance(value, Aggregate):  # a copy, so that the callee need not see the original
        value = storage.frozen(cx, value)
    if isinstance(value, Address | Aggregate):
        return value.pointer
    if isinstance(value, Real):
        return floating.code_of(value, cx.model)
    return value.expr if isinstance(value, Number) else None


def indirect(cx: Context, callee: Value, values: Sequence[Value]) -> Value:
    """One case for each function of a fitting type whose address is taken."""
    if not (isinstance(callee, Address) and isinstance(callee.type.target, Signature)):
        raise cx.error("what is called is not a function")
    if cx.is_flat:
        return elsewhere.indirect(cx, callee, callee.type.target, values)
    cx.calls_indirectly = True
    cfg, kind, position = cx.cfg, callee.type.target.result, cx.position
    result, after = storage.temporary(cx, kind), cfg.block()
    for name in dict.fromkeys(map(cx.callgraph.resolved, cx.callgraph.pointed_to)):
        target = declarations.external_type(cx, name)
        is_remote = name in cx.callgraph.stored_earlier
        if isinstance(target, Signature) and (
            not is_remote or _is_like(target, callee.type.target)
        ):
            code = declarations.external(cx, name)
            assert isinstance(code, Memory)
            cfg.emit(Compare(callee.pointer, code.pointer))
            chosen = conditions.Test(same_address(callee.pointer, code.pointer), [], [])
            _, other = conditions.split(cx, chosen)
            cx.position = position
            if _accepts(target, values):
                _deliver(cx, result, apply(cx, name, values))
            else:
                cfg.assume_that("Each function is called with arguments that fit it.")
                cfg.emit(Assume(FALSE, Undefined(position, f"call `{name}` with unfit arguments")))
            cfg.close(Jump(after), other)
    if cfg.only_refutes:
        _deliver(cx, result, elsewhere.stub(cx, callee, kind))
    else:
        unknown_code.run(cx, "a call through an unknown pointer", values, callee.pointer)
        _deliver(cx, result, Nothing())
    cfg.enter(after)
    return storage.read(cx, result)


def _is_like(one: Signature, other: Signature) -> bool:
    shapes = {elsewhere.shape(one), elsewhere.shape(other)}
    return len(shapes) == 1 or elsewhere.ANY_SHAPE in shapes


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
