"""Pointers as an object and an offset in bytes. NULL is the object 0 at offset 0."""

from __future__ import annotations

from function.frontend.cfg.members import Part
from function.ir import build
from function.ir.expr import Const, Expr, Var, const
from function.tuples import NamedTuple


class Handle(NamedTuple):
    """A variable that holds a pointer."""

    object: Var
    offset: Var


class Pointer(NamedTuple):
    """`delta` bytes beyond `base`, or beyond NULL.

    A pointer into an array that is a member of a struct stays in it: `window` is the delta at which
    that array starts, and its size. Only the flat model of memory asks for a `part`.
    """

    base: Handle | None
    delta: Expr = const(0)
    window: tuple[Expr, int] | None = None
    part: Part | None = None


NULL = Pointer(None)
OPEN_ENDED = 1 << 72  # the size of the window on a last member, which its allocation may extend


def object_of(pointer: Pointer) -> Expr:
    return const(0) if pointer.base is None else pointer.base.object


def offset_of(pointer: Pointer) -> Expr:
    return pointer.delta if pointer.base is None else build.add(pointer.base.offset, pointer.delta)


def moved(pointer: Pointer, distance: Expr) -> Pointer:
    return pointer._replace(delta=build.add(pointer.delta, distance))


def same_address(left: Pointer, right: Pointer) -> Expr:
    same_object = build.eq(object_of(left), object_of(right))
    return build.and_(same_object, build.eq(offset_of(left), offset_of(right)))


def exact_quotient(dividend: Expr, divisor: Expr) -> Expr:
    """`dividend / divisor` where nothing remains: linear if each term is a multiple."""
    terms, constant = build.linear_parts(dividend)
    unit = divisor.value if isinstance(divisor, Const) else 0
    if unit == 0 or any(factor % unit for factor in terms.values()):
        return build.div(dividend, divisor)
    parts = [(factor // unit, term) for term, factor in terms.items()]
    return build.weighted_sum(*parts, constant=constant // unit)
