"""Supporting invariants found so far, and by unsatisfiable cores those that a proof needs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from function.analyses.forward.guided import infer
from function.analyses.problem import Problem
from function.analyses.ranking import terms
from function.domains.relax import lemmas, relax
from function.ir.build import and_, implies, nonneg, not_
from function.ir.expr import TRUE, Expr, conjuncts, var, variables
from function.ir.system import Component, Invariants, Location, System, Transition
from function.options import Tuning
from function.solver.budget import Budget
from function.solver.smt import Solver
from function.tuples import NamedTuple

Cube = tuple[Expr, ...]  # the tests on the way down a decision tree

_MOST_COMPARED_CELLS = 8
_MOST_MINIMISED = 80  # facts on offer, for a core that is to be minimal


class Fact(NamedTuple):
    location: Location
    cell: Cube
    claim: Expr

    @property
    def formula(self) -> Expr:
        return implies(and_(*self.cell), self.claim)


def linearised(*formulas: Expr) -> Expr:
    """A piecewise linear consequence of `formulas`."""
    relaxed = and_(*map(relax, formulas))
    relaxed = and_(relaxed, terms.coherence(relaxed, _MOST_COMPARED_CELLS))
    return and_(relaxed, lemmas(relaxed))


class Facts:
    """`shared` is what the portfolio has been told. `found` is inductive given that."""

    def __init__(self, system: System, invariants: Invariants) -> None:
        self.system = system
        self.shared = dict(invariants)
        self.found: dict[Location, tuple[Fact, ...]] = {}
        self._forward: dict[Location, Invariants] = {}  # by component

    def add_forward(self, component: Component, budget: Budget) -> bool:
        """What the forward analysis finds up to `component`, the first time. Whether any is new."""
        if component.name not in self._forward:
            problem = Problem(self.system, self.shared, (component,), (), Tuning(), budget)
            self._forward[component.name] = infer(problem)
        return self.add_all(self._forward[component.name])

    def add_all(self, invariants: Invariants) -> bool:
        added = [self.add(at, (), conjuncts(fact)) for at, fact in invariants.items()]
        return any(added)

    def add(self, location: Location, cell: Cube, claims: Iterable[Expr]) -> bool:
        """Whether any of `claims` is new."""
        known = set(self.within(location, cell))
        fresh = tuple(Fact(location, cell, claim) for claim in claims if claim not in known)
        self.found[location] = self.found.get(location, ()) + fresh
        return bool(fresh)

    def at(self, location: Location) -> Expr:
        found = [fact.formula for fact in self.found.get(location, ())]
        return and_(self.shared.get(location, TRUE), *found)

    def within(self, location: Location, cell: Cube) -> list[Expr]:
        """The conjuncts that are known to hold in `cell`."""
        found = self.found.get(location, ())
        claims = [fact.claim for fact in found if cell[: len(fact.cell)] == fact.cell]
        return [*conjuncts(self.shared.get(location, TRUE)), *claims]

    def enabled(self, step: Transition, before: Expr | None = None) -> Expr:
        """That `step` is taken, from a state where `before` holds or else the source's facts."""
        known = {call.exit: self.at(call.exit) for call in step.summaries}
        return step.enabled({**known, step.source: before or self.at(step.source)})

    def share(self, goals: Sequence[tuple[Transition, Expr]], budget: Budget) -> Invariants:
        """An inductive part of the found facts that makes each goal hold on its transition."""
        needed: dict[Fact, None] = {}
        pending = list(goals) if any(self.found.values()) else []
        solver = Solver(budget, budget.remaining / 2)
        while pending:
            step, goal = pending.pop()
            fresh = [fact for fact in self._support(solver, step, goal) if fact not in needed]
            needed.update(dict.fromkeys(fresh))
            for location, claim in _by_location(fresh).items():
                pending += [(into, into.after(claim)) for into in self.system.incoming[location]]
        told = _by_location(needed)
        for location, claim in told.items():
            self.shared[location] = and_(self.shared.get(location, TRUE), claim)
            self.found[location] = tuple(f for f in self.found[location] if f not in needed)
        return told

    def _support(self, solver: Solver, step: Transition, goal: Expr) -> list[Fact]:
        places = dict.fromkeys(step.premises)
        offered = [fact for location in places for fact in self.found.get(location, ())]
        if not offered:
            return []
        switches = {fact: var(f"@fact{index}") for index, fact in enumerate(offered)}
        known = {}
        for at in places:
            guarded = [implies(nonneg(switches[f]), f.formula) for f in self.found.get(at, ())]
            known[at] = and_(self.shared.get(at, TRUE), *guarded)
        formula = linearised(step.enabled(known), not_(goal))
        used = sorted(set(variables(formula)).intersection(switches.values()))
        core = solver.core(formula, used, minimal=len(used) <= _MOST_MINIMISED)
        return [fact for fact, switch in switches.items() if core is None or switch in core]


def _by_location(facts: Iterable[Fact]) -> dict[Location, Expr]:
    grouped: dict[Location, list[Expr]] = {}
    for fact in facts:
        grouped.setdefault(fact.location, []).append(fact.formula)
    return {location: and_(*formulas) for location, formulas in grouped.items()}
