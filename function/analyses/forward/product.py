"""The direct product that the forward analysis works in: one region for each pack."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce

from function.analyses.forward.intervals import Intervals
from function.domains.linear import Constraint, Linear
from function.domains.numeric.region import Domain, Region
from function.domains.numeric.space import variables_of
from function.ir.expr import Var

Product = tuple[Region, ...]  # none is empty

_MAX_DIMENSIONS = 10  # a cube has 2 ** n vertices
_MAX_CONSTRAINTS = 24
_MAX_COEFFICIENT = 1 << 12


def constraints_of(product: Product) -> list[Constraint]:
    return [constraint for region in product for constraint in region.constraints()]


def includes(larger: Product, smaller: Product) -> bool:
    return all(map(Region.includes, larger, smaller))


def join(left: Product | None, right: Product) -> Product:
    return right if left is None else tuple(map(_join, left, right))


def hull(products: Iterable[Product]) -> Product:
    """The join of one or more."""
    return reduce(join, products)


def _join(left: Region, right: Region) -> Region:
    if left.includes(right):
        return left
    return right if right.includes(left) else _tamed(left.join(right))


def _tamed(region: Region) -> Region:
    """Hulls breed facets with large coefficients, which cost much and prove little."""
    constraints = region.constraints()
    kept = [c for c in constraints if c.equality or _weight(c) <= _MAX_COEFFICIENT]
    kept = sorted(kept, key=lambda c: (not c.equality, _weight(c)))[:_MAX_CONSTRAINTS]
    if len(kept) == len(constraints):
        return region
    variables = region.space.variables
    bounds = bounds_of(region, map(Linear.unit, variables))
    return region.domain.top(variables).meet(*kept, *bounds)


def _weight(constraint: Constraint) -> int:
    return sum(abs(k) for _, k in constraint.form.terms)


def bounds_of(region: Region, forms: Iterable[Linear]) -> list[Constraint]:
    return [
        Constraint(signed.shifted(-least))
        for form in forms
        for signed in (form, form.scaled(-1))
        if (least := region.minimum(signed)) is not None
    ]


def image(
    domain: Domain, constraints: Sequence[Constraint], packs: Sequence[Mapping[Var, Linear]]
) -> Product | None:
    """The values that each pack's forms take under `constraints`; None if there are none."""
    if len(packs) <= _MAX_DIMENSIONS and len(variables_of(constraints)) <= _MAX_DIMENSIONS:
        before = domain.of(constraints)
        regions = [before.image(values) for values in packs]
    else:
        wide = _WideSystem(domain, constraints)
        if wide.intervals.is_empty:
            return None
        regions = [wide.image(values) for values in packs]
    return None if any(region.is_empty() for region in regions) else tuple(map(_tamed, regions))


class _WideSystem:
    """Constraints on many variables. A pack sees those nearest to it, and the rest as bounds."""

    def __init__(self, domain: Domain, constraints: Sequence[Constraint]) -> None:
        self.domain = domain
        self.intervals = Intervals(constraints)
        self.constants = self.intervals.constants()
        self.relations: dict[Var, list[Constraint]] = {}
        for constraint in constraints:
            if len(constraint.form.terms) > 1 and not self.intervals.entails(constraint):
                relation = constraint.substitute(self.constants)
                for variable, _ in relation.form.terms:
                    self.relations.setdefault(variable, []).append(relation)

    def image(self, values: Mapping[Var, Linear]) -> Region:
        values = {target: form.substitute(self.constants) for target, form in values.items()}
        read = list(dict.fromkeys(v for form in values.values() for v, _ in form.terms))
        alone = len(values) == 1 and not any(variable in self.relations for variable in read)
        if alone or len(read) > _MAX_DIMENSIONS:
            bounds = [c for item in values.items() for c in self.intervals.bounds(*item)]
            return self.domain.top(values).meet(*bounds)
        return self.domain.of(self._near(read)).image(values)

    def _near(self, variables: list[Var]) -> list[Constraint]:
        """Breadth first from `variables`, while the dimensions last."""
        found: dict[Constraint, None] = {}
        for variable in variables:
            found.update(dict.fromkeys(self.intervals.bounds(variable)))
            for relation in self.relations.get(variable, ()):
                fresh = [v for v, _ in relation.form.terms if v not in variables]
                if len(variables) + len(fresh) <= _MAX_DIMENSIONS:
                    variables += fresh
                    found[relation] = None
        return list(found)
