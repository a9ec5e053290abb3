"""Copies of structs, unions and arrays, as loads and stores of their scalars."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from function.frontend import types
from function.frontend.cfg.instructions import Fill, Store
from function.frontend.cfg.pointers import Pointer, moved
from function.frontend.lowering import storage
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Memory
from function.frontend.types import ArrayOf, Record, Scalar, Type
from function.ir.expr import Const, const

_COPIED_BY_CELL = 512  # bytes; larger arrays are copied inexactly
_Part = tuple[int, Type]  # with its offset


def assign(cx: Context, target: Pointer, source: Pointer, kind: Type) -> None:
    """A compiler may or may not copy the padding."""
    cx.met_volatile |= isinstance(kind, Record) and bool(kind.volatile)
    target, source = storage.untyped(cx, target, kind), storage.untyped(cx, source, kind)
    _copy(cx, target, source, list(_parts(kind, 0)))
    blur_padding(cx, target, kind)


def copy_bytes(cx: Context, target: Pointer, source: Pointer, kind: Type) -> None:
    """This also copies the padding, the bits around bit-fields, and all bits of a `_Bool`."""
    parts = [(at, types.CHAR if part == types.BOOL else part) for at, part in _parts(kind, 0)]
    whole = [(at, part) for at, part in parts if getattr(part, "shift", None) is None]
    for start, end in _gaps(whole, kind):
        _copy(cx, target, source, list(_parts(ArrayOf(types.CHAR, const(end - start)), start)))
    _copy(cx, target, source, parts)


def blur_padding(cx: Context, target: Pointer, kind: Type) -> None:
    for start, end in _gaps(list(_parts(kind, 0)), kind):
        cx.cfg.emit(
            Fill(moved(target, const(start)), const(end - start), None, "padding", cx.position)
        )


def _gaps(parts: Sequence[_Part], kind: Type) -> Iterator[tuple[int, int]]:
    """The stretches of bytes that none of `parts` touches."""
    end = 0
    for start, part in [*parts, (types.fixed_size(kind) or 0, types.VOID)]:
        if start > end:
            yield end, start
        size = types.fixed_size(part) or 0
        if isinstance(part, types.Integer) and part.shift is not None:
            size = (part.shift + part.width + 7) // 8
        end = max(end, start + size)


def _copy(cx: Context, target: Pointer, source: Pointer, parts: Sequence[_Part]) -> None:
    for offset, part in parts:
        here, there = moved(target, const(offset)), moved(source, const(offset))
        if isinstance(part, Scalar):
            storage.write(cx, Memory(here, part), storage.read(cx, Memory(there, part)))
            continue
        views = dict.fromkeys(_views(part, 0) if isinstance(part, Record) else ())
        values = [storage.read(cx, Memory(moved(there, const(at)), view)) for at, view in views]
        what = "a copy of a union or a large array"
        cx.cfg.emit(Fill(here, types.size_of(part), None, what, cx.position, there))
        for (at, view), value in zip(views, values, strict=True):
            place = moved(here, const(at))
            cx.cfg.emit(Store(place, storage.held(cx, value), view, cx.position, is_view=True))


def _views(kind: Record, offset: int) -> Iterator[tuple[int, Scalar]]:
    """The scalars of all members of a union."""
    for field in kind.fields:
        for at, part in _parts(field.type, offset + field.offset):
            if isinstance(part, Scalar):
                yield at, part
            elif isinstance(part, Record):
                yield from _views(part, at)


def _parts(kind: Type, offset: int) -> Iterator[_Part]:
    """The scalars of a type, and the pieces that cannot be taken apart."""
    if isinstance(kind, Record) and not (kind.is_union and len({f.type for f in kind.fields}) > 1):
        for field in kind.fields[:1] if kind.is_union else kind.fields:
            if types.size_of(field.type) is not None:
                yield from _parts(field.type, offset + field.offset)
    elif isinstance(kind, ArrayOf) and isinstance(kind.length, Const) and _is_small(kind):
        for index in range(kind.length.value):
            yield from _parts(kind.element, offset + index * (types.fixed_size(kind.element) or 0))
    else:
        yield offset, kind


def _is_small(kind: ArrayOf) -> bool:
    size = types.fixed_size(kind)
    return size is not None and 0 < size <= _COPIED_BY_CELL
