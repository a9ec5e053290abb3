"""Lexicographic descent of terms that C can name, found by guess and check.

It serves where the proof's own rank speaks of the model, such as the size of an object. A term
needs no lower bound, since its C type gives one. It gets one where that can be proved.
"""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Mapping, Sequence

from function.ir.build import (
    and_,
    eq,
    ge,
    gt,
    linear_parts,
    lt,
    neg,
    nonneg,
    not_,
    or_,
    sub,
    weighted_sum,
)
from function.ir.expr import FALSE, App, Expr, Op, const, subterms, variables
from function.ir.graph import cyclic_components
from function.ir.system import Invariants, Location, System, Transition
from function.proof.obligations import Prover
from function.report.witnesses.spelling import Speller, before

_MOST_CANDIDATES = 60
_PATIENCE = 2.0  # seconds for one query


def on_cycles(steps: Iterable[Transition], head: Location) -> list[Transition]:
    """Those of `steps` that lie on a cycle through `head`."""
    steps = list(steps)
    graph: dict[Location, list[Location]] = {step.source: [] for step in steps}
    for step in steps:
        graph[step.source].append(step.target)
    members = next((set(cycle) for cycle in cyclic_components(graph) if head in cycle), set())
    return [step for step in steps if step.source in members and step.target in members]


def candidates(ranks: Iterable[Expr], steps: Sequence[Transition], speller: Speller) -> list[Expr]:
    """What can be said of the proof's ranks and of the tests, then each term up and down."""
    nodes = subterms(step.guard for step in steps)
    tests = [node.args[0] for node in nodes if isinstance(node, App) and node.op is Op.NONNEG]
    sums = [*ranks, *tests, *(sub(const(-1), test) for test in tests)]
    parts = [_sayable_part(value, speller) for value in sums]
    singles = [signed for term in speller.terms for signed in (term, neg(term))]
    found = dict.fromkeys([*list(dict.fromkeys(parts))[:_MOST_CANDIDATES], *singles])
    return [t for t in found if variables(t) and speller.exactly(gt(before(t), t)) is not None]


def _sayable_part(value: Expr, speller: Speller) -> Expr:
    if speller.exactly(nonneg(value)) is not None:
        return value
    factors, _ = linear_parts(value)
    return weighted_sum(*[(k, term) for term, k in factors.items() if term in speller.terms])


class Descent:
    def __init__(self, system: System, invariants: Invariants, deadline: float) -> None:
        self._system = system
        self._invariants = invariants
        self._deadline = deadline

    def relation(
        self, head: Location, steps: Sequence[Transition], terms: Sequence[Expr], speller: Speller
    ) -> Expr | None:
        """One that holds between any two visits of `head` that `steps` join.

        Each term that is taken never rises on the steps that keep the earlier ones as they are.
        """
        bounds = self._system.bounds
        level = {s: and_(s.enabled(self._invariants), bounds(s.source)) for s in steps}
        level = self._possible(level, head)
        entries = []
        while level:
            term = next((term for term in terms if self._descends(term, level)), None)
            if term is None:
                return None
            falls = gt(before(term), term)
            bounded = and_(falls, nonneg(before(term)))
            if speller.exactly(bounded) is not None and self._is_bounded(term, level):
                falls = bounded
            entries.append((term, falls))
            terms = [other for other in terms if other is not term]
            kept = {step: and_(when, eq(step.after(term), term)) for step, when in level.items()}
            level = self._possible(kept, head)
        relation = FALSE
        for term, falls in reversed(entries):
            relation = or_(falls, and_(ge(before(term), term), relation))
        return relation

    def _possible(self, level: Mapping[Transition, Expr], head: Location) -> dict[Transition, Expr]:
        left = [step for step, when in level.items() if self._may(when)]
        return {step: level[step] for step in on_cycles(left, head)}

    def _descends(self, term: Expr, level: Mapping[Transition, Expr]) -> bool:
        if any(v not in step.updates for step in level for v in variables(term)):
            return False
        changes = list(_changes(term, level))
        rises = any(self._may(and_(when, gt(new, term))) for when, new in changes)
        return not rises and any(self._may(and_(when, lt(new, term))) for when, new in changes)

    def _is_bounded(self, term: Expr, level: Mapping[Transition, Expr]) -> bool:
        below = not_(nonneg(term))
        changes = _changes(term, level)
        return not any(self._may(and_(when, lt(new, term), below)) for when, new in changes)

    def _may(self, formula: Expr) -> bool:
        """False only if it is proved that `formula` never holds."""
        prover = Prover(min(self._deadline, time.monotonic() + _PATIENCE))
        return formula is not FALSE and prover.satisfiable(formula) is not False


def _changes(term: Expr, level: Mapping[Transition, Expr]) -> Iterator[tuple[Expr, Expr]]:
    values = ((when, step.after(term)) for step, when in level.items())
    return ((when, new) for when, new in values if new is not term)
