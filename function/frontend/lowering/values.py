"""What expressions evaluate to, and the places that hold such values."""

from __future__ import annotations

from fractions import Fraction

from function.frontend.cfg.pointers import Handle, Pointer
from function.frontend.types import INT, VOID, Floating, Integer, PointerTo, Record, Type, Void
from function.ir import build
from function.ir.expr import Bounds, Expr, Var, const
from function.tuples import NamedTuple


class Number(NamedTuple):
    expr: Expr
    type: Integer
    bounds: Bounds | None  # of `expr`, in every state


class Real(NamedTuple):
    constant: Fraction | None
    type: Floating
    code: Expr | None = None  # what is known of one that is not constant: see `floating`


class Address(NamedTuple):
    pointer: Pointer
    type: PointerTo


class Aggregate(NamedTuple):
    """The struct or union that lies at `pointer`."""

    pointer: Pointer
    type: Record


class Nothing(NamedTuple):
    type: Void = VOID


Value = Number | Real | Address | Aggregate | Nothing


class Register(NamedTuple):
    """A variable whose address is never taken. A floating one holds a code, or nothing."""

    storage: Var | Handle | None
    type: Type


VOLATILE = "volatile "  # before the text of a place whose reads give any value


class Memory(NamedTuple):
    pointer: Pointer
    type: Type
    text: str = ""


Place = Register | Memory


def literal(value: int, kind: Integer = INT) -> Number:
    return Number(const(value), kind, Bounds(value, value))


def indicator(condition: Expr, kind: Integer = INT) -> Number:
    return Number(build.ite(condition, const(1), const(0)), kind, Bounds(0, 1))
