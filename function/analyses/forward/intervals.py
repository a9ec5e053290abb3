"""Interval propagation, for systems of constraints too wide for a polyhedron."""

from __future__ import annotations

from collections.abc import Iterable

from function.domains.linear import Constraint, Linear
from function.ir.expr import Var

_PASSES = 3


class Intervals:
    """What `constraints` say of each variable alone."""

    def __init__(self, constraints: Iterable[Constraint]) -> None:
        self._least: dict[tuple[Var, int], int] = {}  # of the variable times a sign
        forms = [half.form for constraint in constraints for half in constraint.inequalities()]
        self._propagate([form for form in forms if len(form.terms) == 1])
        relations = [form for form in forms if len(form.terms) > 1]
        for _ in range(_PASSES):
            if not self._propagate(relations):
                break
        shortfalls = (self.minimum(form.scaled(-1)) for form in forms)
        self.is_empty = any(least is not None and least > 0 for least in shortfalls)

    def _propagate(self, forms: Iterable[Linear]) -> bool:
        changed = False
        for terms, constant in forms:
            for variable, k in terms:
                others = tuple([(v, -weight) for v, weight in terms if v is not variable])
                least = self.minimum(Linear(others, -constant))
                if least is not None:
                    key, bound = (variable, 1 if k > 0 else -1), -(-least // abs(k))
                    if key not in self._least or self._least[key] < bound:
                        self._least[key] = bound
                        changed = True
        return changed

    def minimum(self, form: Linear) -> int | None:
        total = form.constant
        for variable, k in form.terms:
            least = self._least.get((variable, 1 if k > 0 else -1))
            if least is None:
                return None
            total += abs(k) * least
        return total

    def entails(self, constraint: Constraint) -> bool:
        minima = (self.minimum(half.form) for half in constraint.inequalities())
        return all(least is not None and least >= 0 for least in minima)

    def constants(self) -> dict[Var, Linear]:
        return {
            variable: Linear((), least)
            for (variable, sign), least in self._least.items()
            if sign == 1 and self._least.get((variable, -1)) == -least
        }

    def bounds(self, variable: Var, value: Linear | None = None) -> list[Constraint]:
        """The bounds of `variable`, after it is assigned `value`."""
        found = []
        for sign in (1, -1):
            terms = ((variable, sign),)
            least = self.minimum(Linear(terms) if value is None else value.scaled(sign))
            if least is not None:
                found.append(Constraint(Linear(terms, -least)))
        return found
