"""The invariants that the engine has found, and the choice of those that a proof needs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import z3

from function.analyses.ranking import terms
from function.domains.relax import lemmas, relax
from function.ir import smtlib
from function.ir.build import and_, implies, nonneg, not_
from function.ir.expr import TRUE, Expr, Var, conjuncts, var, variables
from function.ir.system import Invariants, Location, System, Transition
from function.solver.budget import Deadline
from function.solver.smt import Solver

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

    def summaries(self, step: Transition) -> dict[Location, Expr]:
        return {call.exit: self.at(call.exit) for call in step.summaries}

    def share(self, goals: Sequence[tuple[Transition, Expr]], deadline: Deadline) -> Invariants:
        """An inductive part of the found facts that makes each goal hold on its transition."""
        needed: dict[Fact, None] = {}
        pending = list(goals) if any(self.found.values()) else []
        cores = _Cores(deadline)
        while pending:
            step, goal = pending.pop()
            fresh = [fact for fact in self._support(cores, step, goal) if fact not in needed]
            needed.update(dict.fromkeys(fresh))
            for location, claim in _by_location(fresh).items():
                pending += [(into, into.after(claim)) for into in self.system.incoming[location]]
        told = _by_location(needed)
        for location, claim in told.items():
            self.shared[location] = and_(self.shared.get(location, TRUE), claim)
            self.found[location] = tuple(f for f in self.found[location] if f not in needed)
        return told

    def _support(self, cores: _Cores, step: Transition, goal: Expr) -> list[Fact]:
        places = dict.fromkeys(step.premises)
        offered = [fact for location in places for fact in self.found.get(location, ())]
        if not offered:
            return []
        switches = {fact: var(f"@fact{index}") for index, fact in enumerate(offered)}
        known = {location: self.shared.get(location, TRUE) for location in places}
        for location in places:
            guarded = [
                implies(nonneg(switches[f]), f.formula) for f in self.found.get(location, ())
            ]
            known[location] = and_(known[location], *guarded)
        return cores.core(linearised(step.enabled(known), not_(goal)), switches)


def _by_location(facts: Iterable[Fact]) -> dict[Location, Expr]:
    grouped: dict[Location, list[Expr]] = {}
    for fact in facts:
        grouped.setdefault(fact.location, []).append(fact.formula)
    return {location: and_(*formulas) for location, formulas in grouped.items()}


class _Cores(Solver):
    def core(self, formula: Expr, switches: Mapping[Fact, Var]) -> list[Fact]:
        """Facts whose switches, if not negative, contradict `formula`; all if z3 cannot tell."""
        used = set(variables(formula))
        tests = {f: z3.Int(smtlib.symbol(v)) >= 0 for f, v in switches.items() if v in used}
        with self.scope(formula):
            self._solver.set("timeout", max(1, int(500 * self.deadline.remaining)))
            self._solver.set("core.minimize", len(tests) <= _MOST_MINIMISED)
            if self._solver.check(*tests.values()) != z3.unsat:
                return list(switches)
            core = {test.get_id() for test in self._solver.unsat_core()}
        return [fact for fact, test in tests.items() if test.get_id() in core]
