"""Path focusing (Monniaux and Gonnord 2011): a solver names the paths that matter, one by one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from function.analyses.paths import without_type_limits
from function.analyses.syntax import linear_conjuncts
from function.domains.linear import Constraint, Linear
from function.domains.paths import case_at, only_case
from function.domains.relax import lemmas, relax
from function.ir.build import and_, ite, not_
from function.ir.expr import Expr, Sort, Var, const
from function.ir.rewrite import substitute
from function.ir.system import Invariants, Location, Transition
from function.solver.smt import Solver
from function.tuples import NamedTuple


class Route(NamedTuple):
    """One linear case of a transition. The summaries of its calls are not part of it."""

    source: Location
    constraints: tuple[Constraint, ...]
    updates: Mapping[Var, Linear]
    calls: tuple[tuple[Location, Mapping[Var, Linear]], ...]  # exits, with their bindings


class Focus:
    """The routes of one transition, from a source where `known` holds."""

    def __init__(self, transition: Transition, known: Expr) -> None:
        self.transition = transition
        simple = [constraint.to_expr() for constraint in linear_conjuncts(known)]
        self.formula = relax(and_(transition.facts, transition.guard, *simple))
        self.updates = _relaxed(transition.updates)
        self.bindings = [_relaxed(call.binding) for call in transition.summaries]
        passed = [relax(ite(call.guard, const(1), const(0))) for call in transition.summaries]
        bound = [value for binding in self.bindings for value in binding.values()]
        self.values = [*self.updates.values(), *passed, *bound]
        self.lemmas = lemmas(self.formula, *self.values)
        case = only_case(and_(self.formula, self.lemmas), self.values)
        self.only = case and self._route(*case)

    def _route(self, constraints: Sequence[Constraint], forms: Sequence[Linear]) -> Route:
        values = iter(forms)
        updates = {variable: next(values) for variable in self.updates}
        passed = [next(values).constant for _ in self.bindings]
        calls = [
            (call.exit, {variable: next(values) for variable in binding})
            for call, binding in zip(self.transition.summaries, self.bindings, strict=True)
        ]
        return Route(
            self.transition.source,
            without_type_limits(constraints),
            updates,
            tuple(call for call, taken in zip(calls, passed, strict=True) if taken),
        )

    def taken(self, invariants: Invariants) -> Expr:
        """That the transition is taken under `invariants`."""
        enabled = relax(self.transition.enabled(invariants))
        return and_(enabled, self.formula, self.lemmas, lemmas(enabled))

    def escape(self, solver: Solver, invariant: Expr) -> Route | None:
        """A route that ends outside `invariant`, and outside those of the earlier calls."""
        solver.add(not_(substitute(invariant, self.updates)))
        model = solver.counterexample()
        return None if model is None else self._route(*case_at(self.formula, self.values, model))


def _relaxed(values: Mapping[Var, Expr]) -> dict[Var, Expr]:
    return {v: relax(value) for v, value in values.items() if v.sort is Sort.INT}
