"""Marks the states that a guarantee or recurrence property waits for."""

from __future__ import annotations

from pycparser import c_ast

from function.errors import InputError
from function.frontend import conditions, expressions, storage
from function.frontend.context import Context, Frame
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
    functions = cx.survey.functions.values()
    if any(text.strip() in cx.survey.outline(function).labels for function in functions):
        cx.goal, cx.goal_was_seen = text.strip(), True
        return
    cx.goal = parse_expression(text)
    if not _is_total(cx.goal) or cx.survey.has_effects(cx.goal):
        cause = "has an effect, follows a pointer, or indexes, divides or shifts by a variable"
        raise InputError(f"the property '{text}' {cause}")
    linked = [name for name in _names(cx.goal) if name in cx.survey.declarations]
    cx.survey.reached.update(dict.fromkeys(linked))  # unknown code may write them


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
    """Mark this point if the goal holds. Its names mean what they do in the entry function."""
    goal = cx.goal
    if goal is None or cx.frame.call_site is not None:
        return
    if isinstance(goal, str):
        if goal == label:
            cx.mark(Event.LABEL, cx.position, GOAL_LABEL)
        return
    entry, names = cx.entry_frame, _names(goal)
    scope = cx.scope if cx.frame is entry else (entry and entry.scope) or cx.file_scope
    declared = cx.survey.outline(cx.survey.functions[cx.semantics.entry]).declared
    hidden = entry is None and any(name in declared for name in names)
    if hidden or any(scope.meaning(name) is None for name in names):
        return
    cx.goal_was_seen = True
    position, draft = cx.position, cx.draft
    with cx.in_frame(Frame(cx.frame.function, call_site=position), scope):
        _require_defined(cx, goal)
        decision = conditions.test(cx, goal)
    _, missed = conditions.split(cx, decision)
    cx.mark(Event.LABEL, position, GOAL_LABEL)
    after = draft.block()
    draft.close(Jump(after), missed)
    draft.enter(after)


def finish(cx: Context) -> None:
    if cx.goal is not None and not cx.goal_was_seen:
        cause = "is neither a label nor an expression over globals and the entry's variables"
        raise InputError(f"the property '{_text(cx)}' {cause}", cx.path)
