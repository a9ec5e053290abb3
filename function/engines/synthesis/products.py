"""The products in guards, and their removal by polynomial equations (Le et al. 2020)."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from function.ir import build
from function.ir.expr import App, Expr, Op, conjuncts, subterms
from function.ir.rewrite import substitute
from function.ir.system import Invariants, System, Transition


def products(expr: Expr) -> list[Expr]:
    """The non-linear products that the comparisons in `expr` add up."""
    tests = [n for n in subterms((expr,)) if isinstance(n, App) and n.op in (Op.NONNEG, Op.ZERO)]
    summands = (term for test in tests for term in build.linear_parts(test.args[0])[0])
    return [term for term in dict.fromkeys(summands) if isinstance(term, App) and term.op is Op.MUL]


def tested_products(system: System) -> list[Expr]:
    return [product for step in system.transitions for product in products(step.guard)]


def without_products(system: System, known: Invariants) -> tuple[System, Invariants]:
    """The same system given `known`, whose non-linear equations have been used up on its guards."""
    equations = {
        location: [
            c for c in conjuncts(fact) if isinstance(c, App) and c.op is Op.ZERO and products(c)
        ]
        for location, fact in known.items()
    }
    if not any(equations.values()):
        return system, known
    steps = tuple(_rewritten(step, equations.get(step.source, ())) for step in system.transitions)
    rest = {
        location: build.and_(*[c for c in conjuncts(fact) if c not in equations[location]])
        for location, fact in known.items()
    }
    return replace(system, transitions=steps), rest


def _rewritten(step: Transition, equations: Iterable[Expr]) -> Transition:
    guard = step.guard
    for equation in equations:
        [total] = equation.args
        weights, _ = build.linear_parts(total)
        rewritings = [
            substitute(
                guard, {product: build.weighted_sum((1, product), (-weights[product], total))}
            )
            for product in products(equation)
            if abs(weights.get(product, 0)) == 1
        ]
        guard = min([guard, *rewritings], key=lambda candidate: len(products(candidate)))
    return replace(step, guard=guard)
