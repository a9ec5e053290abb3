"""Polynomial equations as invariants: guessed from runs, then proved inductive.

The guesses are the null space of the terms' values (Sharma et al. 2013).
"""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import lcm
from typing import cast

from function.analyses.houdini import houdini
from function.analyses.problem import Problem
from function.analyses.runs import sampling
from function.engines.synthesis.products import products, tested_products, without_products
from function.ir import build
from function.ir.evaluate import Value, evaluate_nodes
from function.ir.expr import TRUE, App, Expr, Op, Sort, Var, const, subterms, variables
from function.ir.system import Invariants, Location, System, Transition
from function.solver.budget import Budget
from function.solver.smt import Decider

_PRIME = (1 << 89) - 1
_LARGEST_COEFFICIENT = 1 << 20
_MOST_VARIABLES = 14
_MOST_LOCATIONS = 12
_RUNS = 150
_PATIENCE = 0.4  # work for one proof of induction


def find_equations(problem: Problem) -> Invariants:
    """Inductive given the problem's. Empty unless some equation speaks of a product in the code."""
    system, known, budget = problem.system, problem.invariants, problem.budget
    tested = tested_products(system.transitions)
    if without_products(problem) is not problem or len(system.points) > _MOST_LOCATIONS:
        return {}
    guesses = {
        location: _guesses(system.points[location].variables, tested, states, budget)
        for location, states in sampling.states(sampling.sample(system, _RUNS, budget)).items()
    }
    wanted = _about(guesses, tested)
    if not wanted:
        return {}
    direct = {
        location: [c for c in claims if c in wanted or _is_linear_equation(c)]
        for location, claims in guesses.items()
    }
    for tried in (direct, guesses):  # each further claim makes the checker's work harder
        _keep_inductive(system, known, tried, budget)
        if _about(tried, tested) == wanted:
            break
    best = max((direct, tried), key=lambda claims: len(_about(claims, tested)))
    if not _about(best, tested):
        return {}
    return {location: build.and_(*claims) for location, claims in best.items()}


def _about(guesses: Mapping[Location, list[Expr]], tested: Sequence[Expr]) -> list[Expr]:
    """The claims that speak of one of the `tested` products."""
    claims = (claim for found in guesses.values() for claim in found)
    return [claim for claim in claims if any(p in tested for p in products(claim))]


def _is_linear_equation(claim: Expr) -> bool:
    return isinstance(claim, App) and claim.op is Op.ZERO and not products(claim)


def _guesses(
    scope: Sequence[Var], tested: Sequence[Expr], states: list[dict[Var, Value]], budget: Budget
) -> list[Expr]:
    integers = [v for v in scope if v.sort is Sort.INT][:_MOST_VARIABLES]
    random.Random(0).shuffle(states)
    linear = dict(_dependencies(integers, states, budget))
    free = [v for v in integers if v not in linear]
    columns = [*free] + [p for p in tested if set(variables(p)).issubset(scope)]
    columns += itertools.starmap(build.mul, itertools.combinations_with_replacement(free, 2))
    equations = linear | dict(_dependencies(list(dict.fromkeys(columns)), states, budget))
    least = {v: min(cast("int", state[v]) for state in states) for v in integers}
    signs = [build.ge(v, const(k)) for v in integers for k in (0, 1) if least[v] >= k]
    return [*equations.values(), *signs]


def _dependencies(
    terms: Sequence[Expr], states: Sequence[dict[Var, Value]], budget: Budget
) -> Iterator[tuple[Expr, Expr]]:
    """Each term that is a combination of earlier ones in all `states`, with that equation.

    Not `AffineHull`: on many products of large values, only modular arithmetic is quick.
    """
    columns = [const(1), *terms]
    nodes = subterms(columns)
    rows = [evaluate_nodes(nodes, state) for state in states[: 3 * len(columns) + 60]]
    basis: list[tuple[int, list[int]]] = []  # columns in echelon form, each followed by its recipe
    for index, column in enumerate(columns):
        budget.check()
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
    system: System, known: Invariants, guesses: dict[Location, list[Expr]], budget: Budget
) -> None:
    def follows(premise: Expr, claim: Expr) -> bool:
        budget.check()
        prover = Decider(budget.at_most(_PATIENCE))
        return prover.satisfiable(build.and_(premise, build.not_(claim))) is False

    def settle(step: Transition) -> bool:
        assumed = build.and_(known.get(step.source, TRUE), *guesses.get(step.source, ()))
        premise, claims = step.enabled({**known, step.source: assumed}), guesses[step.target]
        if not follows(premise, step.after(build.and_(*claims))):
            guesses[step.target] = [c for c in claims if follows(premise, step.after(c))]
        changed = guesses[step.target] != claims
        if changed and step.source == step.target:
            settle(step)
        return changed

    houdini([step for step in system.transitions if step.target in guesses], settle)
