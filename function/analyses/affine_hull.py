"""The affine hull of a growing set of points: the equations that hold of them (Karr 1976)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from function.domains.linear import Constraint, Linear
from function.ir.expr import Var


class AffineHull:
    def __init__(self, quantities: Iterable[Var], point: Mapping[Var, int]) -> None:
        self.equations = [Linear(((v, 1),), -point[v]) for v in quantities]

    def include(self, point: Mapping[Var, int]) -> None:
        errors = [(form, form.at(point)) for form in self.equations]
        pivot, scale = next((item for item in errors if item[1]), (None, 0))
        if pivot is not None:
            self.equations = [
                Constraint.zero(form.scaled(scale).plus(pivot, -error)).form if error else form
                for form, error in errors
                if form is not pivot
            ]
