"""Lexicographic ranks from the loops' own tests, for a nest of loops one loop at a time.

Such a rank reads like the source (`n - i`), where a solver's may come from the limits of a type.
Each guess costs a query or two for each transition, however many paths that has.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from function.analyses.problem import Problem, Progress
from function.analyses.ranking.guessing import artificiality
from function.analyses.syntax import applications, comparisons, written
from function.ir.build import and_, ge, nonneg, not_
from function.ir.expr import TRUE, Expr, Op, Sort, conjuncts, const, subterms, variables
from function.ir.graph import strong_components
from function.ir.system import Component, Invariants, Location, Transition
from function.proof.certificate import Piece, Ranking
from function.proof.termination import conjoin, falls
from function.solver.budget import ExhaustedError
from function.solver.smt import Solver

_MOST_ENTRIES = 3  # for each loop
_WORK = 0.01  # for each transition and test


def rank_by_tests(problem: Problem, component: Component, most: int) -> Progress | None:
    """It tries so many tests of each loop, and then again with the signs of the strides."""
    solver = Solver(problem.budget.at_most(_WORK * most * (2 + len(component.transitions))))
    with suppress(ExhaustedError):
        for support in _supports(problem, component, solver):
            nest = _Nest(problem, solver, most, support)
            if nest.rank(component.locations, component.transitions):
                width = max(map(len, nest.entries.values()))
                ranks = {at: (*e, *[const(0)] * (width - len(e))) for at, e in nest.entries.items()}
                pieces = {at: (Piece(TRUE, rank),) for at, rank in ranks.items()}
                return Progress(nest.needed, {component.name: Ranking(pieces)})
    return None


def _supports(problem: Problem, component: Component, solver: Solver) -> Iterator[Invariants]:
    """No invariant; then that what the loop adds to its variables is positive from the start."""
    yield {}
    system, steps, inside = problem.system, component.transitions, component.locations
    changed = written(steps)
    added = variables(*[step.updates[v] for step in steps for v in changed if v in step.updates])
    live = set.intersection(*(set(system.points[at].variables) for at in inside))
    entering = [step for at in inside for step in system.incoming[at] if step.source not in inside]
    signs = []
    for stride in (v for v in added if v in live - changed and v.sort is Sort.INT):
        for sign in (ge(stride, const(1)), nonneg(stride)):
            if all(
                solver.refutes(t.enabled(problem.invariants), not_(t.after(sign))) for t in entering
            ):
                signs.append(sign)
                break
    if signs:
        yield dict.fromkeys(inside, and_(*signs))


class _Nest:
    def __init__(self, problem: Problem, solver: Solver, most: int, support: Invariants) -> None:
        self.system = problem.system
        self.solver = solver
        self.most = most
        self.known = conjoin(problem.invariants, support)
        self.needed = dict(support)
        self.entries: dict[Location, list[Expr]] = {}

    def rank(self, locations: Sequence[Location], steps: Sequence[Transition]) -> bool:
        """`steps` connect `locations` strongly. The first location is the outermost loop."""
        if (found := self._entry(locations, steps)) is None:
            return False
        slack, rest, inner = found
        self.known, self.needed = conjoin(self.known, inner), conjoin(self.needed, inner)
        graph = {at: [step.target for step in rest if step.source == at] for at in locations}
        parts = strong_components(graph)
        for place, part in enumerate(parts):
            order = [const(len(parts) - 1 - place)] * (len(parts) > 1)
            for location in part:
                self.entries.setdefault(location, []).extend([slack, *order])
            inside = [step for step in rest if step.source in part and step.target in part]
            is_deep = len(self.entries[part[0]]) > _MOST_ENTRIES * len(self.entries)
            if inside and (is_deep or not self.rank(part, inside)):
                return False
        return True

    def _entry(
        self, locations: Sequence[Location], steps: Sequence[Transition]
    ) -> tuple[Expr, list[Transition], Invariants] | None:
        """A slack that no step raises, the steps where it does not fall, and what supports it.

        One that a whole transition lowers is better than one that some of its paths do.
        """
        partial = None
        for slack in self._candidates(locations, steps):
            inner = self._inner_invariants(slack, locations)
            rest = self._unranked(slack, steps, conjoin(self.known, inner))
            if rest is not None and len(rest) < len(steps):
                return slack, rest, inner
            if rest is not None and rest != list(steps):
                partial = partial or (slack, rest, inner)
        return partial

    def _candidates(self, locations: Sequence[Location], steps: Sequence[Transition]) -> list[Expr]:
        """The tests that every round starts with, the shortest first, and then its other tests."""
        guards = [step.guard for step in steps if step.source == locations[0]]
        common = set.intersection(*(set(conjuncts(guard)) for guard in guards))
        tests = comparisons(subterms(guards))
        tests += applications([not_(test) for test in tests if test not in common], Op.NONNEG)
        live = set.intersection(*(set(self.system.points[at].variables) for at in locations))
        changed, used = written(steps), self.entries.get(locations[0], ())
        tests = [t for t in tests if changed & (read := set(variables(t))) and read <= live]
        tests = [test for test in tests if test.args[0] not in used]
        tests.sort(key=lambda test: len(subterms((test,))))
        symbols = self.system.symbols
        tests.sort(
            key=lambda test: (test not in common, _is_cell(test), artificiality(test, symbols))
        )
        return list(dict.fromkeys(test.args[0] for test in tests))[: self.most]

    def _inner_invariants(self, slack: Expr, locations: Sequence[Location]) -> Invariants:
        """That the test of a loop still holds in its inner loops, if it does."""
        inner = dict.fromkeys(locations[1:], nonneg(slack))
        assumed = conjoin(self.known, inner)
        entering = [step for at in inner for step in self.system.incoming[at]]
        holds = all(self._implies(t, assumed, t.after(nonneg(slack))) for t in entering)
        return inner if holds else {}

    def _unranked(
        self, slack: Expr, steps: Sequence[Transition], invariants: Invariants
    ) -> list[Transition] | None:
        rest = []
        for step in steps:
            after = step.after(slack)
            lowered, kept = falls([slack], [after]), falls([slack, const(1)], [after, const(0)])
            if after is slack:
                rest.append(step)
            elif not self._implies(step, invariants, kept):
                return None
            elif self._implies(step, invariants, not_(lowered)):
                rest += [] if self._implies(step, invariants, lowered) else [step]
            elif not self._implies(step, invariants, lowered):
                rest.append(replace(step, guard=and_(step.guard, not_(lowered))))
        return rest

    def _implies(self, step: Transition, invariants: Invariants, goal: Expr) -> bool:
        premise = and_(step.enabled(invariants), self.system.bounds(step.source))
        return goal is TRUE or self.solver.refutes(premise, not_(goal))


def _is_cell(test: Expr) -> bool:
    return any(variable.sort is Sort.ARRAY for variable in variables(test))
