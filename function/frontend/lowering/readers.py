"""Input through a callback, in the flat model: the hypothesis that it comes to an end.

A ghost variable counts the calls that are left. After them the callback gives the value that marks
the end, and does nothing else.
"""

from __future__ import annotations

from collections.abc import Sequence

from pycparser import c_ast

from function.frontend import types
from function.frontend.lowering import calls, elsewhere, storage
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Address, Value, literal
from function.ir import build
from function.ir.expr import Bounds, const
from function.ir.program import Assign, Jump, Symbol

_CALLS = Bounds(0, 1 << 63)


def call(cx: Context, node: c_ast.Node, callee: Value, values: Sequence[Value], end: int) -> Value:
    """A call through the pointer `node`, whose value is `callee`."""
    cfg, name = cx.cfg, _name(cx, node)
    kind = callee.type.target if isinstance(callee, Address) else None
    if name is None or not isinstance(kind, types.Signature) or not _reads(kind, end):
        return calls.indirect(cx, callee, values)
    sentence = f"the input is finite: from some call on, {name} returns {end} and writes nothing"
    if name not in cx.calls_left:
        cx.calls_left[name] = cfg.variable("%left", Symbol(f"calls of {name} left", _CALLS))
        cfg.shared.add(cx.calls_left[name])
    left, result = cx.calls_left[name], storage.temporary(cx, kind.result)
    ended, goes_on, after = cfg.block(), cfg.block(), cfg.block()
    cfg.branch(build.and_(cfg.hypothesis(sentence, in_hangs=1), build.zero(left)), ended, goes_on)
    storage.write(cx, result, literal(end))
    cfg.close(Jump(after), goes_on)
    cfg.emit(Assign(left, build.ite(build.zero(left), left, build.sub(left, const(1)))))
    storage.write(cx, result, calls.indirect(cx, callee, values))
    cfg.enter(after)
    return storage.read(cx, result)


def _name(cx: Context, node: c_ast.Node) -> str | None:
    """A member's name means the same everywhere, but a variable's needs its function."""
    while isinstance(node, c_ast.UnaryOp) and node.op == "*":
        node = node.expr
    if isinstance(node, c_ast.StructRef):
        return f"`{node.field.name}`"
    function = elsewhere.as_written(cx.frame.function or "")
    where = "" if cx.frame.function == cx.semantics.entry else f" in `{function}()`"
    return f"`{node.name}`{where}" if isinstance(node, c_ast.ID) else None


def _reads(kind: types.Signature, end: int) -> bool:
    """Whether it may be like `fread` or `getc`. That an allocator fails would say nothing."""
    if end:
        return kind.result == types.INT and len(kind.parameters or ()) <= 1
    if isinstance(kind.result, types.PointerTo):
        return kind.result.target != types.VOID
    return isinstance(kind.result, types.Integer)
