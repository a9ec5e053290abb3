"""The leaves of decision trees: ordinal-valued functions, or no value (Urban 2015, chapter 6)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from enum import Enum
from itertools import zip_longest

from function.domains.linear import Linear
from function.domains.numeric.region import Region
from function.domains.trees import affine
from function.domains.trees.affine import Affine
from function.ir.expr import Var
from function.tuples import NamedTuple


class Undefined(Enum):
    NIL = "unreachable"
    BOTTOM = "not known yet"
    TOP = "given up"

    __hash__ = object.__hash__


NIL, BOTTOM, TOP = Undefined.NIL, Undefined.BOTTOM, Undefined.TOP


class Rank(NamedTuple):
    """The ordinal with `coefficients[i]` at the power `i` of omega. None is negative on its cell.

    `tries` counts how often the widening has had to raise this guess.
    """

    coefficients: tuple[Affine, ...] = ()
    tries: int = 0

    @staticmethod
    def of(coefficients: Iterable[Affine]) -> Rank:
        kept = list(coefficients)
        while kept and kept[-1] == affine.ZERO:
            kept.pop()
        return Rank(tuple(kept))

    def at(self, power: int) -> Affine:
        return self.coefficients[power] if power < len(self.coefficients) else affine.ZERO

    def after(self, steps: int) -> Rank:
        """Algorithm 9."""
        return Rank.of((self.at(0).shifted(steps), *self.coefficients[1:]))

    def carried(self, power: int) -> Rank:
        """The next multiple of omega to the `power`."""
        raised = self.at(power).shifted(1)
        return Rank.of((*[affine.ZERO] * power, raised, *self.coefficients[power + 1 :]))

    def plus(self, other: Rank) -> Rank:
        pairs = zip_longest(self.coefficients, other.coefficients, fillvalue=affine.ZERO)
        return Rank.of(mine.plus(theirs) for mine, theirs in pairs)

    def substitute(self, values: Mapping[Var, Linear]) -> Rank:
        return Rank.of(coefficient.substitute(values) for coefficient in self.coefficients)


ZERO = Rank()
Leaf = Rank | Undefined
Patch = tuple[Region, Leaf]  # a leaf on a non-empty region


def at_most(lower: Rank, upper: Rank, region: Region) -> bool:
    """The order of ordinals, at every state of `region` (Equation 6.3.2)."""
    tied: Region | None = region
    for power in reversed(range(max(len(lower.coefficients), len(upper.coefficients)))):
        if tied is None:
            break
        if not affine.dominates(upper.at(power), lower.at(power), tied):
            return False
        tied = affine.tie(upper.at(power), lower.at(power), tied) if power else None
    return True


class Ordinals(NamedTuple):
    """The ranks up to a `degree` in omega, with integer or `rational` coefficients."""

    degree: int
    rational: bool

    def upper_bound(
        self, patches: Sequence[tuple[Region, Rank]], cell: Region, hidden: Sequence[Var] = ()
    ) -> Leaf:
        """One rank for `cell` above all patches, whatever the `hidden` variables are.

        As in Algorithms 18 and 21, a coefficient without a bound carries into the next one. The
        powers are taken downward, so that a patch stops counting where it is already outranked.
        """
        size = max(len(rank.coefficients) for _, rank in patches)
        found = [affine.ZERO] * size
        for power in reversed(range(size)):
            graphs = [(region, rank.at(power)) for region, rank in patches]
            bound = affine.upper_bound(graphs, cell, self.rational, hidden)
            if bound is None:
                return Rank.of(found).carried(power + 1) if power < self.degree else TOP
            found[power] = bound
            if power:
                ties = [(affine.tie(bound, rank.at(power), at), rank) for at, rank in patches]
                patches = [(region, rank) for region, rank in ties if region is not None]
        return Rank.of(found)

    def approximation_join(self, patches: Sequence[Patch], cell: Region) -> Leaf:
        """Defined where all of them are (Equation 6.3.6)."""
        if any(leaf is BOTTOM for _, leaf in patches):
            return TOP if any(leaf is TOP for _, leaf in patches) else BOTTOM
        return self.computational_join(patches, cell)

    def computational_join(self, patches: Sequence[Patch], cell: Region) -> Leaf:
        """Defined as soon as one of them is, unless one is given up (Equation 6.3.7)."""
        if any(leaf is TOP for _, leaf in patches):
            return TOP
        defined = [(region, leaf) for region, leaf in patches if isinstance(leaf, Rank)]
        if defined:
            return self.upper_bound(defined, cell)
        return BOTTOM if any(leaf is BOTTOM for _, leaf in patches) else NIL

    def extrapolate(
        self, rank: Rank, cell: Region, neighbours: Sequence[tuple[Region, Rank]]
    ) -> Rank:
        """Let each coefficient go on rising as it does from the neighbours (Algorithm 22)."""
        found = []
        for power, own in enumerate(rank.coefficients):
            steeper = [
                slope
                for region, other in neighbours
                for slope in affine.slopes((region, other.at(power)), (cell, own), self.rational)
            ]
            graphs = [(cell, function) for function in dict.fromkeys([own, *steeper])]
            found.append(affine.upper_bound(graphs, cell, self.rational) or own)
        return Rank.of(found)
