"""All paths of a fixed length through a component, as one formula per end point."""

from __future__ import annotations

from collections.abc import Iterator

from function.ir.build import and_, between, eq, ite, or_
from function.ir.expr import FALSE, TRUE, Expr, Sort, Var, const, var
from function.ir.rewrite import substitute_all
from function.ir.system import Component, Invariants, Location, System
from function.tuples import NamedTuple


class Reached(NamedTuple):
    """When a path ends at some location, and the state there, in terms of the first state."""

    condition: Expr
    values: dict[Var, Expr]


def unroll(
    system: System, invariants: Invariants, component: Component, first: Location
) -> Iterator[tuple[Expr, dict[Location, Reached]]]:
    """For 1, 2, ... transitions from `first`: the bounds of all variables, and what is reached."""
    frontier = {first: Reached(TRUE, {v: v for v in system.points[first].variables})}
    ranges = system.bounds(first)
    length = 0
    while True:
        length += 1
        # Guards may overlap, so each transition has a number. No certificate may use this name.
        pick = var(f"pick@step{length}")
        ranges = and_(ranges, between(pick, 0, len(component.transitions)))
        following: dict[Location, Reached] = {}
        for index, step in enumerate(component.transitions):
            if step.source not in frontier:
                continue
            before, values = frontier[step.source]
            values = dict(values)
            for variable, _, bounds, _ in step.choices:
                values[variable] = var(f"{variable.name}@step{length}", variable.sort)
                if bounds and variable.sort is Sort.INT:
                    ranges = and_(ranges, between(values[variable], *bounds))
            enabled, *updates = substitute_all(
                (step.enabled(invariants), *step.updates.values()), values
            )
            picked = eq(pick, const(index)) if len(component.transitions) > 1 else TRUE
            condition = and_(before, enabled, picked)
            if condition is FALSE:
                continue
            after = dict(zip(step.updates, updates, strict=True))
            if other := following.get(step.target):
                condition = or_(condition, other.condition)
                after = {v: ite(picked, value, other.values[v]) for v, value in after.items()}
            following[step.target] = Reached(condition, after)
        frontier = following
        yield ranges, frontier
