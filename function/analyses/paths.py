"""Splitting a formula or a transition into convex linear cases, one satisfiable case at a time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from function.domains.linear import Constraint, Linear
from function.domains.paths import Case, case_at
from function.domains.relax import lemmas, relax
from function.ir.build import and_, not_
from function.ir.expr import TRUE, Expr, Sort, Var
from function.ir.system import Transition
from function.solver.smt import Solver


class Path(NamedTuple):
    """One linear case of a transition.

    Variables other than those of the source are choices or atoms: they are existential.
    """

    transition: Transition
    constraints: tuple[Constraint, ...]
    updates: dict[Var, Linear]


def cases(
    solver: Solver, formula: Expr, values: Sequence[Expr], limit: int, context: Expr = TRUE
) -> list[Case] | None:
    """Cases that cover `formula` within `context`; None if there are more than `limit`.

    `context` only rules cases out: it is not part of their constraints.
    """
    formula, context, values = relax(formula), relax(context), [relax(v) for v in values]
    found: list[Case] = []
    with solver.scope(and_(formula, context, lemmas(formula, context, *values))):
        while (satisfiable := solver.check()) and len(found) < limit:
            found.append(case_at(formula, values, solver.model()))
            solver.add(not_(found[-1].condition()))
    return found if satisfiable is False else None


def paths(
    solver: Solver,
    transition: Transition,
    limit: int,
    known: Expr = TRUE,
    context: Expr = TRUE,
    tracked: Sequence[Var] | None = None,
) -> list[Path] | None:
    """The paths of `transition` under `known`, with the updates of `tracked` (all integers)."""
    if tracked is None:
        tracked = [variable for variable in transition.updates if variable.sort is Sort.INT]
    formula = and_(transition.facts, transition.guard, known)
    found = cases(solver, formula, [transition.updates[v] for v in tracked], limit, context)
    if found is None:
        return None
    return [
        Path(transition, c.constraints, dict(zip(tracked, c.values, strict=True))) for c in found
    ]
