"""Proof minimisation: a finished rank without the entries and splits that it can do without."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from function.analyses.ranking.facts import Cube, Facts, linearised
from function.ir.build import and_, implies, not_
from function.ir.expr import Const, Expr
from function.ir.rewrite import substitute_all
from function.ir.system import Location, Transition
from function.proof.termination import falls
from function.solver.budget import Budget, ExhaustedError
from function.solver.smt import Solver

Rank = tuple[Expr, ...]
Table = Mapping[Location, Mapping[Cube, Rank]]  # the cells partition; the ranks have one length

_MOST_CELLS = 12
_MOST_TRIALS = 20
_PATIENCE = 0.1


def descent(table: Table, step: Transition) -> Expr:
    """That `step` lowers the rank."""
    cases: list[Expr] = []
    for later_cell, later in table[step.target].items():
        inside, *rank = substitute_all([and_(*later_cell), *later], step.updates)
        cases += [
            implies(and_(*cell, inside), falls(before, rank))
            for cell, before in table[step.source].items()
        ]
    return and_(*cases)


def prune(table: Table, facts: Facts, steps: Sequence[Transition], budget: Budget) -> Table:
    """Greedy, and with few trials, since the proof stands without it."""
    if sum(map(len, table.values())) > _MOST_CELLS:
        return table
    solver = Solver(budget, _PATIENCE)

    def suffices(smaller: Table, step: Transition) -> bool:
        return solver.refutes(linearised(facts.enabled(step), not_(descent(smaller, step))))

    trials = _MOST_TRIALS
    with suppress(ExhaustedError):
        for shrink in (_merges, _omissions, _merges):
            candidates = shrink(table)
            while trials and (smaller := next(candidates, None)):
                trials -= 1
                if all(suffices(smaller, step) for step in steps):
                    table, candidates = smaller, shrink(smaller)
    return table


def _merges(table: Table) -> Iterator[Table]:
    """Two halves of a cell as one, with the rank of either."""
    for location, ranks in table.items():
        for one, other in itertools.combinations(ranks, 2):
            if other == (*one[:-1], not_(one[-1])):
                rest = {cell: rank for cell, rank in ranks.items() if cell not in (one, other)}
                for rank in dict.fromkeys((ranks[one], ranks[other])):
                    yield {**table, location: {**rest, one[:-1]: rank}}


def _omissions(table: Table) -> Iterator[Table]:
    """The table without one of its columns. A short one is seldom worth the trials."""
    columns = list(zip(*[r for ranks in table.values() for r in ranks.values()], strict=True))
    varying = [column for column in columns if not all(isinstance(e, Const) for e in column)]
    for index, column in enumerate(columns):
        if len(varying) > 2 or (len(set(column)) == 1 < len(columns) and column not in varying):
            yield {
                location: {cell: rank[:index] + rank[index + 1 :] for cell, rank in ranks.items()}
                for location, ranks in table.items()
            }
