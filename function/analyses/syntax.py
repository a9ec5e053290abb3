"""Syntactic queries on expressions and transition systems."""

from __future__ import annotations

from collections.abc import Iterable

from function.domains.linear import Constraint
from function.ir.expr import App, Expr, Op, conjuncts
from function.ir.graph import reverse, reverse_postorder
from function.ir.system import Location, System, Transition


def applications(nodes: Iterable[Expr], *operators: Op) -> list[App]:
    return [node for node in nodes if isinstance(node, App) and node.op in operators]


def comparisons(nodes: Iterable[Expr]) -> list[App]:
    return applications(nodes, Op.NONNEG, Op.ZERO)


def linear_comparisons(nodes: Iterable[Expr]) -> list[Constraint]:
    return list(filter(None, map(Constraint.from_expr, nodes)))


def linear_conjuncts(formula: Expr) -> list[Constraint]:
    return linear_comparisons(conjuncts(formula))


def roots(steps: Iterable[Transition]) -> list[Expr]:
    """The guards and the assigned values."""
    return [root for step in steps for root in (step.guard, *step.updates.values())]


def leading_to(system: System, goals: Iterable[Location]) -> list[Location]:
    """Backward reachability in the graph of `system`."""
    graph = {at: [step.target for step in steps] for at, steps in system.outgoing.items()}
    return reverse_postorder(reverse(graph), goals)
