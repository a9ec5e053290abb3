"""Ground instances of quantified invariants, at the cells that a transition touches."""

from __future__ import annotations

from collections.abc import Sequence

from function.analyses.syntax import applications
from function.engines.heap.addresses import expressions
from function.ir.build import and_
from function.ir.expr import Expr, Op, subterms, var
from function.ir.rewrite import substitute
from function.ir.system import Transition

CELL = var("@k")  # the quantified address
_MOST = 24


def touched(step: Transition) -> list[Expr]:
    """The addresses that `step` reads or writes."""
    cells = applications(subterms(expressions(step)), Op.SELECT, Op.STORE)
    return list(dict.fromkeys(cell.args[1] for cell in cells))[:_MOST]


def instances(claim: Expr, addresses: Sequence[Expr]) -> Expr:
    """What `claim`, which holds of every `CELL`, says about these."""
    return and_(*[substitute(claim, {CELL: address}) for address in addresses])
