"""Finding linear functions with given properties on polyhedra, by Farkas' lemma.

A form is non-negative on a non-empty polyhedron exactly if it is a non-negative combination of the
polyhedron's constraints. That is linear in the form's coefficients, so z3 solves it exactly.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import gcd, lcm

from function.domains.linear import Constraint, Linear
from function.ir.expr import Var
from function.solver.budget import Budget
from function.solver.smt import Solver

Unknown = str
Template = list[tuple[Unknown, Linear]]  # the sum of each unknown times its form

ONE = Linear((), 1)


def scaled(template: Template, factor: int) -> Template:
    return [(unknown, form.scaled(factor)) for unknown, form in template]


def at(template: Template, values: Mapping[Var, Linear]) -> Template:
    return [(unknown, form.substitute(values)) for unknown, form in template]


def all_of(conditions: Iterable[str]) -> str:
    return f"(and true {' '.join(conditions)})"


def any_of(conditions: Iterable[str]) -> str:
    return f"(or false {' '.join(conditions)})"


class Farkas:
    """A system of conditions, as SMT-LIB text, on rational unknowns."""

    def __init__(self, budget: Budget, patience: float = 1e6) -> None:
        self.solver = Solver(budget, patience)
        self._pending: list[str] = []
        self._count = 0

    def unknown(self, sort: str = "Real") -> Unknown:
        self._count += 1
        self._pending.append(f"(declare-const u{self._count} {sort})")
        return f"u{self._count}"

    def template(self, quantities: Iterable[Var]) -> Template:
        """Any affine form over `quantities`."""
        forms = [*(Linear.unit(quantity) for quantity in quantities), ONE]
        return [(self.unknown(), form) for form in forms]

    def require(self, condition: str) -> None:
        self._pending.append(f"(assert {condition})")

    def nonneg(
        self, constraints: Iterable[Constraint], template: Template, least: str = "0"
    ) -> str:
        """The condition under which `template >= least` wherever `constraints` hold."""
        parts = list(template)
        conditions = []
        for constraint in constraints:
            multiplier = self.unknown()
            parts.append((multiplier, constraint.form.scaled(-1)))
            if not constraint.equality:
                conditions.append(f"(>= {multiplier} 0)")
        rows: dict[Var | None, dict[Unknown, int]] = {None: {}}
        for unknown, form in parts:
            for variable, factor in (*form.terms, (None, form.constant)):
                row = rows.setdefault(variable, {})
                row[unknown] = row.get(unknown, 0) + factor
        conditions.append(f"(>= {_sum(rows.pop(None))} {least})")
        conditions += [f"(= {_sum(row)} 0)" for row in rows.values() if any(row.values())]
        return all_of(conditions)

    def solve(self, wanted: Sequence[Unknown], goal: str = "true") -> dict[Unknown, int] | None:
        """A solution that also meets `goal`, times the factor that makes it coprime integers."""
        self.solver.add_text("\n".join(self._pending))
        self._pending.clear()
        with self.solver.scope():
            self.solver.add_text(f"(assert {goal})")
            if not self.solver.check():
                return None
            model = self.solver.raw_model()
        values = [Fraction(model.number(unknown, "real")) for unknown in wanted]
        scale = Fraction(
            lcm(*[value.denominator for value in values]),
            gcd(*[value.numerator for value in values]) or 1,
        )
        return {unknown: int(value * scale) for unknown, value in zip(wanted, values, strict=True)}


def _sum(row: Mapping[Unknown, int]) -> str:
    terms = [
        unknown if k == 1 else f"(* {k} {unknown})" if k > 0 else f"(* (- {-k}) {unknown})"
        for unknown, k in row.items()
        if k
    ]
    return f"(+ 0.0 {' '.join(terms)})" if terms else "0.0"


def instantiate(template: Template, solution: Mapping[Unknown, int]) -> Linear:
    total = Linear()
    for unknown, form in template:
        total = total.plus(form, solution[unknown])
    return total


def linear_rank(
    constraints: Sequence[Constraint], updates: Mapping[Var, Linear], budget: Budget
) -> Linear | None:
    """A form over the keys of `updates` that is not negative where `constraints` hold, and that
    the updates lower there. Complete over the rationals (Podelski and Rybalchenko 2004).
    """
    farkas = Farkas(budget)
    rank = farkas.template(updates)
    farkas.require(farkas.nonneg(constraints, rank))
    farkas.require(farkas.nonneg(constraints, rank + scaled(at(rank, updates), -1), "1"))
    solution = farkas.solve([unknown for unknown, _ in rank])
    return None if solution is None else instantiate(rank, solution)
