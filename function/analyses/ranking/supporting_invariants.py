"""Supporting invariants by Houdini, with one guess for each cube of each location.

So the result is a disjunction. The guesses at procedure exits become summaries.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from function.analyses.houdini import houdini, weaken
from function.analyses.ranking import terms
from function.analyses.ranking.facts import Cube, Facts, linearised
from function.analyses.ranking.template_domain import Guess
from function.analyses.ranking.thresholds import Support
from function.domains.relax import lemmas, relax
from function.ir.build import and_, implies, not_
from function.ir.expr import Expr
from function.ir.rewrite import substitute_all
from function.ir.system import Location, Transition
from function.solver.smt import Model, Solver, UndecidedError

Guesses = Mapping[Location, Mapping[Cube, Guess]]  # the cells of a location are a partition


def strengthen(solver: Solver, facts: Facts, region: Support, guesses: Guesses) -> bool:
    """Add the `guesses` that survive to `facts`; true if any is new."""
    later: dict[Transition, dict[Expr, Expr]] = {}

    def guessed(location: Location) -> Expr:
        parts = guesses.get(location, {}).items()
        return and_(*[implies(and_(*cell), and_(*guess.claims)) for cell, guess in parts])

    def after(step: Transition, formulas: Sequence[Expr]) -> Expr:
        memo = later.setdefault(step, {})
        fresh = [formula for formula in formulas if formula not in memo]
        memo.update(zip(fresh, map(relax, substitute_all(fresh, step.updates)), strict=True))
        return and_(*[memo[formula] for formula in formulas])

    def settle(step: Transition) -> bool:
        parts, quantities = guesses[step.target], region[step.target]
        inside = {cell: after(step, cell) for cell in parts}
        values = dict(zip(quantities, terms.values_after(step, quantities), strict=True))

        def violation() -> Expr:
            assumed = step.enabled({at: guessed(at) for at in step.premises})
            kept = [implies(inside[c], after(step, guess.claims)) for c, guess in parts.items()]
            return linearised(assumed, not_(and_(*kept)))

        def admit(model: Model) -> None:
            parts[terms.holding(inside, model)].include(terms.point(values, model))

        enabled = linearised(facts.enabled(step))
        with solver.scope(enabled, lemmas(*values.values(), *inside.values())):
            return weaken(solver, violation, admit)

    try:
        houdini([step for at in reversed(region) for step in facts.system.incoming[at]], settle)
    except UndecidedError:
        return False
    added = [facts.add(at, c, g.claims) for at, parts in guesses.items() for c, g in parts.items()]
    return any(added)
