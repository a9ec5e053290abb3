"""The program's own tests, as predicates on the states of its loops."""

from __future__ import annotations

from function.analyses.problem import Problem
from function.analyses.syntax import comparisons, roots
from function.ir.build import not_
from function.ir.expr import Const, Expr, Var, subterms, variables
from function.ir.rewrite import substitute
from function.ir.system import Component, Location, System

_MAX_TESTS = 80
_MAX_HEIGHT = 6


def entry_guards(system: System, component: Component) -> list[Expr]:
    """The guards on the way into the first location, in its variables where that is possible."""
    return [
        substitute(step.guard, {e: v for v, e in step.updates.items() if not isinstance(e, Const)})
        for step in system.incoming[component.name]
        if step.source not in component.locations
    ]


def simple_tests(problem: Problem) -> dict[Location, dict[Expr, set[Var]]]:
    """For each location the comparisons in and before the open components, and what they read."""
    tested = roots(step for component in problem.open for step in component.transitions)
    tested += [guard for c in problem.open for guard in entry_guards(problem.system, c)]
    atoms: dict[Expr, set[Var]] = {}
    for node in comparisons(subterms(tested)):
        if node.height <= _MAX_HEIGHT and not_(node) not in atoms:
            atoms[node] = set(variables(node))
    found = {}
    for location, point in problem.system.points.items():
        scope = set(point.variables)
        found[location] = dict([item for item in atoms.items() if item[1] <= scope][:_MAX_TESTS])
    return found
