"""Sets of offsets, and the bits of an object that an access may touch."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import gcd

from function.ir.build import linear_parts
from function.ir.expr import Expr
from function.tuples import NamedTuple

ENDLESS = 1 << 80  # beyond every object, in bits


class Offsets(NamedTuple):
    """All `rest + stride * n`. With a stride, `rest` is below it and not negative."""

    stride: int
    rest: int

    def join(self, other: Offsets) -> Offsets:
        return _offsets(gcd(self.stride, other.stride, self.rest - other.rest), self.rest)

    def minus(self, other: Offsets) -> Offsets:
        return self.plus(Offsets(other.stride, -other.rest))

    def plus(self, other: Offsets) -> Offsets:
        return _offsets(gcd(self.stride, other.stride), self.rest + other.rest)


START = Offsets(0, 0)


def _offsets(stride: int, rest: int) -> Offsets:
    return Offsets(stride, rest % stride if stride else rest)


def offsets_of(delta: Expr) -> Offsets:
    terms, constant = linear_parts(delta)
    return _offsets(gcd(*terms.values()), constant)


class Extent(NamedTuple):
    """`width` bits from any of `starts`, all of them from `low` up to `high`."""

    low: int
    high: int
    starts: Offsets
    width: int

    @staticmethod
    def at(offsets: Offsets, shift: int, width: int) -> Extent:
        """From `shift` bits after each of these offsets in bytes."""
        starts = Offsets(8 * offsets.stride, 8 * offsets.rest + shift)
        return Extent(starts.rest, ENDLESS if starts.stride else starts.rest + width, starts, width)

    def join(self, other: Extent) -> Extent:
        low, high = min(self.low, other.low), max(self.high, other.high)
        return Extent(low, high, self.starts.join(other.starts), max(self.width, other.width))

    def overlaps(self, other: Extent) -> bool:
        if self.high <= other.low or other.high <= self.low:
            return False
        period = gcd(self.starts.stride, other.starts.stride)
        gap = (other.starts.rest - self.starts.rest) % period if period else 0
        return gap < self.width or period - gap < other.width


def overlapping(extents: Iterable[Extent]) -> Iterator[tuple[Extent, Extent]]:
    """Enough overlapping pairs to connect all that overlap. A table costs linear time."""
    ordered = sorted(extents)
    furthest = None
    for extent in ordered:
        if extent.starts.stride:
            yield from ((extent, other) for other in ordered if extent.overlaps(other))
            continue
        if furthest is not None and furthest.high > extent.low:
            yield furthest, extent
        if furthest is None or extent.high > furthest.high:
            furthest = extent
