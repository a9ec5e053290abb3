"""The linear constraints that label decision nodes (Urban 2015, section 5.2.1)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache

from function.domains.linear import Constraint
from function.domains.numeric.region import Region

_REMEMBERED = 1 << 15


class Cut:
    """A half-space. Cuts are interned, so they compare and hash by identity.

    A cut and its `opposite` share their `key`, the place in the order of nodes, and the same
    `label`: the one of the two whose first coefficient is positive. Simple cuts come first, which
    keeps a program's own tests near the root.
    """

    __slots__ = ("constraint", "key", "label", "opposite")
    key: tuple[int, int, tuple[tuple[int, int], ...], int]
    label: Cut
    opposite: Cut

    def __init__(self, constraint: Constraint) -> None:
        self.constraint = constraint

    def __lt__(self, other: Cut) -> bool:
        return self.key < other.key

    def __repr__(self) -> str:
        return repr(self.constraint.to_expr())


_cuts: dict[Constraint, Cut] = {}


def cut_of(inequality: Constraint) -> Cut:
    if inequality not in _cuts:
        one, other = Cut(inequality), Cut(inequality.negated())
        terms, constant = inequality.form
        label = one if (terms[0][1] if terms else constant) >= 0 else other
        terms, constant = label.constraint.form
        size = sum(abs(k) for _, k in terms)
        one.key = other.key = len(terms), size, tuple((v.serial, k) for v, k in terms), -constant
        one.label = other.label = label
        one.opposite, other.opposite = other, one
        _cuts[inequality], _cuts[other.constraint] = one, other
    return _cuts[inequality]


def cuts_of(constraints: Iterable[Constraint]) -> tuple[Cut, ...]:
    return tuple(cut_of(half) for constraint in constraints for half in constraint.inequalities())


@lru_cache(maxsize=4 * _REMEMBERED)
def holds(region: Region, cut: Cut) -> bool | None:
    """Whether `cut` is true or false all over a non-empty region; None if it divides it."""
    if not cut.constraint.form.terms:
        return cut.constraint.form.constant >= 0
    for side in (cut, cut.opposite):
        least = region.minimum(side.constraint.form)
        if least is not None and least >= 0:
            return side is cut
    return None


@lru_cache(maxsize=_REMEMBERED // 2)
def narrow(region: Region, cut: Cut) -> Region:
    """Regions grow one cut at a time, so that walks of different trees share them."""
    return region.meet(cut.constraint)


def within(region: Region, cuts: Iterable[Cut]) -> Region | None:
    """The part of a non-empty region that satisfies `cuts`, if there is one."""
    for cut in cuts:
        answer = holds(region, cut)
        if answer is False:
            return None
        if answer is None:
            region = narrow(region, cut)
    return region


def essential(cuts: Sequence[Cut], region: Region) -> list[Cut]:
    """`cuts` without those that the others imply in `region`."""
    kept = list(cuts)
    for cut in cuts:
        others = [other for other in kept if other is not cut]
        rest = within(region, others)
        if rest is not None and holds(rest, cut):
            kept = others
    return kept
