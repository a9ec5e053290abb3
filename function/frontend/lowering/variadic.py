"""Variadic arguments. A caller puts them into one object, along which a `va_list` moves."""

from __future__ import annotations

from collections.abc import Sequence

from pycparser import c_ast

from function.frontend import types
from function.frontend.cfg.builder import TEMPORARY
from function.frontend.cfg.instructions import Contents, Lifetime
from function.frontend.cfg.pointers import Pointer, moved
from function.frontend.lowering import expressions, storage
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Address, Memory, Nothing, Place, Value
from function.frontend.types import ArrayOf, Integer, Member, Record, Type
from function.ir.expr import const

_SLOT = 8  # bytes; each argument takes a whole number of these


def list_type(cx: Context) -> Type:
    """With the size and the kind of gcc's type. Only its first pointer is used."""
    if cx.va_list is None:
        cx.va_list = cursor = cx.model.pointer(types.CHAR)
        if cx.model.word == 8:
            record = Record("__va_list_tag", is_union=False)
            types.lay_out(record, [Member(f"__{n}", cursor, None, 8) for n in "abc"])
            cx.va_list = ArrayOf(record, const(1))
    return cx.va_list


def pack(cx: Context, values: Sequence[Value]) -> Pointer:
    kinds = [_promoted(value.type) for value in values]
    size = const(sum(_room(cx, kind) for kind in kinds))
    start = at = storage.allocate(cx, TEMPORARY, size, Lifetime.AUTOMATIC, Contents.UNKNOWN)
    for value, kind in zip(values, kinds, strict=True):
        storage.write(cx, Memory(at, kind), value)
        at = moved(at, const(_room(cx, kind)))
    return start


def _promoted(kind: Type) -> Type:
    if isinstance(kind, Integer):
        return types.promoted(kind)
    return types.DOUBLE if kind == types.FLOAT else kind


def _room(cx: Context, kind: Type) -> int:
    size = types.fixed_size(kind)
    if size is None:
        raise cx.unsupported("a variadic argument without a fixed size")
    return -(-size // _SLOT) * _SLOT


def _cursor(cx: Context, node: c_ast.Node) -> Place:
    if cx.model.word == 4:
        return expressions.place(cx, node)
    target = expressions.target_of(cx, storage.frozen(cx, expressions.value(cx, node)))
    return Memory(target.pointer, cx.model.pointer(types.CHAR))


def start(cx: Context, node: c_ast.Node) -> Value:
    if cx.frame.variadic is None:
        raise cx.error("va_start is used in a function with fixed arguments")
    storage.write(cx, _cursor(cx, node), storage.read(cx, cx.frame.variadic))
    return Nothing()


def copy(cx: Context, target: c_ast.Node, source: c_ast.Node) -> Value:
    storage.write(cx, _cursor(cx, target), storage.read(cx, _cursor(cx, source)))
    return Nothing()


def following(cx: Context, node: c_ast.Node, kind: Type) -> Value:
    """`va_arg`."""
    cursor = _cursor(cx, node)
    here = storage.frozen(cx, storage.read(cx, cursor))
    if not isinstance(here, Address):
        raise cx.error("va_arg needs a va_list")
    storage.write(cx, cursor, here._replace(pointer=moved(here.pointer, const(_room(cx, kind)))))
    return storage.read(cx, Memory(here.pointer, kind))
