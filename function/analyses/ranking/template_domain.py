"""A template domain: the strongest conjunction of candidates that all states so far satisfy."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import gcd

from function.analyses.affine_hull import AffineHull
from function.analyses.ranking import terms
from function.domains.linear import Constraint, Linear
from function.domains.relax import restore
from function.ir import build
from function.ir.expr import FALSE, Expr, Var, const

Direction = tuple[tuple[Var, int], ...]  # the terms of a linear form
Thresholds = Mapping[Direction, Sequence[int]]  # the lower bounds to try, in ascending order

_LARGEST_MODULUS = 64


class Guess:
    """Bounds from `thresholds`, affine equations and, if asked for, congruences of quantities."""

    def __init__(self, quantities: Sequence[Var], thresholds: Thresholds, congruent: bool) -> None:
        self.quantities = quantities
        self.thresholds = thresholds
        self.hull: AffineHull | None = None
        self.bounds: dict[Direction, int] = {}
        self.first: dict[Direction, int] = {}
        self.moduli = {d: 0 for d in thresholds if congruent and d[0][1] > 0}
        self.claims: list[Expr] = [FALSE]

    def include(self, point: Mapping[Var, int]) -> None:
        values = {d: sum([k * point[v] for v, k in d]) for d in self.thresholds}
        if self.hull is None:
            self.hull = AffineHull(self.quantities, point)
            self.first, self.bounds = values, dict(values)
        self.hull.include(point)
        for direction, bound in list(self.bounds.items()):
            if values[direction] < bound:
                lower = [t for t in self.thresholds[direction] if t <= values[direction]]
                if lower:
                    self.bounds[direction] = lower[-1]
                else:
                    del self.bounds[direction]
        moduli = {d: gcd(m, values[d] - self.first[d]) for d, m in self.moduli.items()}
        self.moduli = {d: m for d, m in moduli.items() if m != 1}
        self.claims = self._claims(self.hull)

    def _claims(self, hull: AffineHull) -> list[Expr]:
        fixed = {form.terms[0][0] for form in hull.equations if len(form.terms) == 1}
        constraints = [Constraint.zero(form) for form in hull.equations]
        constraints += [
            Constraint(Linear(direction, -bound))
            for direction, bound in self.bounds.items()
            if not all(v in fixed for v, _ in direction) and not self._follows(direction, bound)
        ]
        congruences = [
            build.eq(build.mod(restore(Linear(d).to_expr()), const(m)), const(self.first[d] % m))
            for d, m in self.moduli.items()
            if 1 < m <= _LARGEST_MODULUS and not any(v in fixed for v, _ in d)
        ]
        return [*map(terms.formula, constraints), *congruences]

    def _follows(self, direction: Direction, bound: int) -> bool:
        """Whether the bounds of the single quantities imply this one."""
        parts = [(self.bounds.get(((v, 1 if k > 0 else -1),)), abs(k)) for v, k in direction]
        known = [least * weight for least, weight in parts if least is not None]
        return len(known) == len(direction) > 1 and sum(known) >= bound
