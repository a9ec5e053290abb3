"""The checker's rules for termination: invariants, ranks, transition invariants and bounds."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence

from function.ir.build import add, and_, ge, gt, ite, le, lt, nonneg, not_, or_
from function.ir.expr import FALSE, TRUE, Expr, Sort, Var, const, variables
from function.ir.graph import cyclic_components
from function.ir.rewrite import substitute, substitute_all
from function.ir.system import Component, Invariants, Location, Role, System, Transition
from function.proof.certificate import (
    Argument,
    Piece,
    Ranking,
    Termination,
    TransitionInvariant,
    earlier,
)
from function.proof.obligations import Prover, RefusalError, require_scope

MAX_STRIDE = 4096
Rank = list[Expr]


def check_termination(system: System, proof: Termination, prover: Prover) -> None:
    inputs = _first_inputs(system)
    require_scope(proof.precondition, Sort.BOOL, inputs, "the precondition")
    if not set(variables(proof.precondition)) <= set(inputs):
        raise RefusalError("the precondition speaks of more than the first inputs")
    check_invariants(system, {system.start: proof.precondition}, proof.invariants, prover)
    for component in system.components:
        if component.name not in proof.arguments:
            raise RefusalError(f"there is no argument for the cycles through {component.name}")
        check_argument(system, proof.invariants, component, proof.arguments[component.name], prover)
    if proof.bound is not None:
        invariants = {**proof.invariants, system.start: proof.precondition}
        _check_bound(system, invariants, proof.bound, prover)


def conjoin(known: Invariants, new: Invariants) -> dict[Location, Expr]:
    return {**known, **{at: and_(known.get(at, TRUE), fact) for at, fact in new.items()}}


def check_invariants(system: System, known: Invariants, new: Invariants, prover: Prover) -> None:
    """`new` holds in every run, given that `known` does."""
    for location, fact in new.items():
        if location not in system.points:
            raise RefusalError(f"the program has no location {location}")
        scope = system.points[location].variables
        require_scope(fact, Sort.BOOL, scope, f"the invariant at {location}")
    prover.require(TRUE, new.get(system.start, TRUE), "the invariant fails at the start")
    both = conjoin(known, new)
    for location, fact in new.items():
        for step in system.incoming[location] if fact is not TRUE else ():
            premise = and_(step.enabled(both), step.after(system.bounds(location)))
            failure = f"the invariant at {location} fails on arrival from {step.source}"
            prover.require(premise, step.after(fact), failure)


def check_argument(
    system: System, invariants: Invariants, component: Component, argument: Argument, prover: Prover
) -> None:
    """No run stays in `component` for ever, given that `invariants` hold."""
    if isinstance(argument, Ranking):
        _check_ranking(system, invariants, component, argument, prover)
    else:
        _check_transition_invariant(system, invariants, component, argument, prover)


def _first_inputs(system: System) -> list[Var]:
    choices = (choice for step in system.outgoing[system.start] for choice in step.choices)
    return [choice.variable for choice in choices if choice.exact]


def _ranks(
    system: System,
    invariants: Invariants,
    locations: Iterable[Location],
    ranking: Ranking,
    prover: Prover,
) -> dict[Location, Rank]:
    """The rank at each location as one tuple of terms, once its pieces cover the invariant."""
    width = max((len(p.rank) for pieces in ranking.pieces.values() for p in pieces), default=0)
    ranks = {}
    for location in locations:
        pieces = ranking.pieces.get(location, ())
        scope: Sequence[Var] = system.points[location].variables
        typed = system.bounds(location)
        if location == system.start:
            scope = _first_inputs(system)
            typed = and_(*[step.facts for step in system.outgoing[location]])
        covered = or_(*[piece.condition for piece in pieces])
        ranks[location] = _by_cases(pieces, width)
        require_scope(covered, Sort.BOOL, scope, f"a piece at {location}")
        for entry in ranks[location]:
            require_scope(entry, Sort.INT, scope, f"the rank at {location}")
        reachable = and_(invariants.get(location, TRUE), typed)
        prover.require(reachable, covered, f"the pieces do not cover the invariant at {location}")
    return ranks


def _by_cases(pieces: Sequence[Piece], width: int) -> Rank:
    padded = [[const(0)] * (width - len(rank)) + list(rank) for _, rank in pieces]
    entries: Rank = list(padded[-1]) if pieces else [const(0)] * width
    for piece, rank in reversed(list(zip(pieces[:-1], padded, strict=False))):
        entries = [ite(piece.condition, *pair) for pair in zip(rank, entries, strict=True)]
    return entries


def falls(before: Sequence[Expr], after: Sequence[Expr]) -> Expr:
    """Lexicographic descent, with each entry `e` read as `max(0, e + 1)`."""
    descent = FALSE
    for old, new in reversed(list(zip(before, after, strict=True))):
        no_higher = or_(le(new, old), not_(nonneg(new)))
        descent = or_(and_(nonneg(old), lt(new, old)), and_(no_higher, descent))
    return descent


def _check_ranking(
    system: System, invariants: Invariants, component: Component, ranking: Ranking, prover: Prover
) -> None:
    if not 1 <= ranking.stride <= MAX_STRIDE:
        raise RefusalError(f"the stride is not between 1 and {MAX_STRIDE}")
    ranks = _ranks(system, invariants, component.locations, ranking, prover)
    if ranking.stride == 1:
        for step in component.transitions:
            descent = falls(ranks[step.source], substitute_all(ranks[step.target], step.updates))
            premise = and_(step.enabled(invariants), system.bounds(step.source))
            failure = f"the rank does not fall from {step.source} to {step.target}"
            prover.require(premise, descent, failure)
        return
    from function.ir.unroll import unroll

    for first in component.locations:
        lengths = unroll(system, invariants, component, first)
        ranges, reached = next(itertools.islice(lengths, ranking.stride - 1, None))
        for last, (condition, values) in reached.items():
            descent = falls(ranks[first], substitute_all(ranks[last], values))
            failure = f"the rank does not fall in {ranking.stride} steps from {first} to {last}"
            prover.require(and_(ranges, condition), descent, failure)


def _check_transition_invariant(
    system: System,
    invariants: Invariants,
    component: Component,
    argument: TransitionInvariant,
    prover: Prover,
) -> None:
    """Each head in turn is visited finitely often, so from some time on a run avoids it."""
    steps: Sequence[Transition] = component.transitions
    for head in argument.ranks:
        if head not in component.locations:
            raise RefusalError(f"{head} is not on a cycle through {component.name}")
        _check_head(system, invariants, steps, head, argument, prover)
        steps = [step for step in steps if head not in (step.source, step.target)]
    graph: dict[Location, list[Location]] = {location: [] for location in component.locations}
    for step in steps:
        graph[step.source].append(step.target)
    if cycles := cyclic_components(graph):
        raise RefusalError(f"no head cuts the cycle through {cycles[0][0]}")


def _check_head(
    system: System,
    invariants: Invariants,
    steps: Sequence[Transition],
    head: Location,
    argument: TransitionInvariant,
    prover: Prover,
) -> None:
    to_earlier = {variable: earlier(variable) for variable in system.points[head].variables}
    to_now = {old: variable for variable, old in to_earlier.items()}

    def known(location: Location) -> Expr:
        return and_(invariants.get(location, TRUE), system.bounds(location))

    def relation(location: Location) -> Expr:
        found = argument.relations.get((head, location), FALSE)
        scope = (*to_now, *system.points[location].variables)
        require_scope(found, Sort.BOOL, scope, f"the relation from {head} to {location}")
        return found

    was_known = substitute(known(head), to_earlier)
    for step in steps:
        enabled, goal = step.enabled(invariants), step.after(relation(step.target))
        failure = f"the relation from {head} is not kept from {step.source} to {step.target}"
        if step.source == head:
            prover.require(enabled, substitute(goal, to_now), failure)
        prover.require(and_(was_known, relation(step.source), enabled), goal, failure)
    descents = []
    for rank in argument.ranks[head]:
        require_scope(rank, Sort.INT, to_earlier, f"a rank at {head}")
        descents.append(falls([substitute(rank, to_earlier)], [rank]))
    premise = and_(was_known, known(head), relation(head))
    prover.require(premise, or_(*descents), f"no rank falls between two visits of {head}")


def _check_bound(system: System, invariants: Invariants, bound: Ranking, prover: Prover) -> None:
    ranks = _ranks(system, invariants, system.points, bound, prover)
    if not ranks[system.start]:
        raise RefusalError("the bound is empty")
    for step in system.transitions:
        calls = [t for t in system.outgoing[step.source] if _enters(system, t)]
        if _enters(system, step):
            calls = [t for t in calls if len(t.summaries) < len(step.summaries)]
        rest = substitute_all(ranks[step.target], step.updates)
        if system.points[step.target].role is Role.GOAL:
            rest = [const(0)] * len(rest)
        spent = [*rest[:-1], add(rest[-1], step.steps)]
        for call in calls:
            costs = substitute_all(ranks[call.target], call.updates)
            spent = [
                add(s, ite(call.guard, c, const(0))) for s, c in zip(spent, costs, strict=True)
            ]
        enough = TRUE
        for have, need in reversed(list(zip(ranks[step.source], spent, strict=True))):
            enough = or_(gt(have, need), and_(ge(have, need), enough))
        holds = and_(enough, *map(nonneg, [*ranks[step.source], *rest]))
        failure = f"the bound does not pay for the steps from {step.source} to {step.target}"
        prover.require(step.enabled(invariants), holds, failure)


def _enters(system: System, step: Transition) -> bool:
    return system.points[step.target].role is Role.ENTRY
