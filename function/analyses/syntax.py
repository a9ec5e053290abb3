"""Syntactic queries on expressions and transition systems."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from function.domains.linear import Constraint
from function.ir.build import and_, linear_parts, neg, nonneg, zero
from function.ir.expr import App, Const, Expr, Op, Var, conjuncts, subterms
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


def written(steps: Iterable[Transition]) -> set[Var]:
    return {v for step in steps for v, value in step.updates.items() if value is not v}


def wraps(roots: Iterable[Expr]) -> list[App]:
    return applications(subterms(roots), Op.WRAP)


def multiplications(roots: Iterable[Expr]) -> list[App]:
    """Those in which neither factor is a constant."""
    products = applications(subterms(roots), Op.MUL)
    return [node for node in products if not isinstance(node.args[0], Const)]


def leading_to(system: System, goals: Iterable[Location]) -> list[Location]:
    """Backward reachability in the graph of `system`."""
    return reverse_postorder(reverse(system.graph), goals)


def conjunction(tests: Sequence[Expr]) -> Expr:
    """Without the bounds that a tighter one implies, and with two that meet as an equation."""
    sums = {test: linear_parts(test.args[0]) for test in applications(tests, Op.NONNEG)}
    tightest = {tuple(sums[t][0].items()): t for t in sorted(sums, key=lambda t: -sums[t][1])}
    slacks = [test.args[0] for test in tightest.values()]
    bounds = [zero(slack) if neg(slack) in slacks else nonneg(slack) for slack in slacks]
    return and_(*[test for test in tests if test not in sums], *bounds)
