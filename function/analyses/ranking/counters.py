"""Counting loops, which need no solver: a test of the guard moves by a constant each time."""

from __future__ import annotations

from function.analyses.syntax import applications
from function.ir.build import sub
from function.ir.expr import TRUE, Const, Op, conjuncts, variables
from function.ir.system import Component
from function.proof.certificate import Piece, Ranking


def counter_ranking(component: Component) -> Ranking | None:
    if len(component.transitions) != 1:
        return None
    [step] = component.transitions
    for test in applications(conjuncts(step.guard), Op.NONNEG):
        [slack] = test.args
        if all(variable in step.updates for variable in variables(slack)):
            drop = sub(slack, step.after(slack))
            if isinstance(drop, Const) and drop.value > 0:
                return Ranking({step.source: (Piece(TRUE, (slack,)),)})
    return None
