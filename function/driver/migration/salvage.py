"""The parts of an old termination proof that still pass the checker."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial

from function.analyses.houdini import houdini
from function.ir.build import and_
from function.ir.expr import Expr, Sort, conjuncts
from function.ir.system import Location, Role, System, Transition
from function.proof.certificate import Termination
from function.proof.obligations import Prover, RefusalError, require_scope
from function.proof.termination import check_argument, check_invariants

_PATIENCE = 2.0  # seconds for one obligation
_MOST_BORROWED = 40  # facts that are tried at a location that the old proof does not know


def salvage(system: System, old: Termination, deadline: float) -> Termination:
    """The inductive part of the invariants, and the arguments that hold with it."""

    def passes(obligation: Callable[[Prover], None]) -> bool:
        try:
            obligation(Prover(min(deadline, time.monotonic() + _PATIENCE)))
        except RefusalError:
            return False
        return True

    facts = _candidates(system, old)

    def current(step: Transition) -> dict[Location, Expr]:
        return {at: and_(*facts[at]) for at in step.premises}

    def is_kept(step: Transition, fact: Expr) -> bool:
        premise = and_(step.enabled(current(step)), step.after(system.bounds(step.target)))
        return passes(lambda prover: prover.require(premise, step.after(fact), "it is not kept"))

    def settle(step: Transition) -> bool:
        """Facts are tried one by one, as z3 is slow to give models of quantified ones."""
        first = facts[step.target]
        while not is_kept(step, and_(*facts[step.target])):
            kept = [fact for fact in facts[step.target] if is_kept(step, fact)]
            if kept == facts[step.target]:
                break
            facts[step.target] = kept
        return facts[step.target] is not first

    houdini(system.transitions, settle)
    invariants = {at: and_(*kept) for at, kept in facts.items() if kept}
    if not passes(partial(check_invariants, system, {}, invariants)):
        invariants = {}
    arguments = {
        component.name: old.arguments[at]
        for component in system.components
        for at in component.locations
        if at in old.arguments
        and passes(partial(check_argument, system, invariants, component, old.arguments[at]))
    }
    return Termination(invariants, arguments)


def _candidates(system: System, old: Termination) -> dict[Location, list[Expr]]:
    everywhere = list(dict.fromkeys(c for fact in old.invariants.values() for c in conjuncts(fact)))

    def in_scope(fact: Expr, at: Location) -> bool:
        try:
            require_scope(fact, Sort.BOOL, system.points[at].variables, "a fact")
        except RefusalError:
            return False
        return True

    def at_location(at: Location) -> list[Expr]:
        if system.points[at].role is Role.START:
            return []
        facts = conjuncts(old.invariants[at]) if at in old.invariants else everywhere
        usable = [fact for fact in facts if in_scope(fact, at)]
        return usable if at in old.invariants else usable[:_MOST_BORROWED]

    return {at: at_location(at) for at in system.points}
