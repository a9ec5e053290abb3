"""Built-ins whose arguments are no ordinary values, and `_Generic`."""

from __future__ import annotations

from collections.abc import Sequence

from pycparser import c_ast

from function.frontend import types
from function.frontend.cfg.pointers import NULL
from function.frontend.lowering import expressions, operators, storage, variadic
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Address, Memory, Nothing, Number, Value, literal
from function.frontend.types import ArrayOf, PointerTo, Signature, Type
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


def generic_selection(cx: Context, node: c_ast.GenericSelection) -> Value:
    with cx.unevaluated():
        kind = expressions.value(cx, node.expr).type
    for case in sorted(node.associations, key=lambda case: case.type is None):
        if case.type is None or _same(cx, kind, expressions.type_of(cx, case.type)):
            return expressions.value(cx, case.expr)
    raise cx.error("no case of _Generic fits")


def _same(cx: Context, left: Type, right: Type) -> bool:
    """Our types do not tell `char` from `signed char`, nor keep qualifiers."""
    derived = PointerTo | ArrayOf | Signature
    if left == right == types.CHAR or (isinstance(left, derived) and type(left) is type(right)):
        raise cx.unsupported("a comparison of character or derived types")
    return left == right
