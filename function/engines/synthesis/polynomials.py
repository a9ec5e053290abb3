"""Polynomial equations as invariants: guessed from runs, then proved inductive.

The guesses are the null space of the terms' values (Sharma et al. 2013). An equation about the
products in a guard makes that guard linear (Le et al. 2020).
"""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import lcm

from function.engines.protocol import Deadline
from function.engines.synthesis import runs
from function.ir import build
from function.ir.evaluate import evaluate_nodes
from function.ir.expr import TRUE, App, Expr, Op, Sort, conjuncts, const, subterms, variables
from function.ir.rewrite import substitute
from function.ir.system import Invariants, Location, System, Transition
from function.proof.obligations import Prover

_PRIME = (1 << 89) - 1
_LARGEST_COEFFICIENT = 1 << 20
_MOST_VARIABLES = 14
_MOST_LOCATIONS = 12
_RUNS = 150
_PATIENCE = 0.4  # seconds for one proof of induction


def products(expr: Expr) -> list[Expr]:
    """The non-linear products that the comparisons in `expr` add up."""
    tests = [n for n in subterms((expr,)) if isinstance(n, App) and n.op in (Op.NONNEG, Op.ZERO)]
    summands = (term for test in tests for term in build.linear_parts(test.args[0])[0])
    return [term for term in dict.fromkeys(summands) if isinstance(term, App) and term.op is Op.MUL]


def find_equations(system: System, known: Invariants, deadline: Deadline) -> Invariants:
    """Inductive given `known`. Empty unless some equation speaks of a product in a guard."""
    tested = [p for step in system.transitions for p in products(step.guard)]
    if not tested or len(system.points) > _MOST_LOCATIONS:
        return {}
    guesses = {
        location: _guesses(system.points[location].variables, tested, states, deadline)
        for location, states in runs.sample(system, _RUNS, deadline).items()
        if states
    }
    if not _mention(guesses.values(), tested):
        return {}
    _keep_inductive(system, known, guesses, deadline)
    if not _mention(guesses.values(), tested):
        return {}
    return {location: build.and_(*claims) for location, claims in guesses.items()}


def _mention(guesses: Iterable[list[Expr]], tested: Sequence[Expr]) -> bool:
    return any(p in tested for claims in guesses for claim in claims for p in products(claim))


def _guesses(
    scope: Sequence[Expr], tested: Sequence[Expr], states: list[runs.State], deadline: Deadline
) -> list[Expr]:
    integers = [v for v in scope if v.sort is Sort.INT][:_MOST_VARIABLES]
    random.Random(0).shuffle(states)
    linear = dict(_dependencies(integers, states, deadline))
    free = [v for v in integers if v not in linear]
    columns = free + [p for p in tested if set(variables(p)).issubset(scope)]
    columns += itertools.starmap(build.mul, itertools.combinations_with_replacement(free, 2))
    equations = linear | dict(_dependencies(list(dict.fromkeys(columns)), states, deadline))
    signs = [build.ge(v, const(least)) for v in integers for least in (0, 1)]
    nodes = subterms(signs)
    rows = [evaluate_nodes(nodes, state) for state in states[:200]]
    return [*equations.values(), *(s for s in signs if all(row[s.serial] for row in rows))]


def _dependencies(
    terms: Sequence[Expr], states: Sequence[runs.State], deadline: Deadline
) -> Iterator[tuple[Expr, Expr]]:
    """Each term that is a combination of earlier ones in all `states`, with that equation."""
    columns = [const(1), *terms]
    nodes = subterms(columns)
    rows = [evaluate_nodes(nodes, state) for state in states[: 3 * len(columns) + 60]]
    basis: list[tuple[int, list[int]]] = []  # columns in echelon form, each followed by its recipe
    for index, column in enumerate(columns):
        deadline.check()
        vector = [row[column.serial] % _PRIME for row in rows]  # type: ignore[operator]
        vector += [int(i == index) for i in range(len(columns))]
        for pivot, other in basis:
            if factor := vector[pivot]:
                vector = [(a - factor * b) % _PRIME for a, b in zip(vector, other, strict=True)]
        pivot = next(i for i, entry in enumerate(vector) if entry)
        if pivot < len(rows):
            inverse = pow(vector[pivot], -1, _PRIME)
            basis.append((pivot, [entry * inverse % _PRIME for entry in vector]))
        elif weights := _integers(vector[len(rows) :]):
            yield column, build.zero(build.weighted_sum(*zip(weights, columns, strict=True)))


def _integers(residues: Sequence[int]) -> list[int] | None:
    """Small integers in the same ratios as `residues`, by rational reconstruction."""
    ratios = []
    for residue in residues:
        denominator = Fraction(residue, _PRIME).limit_denominator(_LARGEST_COEFFICIENT).denominator
        numerator = (residue * denominator + _PRIME // 2) % _PRIME - _PRIME // 2
        if abs(numerator) > _LARGEST_COEFFICIENT:
            return None
        ratios.append(Fraction(numerator, denominator))
    scale = lcm(*[ratio.denominator for ratio in ratios])
    return [int(ratio * scale) for ratio in ratios]


def _keep_inductive(
    system: System, known: Invariants, guesses: dict[Location, list[Expr]], deadline: Deadline
) -> None:
    def follows(premise: Expr, claim: Expr) -> bool:
        deadline.check()
        prover = Prover(min(deadline.at, Deadline.after(_PATIENCE).at))
        return prover.satisfiable(build.and_(premise, build.not_(claim))) is False

    pending = [step for step in system.transitions if step.target in guesses]
    while pending:
        step = pending.pop(0)
        assumed = build.and_(known.get(step.source, TRUE), *guesses.get(step.source, ()))
        premise = step.enabled({**known, step.source: assumed})
        claims = guesses[step.target]
        if follows(premise, step.after(build.and_(*claims))):
            continue
        guesses[step.target] = [claim for claim in claims if follows(premise, step.after(claim))]
        if guesses[step.target] != claims:
            later = system.outgoing[step.target]
            pending += [s for s in later if s.target in guesses and s not in pending]


def without_products(system: System, known: Invariants) -> tuple[System, Invariants]:
    """The same system given `known`, whose non-linear equations have been used up on its guards."""
    equations = {
        location: [
            c for c in conjuncts(fact) if isinstance(c, App) and c.op is Op.ZERO and products(c)
        ]
        for location, fact in known.items()
    }
    if not any(equations.values()):
        return system, known
    steps = tuple(_rewritten(step, equations.get(step.source, ())) for step in system.transitions)
    rest = {
        location: build.and_(*[c for c in conjuncts(fact) if c not in equations[location]])
        for location, fact in known.items()
    }
    return replace(system, transitions=steps), rest


def _rewritten(step: Transition, equations: Iterable[Expr]) -> Transition:
    guard = step.guard
    for equation in equations:
        [total] = equation.args
        weights, _ = build.linear_parts(total)
        rewritings = [
            substitute(
                guard, {product: build.weighted_sum((1, product), (-weights[product], total))}
            )
            for product in products(equation)
            if abs(weights.get(product, 0)) == 1
        ]
        guard = min([guard, *rewritings], key=lambda candidate: len(products(candidate)))
    return replace(step, guard=guard)
