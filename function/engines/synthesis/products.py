"""The products in guards, and their removal by polynomial equations (Le et al. 2020)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from function.analyses.problem import Problem
from function.analyses.syntax import applications, comparisons
from function.ir import build
from function.ir.expr import TRUE, Expr, Op, conjuncts, subterms, variables
from function.ir.rewrite import substitute
from function.ir.system import Component, System, Transition


def products(expr: Expr) -> list[Expr]:
    """The non-linear products that the comparisons in `expr` add up."""
    sums = (build.linear_parts(test.args[0])[0] for test in comparisons(subterms((expr,))))
    return [*applications(dict.fromkeys(term for terms in sums for term in terms), Op.MUL)]


def tested_products(system: System) -> list[Expr]:
    return [product for step in system.transitions for product in products(step.guard)]


def without_products(problem: Problem) -> Problem:
    """The same problem, with its non-linear equations used up on its guards."""
    system, known = problem.system, problem.invariants
    equations = {
        location: [c for c in applications(conjuncts(fact), Op.ZERO) if products(c)]
        for location, fact in known.items()
    }
    if not any(equations.values()):
        return problem
    steps = tuple(_rewritten(step, equations.get(step.source, ())) for step in system.transitions)
    rest = {
        location: build.and_(*[c for c in conjuncts(fact) if c not in equations[location]])
        for location, fact in known.items()
    }
    return problem._replace(system=replace(system, transitions=steps), invariants=rest)


def _rewritten(step: Transition, equations: Iterable[Expr]) -> Transition:
    guard = step.guard
    for equation in equations:
        [total] = equation.args
        weights, _ = build.linear_parts(total)
        units = [product for product in products(equation) if abs(weights.get(product, 0)) == 1]
        solutions = ({p: build.weighted_sum((1, p), (-weights[p], total))} for p in units)
        rewritings = [substitute(guard, solution) for solution in solutions]
        guard = min([guard, *rewritings], key=lambda candidate: len(products(candidate)))
    return replace(step, guard=guard)


def polynomial_ranks(component: Component) -> Iterator[tuple[Expr, Expr]]:
    """The polynomials that guards compare with 0. That of a `!=` needs its sign as an invariant."""
    for step in component.transitions:
        for test in filter(products, comparisons(subterms((step.guard,)))):
            [gap] = test.args
            if all(variable in step.updates for variable in variables(gap)):
                signed = [(side, build.nonneg(side)) for side in (gap, build.neg(gap))]
                yield from [(gap, TRUE)] if test.op is Op.NONNEG else signed
