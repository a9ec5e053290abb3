"""Cursors: the variables that a loop moves by adding to them, as induction variables are moved."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from function.frontend.flat.encoding import Blocks
from function.ir.build import linear_parts
from function.ir.expr import App, Expr, Op, Var
from function.ir.graph import cyclic_components
from function.ir.program import Assign

Flows = dict[Var, list[Var]]


def summands(value: Expr) -> Iterator[Var]:
    for term in linear_parts(value)[0]:
        if isinstance(term, Var):
            yield term
        elif isinstance(term, App) and term.op in (Op.WRAP, Op.ITE):
            for part in term.args[:1] if term.op is Op.WRAP else term.args[1:]:
                yield from summands(part)


def additive_flows(blocks: Blocks, inside: set[int], followed: Iterable[Var]) -> Flows:
    """From each variable to those of whose new values it is a summand."""
    flows: Flows = {variable: [] for variable in followed}
    for step in (step for number in sorted(inside) for step in blocks[number]):
        if isinstance(step, Assign):
            flows.setdefault(step.target, [])
            for source in summands(step.value):
                flows.setdefault(source, []).append(step.target)
    return flows


def cursors(flows: Flows) -> list[Var]:
    return [variable for cycle in cyclic_components(flows) for variable in cycle]
