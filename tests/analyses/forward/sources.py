"""Problems from C text."""

from function.analyses.problem import Problem
from function.driver.translation import translate
from function.ir.system import Role
from function.options import Semantics, Tuning
from function.solver.budget import Budget

_NONDET = "#define nondet __VERIFIER_nondet_int\nint nondet(void);\n"


def problem_of(body, before="", **tuning):
    """`body` is that of `main`; `nondet()` gives any integer."""
    text = f"{_NONDET}{before}\nint main() {{\n{body}\n}}\n"
    system = translate(text, "test.c", Semantics())
    return Problem(system, {}, system.components, (), Tuning(**tuning), Budget.of(60))


def loops(problem):
    """In the order of the source."""
    points = problem.system.points
    found = [name for name, point in points.items() if point.role is Role.LOOP]
    return sorted(found, key=lambda name: points[name].position)


def named(problem, location):
    """The variables at `location`, by their C names."""
    system = problem.system
    return {system.symbols[v].text: v for v in system.points[location].variables}
