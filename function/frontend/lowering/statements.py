"""Statements, and the bodies of functions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from pycparser import c_ast

from function.frontend.lowering import (
    arithmetic,
    calls,
    conditions,
    declarations,
    expressions,
    goals,
    labels,
    longjmp,
    storage,
)
from function.frontend.lowering.context import Context
from function.frontend.lowering.scopes import Cleanup, Spot
from function.frontend.lowering.values import Memory, Nothing, Number, Register, Value
from function.frontend.syntax.nodes import Assembly, ComputedGoto, LocalLabels
from function.ir import build
from function.ir.expr import Bounds, const
from function.ir.program import Event, Jump, Origin, Position


def statement(cx: Context, node: c_ast.Node | None) -> None:
    if node is None:
        return
    position = cx.locate(node)
    lower = _STATEMENTS.get(type(node))
    if lower is not None:
        lower(cx, node)
        return
    cx.mark(Event.STEP, position)
    expressions.discard(cx, node)
    goals.observe(cx)


def body(cx: Context, definition: c_ast.FuncDef) -> None:
    """Lower a function's statements in the current frame, whose parameters are in scope."""
    frame, cfg = cx.frame, cx.cfg
    entry, frame.exit = cfg.current, cx.spot(cfg.block())
    goals.observe(cx)
    statement(cx, definition.body)
    if isinstance(frame.result, Register):
        storage.havoc(cx, frame.result, Origin.UNINITIALISED, f"{frame.function}()")
    _close_scope(cx)
    for label, position in frame.label_uses.items():
        if label not in frame.labels:
            cx.position = position
            raise cx.error(f"the label '{label.name}' is not defined")
    cfg.enter(frame.exit.block)
    for source, label in (*frame.gotos, *labels.computed_jumps(cx)):
        _link(cx, source, frame.labels[label])
    for source, target in frame.dispatches:
        _link(cx, source, target)
    longjmp.connect(cx, entry)
    cfg.current = frame.exit.block


def _link(cx: Context, source: Spot, target: Spot) -> None:
    """Finish a jump. A variable whose declaration it skips holds anything from where its scope
    is entered: here, or at the top of a scope that both ends are in."""
    cfg = cx.cfg
    if source.scope is not target.scope or source.declared != target.declared:
        before = source.scope.declared(source.declared)
        for scope, count in target.scope.declared(target.declared).items():
            inside = scope in before
            for place, _ in scope.variables[count : before.get(scope, 0)]:
                if isinstance(place, Memory):
                    cx.cfg.declared_again.add(place.pointer.base)
            cfg.current = scope.prologue if inside else source.block
            for index in range(before[scope], count) if inside else range(len(scope.variables)):
                if not inside or index not in scope.skipped:
                    declarations.skip(cx, *scope.variables[index])
                if inside:
                    scope.skipped.add(index)
    cfg.current = source.block
    _leave(cx, source.cleanups, target)


def _leave(cx: Context, cleanups: Sequence[Cleanup], target: Spot) -> None:
    for cleanup in reversed(cleanups):
        if cleanup not in target.cleanups:
            calls.clean_up(cx, cleanup)
    cx.cfg.close(Jump(target.block))


@contextmanager
def _scope(cx: Context) -> Iterator[None]:
    frame = cx.frame
    outer = frame.cleanups
    with cx.nested_scope():
        cx.scope.prologue = cx.cfg.block()
        cx.cfg.enter(cx.scope.prologue)
        cx.cfg.enter(cx.cfg.block())
        yield
        _close_scope(cx)
        for cleanup in reversed(frame.cleanups[len(outer) :]):
            calls.clean_up(cx, cleanup)
    frame.cleanups = outer


def _close_scope(cx: Context) -> None:
    end = Position(cx.frame.last_line + 1, 0)
    for place, node in cx.scope.variables:
        declarations.set_scope(cx, place, cx.position_of(node), end)


def _compound(cx: Context, node: c_ast.Compound) -> None:
    with _scope(cx):
        for item in node.block_items or ():
            statement(cx, item)


