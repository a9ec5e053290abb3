"""Ranks from the counters of a state machine, with invariants from its tests. Both are guessed
from runs (Ernst et al. 2001), so the number of paths does not matter."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import islice, pairwise, starmap
from typing import cast

from function.analyses.houdini import houdini, weaken
from function.analyses.problem import Problem, Progress
from function.analyses.ranking.facts import Facts
from function.analyses.runs.subsystem import Move
from function.analyses.syntax import leading_to, written
from function.engines.explore.observations import Observations
from function.engines.explore.predicates import final_tests
from function.ir.build import and_, eq, ge, le, not_, or_, weighted_sum
from function.ir.evaluate import Value, evaluate_nodes, integers_at
from function.ir.expr import TRUE, Expr, Sort, Var, const, subterms, var, variables
from function.ir.rewrite import substitute_all
from function.ir.system import Component, Location, System, Transition
from function.proof.certificate import Piece, Ranking
from function.proof.termination import falls
from function.solver.smt import Model, Solver, UndecidedError

_MOST_ENTRIES = 5
_MOST_LOCATIONS = 12
_MOST_CLAUSES = 200
_PATIENCE = 0.5

States = Sequence[Mapping[Var, Value]]
Ranks = dict[Location, tuple[Expr, ...]]


def by_counters(problem: Problem, component: Component, seen: Observations) -> Progress | None:
    system = problem.system
    if (ranks := _learn_ranks(system, component, seen.within(component))) is None:
        return None
    region = leading_to(system, component.locations)[:_MOST_LOCATIONS]
    counters, changed = variables(*ranks[component.name]), written(component.transitions)
    claims = {}
    for at in filter(seen.states.__contains__, region):
        scope = [v for v in system.points[at].variables if v in changed]
        tests = [t for t in final_tests(system, at) if not changed.isdisjoint(variables(t))]
        claims[at] = _candidates(tests, scope, counters, seen.states[at])
    solver, facts = Solver(problem.budget, _PATIENCE), Facts(system, problem.invariants)
    try:
        _keep_inductive(solver, facts, claims)
    except UndecidedError:
        return None
    goals = [
        (step, falls(ranks[step.source], substitute_all(ranks[step.target], step.updates)))
        for step in component.transitions
    ]
    if not all(solver.refutes(facts.enabled(step), not_(goal)) for step, goal in goals):
        return None
    pieces = {at: (Piece(TRUE, rank),) for at, rank in ranks.items()}
    return Progress(facts.share(goals, problem.budget), {component.name: Ranking(pieces)})


def _learn_ranks(
    system: System, component: Component, stays: Sequence[Sequence[Move]]
) -> Ranks | None:
    """Greedy: the entry that falls in most of the moves that are left, and rises in none.

    An entry is the distance of a variable from the end of its range, or the location's place.
    """
    places = component.locations
    moves = [move for stay in stays for move in stay]
    scopes = [system.points[at].variables for at in places]
    named = [move.edges.named(move.state) for move in moves]
    order = [places.index(move.edges.location) for move in moves]
    columns = {
        tuple[Expr, ...](const(len(places) - n) for n in range(len(places))): [-n for n in order]
    }
    for v in scopes[0] if moves else ():
        if v.sort is Sort.INT and all(v in scope for scope in scopes):
            for sign in (1, -1):
                column = [sign * cast("int", state[v]) for state in named]
                ends = system.symbols[v].bounds if v in system.symbols else None
                least = min(sign * end for end in ends) if ends else min(column) - 1
                columns[(weighted_sum((sign, v), constant=-least),) * len(places)] = column
    left: list[int] = []  # the moves that no entry ranks, but for the last of each stay
    start = 0
    for stay in stays:
        left += range(start, start + len(stay) - 1)
        start += len(stay)
    entries: list[tuple[Expr, ...]] = []
    while left and len(entries) < _MOST_ENTRIES:
        sinking = {e: c for e, c in columns.items() if all(c[i] >= c[i + 1] for i in left)}
        rests = {e: [i for i in left if c[i] == c[i + 1]] for e, c in sinking.items()}
        best = min(rests, key=lambda entry: len(rests[entry]), default=None)
        if best is None or rests[best] == left:
            return None
        entries.append(best)
        left = rests[best]
    return (
        dict(zip(places, zip(*entries, strict=True), strict=True)) if entries and not left else None
    )


def _classes(scope: Sequence[Var], states: States) -> list[list[Var]]:
    """The integers of `scope`, in classes that are equal in all `states`."""
    alike: dict[tuple[Value, ...], list[Var]] = {}
    for v in scope:
        if v.sort is Sort.INT:
            alike.setdefault(tuple(state[v] for state in states), []).append(v)
    return list(alike.values())


def _candidates(
    tests: Sequence[Expr], scope: Sequence[Var], counters: Sequence[Var], states: States
) -> list[Expr]:
    """Ranges of flags and counters, and how the tests come out in each phase of the counters."""
    claims: list[Expr] = []
    counting: set[Var] = set()
    for members in _classes(scope, states):
        values = {cast("int", state[members[0]]) for state in states}
        if not set(members).isdisjoint(counters):
            counting.update(members)
            claims += starmap(eq, pairwise(members))
        if values <= {0, 1}:
            values = {0, 1}
        elif members[0] not in counting:
            continue
        claims += [
            f(v, const(k)) for v in members for f, k in ((ge, min(values)), (le, max(values)))
        ]
    literals = [literal for test in tests for literal in (test, not_(test))]
    nodes = subterms(literals)
    rows = [evaluate_nodes(nodes, state) for state in states]
    fails = {t: frozenset(n for n, row in enumerate(rows) if not row[t.serial]) for t in literals}
    claims += [test for test in literals if not fails[test]]
    phases = {fails[t]: t for t in literals if fails[t] and counting.issuperset(variables(t))}
    others = [t for t in literals if fails[t] and not counting.issuperset(variables(t))]
    clauses = (or_(p, t) for t in others for out, p in phases.items() if out.isdisjoint(fails[t]))
    return [*claims, *islice(clauses, _MOST_CLAUSES)]


def _keep_inductive(solver: Solver, facts: Facts, claims: dict[Location, list[Expr]]) -> None:
    """Add those of `claims` to `facts` that no step refutes."""

    def settle(step: Transition) -> bool:
        kept = claims[step.target]
        integers = (v for v in variables(*kept) if v.sort is Sort.INT)
        names = {v: var(f"@new:{v.name}") for v in integers}  # these keep each query short
        later = dict(zip(kept, substitute_all(kept, {**step.updates, **names}), strict=True))

        def violation() -> Expr:
            return and_(*claims.get(step.source, ()), not_(and_(*map(later.__getitem__, kept))))

        def admit(model: Model) -> None:
            truth = integers_at(later.values(), model)
            kept[:] = [claim for claim in kept if truth[later[claim]]]

        with solver.scope(
            and_(facts.enabled(step), *[eq(n, step.updates[v]) for v, n in names.items()])
        ):
            return weaken(solver, violation, admit)

    houdini([step for step in facts.system.transitions if step.target in claims], settle)
    for location, kept in claims.items():
        facts.add(location, (), kept)
