"""A quick way to see that a system has no proof: a round that changes nothing."""

from __future__ import annotations

from contextlib import suppress

from function.engines.templates.invariants import summarised
from function.ir.build import and_, eq
from function.ir.expr import FALSE, Expr, Sort, var, variables
from function.ir.rewrite import substitute
from function.ir.system import Invariants, Location, Role, System
from function.solver.budget import Budget, ExhaustedError
from function.solver.smt import Solver

_WORK = 0.15


def without_rounds(system: System) -> Invariants:
    """The summaries of the outlined loops where they do not go round at all."""
    found: dict[Location, Expr] = {}
    for at in (at for at, point in system.points.items() if point.role is Role.EXIT):
        pairs = {old: new for old, new in summarised(system, at).items() if new.sort is Sort.INT}
        outputs = {v for step in system.incoming[at] for v, e in step.updates.items() if e is not v}
        found[at] = and_(*map(eq, pairs, pairs.values())) if outputs <= {*pairs.values()} else FALSE
    return found


def stands_still(system: System, invariants: Invariants) -> bool:
    """Whether a loop can be entered in a state that a round keeps."""
    solver = Solver(Budget.of(_WORK))
    cyclic = (step for component in system.components for step in component.transitions)
    for step in (step for step in cyclic if step.source == step.target):
        if any(variable.sort is not Sort.INT for variable in step.updates):
            continue
        still = and_(step.enabled(invariants), *map(eq, step.updates, step.updates.values()))
        apart = {v: var(f"{v.name}@round", v.sort) for v in variables(still)}
        for way_in in (other for other in system.incoming[step.source] if other is not step):
            there = substitute(still, apart | dict(way_in.updates))
            with suppress(ExhaustedError):
                if solver.find(way_in.enabled(invariants), there) is not None:
                    return True
    return False
