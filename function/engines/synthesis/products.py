"""The products in transitions, and their removal by polynomial equations (Le et al. 2020)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from function.analyses.problem import Problem
from function.analyses.syntax import applications, comparisons, roots
from function.ir import build
from function.ir.expr import TRUE, Expr, Op, conjuncts, subterms, variables
from function.ir.rewrite import substitute
from function.ir.system import Component, Transition


def products(expr: Expr) -> list[Expr]:
    """The non-linear products that `expr` itself or a comparison in it adds up."""
    totals = [expr, *(test.args[0] for test in comparisons(subterms((expr,))))]
    sums = (build.linear_parts(total)[0] for total in totals)
    return [*applications(dict.fromkeys(term for terms in sums for term in terms), Op.MUL)]


def tested_products(steps: Iterable[Transition]) -> list[Expr]:
    """Those of guards, and of the new values, on which later guards depend."""
    return [product for root in roots(steps) for product in products(root)]


def without_products(problem: Problem) -> Problem:
    """The same problem, with its non-linear equations used up on its transitions."""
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


def _rewritten(step: Transition, equations: Sequence[Expr]) -> Transition:
    updates = {v: _reduced(value, equations) for v, value in step.updates.items()}
    return replace(step, guard=_reduced(step.guard, equations), updates=updates)


def _reduced(expr: Expr, equations: Iterable[Expr]) -> Expr:
    for equation in equations:
        [total] = equation.args
        weights, _ = build.linear_parts(total)
        units = [product for product in products(equation) if abs(weights.get(product, 0)) == 1]
        solutions = ({p: build.weighted_sum((1, p), (-weights[p], total))} for p in units)
        rewritings = [substitute(expr, solution) for solution in solutions]
        expr = min([expr, *rewritings], key=lambda candidate: len(products(candidate)))
    return expr


def polynomial_ranks(component: Component) -> Iterator[tuple[Expr, Expr]]:
    """The polynomials that guards compare with 0. That of a `!=` needs its sign as an invariant."""
    for step in component.transitions:
        for test in filter(products, comparisons(subterms((step.guard,)))):
            [gap] = test.args
            if all(variable in step.updates for variable in variables(gap)):
                signed = [(side, build.nonneg(side)) for side in (gap, build.neg(gap))]
                yield from [(gap, TRUE)] if test.op is Op.NONNEG else signed
