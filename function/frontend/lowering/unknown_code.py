"""The effects of code that is not in the file."""

from __future__ import annotations

from collections.abc import Sequence

from function.frontend.cfg.instructions import Escape
from function.frontend.cfg.members import beyond
from function.frontend.cfg.pointers import NULL, Pointer
from function.frontend.lowering import (
    declarations,
    longjmp,
    storage,
)
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import (
    Address,
    Memory,
    Value,
)
from function.frontend.types import Signature, Type
from function.ir.program import Origin


def run(
    cx: Context,
    what: str,
    values: Sequence[Value],
    callee: Pointer | None = None,
    kind: Type | None = None,
) -> None:
    write(cx, what, values, callee, kind)
    longjmp.after_unknown_code(cx, what)


def write(
    cx: Context,
    what: str,
    values: Sequence[Value],
    callee: Pointer | None = None,
    kind: Type | None = None,
) -> None:
    """It may write what its arguments lead to, and what other files can name or reach.

    `kind` is its type, if that is known.
    """
    read_only = [
        (at, beyond(value.type.target))
        for at, value in enumerate(values)
        if isinstance(kind, Signature) and at in kind.read_only and isinstance(value, Address)
    ]
    pointers = _pointers(cx, values)
    registers = []
    for place, is_constant in declarations.linked_objects(cx) if not cx.is_flat else ():
        if isinstance(place, Memory):
            pointers.append(place.pointer)
        else:
            registers += [] if is_constant else [place]
            value = storage.read(cx, place)
            pointers += [value.pointer] if isinstance(value, Address) else []
    cx.cfg.emit(Escape(tuple(pointers), what, cx.position, callee, tuple(read_only)))
    cx.writes += 1
    cx.ran_unknown_code = not cx.is_flat
    cx.library.after_unknown_code(cx)
    for register in registers:
        storage.havoc(cx, register, Origin.INEXACT, what)


def _pointers(cx: Context, values: Sequence[Value]) -> list[Pointer]:
    """The flat model needs the place of each among the arguments, so a number is NULL there."""
    pointers = []
    for value in values:
        if isinstance(address := storage.address_of(cx, value), Address):
            pointers.append(storage.untyped(cx, address.pointer, address.type.target))
        elif cx.is_flat:
            pointers.append(NULL)
    return pointers
