"""Named variables laid out on a kernel's axes. Each constraint is converted once, in each way."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from function.domains.linear import Constraint, Linear
from function.domains.numeric.kernel import Kernel, NativeRow, Row
from function.ir.expr import Var


class Space(dict[Constraint, NativeRow]):
    """Maps constraints to the kernel's rows. `variables` are in the order of a `Linear`'s terms."""

    def __init__(self, kernel: Kernel, variables: tuple[Var, ...]) -> None:
        super().__init__()
        self.kernel = kernel
        self.variables = variables
        self.axis = {variable: axis for axis, variable in enumerate(variables)}
        self.top = kernel.top(len(variables))
        self._constraints: dict[Row, Constraint] = {}

    def __missing__(self, constraint: Constraint) -> NativeRow:
        """Raises KeyError if the constraint has a variable from outside."""
        (terms, constant), equality = constraint
        numbered = tuple([(self.axis[variable], k) for variable, k in terms])
        row = self[constraint] = self.kernel.row((numbered, constant, equality))
        return row

    def constraint(self, row: Row) -> Constraint:
        found = self._constraints.get(row)
        if found is None:
            terms, constant, equality = row
            form = Linear(tuple([(self.variables[axis], k) for axis, k in terms]), constant)
            found = Constraint.zero(form) if equality else Constraint.nonneg(form)
            self._constraints[row] = found
        return found


def space_of(kernel: Kernel, variables: Iterable[Var]) -> Space:
    return _space(kernel, frozenset(variables))


@lru_cache(maxsize=2048)
def _space(kernel: Kernel, variables: frozenset[Var]) -> Space:
    return Space(kernel, tuple(sorted(variables)))


def variables_of(constraints: Iterable[Constraint]) -> list[Var]:
    """In a fixed order."""
    return sorted({variable for (terms, _), _ in constraints for variable, _ in terms})


def connected(constraints: Iterable[Constraint], seeds: Iterable[Var]) -> list[Constraint]:
    """The constraints that are linked to `seeds` through shared variables, in their order."""
    constraints = list(constraints)
    users: dict[Var, list[int]] = {}
    for index, constraint in enumerate(constraints):
        for variable, _ in constraint.form.terms:
            users.setdefault(variable, []).append(index)
    reached: set[int] = set()
    pending = list(seeds)
    while pending:
        for index in users.pop(pending.pop(), ()):
            if index not in reached:
                reached.add(index)
                pending += [variable for variable, _ in constraints[index].form.terms]
    return [constraints[index] for index in sorted(reached)]
