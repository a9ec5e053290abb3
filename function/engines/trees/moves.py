"""Transitions as linear moves, the form in which the trees take them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from function.domains.linear import Constraint, Linear
from function.domains.numeric.region import Domain
from function.domains.numeric.space import variables_of
from function.domains.trees.cuts import cuts_of
from function.domains.trees.transfer import Action
from function.engines.cases import cases
from function.engines.invariants.focus import without_type_limits
from function.engines.smt import Solver
from function.ir.build import ite
from function.ir.expr import TRUE, Expr, Sort, Var, const
from function.ir.system import Invariants, Location, Role, System, Transition

Tracked = Mapping[Location, Sequence[Var]]
_MOST_CASES = 200  # of one transition
_MOST_DIMENSIONS = 16


class TooComplexError(Exception):
    """The transitions have too many cases or variables for decision trees."""


class Move(NamedTuple):
    """`goals` are the target, then the entries of the procedures whose cost is added to it."""

    action: Action
    goals: tuple[tuple[Location, tuple[tuple[Var, Linear], ...]], ...]


def integers(system: System, location: Location) -> list[Var]:
    """The start has no variables: a precondition speaks of the first inputs."""
    found = list(system.points[location].variables)
    if location == system.start:
        choices = (choice for step in system.outgoing[location] for choice in step.choices)
        found = sorted({choice.variable for choice in choices if choice.exact})
    return [variable for variable in found if variable.sort is Sort.INT]


class Translator(NamedTuple):
    """With `counting`, a move costs its steps and its calls; otherwise each costs one."""

    system: System
    invariants: Invariants
    tracked: Tracked
    counting: bool
    polyhedra: Domain
    solver: Solver

    def moves(self, step: Transition, is_cyclic: bool) -> Iterator[Move]:
        """A move on a cycle costs something even if it runs no statement."""
        parts = [step, *self._calls(step)]
        values: list[Expr] = [step.steps if self.counting else const(1)]
        for part in parts:
            values.append(const(1) if part is step else ite(part.guard, const(1), const(0)))
            values += [part.updates[variable] for variable in self.tracked[part.target]]
        summaries = {call.exit: self.invariants.get(call.exit, TRUE) for call in step.summaries}
        context = self.invariants.get(step.source, TRUE)
        found = cases(self.solver, step.enabled(summaries), values, _MOST_CASES, context)
        if found is None:
            raise TooComplexError
        for constraints, forms in found:
            rest = iter(forms)
            cost, goals = max(next(rest).constant, int(is_cyclic)), []
            for part in parts:
                is_taken = next(rest).constant
                updates = tuple((variable, next(rest)) for variable in self.tracked[part.target])
                goals += [(part.target, updates)] if is_taken else []
            read = {v for _, updates in goals for _, form in updates for v, _ in form.terms}
            yield Move(self._action(step.source, constraints, read, cost), tuple(goals))

    def _calls(self, step: Transition) -> list[Transition]:
        """The calls that may have returned when `step` ends."""
        points, leaving = self.system.points, self.system.outgoing[step.source]
        calls = [t for t in leaving if self.counting and points[t.target].role is Role.ENTRY]
        return [t for t in calls if step not in calls or len(t.summaries) < len(step.summaries)]

    def _action(
        self, source: Location, constraints: Sequence[Constraint], read: set[Var], cost: int
    ) -> Action:
        constraints = without_type_limits(constraints)
        mentioned = variables_of(constraints)
        if len(read.union(mentioned, self.tracked[source])) > _MOST_DIMENSIONS:
            raise TooComplexError
        if unused := [v for v in mentioned if v not in read and v not in self.tracked[source]]:
            constraints = self.polyhedra.of(constraints).forget(unused).constraints()
        hidden = sorted(read.difference(self.tracked[source]))
        return Action(tuple(sorted(cuts_of(constraints))), tuple(hidden), cost)
