"""Convex sets of integer states: the one value type of all numerical domains and back ends."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache
from math import ceil

from function.domains.linear import ALWAYS, NEVER, Constraint, Linear
from function.domains.numeric.kernel import Kernel, Shape
from function.domains.numeric.space import Space, space_of, variables_of
from function.ir.expr import Var, var
from function.ir.work import WORK

_REMEMBERED = 1 << 14  # results of each operation; each holds native memory


class Domain:
    """Polyhedra. `templates.py` derives boxes and octagons."""

    name = "polyhedra"

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self._tops: dict[tuple[Var, ...], Region] = {}
        self.bottom = self.top().meet(NEVER)

    def top(self, variables: Iterable[Var] = ()) -> Region:
        """All states. Naming the variables that will be constrained only saves time."""
        key = tuple(variables)
        if key not in self._tops:
            space = space_of(self.kernel, key)
            self._tops[key] = self.region(space, space.top)
        return self._tops[key]

    def of(self, constraints: Iterable[Constraint]) -> Region:
        return self.top().meet(*constraints)

    def represents(self, constraint: Constraint) -> bool:
        """Whether meeting with `constraint` is exact."""
        return True

    def region(self, space: Space, shape: Shape) -> Region:
        return Region(self, space, shape)


class Region:
    """An immutable over-approximation of a set of states; any variable may be mentioned.

    The native shape is rational. Answers are rounded to the integers, so "empty", "entails" and
    "includes" are certain, and their opposites mean "not shown". Regions compare and hash by
    identity, and repeating a recent operation gives the same object.
    """

    __slots__ = ("_constraints", "_empty", "_minima", "domain", "shape", "space")

    def __init__(self, domain: Domain, space: Space, shape: Shape) -> None:
        WORK.regions += 1 + len(space.variables)
        self.domain = domain
        self.space = space
        self.shape = shape
        self._empty: bool | None = None
        self._constraints: tuple[Constraint, ...] | None = None
        self._minima: dict[tuple[tuple[Var, int], ...], int | None] = {}

    def __repr__(self) -> str:
        return "{" + ", ".join(repr(c.to_expr()) for c in self.constraints()) + "}"

    def is_empty(self) -> bool:
        if self._empty is None:
            self._empty = self.space.kernel.is_empty(self.shape)
        return self._empty

    def constraints(self) -> tuple[Constraint, ...]:
        """Tightened over the integers; `(NEVER,)` if empty. Equalities come first."""
        if self._constraints is None:
            found = [NEVER] if self.is_empty() else self._read_constraints()
            self._constraints = (NEVER,) if NEVER in found else tuple(sorted(found, key=_order))
        return self._constraints

    def _read_constraints(self) -> list[Constraint]:
        found = dict.fromkeys(map(self.space.constraint, self.space.kernel.rows(self.shape)))
        found.pop(ALWAYS, None)
        return list(found)

    def minimum(self, form: Linear) -> int | None:
        """None if `form` is unbounded below, or the region is empty."""
        terms, constant = form
        try:
            least = self._minima[terms]
        except KeyError:
            least = self._minima[terms] = None if self.is_empty() else self._minimum(Linear(terms))
        return None if least is None else least + constant

    def _minimum(self, form: Linear) -> int | None:
        try:
            row = self.space[Constraint(form)]
        except KeyError:
            return None
        WORK.regions += 1 + len(self.space.variables)
        least = self.space.kernel.minimum(self.shape, row)
        return None if least is None else ceil(least)

    def maximum(self, form: Linear) -> int | None:
        least = self.minimum(form.scaled(-1))
        return None if least is None else -least

    def bounds(self, form: Linear) -> tuple[int | None, int | None]:
        return self.minimum(form), self.maximum(form)

    def entails(self, constraint: Constraint) -> bool:
        least = self.minimum(constraint.form)
        if least is None or least < 0:
            return self.is_empty()
        return not constraint.equality or self.entails(Constraint(constraint.form.scaled(-1)))

    def includes(self, other: Region) -> bool:
        return self is other or all(map(other.entails, self.constraints()))

    def meet(self, *constraints: Constraint) -> Region:
        return _meet(self, constraints) if constraints and not self._empty else self

    def _meet(self, constraints: Sequence[Constraint]) -> Region:
        try:
            space, shape = self.space, self.shape
            rows = [space[constraint] for constraint in constraints]
        except KeyError:
            space = space_of(space.kernel, (*space.variables, *variables_of(constraints)))
            shape, rows = self.shape_in(space), [space[constraint] for constraint in constraints]
        return self.domain.region(space, space.kernel.meet(shape, rows))

    def shape_in(self, space: Space) -> Shape:
        """The native shape, laid out in a space that has all constrained variables."""
        if space is self.space:
            return self.shape
        return space.kernel.meet(space.top, [space[c] for c in self.constraints()])

    def join(self, other: Region) -> Region:
        if self is other or other.is_empty():
            return self
        return other if self.is_empty() else _join(self, other)

    def _join(self, other: Region) -> Region:
        space = self._common_space(other)
        shape = space.kernel.join(self.shape_in(space), other.shape_in(space))
        return self.domain.region(space, shape)

    def _common_space(self, other: Region) -> Space:
        if self.space is other.space:
            return self.space
        return space_of(self.space.kernel, (*self.space.variables, *other.space.variables))

    def widen(self, other: Region, thresholds: Iterable[Constraint] = ()) -> Region:
        """A region above both. Thresholds that both entail are kept.

        With finitely many thresholds, `x = x.widen(y)` soon has `x.includes(y)`.
        """
        joined = self.join(other)
        if self.is_empty():
            return joined
        kept = [c for c in thresholds if self.domain.represents(c) and joined.entails(c)]
        return self._widen(joined, kept)

    def _widen(self, joined: Region, kept: Sequence[Constraint]) -> Region:
        space = self._common_space(joined)
        smaller = self.shape_in(space)
        larger = space.kernel.join(smaller, joined.shape_in(space))
        return self.domain.region(space, space.kernel.widen(smaller, larger)).meet(*kept)

    def forget(self, variables: Iterable[Var]) -> Region:
        """`variables` take any values."""
        axis = self.space.axis
        axes = sorted({axis[variable] for variable in variables if variable in axis})
        if not axes or self.is_empty():
            return self
        return self.domain.region(self.space, self.space.kernel.forget(self.shape, axes))

    def project(self, variables: Sequence[Var]) -> Region:
        """All but `variables` take any values, and no longer cost a dimension."""
        top = self.domain.top(variables)
        if top.space is self.space:
            return self
        others = [variable for variable in self.space.variables if variable not in top.space.axis]
        return top.meet(*self.forget(others).constraints())

    def image(self, values: Mapping[Var, Linear]) -> Region:
        """The states over the keys of `values` alone that give each the value of its form."""
        return _image(self, tuple(values.items()))

    def _image(self, values: Mapping[Var, Linear]) -> Region:
        """A value `x + k` or `k - x` is read back off `x`; any other gets a new dimension."""
        inverse: dict[Var, Linear] = {}
        equations = []
        for target, form in values.items():
            source, sign = form.terms[0] if len(form.terms) == 1 else (target, 0)
            if abs(sign) == 1 and source not in inverse:
                inverse[source] = Linear(((target, sign),), -sign * form.constant)
            elif form.terms:
                inverse[_new(target)] = Linear.unit(target)
                equations.append(Constraint.zero(form.plus(Linear(((_new(target), -1),)))))
        related = self.meet(*equations)
        related = related.forget([v for v in related.space.variables if v not in inverse])
        constants = [
            Constraint.zero(Linear(((target, 1),), -form.constant))
            for target, form in values.items()
            if not form.terms
        ]
        moved = [constraint.substitute(inverse) for constraint in related.constraints()]
        return self.domain.top(values).meet(*constants, *moved)

    def substitute(self, updates: Mapping[Var, Linear]) -> Region:
        """The states from which the parallel assignment leads into this region."""
        top = self.domain.top(self.space.variables)
        return top.meet(*[constraint.substitute(updates) for constraint in self.constraints()])


@lru_cache(maxsize=_REMEMBERED)
def _meet(region: Region, constraints: tuple[Constraint, ...]) -> Region:
    return region._meet(constraints)


@lru_cache(maxsize=_REMEMBERED // 8)
def _join(left: Region, right: Region) -> Region:
    return left._join(right)


@lru_cache(maxsize=_REMEMBERED // 8)
def _image(region: Region, values: tuple[tuple[Var, Linear], ...]) -> Region:
    return region._image(dict(values))


@cache
def _new(variable: Var) -> Var:
    return var(f"{variable.name}@assigned")


def _order(constraint: Constraint) -> tuple[bool, int, list[tuple[int, int]], int]:
    """The same on every back end: equalities first, then the simpler constraints."""
    terms, constant = constraint.form
    return not constraint.equality, len(terms), [(v.serial, k) for v, k in terms], constant
