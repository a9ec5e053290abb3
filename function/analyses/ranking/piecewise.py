"""Piecewise linear ranks, learnt from the steps of runs and from counterexamples.

A candidate is a linear form plus multiples of hinges `max(0, f)`. That covers `max(x, y)`, which is
`y + max(0, x - y)`, and likewise minima, absolute values and their sums. On a concrete step it is
linear in its weights, so learning is integer programming; the weights are few and small.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence

from function.analyses.ranking import predicates, terms
from function.analyses.ranking.plans import Split
from function.analyses.ranking.refined_cfg import Edge, Node, nodes_of
from function.analyses.runs.subsystem import Move
from function.domains.linear import Linear
from function.domains.relax import restore
from function.ir.build import add, and_, between, ge, implies, ite, le, lt, nonneg, not_, or_
from function.ir.build import weighted_sum as total
from function.ir.evaluate import Value, evaluate
from function.ir.expr import Expr, Var, const, var
from function.ir.rewrite import substitute
from function.proof.termination import falls
from function.solver.smt import Solver
from function.tuples import NamedTuple

_MOST_NODES = 3
_MOST_QUANTITIES = 6
_MOST_HINGES = 24
_MOST_ROUNDS = 40
_PATIENCE = 0.2  # work for one candidate
_SEEDS = 8  # steps of runs, for each edge
_BUDGETS = (3, 6, 9)  # for the sum of the weights' sizes


class _Feature(NamedTuple):
    form: Linear
    hinge: bool

    def at(self, point: Mapping[Var, int]) -> int:
        return max(0, self.form.at(point)) if self.hinge else self.form.at(point)


class _Sample(NamedTuple):
    edge: Edge
    before: Mapping[Var, int]
    after: Mapping[Var, int]


def learn_ranks(
    solver: Solver, edges: Sequence[Edge], moves: Sequence[Move]
) -> dict[Node, Expr] | None:
    """An entry for each node, which no edge raises and which some edge lowers on all its steps."""
    nodes = nodes_of(edges)
    if len(nodes) > _MOST_NODES or any(len(n.quantities) > _MOST_QUANTITIES for n in nodes):
        return None
    learner = _Learner(Solver(solver.budget, _PATIENCE), edges)
    samples = [s for edge in edges for s in itertools.islice(_seeds(edge, moves), _SEEDS)]
    for _ in range(_MOST_ROUNDS):
        for sample in samples:
            learner.add(sample)
        if (candidate := learner.propose()) is None:
            return None
        ranks, lowered = candidate
        samples = []
        for edge in edges:
            for failure in _failures(edge, ranks, edge in lowered, learner.reach):
                if (model := solver.counterexample(edge.premise, failure)) is not None:
                    samples.append(_sample(edge, model))
                    break
        if not samples:
            return {node: restore(rank) for node, rank in ranks.items()}
    return None


def _failures(edge: Edge, ranks: Mapping[Node, Expr], strict: bool, reach: int) -> list[Expr]:
    """The most telling first: far below zero, no other constant can help the candidate."""
    before, after = ranks[edge.source], substitute(ranks[edge.target], edge.values)
    if not strict:
        return [lt(before, after)]
    return [lt(before, const(-2 * reach)), not_(falls([before], [after]))]


def _sample(edge: Edge, state: Mapping[Var, Value]) -> _Sample:
    before = terms.point({v: v for v in edge.source.quantities}, state)
    return _Sample(edge, before, terms.point(edge.values, state))


def _seeds(edge: Edge, moves: Sequence[Move]) -> Iterator[_Sample]:
    """The moves that belong to `edge`."""
    source, target, step = edge.source, edge.target, edge.step
    ranked = falls(source.rank, [step.after(entry) for entry in target.rank])
    belongs = and_(*source.cell, step.after(and_(*target.cell)), not_(ranked))
    before = {v: terms.term(v) for v in source.quantities}
    after = {v: step.after(terms.term(v)) for v in target.quantities}
    for move in moves:
        if move.step is step and evaluate(belongs, state := move.named()):
            yield _Sample(edge, terms.point(before, state), terms.point(after, state))


class _Learner:
    """The nodes share their weights, and each has a constant of its own of at most `reach`."""

    def __init__(self, solver: Solver, edges: Sequence[Edge]) -> None:
        self.solver = solver
        tests = [constraint.form for _, constraint in predicates.offers(edges, Split.GUARDS)]
        self.features = {node: _features(node, tests) for node in nodes_of(edges)}
        shared = dict.fromkeys(f for features in self.features.values() for f in features)
        self.weights = {feature: var(f"@weight{i}") for i, feature in enumerate(shared)}
        self.offsets = {node: var(f"@offset{i}") for i, node in enumerate(self.features)}
        self.lowers = {edge: var(f"@lowers{i}") for i, edge in enumerate(edges)}
        self.reach = _BUDGETS[-1] * max([1, *(abs(form.constant) for form in tests)])
        self.budgets = list(_BUDGETS)
        sizes = {weight: var(f"{weight.name}.size") for weight in self.weights.values()}
        self.size = add(*sizes.values())
        solver.add(
            and_(
                *[ge(size, total((k, w))) for w, size in sizes.items() for k in (1, -1)],
                *[between(offset, -self.reach, self.reach) for offset in self.offsets.values()],
                or_(*map(nonneg, self.lowers.values())),
            )
        )

    def add(self, sample: _Sample) -> None:
        before = self._value(sample.edge.source, sample.before)
        after = self._value(sample.edge.target, sample.after)
        strict = implies(nonneg(self.lowers[sample.edge]), falls([before], [after]))
        self.solver.add(and_(le(after, before), strict))

    def _value(self, node: Node, point: Mapping[Var, int]) -> Expr:
        parts = [(feature.at(point), self.weights[feature]) for feature in self.features[node]]
        return total((1, self.offsets[node]), *parts)

    def propose(self) -> tuple[dict[Node, Expr], list[Edge]] | None:
        """Ranks that fit the samples, and the edges that they are meant to lower."""
        while self.budgets:
            model = self.solver.find(le(self.size, const(self.budgets[0])))
            if model is not None:
                ranks = {
                    node: _rank(
                        {feature: model.integer(self.weights[feature]) for feature in features},
                        model.integer(self.offsets[node]),
                    )
                    for node, features in self.features.items()
                }
                return ranks, [e for e, flag in self.lowers.items() if model.integer(flag) >= 0]
            del self.budgets[0]
        return None


def _features(node: Node, tests: Sequence[Linear]) -> list[_Feature]:
    """Up to a linear form, the hinges of `f` and of `-f` are the same."""
    singles = [Linear.unit(v) for v in node.quantities]
    differences = [x.plus(y, -1) for x, y in itertools.combinations(singles, 2)]
    own = [form for form in tests if terms.speaks_of(form, node.quantities)]
    bends = dict.fromkeys(
        form if form.terms[0][1] > 0 else form.scaled(-1) for form in singles + differences + own
    )
    hinges = [_Feature(form, True) for form in bends][:_MOST_HINGES]
    return [_Feature(form, False) for form in singles] + hinges


def _rank(weights: Mapping[_Feature, int], offset: int) -> Expr:
    """With one hinge it is written as a choice between two linear forms."""
    used = [(weight, f.form.to_expr(), f.hinge) for f, weight in weights.items() if weight]
    linear = total(*[(weight, form) for weight, form, hinge in used if not hinge], constant=offset)
    hinges = [(weight, form) for weight, form, hinge in used if hinge]
    if len(hinges) == 1:
        return ite(nonneg(hinges[0][1]), total((1, linear), *hinges), linear)
    return total((1, linear), *[(k, ite(nonneg(form), form, const(0))) for k, form in hinges])
