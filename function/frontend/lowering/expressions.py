"""Expressions. Their effects go to the graph; their values come back."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from pycparser import c_ast

from function.frontend import types
from function.frontend.cfg.members import selected
from function.frontend.cfg.pointers import OPEN_ENDED, Pointer, moved
from function.frontend.lowering import (
    calls,
    conditions,
    declarations,
    declarators,
    extensions,
    inputs,
    labels,
    literals,
    operators,
    statements,
    storage,
)
from function.frontend.lowering.callgraph import INCREMENTS
from function.frontend.lowering.context import Context
from function.frontend.lowering.scopes import Alias, External
from function.frontend.lowering.values import (
    VOLATILE,
    Address,
    Aggregate,
    Memory,
    Number,
    Place,
    Register,
    Value,
    indicator,
    literal,
)
from function.frontend.syntax.nodes import LabelAddress, Range, Unsupported
from function.frontend.types import ArrayOf, Record, Type
from function.ir.expr import Bounds, Const, const

_ORDER = "Operands are evaluated from the left and arguments from the right, as C allows."
_FUNCTION_NAMES = ("__func__", "__FUNCTION__", "__PRETTY_FUNCTION__")


def value(cx: Context, node: c_ast.Node) -> Value:
    if type(node) in (c_ast.BinaryOp, c_ast.ArrayRef) and (found := cx.library.macro(cx, node)):
        return found
    lower = _VALUES.get(type(node))
    return lower(cx, node) if lower else storage.read(cx, place(cx, node))


def discard(cx: Context, node: c_ast.Node) -> None:
    """Evaluate `node` for its effects alone."""
    if isinstance(node, c_ast.UnaryOp) and node.op in INCREMENTS:
        _increment(cx, node.op[-2:], node.expr)
    elif not literals.is_string(node):
        value(cx, node)


def operands(cx: Context, nodes: Sequence[c_ast.Node]) -> list[Value]:
    """Evaluate `nodes` in turn, so that a later one cannot change an earlier value."""
    values: list[Value] = []
    order = Order(cx)
    safe = 0
    for node in nodes:
        if values and cx.callgraph.has_effects(node):
            values[safe:] = [storage.frozen(cx, earlier) for earlier in values[safe:]]
            safe = len(values)
        values.append(value(cx, node))
        order.step()
    return values


class Order:
    """Notices when operands that C does not order touch shared state, and one of them writes."""

    def __init__(self, cx: Context) -> None:
        self.cx = cx
        self.start = self.last = cx.reads, cx.writes

    def step(self) -> None:
        now = self.cx.reads, self.cx.writes
        if now != self.last != self.start and now[1] != self.start[1]:
            self.cx.cfg.assume_that(_ORDER)
        self.last = now


def store(cx: Context, target: Place, node: c_ast.Node) -> Value:
    """Assign the value of `node` to `target`."""
    if isinstance(target, Register) and inputs.input_into(cx, target, node):
        return storage.read(cx, target)
    return storage.write(cx, target, value(cx, node))


def constant(cx: Context, node: c_ast.Node) -> int:
    outer, cx.needs_constant = cx.needs_constant, True
    with cx.unevaluated():
        found = value(cx, node)
    cx.needs_constant = outer
    if not (isinstance(found, Number) and isinstance(found.expr, Const)):
        raise cx.error("an integer constant is needed")
    return found.expr.value


def span(cx: Context, node: c_ast.Node) -> Bounds:
    """The values of a case label or an array designator."""
    ends = (node.low, node.high) if isinstance(node, Range) else (node, node)
    return Bounds(*[constant(cx, end) for end in ends])


def type_of(cx: Context, node: c_ast.Node) -> Type:
    """The type of a type name or of an expression, before an array becomes a pointer."""
    if isinstance(node, c_ast.Typename):
        return declarators.resolve(cx, node)
    node = extensions.selected(cx, node)
    lower = place if is_place(cx, node) else value
    with cx.unevaluated():
        kind = lower(cx, node).type
    varies = isinstance(kind, ArrayOf) and kind.length and types.fixed_size(kind) is None
    if varies and cx.callgraph.has_effects(node):  # C evaluates such an operand
        cx.refuse("an effect inside sizeof or typeof of a variable-length array")
    return kind


def is_place(cx: Context, node: c_ast.Node) -> bool:
    if isinstance(node, c_ast.ID):
        return not isinstance(cx.scope.meaning(node.name), Number)
    if isinstance(node, c_ast.UnaryOp):
        return bool(node.op == "*")
    members = c_ast.ArrayRef | c_ast.StructRef | c_ast.CompoundLiteral
    return isinstance(node, members) or literals.is_string(node)


def place(cx: Context, node: c_ast.Node) -> Place:
    """Memory counts as volatile if any type on the way to it has that qualifier."""
    if not cx.follows_volatile:
        return _place(cx, node)
    outer, cx.met_volatile = cx.met_volatile, False
    found = _place(cx, node)
    cx.met_volatile |= found[0] in cx.volatile
    if cx.met_volatile and isinstance(found, Memory):
        found = found._replace(text=VOLATILE + (_text(node) or "memory"))
    cx.met_volatile |= outer
    return found


def _place(cx: Context, node: c_ast.Node) -> Place:
    cx.locate(node)
    if isinstance(node, c_ast.ID):
        return _named(cx, node.name)
    if isinstance(node, c_ast.ArrayRef):
        element = operators.binary(cx, "+", *operands(cx, (node.name, node.subscript)))
        return target_of(cx, element)._replace(text=_text(node))
    if isinstance(node, c_ast.UnaryOp) and node.op == "*":
        return target_of(cx, value(cx, node.expr))._replace(text=_text(node))
    if isinstance(node, c_ast.StructRef):
        return _member(cx, node)
    if isinstance(node, c_ast.CompoundLiteral):
        return declarations.compound_literal(cx, node)
    if literals.is_string(node):
        return declarations.string(cx, node)
    if isinstance(node, Unsupported):
        raise cx.unsupported(node.construct)
    if (chosen := extensions.selected(cx, node)) is not node:
        return place(cx, chosen)
    raise cx.error("a variable or another object is needed")


def _text(node: c_ast.Node) -> str:
    """The C text of a simple access, or ""."""
    if isinstance(node, c_ast.ID):
        return str(node.name)
    if isinstance(node, c_ast.ArrayRef) and (inner := _text(node.name)):
        index = getattr(node.subscript, "value", None) or _text(node.subscript) or "..."
        return f"{f'({inner})' if inner[0] == '*' else inner}[{index}]"
    if isinstance(node, c_ast.UnaryOp) and node.op == "*" and (inner := _text(node.expr)):
        return f"*{inner}"
    if isinstance(node, c_ast.StructRef) and (inner := _text(node.name)):
        return f"{f'({inner})' if inner[0] == '*' else inner}{node.type}{node.field.name}"
    return ""


def _named(cx: Context, name: str) -> Place:
    meaning = cx.scope.meaning(name)
    if isinstance(meaning, Register | Memory):
        return meaning
    if isinstance(meaning, External):
        return declarations.external(cx, name)
    if isinstance(meaning, Alias | Number):
        raise cx.error(f"'{name}' is not a variable")
    if name in _FUNCTION_NAMES:
        return declarations.string(cx, c_ast.Constant("string", f'"{cx.frame.function}"'))
    raise cx.error(f"'{name}' is not declared")


def target_of(cx: Context, address: Value) -> Memory:
    if not isinstance(address, Address):
        raise cx.error("a pointer is needed")
    return Memory(address.pointer, address.type.target)


def _member(cx: Context, node: c_ast.StructRef) -> Memory:
    whole = value(cx, node.name)
    if node.type == "->":
        pointer, kind, _ = target_of(cx, whole)
    elif isinstance(whole, Aggregate):
        pointer, kind = whole
    else:
        raise cx.error(f"there is no member '{node.field.name}'")
    return member(cx, pointer, kind, node.field.name)._replace(text=_text(node))


def member(cx: Context, pointer: Pointer, kind: Type, name: str) -> Memory:
    path = kind.path(name) if isinstance(kind, Record) else None
    if isinstance(kind, Record) and kind.obstacle:
        raise kind.obstacle
    if path is None:
        raise cx.error(f"there is no member '{name}'")
    for index in path:
        assert isinstance(kind, Record)
        is_union, is_last = kind.is_union, index + 1 == len(kind.fields)
        cx.met_volatile |= kind.fields[index].name in kind.volatile
        if cx.is_flat:
            pointer = pointer._replace(part=selected(pointer.part, kind, kind.fields[index]))
        _, kind, offset, _ = kind.fields[index]
        pointer = moved(pointer, const(offset))
        size = OPEN_ENDED if is_last else types.fixed_size(kind)
        if not is_union and isinstance(kind, ArrayOf) and size and pointer.window is None:
            pointer = pointer._replace(window=(pointer.delta, size))
    return Memory(pointer, kind)


def _identifier(cx: Context, node: c_ast.ID) -> Value:
    meaning = cx.scope.meaning(node.name)
    if isinstance(meaning, Register):
        cx.met_volatile |= meaning.storage in cx.volatile
        return storage.read(cx, meaning)
    return meaning if isinstance(meaning, Number) else storage.read(cx, place(cx, node))


def _constant(cx: Context, node: c_ast.Constant) -> Value:
    if literals.is_string(node):
        return storage.read(cx, place(cx, node))
    try:
        return literals.number(node, cx.model)
    except ValueError:
        cx.locate(node)
        raise cx.error(f"invalid constant {node.value[:40]}") from None


def _unary(cx: Context, node: c_ast.UnaryOp) -> Value:
    cx.locate(node)
    if node.op == "*":
        return storage.read(cx, place(cx, node))
    if node.op == "&":
        found = place(cx, node.expr)
        if isinstance(found, Register):
            raise cx.error("the address of this variable cannot be taken")
        return Address(found.pointer, cx.model.pointer(found.type))
    if node.op == "!":
        return indicator(conditions.formula(cx, node))
    if node.op in INCREMENTS:
        return _increment(cx, node.op, node.expr)
    if node.op == "sizeof":
        size = storage.sized(cx, type_of(cx, node.expr))
        return storage.to_integer(cx, Number(size, cx.model.ptrdiff, None), cx.model.size)
    if node.op in ("_Alignof", "__alignof__"):
        return literal(extensions.alignment(cx, node), cx.model.size)
    return operators.unary(cx, node.op, value(cx, node.expr))


def _increment(cx: Context, operator: str, operand: c_ast.Node) -> Value:
    target = place(cx, operand)
    old = storage.read(cx, target)
    postfix = operator[0] == "p"
    reversible = isinstance(old, Address) or (isinstance(old, Number) and old.bounds is None)
    if postfix and isinstance(target, Register) and not reversible:
        old = storage.frozen(cx, old)
    new = storage.write(cx, target, operators.binary(cx, operator[-1], old, literal(1)))
    if postfix and isinstance(target, Register) and reversible:
        with cx.unevaluated():  # stepping back cannot overflow
            return operators.binary(cx, "-" if operator[-1] == "+" else "+", new, literal(1))
    return old if postfix else new


def _binary(cx: Context, node: c_ast.BinaryOp) -> Value:
    if node.op in ("&&", "||"):
        return indicator(conditions.formula(cx, node))
    left, right = operands(cx, (node.left, node.right))
    cx.locate(node)
    return operators.binary(cx, node.op, left, right)


def _assignment(cx: Context, node: c_ast.Assignment) -> Value:
    """As in gcc, the right side comes first, unless it is a call whose result is just stored."""
    if node.op == "=" and isinstance(node.lvalue, c_ast.ID):
        return store(cx, _assignable(cx, node.lvalue), node.rvalue)
    order = Order(cx)
    if node.op == "=" and isinstance(node.rvalue, c_ast.FuncCall):
        target = _assignable(cx, node.lvalue)
        if isinstance(target, Memory) and cx.callgraph.has_effects(node.rvalue):
            address = storage.frozen(cx, Address(target.pointer, cx.model.pointer(target.type)))
            target = target_of(cx, address)
        order.step()
        new = value(cx, node.rvalue)
    else:
        new = value(cx, node.rvalue)
        if cx.callgraph.has_effects(node.lvalue):
            new = storage.frozen(cx, new)
        order.step()
        target = _assignable(cx, node.lvalue)
        if node.op != "=":
            new = operators.binary(cx, node.op[:-1], storage.read(cx, target), new)
    order.step()
    return storage.write(cx, target, new)


def _assignable(cx: Context, node: c_ast.Node) -> Place:
    target = place(cx, node)
    if not isinstance(target.type, types.Scalar | Record):
        raise cx.error("this cannot be assigned to")
    return target


def _cast(cx: Context, node: c_ast.Cast) -> Value:
    cx.locate(node)
    kind, operand = declarators.resolve(cx, node.to_type), value(cx, node.expr)
    if isinstance(kind, Record) and kind.is_union and operand.type is not kind:
        return extensions.cast_to_union(cx, operand, kind)
    return storage.convert(cx, operand, kind)


def _sequence(cx: Context, node: c_ast.ExprList) -> Value:
    for earlier in node.exprs[:-1]:
        discard(cx, earlier)
    return value(cx, node.exprs[-1])


def _unsupported(cx: Context, node: Unsupported) -> Value:
    cx.locate(node)
    cx.refuse(node.construct)
    return literal(0)


_VALUES: dict[type, Callable[[Context, Any], Value]] = {
    c_ast.ID: _identifier,
    c_ast.Constant: _constant,
    c_ast.UnaryOp: _unary,
    c_ast.BinaryOp: _binary,
    c_ast.Assignment: _assignment,
    c_ast.Cast: _cast,
    c_ast.ExprList: _sequence,
    **dict.fromkeys((Unsupported, *Unsupported.__subclasses__()), _unsupported),
    LabelAddress: lambda cx, node: labels.address(cx, node),
    c_ast.GenericSelection: lambda cx, node: value(cx, extensions.selected(cx, node)),
    c_ast.TernaryOp: lambda cx, node: conditions.choice(cx, node),
    c_ast.FuncCall: lambda cx, node: calls.call(cx, node),
    c_ast.Compound: lambda cx, node: statements.block_value(cx, node),
}
