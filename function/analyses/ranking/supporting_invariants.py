"""Inductive invariants by weakening guesses until no transition refutes them.

This is Houdini (Flanagan and Leino 2001), with one guess for each cell of each location, so the
result is a disjunction. The guesses at procedure exits become summaries.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping, Sequence

from function.analyses.ranking import terms
from function.analyses.ranking.facts import Cube, Facts, linearised
from function.analyses.ranking.template_domain import Guess, Thresholds
from function.analyses.ranking.thresholds import Support
from function.domains.relax import lemmas, relax
from function.ir.build import and_, implies, not_
from function.ir.expr import Expr
from function.ir.rewrite import substitute_all
from function.ir.system import Location, Transition
from function.solver.smt import Solver


def strengthen(
    solver: Solver,
    facts: Facts,
    region: Support,
    thresholds: Mapping[Location, Thresholds],
    cells: Mapping[Location, Sequence[Cube]],
    congruent: bool,
) -> bool:
    """Add the guesses that survive to `facts`; true if any is new. `cells` are partitions."""
    guesses = {
        at: {cell: Guess(quantities, thresholds[at], congruent) for cell in cells.get(at, [()])}
        for at, quantities in region.items()
    }
    if not _Fixpoint(solver, facts, guesses).run():
        return False
    added = [facts.add(at, c, g.claims) for at, parts in guesses.items() for c, g in parts.items()]
    return any(added)


class _Fixpoint:
    def __init__(
        self, solver: Solver, facts: Facts, guesses: Mapping[Location, Mapping[Cube, Guess]]
    ) -> None:
        self.solver = solver
        self.facts = facts
        self.guesses = guesses
        self.steps = [step for at in reversed(list(guesses)) for step in facts.system.incoming[at]]
        self.readers: dict[Location, list[Transition]] = {at: [] for at in guesses}
        for step in self.steps:
            for location in step.premises:
                if location in guesses:
                    self.readers[location].append(step)
        self.later: dict[Transition, dict[Expr, Expr]] = {step: {} for step in self.steps}

    def run(self) -> bool:
        """False if z3 could not decide."""
        waiting = deque(self.steps)
        queued = set(waiting)
        while waiting:
            step = waiting.popleft()
            queued.remove(step)
            changed = self._settle(step)
            if changed is None:
                return False
            for reader in self.readers[step.target] if changed else ():
                if reader not in queued and reader is not step:
                    queued.add(reader)
                    waiting.append(reader)
        return True

    def _guessed(self, location: Location) -> Expr:
        parts = self.guesses.get(location, {}).items()
        return and_(*[implies(and_(*cell), and_(*guess.claims)) for cell, guess in parts])

    def _after(self, step: Transition, formulas: Sequence[Expr]) -> Expr:
        memo = self.later[step]
        fresh = [formula for formula in formulas if formula not in memo]
        memo.update(zip(fresh, map(relax, substitute_all(fresh, step.updates)), strict=True))
        return and_(*[memo[formula] for formula in formulas])

    def _settle(self, step: Transition) -> bool | None:
        """Weaken the target's guesses until `step` keeps them; true if they changed."""
        parts = self.guesses[step.target]
        inside = {cell: self._after(step, cell) for cell in parts}
        quantities = next(iter(parts.values())).quantities
        values = terms.values_after(step, quantities)
        later = dict(zip(quantities, values, strict=True))
        known = {at: self.facts.at(at) for at in step.premises}
        changed = False
        with self.solver.scope(linearised(step.enabled(known)), lemmas(*values, *inside.values())):
            while True:
                assumed = step.enabled({at: self._guessed(at) for at in known})
                kept = [implies(inside[c], self._after(step, g.claims)) for c, g in parts.items()]
                with self.solver.scope(linearised(assumed, not_(and_(*kept)))):
                    refuted = self.solver.check()
                    if not refuted:
                        return None if refuted is None else changed
                    model = self.solver.model()
                guess = parts[terms.holding(inside, model)]
                claims = guess.claims
                guess.include(terms.point(later, model))
                if guess.claims == claims:  # a remainder and its operand, relaxed apart
                    return None
                changed = True
