"""Lasso search: asking the solver for runs that are likely to go on, shorter ones first."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from function.analyses.problem import Hint
from function.engines.nontermination.bmc import Script, Unrolling
from function.engines.nontermination.drift import LAPS, drifts, same_inputs
from function.ir.build import and_, or_
from function.ir.expr import FALSE, Expr
from function.ir.rewrite import substitute
from function.tuples import NamedTuple

_SHALLOW = 4  # moves, which random runs get past


class Lasso(NamedTuple):
    script: Script
    period: int = 0  # of the laps at its end, if its states drift


def lassos(
    runs: Unrolling, depths: Sequence[int], longest_drift: int, hints: Sequence[Hint] = ()
) -> Iterator[Lasso | None]:
    """None stands for a step that found nothing, so that the caller can do other work."""
    given = runs.depth
    for depth in depths:
        while runs.depth < given + depth:
            runs.extend()
            yield None
        if (survives := runs.solver.check()) is False:
            return
        if survives and depth > _SHALLOW:  # it may be past the tests that most runs fail
            yield Lasso(runs.script(runs.solver.model()))
        for goal in (runs.repeats(), _hinted(runs, hints)):
            model = None if goal is FALSE else runs.solver.find(goal)
            yield None if model is None else Lasso(runs.script(model))
        for period in range(1, min(longest_drift, (depth - 1) // LAPS) + 1):
            yield _drifting(runs, period)


def _hinted(runs: Unrolling, hints: Sequence[Hint]) -> Expr:
    """That the run ends where another engine got stuck."""
    cases = []
    for edges, values in runs.layers[-1].values.items():
        here = or_(*[hint.condition for hint in hints if hint.cycle[0] == edges.location])
        cases.append(and_(runs.at(runs.depth, edges), substitute(here, values)))
    return or_(*cases)


def _drifting(runs: Unrolling, period: int) -> Lasso | None:
    """Laps with the same inputs are preferred."""
    goal = drifts(runs, period)
    if goal is FALSE:
        return None
    with runs.solver.scope(goal):
        if not runs.solver.check():
            return None
        model = runs.solver.model()
        periodic = runs.solver.find(same_inputs(runs, period))
    return Lasso(runs.script(model if periodic is None else periodic), period)
