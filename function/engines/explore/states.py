"""Abstract states: some values are known, some tests are decided, and the rest is left open."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby

from function.ir.build import and_, eq, or_, select, store
from function.ir.expr import Expr, Var, const
from function.ir.system import Location
from function.tuples import NamedTuple


class Slot(NamedTuple):
    """An integer variable, or a cell of an array."""

    variable: Var
    cell: int | None = None

    def within(self, value: Expr) -> Expr:
        """What it holds if its variable holds `value`."""
        return value if self.cell is None else select(value, const(self.cell))


Values = tuple[tuple[Slot, int], ...]


class AbstractState(NamedTuple):
    location: Location
    values: Values = ()
    tests: tuple[Expr, ...] = ()  # they hold, and speak of what is open

    def substitution(self) -> dict[Var, Expr]:
        found: dict[Var, Expr] = {}
        for (variable, cell), value in self.values:
            array = found.get(variable, variable)
            found[variable] = (
                const(value) if cell is None else store(array, const(cell), const(value))
            )
        return found

    def literals(self) -> tuple[Expr, ...]:
        known = (eq(slot.within(slot.variable), const(value)) for slot, value in self.values)
        return (*known, *self.tests)


def any_of(states: Iterable[AbstractState]) -> Expr:
    """The disjunction of `states`, with shared first literals factored out."""
    return _factored([state.literals() for state in states], 0)


def _factored(cubes: Sequence[tuple[Expr, ...]], start: int) -> Expr:
    shared: list[Expr] = []
    while all(len(cube) > start for cube in cubes):
        groups: dict[Expr, list[tuple[Expr, ...]]] = {}
        for cube in cubes:
            groups.setdefault(cube[start], []).append(cube)
        start += 1
        if len(groups) != 1:
            branches = [and_(first, _factored(group, start)) for first, group in groups.items()]
            return and_(*shared, or_(*branches))
        shared += groups
    return and_(*shared)


def variety(valuations: Iterable[Values]) -> dict[Var, int]:
    """How many different contents each variable has."""
    seen: dict[Var, set[Values]] = {}
    for values in valuations:
        for variable, content in groupby(values, lambda entry: entry[0].variable):
            seen.setdefault(variable, set()).add(tuple(content))
    return {variable: len(contents) for variable, contents in seen.items()}
