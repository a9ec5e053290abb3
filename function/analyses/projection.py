"""Projection of many constraints, on the polyhedra of the back end. It over-approximates."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence

from function.domains.linear import ALWAYS, Constraint, Linear
from function.domains.numeric.backend import load_domain
from function.domains.numeric.space import variables_of
from function.ir.expr import Var, var

_MOST_CONSTRAINTS = 8  # on one variable


def solve_equalities(
    constraints: Iterable[Constraint], keep: Collection[Var] = ()
) -> tuple[list[Constraint], dict[Var, Linear]]:
    """Solve for variables outside `keep` that have a unit coefficient, and tighten the rest."""
    rest = list(constraints)
    solved: dict[Var, Linear] = {}
    while pivot := _unit_pivot(rest, keep):
        [variable] = pivot
        solved = {v: form.substitute(pivot) for v, form in solved.items()} | pivot
        rest = [c.substitute(pivot) if c.form.coefficient(variable) else c for c in rest]
    return tightest(rest), solved


def _unit_pivot(constraints: Sequence[Constraint], keep: Collection[Var]) -> dict[Var, Linear]:
    for form, equality in constraints:
        for variable, factor in reversed(form.terms) if equality else ():
            if abs(factor) == 1 and variable not in keep:
                return {variable: Linear.unit(variable).plus(form, -factor)}
    return {}


def tightest(constraints: Iterable[Constraint]) -> list[Constraint]:
    """Of the inequalities that differ only in their constant, the strongest."""
    best: dict[object, Constraint] = {}
    for constraint in constraints:
        key = constraint if constraint.equality else constraint.form.terms
        if key not in best or constraint.form.constant < best[key].form.constant:
            best[key] = constraint
    return [constraint for constraint in best.values() if constraint != ALWAYS]


def project(constraints: Iterable[Constraint], keep: Collection[Var]) -> list[Constraint]:
    """What `constraints` say of `keep`. A variable at a time keeps each polyhedron small."""
    rest, _ = solve_equalities(constraints, keep)
    for variable in (v for v in variables_of(rest) if v not in keep):
        near = [c for c in rest if c.form.coefficient(variable)]
        rest = [c for c in rest if c not in near]
        if len(near) > 1:
            shadow = load_domain("polyhedra").of(near[:_MOST_CONSTRAINTS]).forget([variable])
            rest = tightest([*rest, *shadow.constraints()])
    return rest


def image(constraints: Iterable[Constraint], values: Mapping[Var, Linear]) -> list[Constraint]:
    """What holds of the keys of `values` after they are assigned where `constraints` hold."""
    later = {var(f"{v.name}'"): v for v in values}
    equations = [Constraint.zero(values[v].plus(Linear.unit(new), -1)) for new, v in later.items()]
    renaming = {new: Linear.unit(v) for new, v in later.items()}
    return [c.substitute(renaming) for c in project([*equations, *constraints], later)]
