"""Marks the states that a guarantee or recurrence property waits for."""

from __future__ import annotations

from pycparser import c_ast

from function.errors import InputError
from function.frontend.cfg.instructions import Observe
from function.frontend.lowering import conditions, expressions, functions, storage
from function.frontend.lowering.context import Context, Frame
from function.frontend.lowering.scopes import Meaning, Scope
from function.frontend.syntax.parse import parse_expression
from function.frontend.types import ArrayOf
from function.ir.expr import FALSE, Const
from function.ir.program import GOAL_LABEL, Event, Jump


def _text(cx: Context) -> str | None:
    semantics = cx.semantics
    return semantics.recurrence if semantics.guarantee is None else semantics.guarantee


def prepare(cx: Context) -> None:
    text = _text(cx)
    if text is None:
        return
    functions = cx.callgraph.functions.values()
    if any(text.strip() in cx.callgraph.outline(function).labels for function in functions):
        cx.goal, cx.goal_was_seen = text.strip(), True
        return
    cx.goal = parse_expression(text)
    if not _is_total(cx.goal) or cx.callgraph.has_effects(cx.goal):
        cause = "has an effect, follows a pointer, or indexes, divides or shifts by a variable"
        raise InputError(f"the property '{text}' {cause}")
    linked = [name for name in _names(cx.goal) if name in cx.callgraph.declarations]
    cx.callgraph.reached.update(dict.fromkeys(linked))  # unknown code may write them


def _is_total(node: c_ast.Node) -> bool:
    """Whether the expression has a value in every state."""
    if isinstance(node, c_ast.BinaryOp) and node.op in ("/", "%", "<<", ">>"):
        return isinstance(node.right, c_ast.Constant) and _is_total(node.left)
    if isinstance(node, c_ast.ArrayRef):
        return isinstance(node.subscript, c_ast.Constant) and _is_total(node.name)
    follows = getattr(node, "type", None) == "->" or (
        isinstance(node, c_ast.UnaryOp) and node.op == "*"
    )
    return not follows and not isinstance(node, c_ast.FuncCall) and all(map(_is_total, node))


def _require_defined(cx: Context, node: c_ast.Node) -> None:
    """A run in which the property has no value would be discarded, and so count as a success."""
    allowed = True
    if isinstance(node, c_ast.ArrayRef):
        kind = expressions.type_of(cx, node.name)
        length = kind.length if isinstance(kind, ArrayOf) else None
        index = expressions.constant(cx, node.subscript)
        allowed = isinstance(length, Const) and 0 <= index < length.value
    elif isinstance(node, c_ast.BinaryOp) and node.op in ("/", "%"):
        with cx.unevaluated():
            allowed = storage.truth(cx, expressions.value(cx, node.right)) is not FALSE
    if not allowed:
        cause = "divides by zero, or indexes beyond the fixed length of an array"
        raise InputError(f"the property '{_text(cx)}' {cause}", cx.path)
    for child in node:
        _require_defined(cx, child)


def _names(node: c_ast.Node) -> list[str]:
    if isinstance(node, c_ast.ID):
        return [node.name]
    children = [node.name] if isinstance(node, c_ast.StructRef) else node
    return [name for child in children for name in _names(child)]


def observe(cx: Context, label: str | None = None) -> None:
    """Mark this point if the goal holds."""
    goal = cx.goal
    if goal is None or cx.frame.call_site is not None:
        return
    if isinstance(goal, str):
        if goal == label:
            cx.mark(Event.LABEL, cx.position, GOAL_LABEL)
    elif cx.frame.function == cx.semantics.entry or not _is_local(cx, goal):
        _test(cx, goal)
    else:
        cx.cfg.emit(Observe())


def observer(cx: Context) -> tuple[int, int] | None:
    """For a call in the entry function, the blocks that test the goal while the callee runs."""
    goal = cx.goal
    if not isinstance(goal, c_ast.Node) or cx.frame.function != cx.semantics.entry:
        return None
    if cx.frame.call_site is not None or cx.frame.exit is None or not _is_local(cx, goal):
        return None
    with cx.unevaluated():
        first = cx.cfg.current
        _test(cx, goal)
        return first, cx.cfg.current


def _is_local(cx: Context, goal: c_ast.Node) -> bool:
    declared = cx.callgraph.outline(cx.callgraph.functions[cx.semantics.entry]).declared
    return any(name in declared for name in _names(goal))


def _meaning(cx: Context, name: str) -> Meaning | None:
    """The entry's outermost variable of that name. One in an inner block hides no other."""
    if cx.frame.function != cx.semantics.entry:
        return cx.file_scope.meaning(name)
    scopes = list(cx.scope.declared(0))[::-1]  # the file, the parameters, the body, inner blocks
    definition = cx.callgraph.functions[cx.semantics.entry]
    outermost = [*functions.parameters(definition), *(definition.body.block_items or ())]
    if any(isinstance(n, c_ast.Decl | c_ast.Typedef) and n.name == name for n in outermost):
        scopes = scopes[1:3]
    return next((scope.names[name] for scope in scopes if name in scope.names), None)


def _test(cx: Context, goal: c_ast.Node) -> None:
    scope = Scope(cx.file_scope)
    for name in _names(goal):
        if (meaning := _meaning(cx, name)) is None:
            return
        scope.names[name] = meaning
    cx.goal_was_seen = True
    position, cfg = cx.position, cx.cfg
    with cx.in_frame(Frame(cx.frame.function, call_site=position), scope):
        _require_defined(cx, goal)
        decision = conditions.test(cx, goal)
    _, missed = conditions.split(cx, decision)
    cx.mark(Event.LABEL, position, GOAL_LABEL)
    after = cfg.block()
    cfg.close(Jump(after), missed)
    cfg.enter(after)


def finish(cx: Context) -> None:
    if cx.goal is not None and not cx.goal_was_seen:
        cause = "is neither a label nor an expression over globals and the entry's variables"
        raise InputError(f"the property '{_text(cx)}' {cause}", cx.path)
