"""The start of a run: it sets up the static objects, and calls the entry function."""

from __future__ import annotations

from pycparser import c_ast

from function.frontend.cfg.builder import Function
from function.frontend.cfg.instructions import Note
from function.frontend.lowering import calls, declarations, functions, goals, storage
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Number
from function.frontend.types import PointerTo
from function.ir import build
from function.ir.program import Assume, Jump

START = "<start>"
_VOLATILE = "A volatile object changes only when the program writes it."


def lower_program(cx: Context, unit: c_ast.FileAST) -> None:
    """Make the graph `START`, and those of all functions that it can call."""
    cfg, callgraph = cx.cfg, cx.callgraph
    entry = cfg.current
    position = cx.position_of(callgraph.functions[cx.semantics.entry].decl)
    with cx.unevaluated():
        declarations.declare_file(cx, unit)
    goals.prepare(cx)
    first = cfg.current = cfg.block()
    whole = cx.semantics.entry == "main"
    for name in callgraph.constructors if whole else ():
        calls.apply(cx, name, ())
    _call_entry(cx)
    for name in callgraph.destructors if whole else ():
        calls.apply(cx, name, ())
    if cx.met_volatile:
        cfg.blocks[entry].steps.append(Note(_VOLATILE))
    cfg.functions[START] = Function(START, position, entry, cfg.current, (), None)
    cfg.blocks[cx.startup].terminator = Jump(first)
    goals.finish(cx)


def _call_entry(cx: Context) -> None:
    """With any arguments. `argc` is not negative."""
    name = cx.semantics.entry
    definition = cx.callgraph.functions[name]
    callee = functions.lowered(cx, name)
    used = cx.callgraph.outline(definition).names
    values = []
    for node, (text, kind) in zip(functions.parameters(definition), callee.parameters, strict=True):
        cx.locate(node)
        unused = isinstance(kind, PointerTo) and text not in used
        values.append(None if unused else storage.argument(cx, kind, text, name))
    if name == "main" and len(values) > 1 and isinstance(values[0], Number):
        cx.cfg.emit(Assume(build.nonneg(values[0].expr)))
    cx.locate(definition.decl)
    calls.invoke(cx, callee, values)
