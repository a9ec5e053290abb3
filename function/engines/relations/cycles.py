"""A component as linear paths over the variables that its control depends on."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from function.analyses.paths import Path, cases, without_type_limits
from function.analyses.problem import Problem
from function.analyses.slicing import control_slice
from function.analyses.syntax import linear_conjuncts
from function.domains.linear import Constraint
from function.domains.numeric.backend import load_domain
from function.domains.numeric.region import Domain
from function.ir.build import and_
from function.ir.expr import TRUE, Sort, Var, conjuncts, variables
from function.ir.system import Component, Location
from function.solver.budget import Budget
from function.solver.smt import Solver
from function.tuples import NamedTuple

_MAX_PATHS = 96
_FEW_VARIABLES = 6  # so few are all kept, since an invariant may tie them to the guards
_MAX_VARIABLES = 16  # a relation has twice as many dimensions


class Cycles(NamedTuple):
    variables: Mapping[Location, tuple[Var, ...]]
    support: Mapping[Location, Sequence[Constraint]]  # the convex part of each invariant
    outgoing: Mapping[Location, Sequence[Path]]
    domain: Domain
    budget: Budget


def cycles_of(problem: Problem, component: Component) -> Cycles | None:
    """None if the component has too many paths or variables."""
    kept = _tracked(problem, component)
    if any(len(tracked) > _MAX_VARIABLES for tracked in kept.values()):
        return None
    known, solver = {}, Solver(problem.budget)
    for location, tracked in kept.items():
        parts = conjuncts(problem.invariants.get(location, TRUE))
        known[location] = and_(*[part for part in parts if set(variables(part)) <= set(tracked)])
    outgoing: dict[Location, list[Path]] = {location: [] for location in kept}
    for step in component.transitions:
        enabled = step.enabled({**problem.invariants, step.source: known[step.source]})
        context = problem.invariants.get(step.source, TRUE)
        values = {v: step.updates[v] for v in kept[step.target]}
        found = cases(solver, enabled, list(values.values()), _MAX_PATHS, context)
        if found is None:
            return None
        outgoing[step.source] += [
            Path(step, without_type_limits(constraints), dict(zip(values, forms, strict=True)))
            for constraints, forms in found
        ]
    support = {location: linear_conjuncts(formula) for location, formula in known.items()}
    domain = load_domain("polyhedra", problem.tuning.backend)
    return Cycles(kept, support, outgoing, domain, problem.budget)


def _tracked(problem: Problem, component: Component) -> dict[Location, tuple[Var, ...]]:
    points = problem.system.points
    scopes = {at: points[at].variables for at in component.locations}
    integers = {at: [v for v in scope if v.sort is Sort.INT] for at, scope in scopes.items()}
    relevant = control_slice(component.transitions)
    few = all(len(found) <= _FEW_VARIABLES for found in integers.values())
    return {
        location: tuple(v for v in found if few or v in relevant[location])
        for location, found in integers.items()
    }
