"""The program's own tests, as predicates on the states of its loops."""

from __future__ import annotations

from function.analyses.problem import Problem
from function.analyses.syntax import comparisons, roots
from function.ir.build import not_
from function.ir.expr import Const, Expr, Var, subterms, var, variables
from function.ir.rewrite import substitute, substitute_all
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


def final_tests(system: System, location: Location) -> list[Expr]:
    """What the steps test of the values that they bring to `location`, in its variables."""
    found: list[Expr] = []
    for step in system.incoming[location]:
        names = {e: var(f"@new:{v.name}", v.sort) for v, e in step.updates.items() if e.args}
        unnamed = {names.get(e, e): v for v, e in step.updates.items() if not isinstance(e, Const)}
        tests = comparisons(subterms((substitute(step.guard, names),)))
        final = (t for t in tests if all(v in unnamed for v in variables(t)))
        found += substitute_all((t for t in final if t.height <= _MAX_HEIGHT), unnamed)
    return list(dict.fromkeys(found))[-_MAX_TESTS:]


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
