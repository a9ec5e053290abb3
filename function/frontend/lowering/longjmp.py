"""`setjmp` and `longjmp`, as exceptions.

A `setjmp` puts a token into its buffer and keeps a copy. A `longjmp` puts the buffer's token in
flight and returns early. So does each caller, until one has a `setjmp` that keeps this token.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from pycparser import c_ast

from function.frontend import types
from function.frontend.cfg.builder import TEMPORARY
from function.frontend.lowering import storage
from function.frontend.lowering.callgraph import CallGraph, arguments, callee_name
from function.frontend.lowering.context import Context, Landing
from function.frontend.lowering.values import (
    Address,
    Memory,
    Nothing,
    Number,
    Register,
    Value,
    literal,
)
from function.ir import build
from function.ir.expr import FALSE, Bounds, Expr, Var, const
from function.ir.program import Assign, Assume, Branch, Event, Jump, Leave, Mark, Symbol, Undefined
from function.tuples import NamedTuple

SETTERS = frozenset(("setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp", "__builtin_setjmp"))
JUMPERS = frozenset(("longjmp", "_longjmp", "siglongjmp", "__longjmp_chk", "__builtin_longjmp"))
_LOCALS = (
    "After a longjmp, local variables have their latest values, also if they are not volatile."
)
_LEAVES = "A longjmp to a buffer that the caller has set leaves the function."
_ARMED = "Each longjmp goes to a setjmp whose function is still running."


class _Flight(NamedTuple):
    """The variables that all functions share."""

    is_on: Var
    token: Var
    value: Var


def _flight(cx: Context) -> _Flight:
    if not cx.flight:
        for text in ("a longjmp is under way", "the target of longjmp", "the value of longjmp"):
            cx.flight += (cx.cfg.variable("%longjmp", Symbol(f"<{text}>")),)
            with cx.at_startup():
                cx.cfg.emit(Assign(cx.flight[-1], const(0)))
        cx.cfg.shared.update(cx.flight)
    return _Flight(*cx.flight)


def call(cx: Context, name: str, values: Sequence[Value]) -> Value | None:
    """None if this is no call of `setjmp`, `longjmp` or their kin."""
    if not values or not isinstance(values[0], Address):
        return None
    cell = Memory(values[0].pointer._replace(window=None), cx.model.long)
    if name in SETTERS:
        return _set(cx, cell)
    if name not in JUMPERS or len(values) != 2:
        return None
    value = storage.to_integer(cx, values[1], types.INT).expr
    token = storage.to_integer(cx, storage.read(cx, cell), cx.model.long).expr
    _throw(cx, token, build.ite(build.zero(value), const(1), value))
    return Nothing()


def _set(cx: Context, cell: Memory) -> Value:
    """The token is inexact where an input could forge it, or two calls need different ones."""
    cfg, frame = cx.cfg, cx.frame
    cx.setjmps += 1
    token = literal(2 * cx.setjmps)
    if not cx.is_whole_program or _may_recur(cx.callgraph, frame.function):
        choices = Bounds(2 * cx.setjmps, 2 * cx.setjmps + 1)
        token = storage.unknown_between(cx, types.INT, choices, "what setjmp saves")
    storage.write(cx, cell, token)
    kept = cfg.variable("%setjmp", Symbol(f"<what setjmp saved at {cx.position.shown}>"))
    result = cfg.variable(TEMPORARY, Symbol("setjmp()", cx.model.bounds(types.INT), frame.function))
    cfg.emit(Assign(kept, token.expr))
    cfg.emit(Assign(result, const(0)))
    cfg.enter(cfg.block())
    frame.landings.append(Landing(cx.spot(cfg.current), kept, result, cx.position))
    cfg.enter(cfg.block())
    return Number(result, types.INT, cx.model.bounds(types.INT))


def _may_recur(callgraph: CallGraph, name: str) -> bool:
    """A function whose address is taken counts as called from everywhere."""
    pending = [*callgraph.pointed_to, *callgraph.outline(callgraph.functions[name]).names]
    seen = set()
    for other in pending:
        if other and (other := callgraph.resolved(other)) not in seen:
            seen.add(other)
            if other in callgraph.functions:
                pending += callgraph.outline(callgraph.functions[other]).names
    return name in seen


def _throw(cx: Context, token: Expr, value: Expr) -> None:
    for variable, part in zip(_flight(cx), (const(1), token, value), strict=True):
        cx.cfg.emit(Assign(variable, part))
    cx.writes += 1
    _unwind(cx)


def _unwind(cx: Context) -> None:
    """End the current block with a jump in flight."""
    cfg = cx.cfg
    if cx.frame.exit is not None:
        cx.frame.throws.append(cfg.current)
    elif cx.is_whole_program:
        cfg.assume_that(_ARMED)
        cfg.emit(Assume(FALSE, Undefined(cx.position, "longjmp to no running function")))
    else:
        cfg.assume_that(_LEAVES)
    cfg.close(Leave.STOP)


def after_call(cx: Context, callee: str) -> None:
    """Of a function that is still being lowered, it is not yet known whether it may jump."""
    is_open = callee not in cx.cfg.functions
    if callee in cx.jumping or (is_open and _is_mentioned(cx, JUMPERS | SETTERS)):
        cfg, is_on, after = cx.cfg, _flight(cx).is_on, cx.cfg.block()
        cfg.branch(build.ge(is_on, const(1)), cfg.block(), after)
        _unwind(cx)
        cfg.current = after
        cfg.emit(Assign(is_on, const(0)))  # for the propagation of constants


def after_unknown_code(cx: Context, what: str) -> None:
    """It may jump to any buffer, unless none can have come to it."""
    if cx.shares_buffers is None:
        is_set = _is_mentioned(cx, SETTERS)
        cx.shares_buffers = is_set and (cx.is_flat or _shares_buffers(cx.callgraph))
    if cx.shares_buffers:
        cfg, after = cx.cfg, cx.cfg.block()
        token, value = (
            storage.unknown_between(cx, types.INT, types.INT.range, f"a longjmp in {what}").expr
            for _ in range(2)
        )
        cfg.branch(build.not_(build.zero(value)), cfg.block(), after)
        _throw(cx, token, value)
        cfg.current = after


def _reached(callgraph: CallGraph) -> list[c_ast.FuncDef]:
    return [callgraph.functions[name] for name in callgraph.reached if name in callgraph.functions]


def _is_mentioned(cx: Context, names: frozenset[str]) -> bool:
    graph = cx.callgraph
    called = (name for node in _reached(graph) for name in graph.outline(node).calls if name)
    return not names.isdisjoint(map(graph.resolved, (*graph.pointed_to, *called)))


def _shares_buffers(callgraph: CallGraph) -> bool:
    """A buffer is private if it is a local or static array that only these functions are given."""
    buffers: set[str | None] = set()
    shared: set[str | None] = {None}
    stack: list[c_ast.Node] = [*callgraph.functions.values()]
    for name, nodes in callgraph.declarations.items():
        stack += nodes
        shared.update(name for node in nodes if "static" not in node.storage)
    while stack:
        node = stack.pop()
        children: Iterable[c_ast.Node] = node
        if isinstance(node, c_ast.ID):
            shared.add(node.name)
        elif isinstance(node, c_ast.ParamList):
            shared.update(getattr(parameter, "name", None) for parameter in node.params)
        elif isinstance(node, c_ast.Decl) and (node.init or "extern" in node.storage):
            shared.add(node.name)
        elif isinstance(node, c_ast.FuncCall) and callee_name(node) in SETTERS | JUMPERS:
            given = arguments(node)
            is_named = bool(given) and isinstance(given[0], c_ast.ID)
            if callee_name(node) in SETTERS:
                buffers.add(given[0].name if is_named else None)
            children = given[is_named:]
        stack += children
    return not buffers.isdisjoint(shared)


def connect(cx: Context, entry: int) -> None:
    """Once the function's other jumps are linked: lead each throw to a `setjmp`, or out."""
    cfg, frame = cx.cfg, cx.frame
    if not frame.throws or frame.exit is None:
        return
    armed = {block for landing in frame.landings for block in cfg.reachable(landing.spot.block)}
    dispatch, leave = cfg.block(), cfg.block()
    for block in frame.throws:
        cfg.blocks[block].terminator = Jump(dispatch if block in armed else leave)
    cfg.current, flight, arrivals = dispatch, _flight(cx), []
    value = Number(flight.value, types.INT, None)
    for spot, kept, result, _ in frame.landings:
        cfg.blocks[entry].steps.insert(0, Assign(kept, const(0)))
        other = cfg.block()
        is_mine = build.and_(build.eq(flight.token, kept), build.ge(kept, const(1)))
        cfg.branch(is_mine, cfg.block(), other)
        cfg.assume_that(_LOCALS)
        cfg.emit(Assign(flight.is_on, const(0)))
        cfg.emit(Assign(result, storage.to_integer(cx, value, types.INT).expr))
        arrivals.append(cfg.current)
        cfg.close(Jump(_handler(cx, spot.block, result)), other)
    cfg.enter(leave)
    if isinstance(frame.result, Register):
        storage.write(cx, frame.result, literal(0))  # no caller reads it
    cfg.close(Jump(frame.exit.block))
    for landing, arrival in zip(frame.landings, arrivals, strict=True):
        if dispatch in cfg.reachable(arrival):
            _close_loop(cx, landing, arrival)


def _handler(cx: Context, landing: int, result: Var) -> int:
    """Where a result other than 0 leads. Going there at once keeps an error exit out of loops."""
    [following] = cx.cfg.blocks[landing].successors
    block, is_zero = cx.cfg.blocks[following], build.zero(result)
    if isinstance(end := block.terminator, Branch) and not block.steps:
        if end.condition is is_zero:
            return end.otherwise
        if end.condition is build.not_(is_zero):
            return end.then
    return landing


def _close_loop(cx: Context, landing: Landing, arrival: int) -> None:
    """The handler may jump again. Such a loop is shown at the `setjmp`."""
    spot, blocks = landing.spot, cx.cfg.blocks
    blocks[arrival].terminator = Jump(spot.block)
    blocks[spot.block].steps.append(Mark(Event.LOOP, landing.position, cx.frame.function))
    for scope, count in spot.scope.declared(spot.declared).items():
        later = [place for place, _ in scope.variables[count:] if isinstance(place, Memory)]
        cx.cfg.declared_again.update(place.pointer.base for place in later)
