"""The start of a run: it sets up the static objects, and calls the entry function."""

from __future__ import annotations

from pycparser import c_ast

from function.frontend.cfg.builder import Function
from function.frontend.cfg.instructions import Contents, Lifetime, Note
from function.frontend.cfg.pointers import moved
from function.frontend.lowering import attributes, calls, declarations, functions, goals, storage
from function.frontend.lowering.context import Callee, Context
from function.frontend.lowering.values import Address, Memory, Number, Value, literal
from function.frontend.types import VOID, ArrayOf, PointerTo
from function.ir import build
from function.ir.expr import TRUE, const
from function.ir.program import Assume, Event, Jump

START = "<start>"
STEADY = "A volatile object changes only when the program writes it."


def lower_program(cx: Context, unit: c_ast.FileAST) -> None:
    """Make the graph `START`, and those of all functions that it can call."""
    cfg, callgraph = cx.cfg, cx.callgraph
    entry = cfg.current
    position = cx.position_of(callgraph.functions[cx.semantics.entry].decl)
    with cx.unevaluated():
        declarations.declare_file(cx, unit)
    goals.prepare(cx)
    first = cfg.current = cfg.block()
    whole = cx.is_whole_program
    for name in callgraph.constructors if whole else ():
        calls.apply(cx, name, ())
    _call_entry(cx)
    for name in callgraph.destructors if whole else ():
        calls.apply(cx, name, ())
    if cx.met_volatile and not cx.follows_volatile:
        cfg.blocks[entry].steps.append(Note(STEADY))
    cfg.functions[START] = Function(START, position, entry, cfg.current, (), None)
    cfg.blocks[cx.startup].terminator = Jump(first)
    goals.finish(cx)


def _call_entry(cx: Context) -> None:
    """With any arguments."""
    name = cx.semantics.entry
    definition = cx.callgraph.functions[name]
    prototypes = cx.callgraph.declarations[name]
    for prototype in prototypes:
        attributes.check(prototype)
    callee = functions.lowered(cx, name)
    used = cx.callgraph.outline(definition).names
    values: list[Value | None] = []
    for node, (text, kind) in zip(functions.parameters(definition), callee.parameters, strict=True):
        cx.locate(node)
        if isinstance(kind, PointerTo) and text not in used:
            values.append(None)
        elif cx.is_whole_program and values and isinstance(kind, PointerTo):
            is_argv = len(values) == 1 and isinstance(kind.target, PointerTo)
            values.append(
                _argv(cx, values[0], kind, text) if is_argv else storage.unknown(cx, kind, text)
            )
        else:
            values.append(value := storage.argument(cx, kind, text, name))
            is_array = "static" in (getattr(node.type, "dim_quals", None) or ())
            if is_array or any(attributes.is_nonnull(p, len(values)) for p in prototypes):
                storage.expect_object(cx, value, f"pass NULL for `{text}`")
        if name == "main" and len(values) == 1 and _has_argv(callee):
            cx.cfg.emit(
                Assume(build.nonneg(values[0].expr) if isinstance(values[0], Number) else TRUE)
            )
    cx.cfg.boundary.arguments = [
        storage.received(*parameter, value)
        for parameter, value in zip(callee.parameters, values, strict=True)
    ]
    position = cx.locate(definition.decl)
    takes_nothing = used.isdisjoint(text for text, _ in callee.parameters)
    if name != "main" or not takes_nothing or cx.cfg.only_refutes:
        cx.cfg.boundary.has_caller = True
        cx.mark(Event.ENTRY, position)
    rest = storage.unknown(cx, cx.model.pointer(VOID), "...") if callee.variadic else None
    calls.invoke(cx, callee, values, rest.pointer if isinstance(rest, Address) else None)


def _has_argv(main: Callee) -> bool:
    return len(main.parameters) > 1 and isinstance(main.parameters[1][1], PointerTo)


def _argv(cx: Context, count: Value | None, kind: PointerTo, name: str) -> Value:
    """`argc` strings, and then NULL."""
    if not isinstance(count, Number):
        return storage.unknown(cx, kind, name)
    last = build.mul(count.expr, const(kind.size))
    size, array = build.add(last, const(kind.size)), ArrayOf(kind.target, None)
    start = storage.allocate(cx, name, size, Lifetime.STATIC, Contents.ARGUMENTS, array)
    storage.write(cx, Memory(moved(start, last), kind.target), literal(0))
    return Address(start, kind)
