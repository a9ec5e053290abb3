"""Whether an infinite run needs signed values beyond their C types."""

from __future__ import annotations

import time

from function.ir.build import and_, between, not_, or_
from function.ir.expr import Bounds, Expr, Var
from function.ir.system import System
from function.proof.certificate import NonTermination
from function.proof.obligations import Prover
from function.report.replay import SOLVER_SECONDS, Lasso, Repeats, taken, trends


def growing(system: System, proof: NonTermination, lasso: Lasso) -> list[Var]:
    """The variables that control depends on and that head for an overflow.

    They still grew when the run was last seen, and the recurrent set does not keep them in range.
    """
    live = system.points[lasso.head].variables
    states = [tuple(visit.state.get(v, 0) for v in live) for visit in lasso.visits]
    if lasso.repeats is Repeats.STATE or len(set(states)) < len(states):
        return []
    ranges = _ranges(system, lasso.head)
    rising, outside = {}, []
    for variable, (low, high) in ranges.items():
        values = [n for visit in lasso.visits if isinstance(n := visit.state.get(variable), int)]
        early, late = values[: len(values) // 2], values[len(values) // 2 :]
        if early and (max(late) > max(early) or min(late) < min(early)):
            rising[variable] = Bounds(low, high)
            outside += [] if low <= min(late) and max(late) <= high else [variable]
    if outside or not rising:
        return list(rising) if outside else []
    return list(rising) if _can_overflow(system, proof, lasso, set(rising)) else []


def _ranges(system: System, location: str) -> dict[Var, Bounds]:
    """Of the variables that the model does not hold to their types."""
    symbols = ((v, system.symbols.get(v)) for v in system.points[location].variables)
    return {v: symbol.fits for v, symbol in symbols if symbol and symbol.fits}


def _can_overflow(system: System, proof: NonTermination, lasso: Lasso, rising: set[Var]) -> bool:
    escapes: list[Expr] = []
    for source in proof.regions:
        fitting = [between(v, *ends) for v, ends in _ranges(system, source).items()]
        trend = (
            trends(system, lasso.visits[len(lasso.visits) // 2 :]) if source == lasso.head else ()
        )
        before = and_(*fitting, *trend)
        for step in system.outgoing[source]:
            if step.target in proof.regions:
                ranges = _ranges(system, step.target).items()
                after = step.after(and_(*[between(v, *ends) for v, ends in ranges if v in rising]))
                escapes += taken(step, proof, and_(before, not_(after)))
    return Prover(time.monotonic() + SOLVER_SECONDS).satisfiable(or_(*escapes)) is not False
