"""Polyhedra of the Parma Polyhedra Library."""

from __future__ import annotations

import importlib
import signal
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from function.domains.numeric.kernel import Kernel, NativeRow, Row, Shape

_TAKEN = (
    "SIGHUP",
    "SIGINT",
    "SIGALRM",
    "SIGQUIT",
    "SIGILL",
    "SIGABRT",
    "SIGFPE",
    "SIGBUS",
    "SIGSEGV",
)


def _import_ppl() -> Any:
    """pplpy brings cysignals, which takes these signals from the whole process: give them back."""
    handlers = {name: signal.getsignal(signal.Signals[name]) for name in _TAKEN}
    module = importlib.import_module("ppl")
    for name, handler in handlers.items():
        if handler is not None:
            signal.signal(signal.Signals[name], handler)
    return module


ppl = _import_ppl()


class PplPolyhedra:
    """PPL changes its objects in place, so every operation starts from a copy."""

    def row(self, row: Row) -> NativeRow:
        terms, constant, equality = row
        form = ppl.Linear_Expression(dict(terms), constant)
        return (form == 0 if equality else form >= 0), form

    def top(self, axes: int) -> Shape:
        return ppl.C_Polyhedron(axes, "universe")

    def meet(self, shape: Shape, rows: Sequence[NativeRow]) -> Shape:
        result = ppl.C_Polyhedron(shape)
        for constraint, _ in rows:
            result.add_constraint(constraint)
        return result

    def join(self, left: Shape, right: Shape) -> Shape:
        result = ppl.C_Polyhedron(left)
        result.poly_hull_assign(right)
        return result

    def widen(self, smaller: Shape, larger: Shape) -> Shape:
        result = ppl.C_Polyhedron(larger)
        result.H79_widening_assign(smaller)
        return result

    def forget(self, shape: Shape, axes: Sequence[int]) -> Shape:
        result = ppl.C_Polyhedron(shape)
        for axis in axes:
            result.unconstrain(ppl.Variable(axis))
        return result

    def is_empty(self, shape: Shape) -> bool:
        return bool(shape.is_empty())

    def minimum(self, shape: Shape, row: NativeRow) -> Fraction | int | None:
        answer = shape.minimize(row[1])
        if not answer["bounded"]:
            return None
        numerator, denominator = int(answer["inf_n"]), int(answer["inf_d"])
        return numerator if denominator == 1 else Fraction(numerator, denominator)

    def rows(self, shape: Shape) -> list[Row]:
        return [
            (
                tuple([(axis, int(k)) for axis, k in enumerate(row.coefficients()) if k]),
                int(row.inhomogeneous_term()),
                row.is_equality(),
            )
            for row in shape.minimized_constraints()
        ]


def kernels() -> dict[str, Kernel]:
    return {"polyhedra": PplPolyhedra()}
