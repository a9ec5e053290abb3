"""Lexicographic ranks from the loops' own tests, for a nest of loops one loop at a time.

Such a rank reads like the source (`n - i`), where a solver's may come from the limits of a type.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from function.analyses.problem import Problem, Progress
from function.analyses.syntax import applications
from function.ir.build import and_, nonneg, not_
from function.ir.expr import TRUE, Expr, Op, conjuncts, const, subterms, variables
from function.ir.graph import strong_components
from function.ir.system import Component, Location, Transition
from function.proof.certificate import Piece, Ranking
from function.proof.termination import conjoin, falls
from function.solver.budget import ExhaustedError
from function.solver.smt import Solver

_MOST_TESTS = 4  # for each loop
_WORK = 0.03  # for each transition


def rank_by_tests(problem: Problem, component: Component) -> Progress | None:
    with suppress(ExhaustedError):
        nest = _Nest(
            problem, Solver(problem.budget.at_most(_WORK * (2 + len(component.transitions))))
        )
        if nest.rank(component.locations, component.transitions):
            width = max(map(len, nest.entries.values()))
            ranks = {at: (*e, *[const(0)] * (width - len(e))) for at, e in nest.entries.items()}
            pieces = {at: (Piece(TRUE, rank),) for at, rank in ranks.items()}
            return Progress(nest.needed, {component.name: Ranking(pieces)})
    return None


class _Nest:
    def __init__(self, problem: Problem, solver: Solver) -> None:
        self.system = problem.system
        self.known = problem.invariants
        self.solver = solver
        self.needed: dict[Location, Expr] = {}
        self.entries: dict[Location, list[Expr]] = {}

    def rank(self, locations: Sequence[Location], steps: Sequence[Transition]) -> bool:
        """`steps` connect `locations` strongly. The first location is the outermost loop."""
        for slack in self._candidates(locations, steps):
            if (rest := self._unranked(slack, locations, steps)) is not None:
                break
        else:
            return False
        parts = strong_components(
            {at: [t.target for t in rest if t.source == at] for at in locations}
        )
        for place, part in enumerate(parts):
            order = [const(len(parts) - 1 - place)] * (len(parts) > 1)
            for location in part:
                self.entries.setdefault(location, []).extend([slack, *order])
            inside = [step for step in rest if step.source in part and step.target in part]
            if inside and not self.rank(part, inside):
                return False
        return True

    def _candidates(self, locations: Sequence[Location], steps: Sequence[Transition]) -> list[Expr]:
        """The tests that every round starts with, those without memory first."""
        first, *others = [conjuncts(t.guard) for t in steps if t.source == locations[0]]
        tests = [test for test in applications(first, Op.NONNEG) if all(test in g for g in others)]
        live = set.intersection(*(set(self.system.points[at].variables) for at in locations))
        changed = {v for step in steps for v, value in step.updates.items() if value is not v}
        slacks = [t.args[0] for t in tests if changed & (vs := set(variables(t))) and vs <= live]
        return sorted(slacks, key=lambda slack: len(subterms((slack,))))[:_MOST_TESTS]

    def _unranked(
        self, slack: Expr, locations: Sequence[Location], steps: Sequence[Transition]
    ) -> list[Transition] | None:
        """The steps that do not lower `slack`, if none raises it and some lower it."""
        inner = {at: nonneg(slack) for at in locations[1:]}  # the test still holds in inner loops
        assumed = conjoin(self.known, inner)
        entering = [step for at in inner for step in self.system.incoming[at]]
        if not all(self._implies(t, assumed, t.after(nonneg(slack))) for t in entering):
            inner, assumed = {}, dict(self.known)
        rest = []
        for step in steps:
            after = step.after(slack)
            if after is not slack and self._implies(step, assumed, falls([slack], [after])):
                continue
            if not self._implies(step, assumed, falls([slack, const(1)], [after, const(0)])):
                return None
            rest.append(step)
        if len(rest) == len(steps):
            return None
        self.known, self.needed = assumed, conjoin(self.needed, inner)
        return rest

    def _implies(self, step: Transition, invariants: dict[Location, Expr], goal: Expr) -> bool:
        premise = and_(step.enabled(invariants), self.system.bounds(step.source))
        return goal is TRUE or self.solver.refutes(premise, not_(goal))
