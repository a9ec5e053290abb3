"""Widening thresholds: the constraints that a widening tries to keep."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from function.analyses.forward.product import bounds_of
from function.analyses.syntax import linear_comparisons, roots
from function.domains.linear import Constraint, Linear
from function.domains.numeric.region import Region
from function.ir.expr import Var, subterms
from function.ir.system import Transition

_PER_VARIABLE = 16  # each threshold can cost a pass through the loop


class Thresholds:
    """From the comparisons of `transitions`: each side, and what one more step leaves of it."""

    def __init__(self, transitions: Sequence[Transition]) -> None:
        self._tests: dict[Var, list[Linear]] = {}
        for form, _ in linear_comparisons(subterms(roots(transitions))):
            if form.terms:
                self._tests.setdefault(form.terms[0][0], []).append(form)

    def around(self, region: Region, pack: Sequence[Var]) -> list[Constraint]:
        """Also the signs, and the bounds that `region` implies without stating them."""
        units = [Linear.unit(variable) for variable in pack]
        forms = list(units)
        for variable in pack:
            tests = self._tests.get(variable, ())
            forms += [f for f in tests if all(v in pack for v, _ in f.terms)][:_PER_VARIABLE]
        found = [
            Constraint.nonneg(form.scaled(sign).shifted(offset))
            for form in forms
            for sign in (1, -1)
            for offset in (-1, 0, 1)
        ]
        differences = [left.plus(right, -1) for left, right in combinations(units, 2)]
        found += bounds_of(region, [*map(Linear.unit, region.space.variables), *differences])
        return list(dict.fromkeys(found))