def block_value(cx: Context, node: c_ast.Compound) -> Value:
    """A statement expression of GNU C."""
    *items, last = node.block_items or [c_ast.EmptyStatement()]
    while isinstance(last, c_ast.Label):
        items.append(c_ast.Label(last.name, None, last.coord))
        last = last.stmt
    with _scope(cx):
        for item in items:
            statement(cx, item)
        if type(last) in _STATEMENTS and type(last) is not c_ast.Compound:  # it may be another
            statement(cx, last)
            return Nothing()
        return storage.frozen(cx, expressions.value(cx, last))


def _declaration(cx: Context, node: c_ast.Decl | c_ast.Typedef) -> None:
    declarations.declare_local(cx, node)
    if "static" in node.storage and node.init is not None:
        labels.note_addresses(cx, node.init)
    goals.observe(cx)


def _declaration_list(cx: Context, node: c_ast.DeclList) -> None:
    for item in node.decls:
        statement(cx, item)


def _observe_after(cx: Context, expression: c_ast.Node | None) -> None:
    if cx.goal is not None and expression is not None and cx.callgraph.has_effects(expression):
        goals.observe(cx)


def _decide(cx: Context, condition: c_ast.Node | None, keyword: Position) -> int:
    """Go on where the condition holds, and return the open block where it fails."""
    cfg = cx.cfg
    if condition is None:
        cx.mark(Event.STEP, keyword)
        cx.mark(Event.THEN, keyword)
        return cfg.block()
    cx.mark(Event.STEP, cx.locate(condition))
    then, otherwise = conditions.split(cx, conditions.test(cx, condition))
    ends = []
    for event, block in ((Event.ELSE, otherwise), (Event.THEN, then)):
        cfg.current = block
        cx.mark(event, keyword)
        _observe_after(cx, condition)
        ends.append(cfg.current)
    return ends[0]


def _if(cx: Context, node: c_ast.Node) -> None:
    cfg = cx.cfg
    after = cfg.block()
    while isinstance(node, c_ast.If):
        otherwise = _decide(cx, node.cond, cx.locate(node))
        statement(cx, node.iftrue)
        cfg.close(Jump(after), otherwise)
        node = node.iffalse
    statement(cx, node)
    cfg.enter(after)


def _loop(cx: Context, node: c_ast.While | c_ast.DoWhile | c_ast.For, keyword: Position) -> None:
    cfg, frame = cx.cfg, cx.frame
    head, again, after = cfg.block(), cfg.block(), cfg.block()
    outer = frame.break_to, frame.continue_to
    cfg.enter(head)
    cx.heads.setdefault(node, []).append(head)
    cx.mark(Event.LOOP, keyword)
    goals.observe(cx)
    frame.loops += 1
    if not isinstance(node, c_ast.DoWhile):
        cfg.blocks[_decide(cx, node.cond, keyword)].terminator = Jump(after)
    frame.break_to, frame.continue_to = cx.spot(after), cx.spot(again)
    statement(cx, node.stmt)
    frame.break_to, frame.continue_to = outer
    cfg.enter(again)
    if isinstance(node, c_ast.DoWhile):
        cfg.blocks[_decide(cx, node.cond, keyword)].terminator = Jump(after)
    elif isinstance(node, c_ast.For):
        statement(cx, node.next)
    frame.loops -= 1
    cfg.close(Jump(head), after)


def _while(cx: Context, node: c_ast.While | c_ast.DoWhile) -> None:
    _loop(cx, node, cx.position)


def _for(cx: Context, node: c_ast.For) -> None:
    keyword = cx.position
    with _scope(cx):
        statement(cx, node.init)
        _loop(cx, node, keyword)


def _switch(cx: Context, node: c_ast.Switch) -> None:
    cfg, frame = cx.cfg, cx.frame
    cx.mark(Event.STEP, cx.position)
    subject = expressions.value(cx, node.cond)
    if not isinstance(subject, Number):
        raise cx.error("a switch needs an integer")
    subject = arithmetic.promote(cx, subject)
    _observe_after(cx, node.cond)
    dispatch, after = cx.spot(cfg.current), cx.spot(cfg.block())
    outer = frame.break_to, frame.cases
    cases: list[tuple[Bounds | None, Spot]] = []
    frame.break_to, frame.cases = after, cases
    cfg.current = cfg.block()
    statement(cx, node.stmt)
    frame.break_to, frame.cases = outer
    cfg.close(Jump(after.block), dispatch.block)
    default = after
    for keys, target in cases:
        if keys is None:
            default = target
            continue
        low, high = (build.wrap(const(end), *subject.type.range) for end in keys)
        inside = build.and_(build.le(low, subject.expr), build.le(subject.expr, high))
        taken, rest = cfg.block(), cfg.block()
        cfg.branch(build.eq(subject.expr, low) if low is high else inside, taken, rest)
        frame.dispatches.append((dispatch._replace(block=taken), target))
        cfg.current = rest
    frame.dispatches.append((dispatch._replace(block=cfg.current), default))
    cfg.current = after.block


