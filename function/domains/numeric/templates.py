"""Boxes and octagons: regions whose constraints bound the forms of a fixed template.

What leaves the template (a general constraint or assignment) is done on the polyhedron of the
variables concerned, and then hulled. So both back ends give the best result, and the same one.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations

from function.domains.linear import Constraint, Linear
from function.domains.numeric.kernel import Kernel, Shape
from function.domains.numeric.region import Domain, Region
from function.domains.numeric.space import Space, connected, variables_of
from function.ir.expr import Var


class TemplateDomain(Domain):
    """`kernel` is the library's own domain of that name, or else its polyhedra."""

    def __init__(self, name: str, kernel: Kernel, polyhedra: Domain) -> None:
        self.name = name
        self.width = 1 if name == "boxes" else 2
        self.polyhedra = polyhedra
        super().__init__(kernel)

    def represents(self, constraint: Constraint) -> bool:
        terms = constraint.form.terms
        return len(terms) <= self.width and all(abs(k) == 1 for _, k in terms)

    def region(self, space: Space, shape: Shape) -> Region:
        return TemplateRegion(self, space, shape)

    def forms(self, variables: Sequence[Var]) -> Iterator[Linear]:
        for variable in variables:
            yield from (Linear(((variable, sign),)) for sign in (1, -1))
        for x, y in combinations(sorted(variables), 2) if self.width == 2 else ():
            yield from (Linear(((x, s), (y, t))) for s in (1, -1) for t in (1, -1))

    def hull(
        self, region: Region, variables: Sequence[Var], values: Mapping[Var, Linear] | None = None
    ) -> list[Constraint]:
        """The tightest template constraints on `variables`, after `values` are assigned."""
        return [
            Constraint(form.shifted(-least))
            for form in self.forms(variables)
            if (least := region.minimum(form.substitute(values) if values else form)) is not None
        ]


class TemplateRegion(Region):
    __slots__ = ("_stable",)
    domain: TemplateDomain

    def __init__(self, domain: Domain, space: Space, shape: Shape) -> None:
        super().__init__(domain, space, shape)
        self._stable: list[Constraint] | None = None  # what the widening that made this kept

    def _read_constraints(self) -> list[Constraint]:
        """The bounds of variables, and those of pairs that do not follow from them."""
        hull = self.domain.hull(self, self.space.variables)
        least = {c.form.terms: -c.form.constant for c in hull}
        found = []
        for terms, bound in least.items():
            parts = [least.get((term,)) for term in terms]
            if len(terms) == 2 and None not in parts and sum(filter(None, parts)) >= bound:
                continue
            form = Linear(terms, -bound)
            if least.get(form.scaled(-1).terms) != -bound:
                found.append(Constraint(form))
            elif terms[0][1] > 0:
                found.append(Constraint(form, True))
        return found

    def _polyhedron(self, variables: Iterable[Var]) -> Region:
        """The part of a non-empty region that matters to `variables`."""
        return self.domain.polyhedra.of(connected(self.constraints(), variables))

    def _minimum(self, form: Linear) -> int | None:
        if self.domain.width == 1 or self.domain.represents(Constraint(form)):
            return super()._minimum(form)
        return self._polyhedron(variable for variable, _ in form.terms).minimum(form)

    def _meet(self, constraints: Sequence[Constraint]) -> Region:
        general = [c for c in constraints if not self.domain.represents(c)]
        region = super()._meet([c for c in constraints if self.domain.represents(c)])
        if not general or region.is_empty():
            return region
        assert isinstance(region, TemplateRegion)
        exact = region._polyhedron(variables_of(general)).meet(*general)
        if exact.is_empty():
            return self.domain.bottom
        return region.meet(*self.domain.hull(exact, exact.space.variables))

    def _join(self, other: Region) -> Region:
        if self.domain.kernel is not self.domain.polyhedra.kernel:
            return super()._join(other)
        variables = self._common_space(other).variables
        bounds = [
            Constraint(form.shifted(-min(mine, theirs)))
            for form in self.domain.forms(variables)
            if (mine := self.minimum(form)) is not None
            and (theirs := other.minimum(form)) is not None
        ]
        return self.domain.top(variables).meet(*bounds)

    def _widen(self, joined: Region, kept: Sequence[Constraint]) -> Region:
        """Drops unstable bounds for good: closing an octagon would bring them back (Miné 2006)."""
        variables = joined.space.variables
        candidates = self.domain.hull(self, variables) if self._stable is None else self._stable
        stable = list(dict.fromkeys([*filter(joined.entails, candidates), *kept]))
        region = self.domain.top(variables).meet(*stable)
        widened = TemplateRegion(self.domain, region.space, region.shape)
        widened._stable = stable
        return widened

    def _image(self, values: Mapping[Var, Linear]) -> Region:
        if self.is_empty():
            return self
        return self.domain.top(values).meet(*self.domain.hull(self, list(values), values))
