"""Built-ins whose arguments are no ordinary values, and `_Generic`."""

from __future__ import annotations

from collections.abc import Sequence

from pycparser import c_ast

from function.frontend import types
from function.frontend.cfg.pointers import NULL
from function.frontend.lowering import declarators, expressions, operators, storage, variadic
from function.frontend.lowering.attributes import alignments
from function.frontend.lowering.callgraph import arguments, callee_name
from function.frontend.lowering.context import Context
from function.frontend.lowering.scopes import External
from function.frontend.lowering.values import (
    Address,
    Memory,
    Nothing,
    Number,
    Register,
    Value,
    literal,
)
from function.frontend.types import ArrayOf, PointerTo, Record, Signature, Type
from function.ir.expr import Const


def special_call(cx: Context, name: str, nodes: Sequence[c_ast.Node]) -> Value | None:
    match name, nodes:
        case "__builtin_offsetof" | "offsetof", [c_ast.Typename() as whole, designator]:
            pointer = _designated(cx, expressions.type_of(cx, whole), designator).pointer
            return storage.convert(
                cx, Address(pointer, cx.model.pointer(types.VOID)), cx.model.size
            )
        case "__builtin_va_arg", [arguments, kind]:
            return variadic.following(cx, arguments, expressions.type_of(cx, kind))
        case "__builtin_va_start", [arguments, *_]:
            return variadic.start(cx, arguments)
        case "__builtin_va_copy", [target, source]:
            return variadic.copy(cx, target, source)
        case "__builtin_va_end", [arguments]:
            expressions.discard(cx, arguments)
            return Nothing()
        case "__builtin_constant_p", [operand]:
            return _is_constant(cx, operand)
        case "__builtin_choose_expr", [condition, then, otherwise]:
            return expressions.value(cx, then if expressions.constant(cx, condition) else otherwise)
        case "__builtin_types_compatible_p", [left, right]:
            return literal(_same(cx, expressions.type_of(cx, left), expressions.type_of(cx, right)))
    return None


def _is_constant(cx: Context, node: c_ast.Node) -> Value:
    """Beyond literals the answer depends on the optimiser, unless a constant is needed at once."""
    with cx.unevaluated():
        value = expressions.value(cx, node)
    is_literal = isinstance(value, Number) and isinstance(value.expr, Const)
    if is_literal and not cx.callgraph.outline(node).names and not cx.callgraph.has_effects(node):
        return literal(1)
    if cx.needs_constant:
        return literal(is_literal)
    return storage.convert(cx, storage.unknown(cx, types.BOOL, "__builtin_constant_p"), types.INT)


def _designated(cx: Context, whole: Type, node: c_ast.Node) -> Memory:
    """A member of the object that lies at NULL."""
    if isinstance(node, c_ast.ID):
        return expressions.member(cx, NULL, whole, node.name)
    if not isinstance(node, c_ast.StructRef | c_ast.ArrayRef):
        raise cx.error("offsetof needs the name of a member")
    outer = _designated(cx, whole, node.name)
    if isinstance(node, c_ast.StructRef):
        return expressions.member(cx, outer.pointer, outer.type, node.field.name)
    if not isinstance(outer.type, ArrayOf):
        raise cx.error("an array is needed")
    index = expressions.value(cx, node.subscript)
    return expressions.target_of(cx, operators.binary(cx, "+", storage.read(cx, outer), index))


def alignment(cx: Context, node: c_ast.UnaryOp) -> int:
    """Of a variable or a member, this is what its declaration asks for."""
    operand = node.expr
    kind = expressions.type_of(cx, operand)
    if isinstance(operand, c_ast.StructRef):
        whole = expressions.type_of(cx, operand.name)
        whole = whole.target if isinstance(whole, PointerTo) else whole
        for index in (whole.path(operand.field.name) if isinstance(whole, Record) else None) or ():
            assert isinstance(whole, Record)
            _, whole, _, found = whole.fields[index]
        return found
    requests = []
    if isinstance(operand, c_ast.ID):
        meaning = cx.scope.meaning(operand.name)
        if isinstance(meaning, External):
            nodes = cx.callgraph.declarations.get(operand.name, ())
            requests = [declarators.requested_alignment(cx, n) for n in nodes if alignments(n)]
        elif isinstance(meaning, Register | Memory) and meaning in cx.alignments:
            requests = [cx.alignments[meaning]]
    element = kind
    while isinstance(element, ArrayOf):
        element = element.element
    is_preferred = node.op == "__alignof__" or not isinstance(operand, c_ast.Typename)
    is_wide = isinstance(element, types.Scalar) and element.size == 8 * getattr(element, "parts", 1)
    return max(requests, default=8 if is_preferred and is_wide else cx.model.alignment(kind))


def cast_to_union(cx: Context, value: Value, kind: Record) -> Value:
    if all(field.type != value.type for field in kind.fields):
        raise cx.error("no member of the union has the type of the value")
    union = storage.temporary(cx, kind)
    assert isinstance(union, Memory)
    storage.write(cx, Memory(union.pointer, value.type), value)
    return storage.read(cx, union)


def selected(cx: Context, node: c_ast.Node) -> c_ast.Node:
    """The expression that `_Generic` or `__builtin_choose_expr` stands for, or else `node`."""
    if isinstance(node, c_ast.FuncCall) and callee_name(node) == "__builtin_choose_expr":
        match arguments(node):
            case [condition, then, otherwise]:
                return selected(cx, then if expressions.constant(cx, condition) else otherwise)
    if not isinstance(node, c_ast.GenericSelection):
        return node
    with cx.unevaluated():
        kind = expressions.value(cx, node.expr).type
    for case in sorted(node.associations, key=lambda case: case.type is None):
        if case.type is None or _same(cx, kind, expressions.type_of(cx, case.type)):
            return selected(cx, case.expr)
    raise cx.error("no case of _Generic fits")


def _same(cx: Context, left: Type, right: Type) -> bool:
    """Our types do not tell `char` from `signed char`, nor keep qualifiers."""
    derived = PointerTo | ArrayOf | Signature
    if left == right == types.CHAR or (isinstance(left, derived) and type(left) is type(right)):
        raise cx.unsupported("a comparison of character or derived types")
    return left == right
