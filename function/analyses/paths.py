"""Path enumeration: a formula in disjunctive normal form, one satisfiable convex case at a time."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from function.analyses.projection import solve_equalities
from function.domains.linear import Constraint, Linear
from function.domains.paths import Case, case_at
from function.domains.relax import lemmas, relax
from function.ir.build import and_, not_
from function.ir.expr import TRUE, Expr, Var
from function.ir.system import Transition
from function.solver.smt import Solver

_HUGE = (1 << 31) - (1 << 16)


@dataclass
class Path:
    """One linear case of a transition. Its choices and atoms are existential."""

    transition: Transition
    constraints: Sequence[Constraint]
    updates: Mapping[Var, Linear]

    @cached_property
    def reduced(self) -> tuple[list[Constraint], dict[Var, Linear], dict[Var, Linear]]:
        """Fewer constraints, the values of the variables that they lack, and the updates."""
        constraints, solved = solve_equalities(self.constraints)
        return constraints, solved, {v: form.substitute(solved) for v, form in self.updates.items()}


def enumerate_cases(
    solver: Solver, formula: Expr, values: Sequence[Expr], limit: int
) -> tuple[list[Case], bool]:
    """Up to `limit` cases of the relaxed `formula`, which `solver` holds, and if they are all."""
    found: list[Case] = []
    while (satisfiable := solver.check()) and len(found) < limit:
        found.append(case_at(formula, values, solver.model()))
        solver.add(not_(found[-1].condition()))
    return found, satisfiable is False


def cases(
    solver: Solver, formula: Expr, values: Sequence[Expr], limit: int, context: Expr = TRUE
) -> list[Case] | None:
    """Cases that cover `formula`, less those that `context` rules out; None if over `limit`."""
    formula, context, values = relax(formula), relax(context), [relax(v) for v in values]
    with solver.scope(and_(formula, context, lemmas(formula, context, *values))):
        found, complete = enumerate_cases(solver, formula, values, limit)
    return found if complete else None


def without_type_limits(constraints: Sequence[Constraint]) -> tuple[Constraint, ...]:
    """The limits of `int` and wider types would make every region a cube, and seldom matter."""
    return tuple(c for c in constraints if c.equality or c.form.constant < _HUGE)
