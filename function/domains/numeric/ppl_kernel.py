"""Polyhedra of the Parma Polyhedra Library."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import ppl

from function.domains.numeric.kernel import Kernel, NativeRow, Row, Shape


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
