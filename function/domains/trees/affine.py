"""Affine functions with rational coefficients, and their upper bounds (Urban 2015, 5.2.2)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from math import gcd, lcm

from function.domains.linear import Constraint, Linear
from function.domains.numeric.region import Region
from function.domains.trees.cuts import cut_of, within
from function.ir.expr import Var, var
from function.tuples import NamedTuple

_HEIGHT = var("@height")


class Affine(NamedTuple):
    """`form / denominator`, in lowest terms."""

    form: Linear = Linear()
    denominator: int = 1

    @staticmethod
    def of(form: Linear, denominator: int) -> Affine:
        common = gcd(denominator, form.constant, *[k for _, k in form.terms])
        if common == 1:
            return Affine(form, denominator)
        terms = tuple([(v, k // common) for v, k in form.terms])
        return Affine(Linear(terms, form.constant // common), denominator // common)

    def plus(self, other: Affine, times: int = 1) -> Affine:
        form = self.form.scaled(other.denominator).plus(other.form, times * self.denominator)
        return Affine.of(form, self.denominator * other.denominator)

    def shifted(self, offset: int) -> Affine:
        return Affine(self.form.shifted(offset * self.denominator), self.denominator)

    def substitute(self, values: Mapping[Var, Linear]) -> Affine:
        return Affine.of(self.form.substitute(values), self.denominator)

    def mentions(self, variables: Sequence[Var]) -> bool:
        return any(variable in variables for variable, _ in self.form.terms)


ZERO = Affine()
Graph = tuple[Region, Affine]  # a function on a non-empty region


def dominates(upper: Affine, lower: Affine, region: Region) -> bool:
    if upper == lower:
        return True
    gap = Constraint.nonneg(upper.plus(lower, -1).form)
    return region.entails(gap) if gap.form.terms else gap.form.constant >= 0


def ahead(upper: Affine, lower: Affine) -> Constraint:
    return Constraint.nonneg(upper.plus(lower, -1).form.shifted(-1))


def tie(upper: Affine, lower: Affine, region: Region) -> Region | None:
    """The part of `region` where `upper` is not ahead, if there is one."""
    return within(region, [cut_of(ahead(upper, lower)).opposite])


def upper_bound(
    graphs: Sequence[Graph], cell: Region, rational: bool, hidden: Sequence[Var] = ()
) -> Affine | None:
    """A low function above `graphs` that is not negative on `cell` and has no `hidden` variable."""
    graphs = [*graphs, (cell, ZERO)]
    for candidate in dict.fromkeys(function for _, function in graphs):
        if not candidate.mentions(hidden) and all(
            dominates(candidate, function, region) for region, function in graphs
        ):
            return candidate
    found = sorted(_roof(tuple(graphs), tuple(hidden)), key=_complexity)
    if not found:
        return None
    least = found[0]
    for other in found[1:]:
        least = other if dominates(least, other, cell) else least
    return least if rational else _integral(least, cell)


def slopes(neighbour: Graph, own: Graph, rational: bool) -> list[Affine]:
    """The functions that continue the rise from a neighbour into a cell (Equation 5.2.25)."""
    cell, function = own
    steeper = [f for f in _roof((neighbour, own), ()) if not dominates(function, f, cell)]
    return steeper if rational else [_integral(f, cell) for f in steeper]


@lru_cache(maxsize=1 << 10)
def _roof(graphs: tuple[Graph, ...], hidden: tuple[Var, ...]) -> tuple[Affine, ...]:
    """The upper faces of the convex hull of the hypographs."""
    scale = lcm(*[function.denominator for _, function in graphs])
    hull = graphs[0][0].domain.bottom
    for region, (form, denominator) in graphs:
        below = form.scaled(scale // denominator).plus(Linear(((_HEIGHT, -1),)))
        hull = hull.join(region.meet(Constraint(below)).forget(hidden))
    return tuple(
        Affine.of(face.form.plus(Linear(((_HEIGHT, weight),))), weight * scale)
        for face in hull.constraints()
        if (weight := -face.form.coefficient(_HEIGHT)) > 0
    )


def _integral(function: Affine, cell: Region) -> Affine:
    """Stretch a function upward from its least value on `cell` until it has no fractions."""
    form, denominator = function
    least = cell.minimum(form) if denominator > 1 else None
    if least is None:
        return Affine(form)
    return Affine(form.shifted(-least - (-least // denominator)))


def _complexity(function: Affine) -> tuple[int, int, int]:
    terms = function.form.terms
    return len(terms), function.denominator, sum(abs(k) for _, k in terms)
