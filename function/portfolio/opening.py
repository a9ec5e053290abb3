"""Which components are small enough for the stages that open a schedule. It costs no query."""

from __future__ import annotations

from function.analyses.syntax import applications, linear_comparisons, roots
from function.ir.expr import Op, Sort, subterms, variables
from function.ir.system import Component, System
from function.portfolio.knowledge import Knowledge

_MOST_POINTS = 10
_MOST_VARIABLES = 8  # at one point
_MOST_TERMS = 400
_MOST_LOCATIONS = 3  # of one component


def small_components(known: Knowledge, domain: str) -> tuple[Component, ...]:
    """The forward analysis passes all that leads to a component, so the system must be small."""
    if not _is_small(known.system):
        return ()
    return tuple(component for component in known.open.values() if _suits(component, domain))


def _is_small(system: System) -> bool:
    scopes = [point.variables for point in system.points.values()]
    return (
        len(scopes) <= _MOST_POINTS
        and max(map(len, scopes)) <= _MOST_VARIABLES
        and all(variable.sort is Sort.INT for scope in scopes for variable in scope)
        and len(subterms(roots(system.transitions))) <= _MOST_TERMS
    )


def _suits(component: Component, domain: str) -> bool:
    """Machine arithmetic multiplies the cells, and intervals cannot relate two variables."""
    nodes = subterms(roots(component.transitions))
    if len(component.locations) > _MOST_LOCATIONS:
        return False
    if applications(nodes, Op.WRAP, Op.BITAND, Op.ROUND, Op.SELECT):
        return False
    return domain != "boxes" or (
        all(len(test.form.terms) == 1 for test in linear_comparisons(nodes))
        and all(len(variables(e)) <= 1 for t in component.transitions for e in t.updates.values())
    )
