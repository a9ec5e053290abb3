"""Bounded unrolling, for loops that no run goes round more often than a word has bits."""

from __future__ import annotations

from contextlib import suppress

from function.analyses.problem import Problem, Progress
from function.engines.explore.predicates import entry_guards
from function.ir.build import and_, implies, not_, or_
from function.ir.expr import FALSE, TRUE, Expr, conjuncts, const, subterms
from function.ir.system import Component, Invariants, Location
from function.ir.unroll import unroll
from function.proof.certificate import Piece, Ranking
from function.proof.obligations import RefusalError
from function.proof.termination import check_invariants, conjoin
from function.solver.budget import METER
from function.solver.smt import Decider

_LENGTHS = (2, 4, 9, 17, 33, 65)  # one more than the widths of the machine's words
_MAX_LOCATIONS = 4
_MAX_CANDIDATES = 12
_MOST_MOVES = 24
_MOST_NODES = 4000
_PATIENCE = 0.5


def bounded(problem: Problem, component: Component) -> Progress | None:
    """The empty rank, with a stride that is longer than every path inside the component."""
    if len(component.locations) > _MAX_LOCATIONS:
        return None
    support = _lasting_guards(problem, component)
    known = conjoin(problem.invariants, support)
    prover = Decider(problem.budget)
    walks = [unroll(problem.system, known, component, at) for at in component.locations]
    for length in range(1, _LENGTHS[-1] + 1):
        problem.budget.check()
        ends = [next(walk) for walk in walks]
        paths = (
            and_(ranges, end.condition) for ranges, reached in ends for end in reached.values()
        )
        if length in _LENGTHS and all(prover.satisfiable(path) is False for path in paths):
            pieces = dict.fromkeys(component.locations, (Piece(TRUE, ()),))
            return Progress(support, {component.name: Ranking(pieces, length)})
    return None


def bounded_from_entry(problem: Problem, component: Component, seen: int) -> Progress | None:
    """For a loop without inputs that all runs leave soon, though some only after `seen` moves.

    The invariant is the weakest precondition of leaving in so many moves. The rank counts them.
    """
    inside, system = component.locations, problem.system
    if seen > METER.scaled(_MOST_MOVES) or any(step.choices for step in component.transitions):
        return None
    entering = [step for at in inside for step in system.incoming[at] if step.source not in inside]
    leaves = [dict.fromkeys(inside, FALSE)]  # the states from which no path has so many moves
    for length in (seen + 1, seen + 3, 2 * seen + 4):
        while len(leaves) <= length:
            if len(subterms(leaves[-1].values())) > METER.scaled(_MOST_NODES):
                return None  # with several loop heads it grows exponentially
            problem.budget.check()
            leaves.append(dict.fromkeys(inside, TRUE))
            for step in component.transitions:
                onward = implies(step.guard, step.after(leaves[-2][step.target]))
                leaves[-1][step.source] = and_(leaves[-1][step.source], onward)
        stays = (
            and_(t.enabled(problem.invariants), not_(t.after(leaves[-1][t.target])))
            for t in entering
        )
        if (goes_on := Decider(problem.budget.at_most(_PATIENCE)).satisfiable(or_(*stays))) is None:
            return None
        if not goes_on:
            pieces = {
                at: tuple(Piece(within[at], (const(n),)) for n, within in enumerate(leaves[1:]))
                for at in inside
            }
            return Progress(leaves[-1], {component.name: Ranking(pieces)})
    return None


def _lasting_guards(problem: Problem, component: Component) -> Invariants:
    """What was tested on the way in and stays true. The checker's solver is exact on bits."""
    guards = entry_guards(problem.system, component)
    prover = Decider(problem.budget.share(0.3))
    found: dict[Location, Expr] = {}
    for test in [test for guard in guards for test in conjuncts(guard)][-_MAX_CANDIDATES:]:
        claim = dict.fromkeys(component.locations, test)
        with suppress(RefusalError):
            check_invariants(problem.system, conjoin(problem.invariants, found), claim, prover)
            found = conjoin(found, claim)
    return found