def _case(cx: Context, node: c_ast.Case | c_ast.Default) -> None:
    if cx.frame.cases is None:
        raise cx.error("a case label is outside every switch")
    keys = expressions.span(cx, node.expr) if isinstance(node, c_ast.Case) else None
    cx.cfg.enter(cx.cfg.block())
    cx.frame.cases.append((keys, cx.spot(cx.cfg.current)))
    for item in node.stmts or ():
        statement(cx, item)


def _label(cx: Context, node: c_ast.Label) -> None:
    label = labels.named(cx, node.name)
    if label in cx.frame.labels:
        raise cx.error(f"the label '{node.name}' is defined twice")
    cx.cfg.enter(cx.cfg.block())
    cx.frame.labels[label] = cx.spot(cx.cfg.current)
    cx.heads.setdefault(node, []).append(cx.cfg.current)
    cx.mark(Event.LABEL, cx.position, node.name)
    goals.observe(cx, node.name)
    statement(cx, node.stmt)


def _goto(cx: Context, node: c_ast.Goto) -> None:
    source = cx.cfg.block()
    cx.cfg.close(Jump(source))
    cx.frame.gotos.append((cx.spot(source), labels.used(cx, node.name)))


def _computed_goto(cx: Context, node: ComputedGoto) -> None:
    cx.mark(Event.STEP, cx.position)
    labels.computed_goto(cx, node)


def _assembly(cx: Context, node: Assembly) -> None:
    from function.frontend.lowering import assembly

    cx.mark(Event.STEP, cx.position)
    assembly.statement(cx, node)
    goals.observe(cx)


def _break(cx: Context, node: c_ast.Break | c_ast.Continue) -> None:
    target = cx.frame.break_to if isinstance(node, c_ast.Break) else cx.frame.continue_to
    if target is None:
        raise cx.error(f"'{type(node).__name__.lower()}' is outside every loop")
    _leave(cx, cx.frame.cleanups, target)


def _return(cx: Context, node: c_ast.Return) -> None:
    frame = cx.frame
    if node.expr is not None and frame.result is not None:
        expressions.store(cx, frame.result, node.expr)
    elif node.expr is not None:
        expressions.discard(cx, node.expr)
    elif isinstance(frame.result, Register):
        storage.havoc(cx, frame.result, Origin.UNINITIALISED, f"{frame.function}()")
    _observe_after(cx, node.expr)
    assert frame.exit is not None
    _leave(cx, frame.cleanups, frame.exit)


def _nothing(cx: Context, node: c_ast.Node) -> None:
    """Statements without an effect."""


_STATEMENTS: dict[type, Callable[[Context, Any], None]] = {
    c_ast.Compound: _compound,
    c_ast.Decl: _declaration,
    c_ast.Typedef: _declaration,
    c_ast.DeclList: _declaration_list,
    c_ast.If: _if,
    c_ast.While: _while,
    c_ast.DoWhile: _while,
    c_ast.For: _for,
    c_ast.Switch: _switch,
    c_ast.Case: _case,
    c_ast.Default: _case,
    c_ast.Label: _label,
    c_ast.Goto: _goto,
    ComputedGoto: _computed_goto,
    LocalLabels: lambda cx, node: labels.declare(cx, node),
    Assembly: _assembly,
    c_ast.Break: _break,
    c_ast.Continue: _break,
    c_ast.Return: _return,
    c_ast.EmptyStatement: _nothing,
    c_ast.Pragma: _nothing,
    c_ast.StaticAssert: _nothing,
}
