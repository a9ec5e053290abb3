"""The path condition of a concrete move, as in concolic testing.

Not `domains.paths.case_at`, which over-approximates: a recurrent set needs the exact terms.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial

from function.analyses.runs.subsystem import Move
from function.analyses.syntax import comparisons
from function.ir import build
from function.ir.evaluate import Value, evaluate_nodes
from function.ir.expr import TRUE, App, Expr, Op, Sort, Var, const, reachable, variables
from function.ir.rewrite import apply, substitute_all
from function.tuples import NamedTuple


class PathCondition(NamedTuple):
    """Where `literals` hold, the step is enabled and has `updates`. Neither has a case split."""

    literals: tuple[Expr, ...]  # `e >= 0` or `e == 0`
    updates: Mapping[Var, Expr]
    cells: tuple[Expr, ...]  # the array cells that are read, at constant indices

    def given(self, inputs: Mapping[Var, Expr]) -> PathCondition:
        images = substitute_all((*self.literals, *self.updates.values()), inputs)
        literals = [literal for literal in images[: len(self.literals)] if literal is not TRUE]
        updates = dict(zip(self.updates, images[len(self.literals) :], strict=True))
        return PathCondition(tuple(literals), updates, self.cells)


def path_of(move: Move) -> PathCondition:
    values = evaluate_nodes(move.edges.nodes, move.named())
    updates = move.step.updates
    roots = [move.edges.guards[move.way], *updates.values()]
    nodes = reachable(roots, partial(_deciding, values, set()))
    images: dict[Expr, Expr] = {}
    cells: list[Expr] = []
    for node in nodes:
        if not isinstance(node, App):
            images[node] = node
        elif node.op is Op.ITE:
            images[node] = images[_arm(node, values)]
        elif node.sort is not Sort.BOOL:
            images[node] = apply(node.op, [images[arg] for arg in node.args])
            if node.op is Op.SELECT:
                index = const(integer(values[node.args[1].serial]))
                arrays = (v for v in variables(images[node.args[0]]) if v.sort is Sort.ARRAY)
                cells += [build.select(array, index) for array in arrays]
    literals = [
        _literal(test.op, images[test.args[0]], integer(values[test.args[0].serial]))
        for test in comparisons(nodes)
    ]
    return PathCondition(
        tuple(literal for literal in dict.fromkeys(literals) if literal is not TRUE),
        {variable: images[value] for variable, value in updates.items()},
        tuple(cells),
    )


def integer(value: Value) -> int:
    assert isinstance(value, int)
    return value


def _arm(node: App, values: Mapping[int, Value]) -> Expr:
    return node.args[1] if values[node.args[0].serial] else node.args[2]


def _deciding(values: Mapping[int, Value], used: set[Expr], node: App) -> Sequence[Expr]:
    """Operands that suffice to give `node` its value; those `used` already are preferred."""
    used.add(node)
    if node.op is Op.ITE:
        return node.args[0], _arm(node, values)
    if node.op in (Op.AND, Op.OR) and values[node.serial] == (node.op is Op.OR):
        reasons = [arg for arg in node.args if values[arg.serial] == values[node.serial]]
        return [min(reasons, key=lambda arg: (arg not in used, arg.height))]
    return node.args


def _literal(op: Op, operand: Expr, value: int) -> Expr:
    """The comparison or its negation, whichever holds. Of a disequality only one side remains."""
    if value < 0:
        return build.lt(operand, const(0))
    if op is Op.NONNEG:
        return build.nonneg(operand)
    return build.gt(operand, const(0)) if value else build.zero(operand)
