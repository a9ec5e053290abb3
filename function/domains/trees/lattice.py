"""The orders of decision trees, and the operations that work leaf by leaf."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from function.domains.numeric.region import Region
from function.domains.trees.affine import ahead
from function.domains.trees.cuts import Cut, cut_of, cuts_of, essential
from function.domains.trees.leaves import BOTTOM, NIL, TOP, ZERO, Leaf, Rank, at_most
from function.domains.trees.tree import (
    Fragment,
    Tree,
    cells,
    combine,
    leaves,
    patchwork,
    transform,
    unify,
)


def approximation_order(left: Tree, right: Tree, region: Region) -> bool:
    """Whether `left` is defined, and no greater, wherever `right` is defined (Algorithm 3)."""
    return all(
        one is NIL or (isinstance(one, Rank) and at_most(one, other, cell))
        for cell, one, other in unify(left, right, region)
        if isinstance(other, Rank)
    )


def computational_order(left: Tree, right: Tree, region: Region) -> bool:
    """The order of iterates, in which ranks lie between BOTTOM and TOP (Algorithm 4)."""
    return all(
        isinstance(one, Rank) and isinstance(other, Rank) and at_most(one, other, cell)
        for cell, one, other in unify(left, right, region)
        if one not in (NIL, BOTTOM) and other not in (NIL, TOP)
    )


def is_total(tree: Tree) -> bool:
    return not any(leaf is BOTTOM or leaf is TOP for leaf in leaves(tree))


def defined_on(tree: Tree, region: Region) -> bool:
    return all(isinstance(cell.leaf, Rank) for cell in cells(tree, region))


def covers_domain(larger: Tree, smaller: Tree, region: Region) -> bool:
    pairs = unify(larger, smaller, region)
    return all(isinstance(one, Rank) for _, one, other in pairs if isinstance(other, Rank))


def round_up(tree: Tree, power: int, region: Region) -> Tree:
    """Each rank raised to the next multiple of omega to the `power`."""
    return transform(tree, region, lambda r: r.carried(power) if isinstance(r, Rank) else r)


def restrict(tree: Tree, part: Region, region: Region) -> Tree:
    """The tree for `region` that is `tree` inside `part` and undefined outside."""
    border = tuple(essential(cuts_of(part.constraints()), region))
    return patchwork([(c.cuts, c.leaf) for c in cells(tree, part, border)], region, BOTTOM)


def least(left: Tree, right: Tree, region: Region) -> Tree:
    """Defined where either is, with the lower value. Of two ranking functions it makes one."""

    def lower(cuts: tuple[Cut, ...], one: Leaf, other: Leaf) -> Iterator[Fragment]:
        if isinstance(one, Rank) and isinstance(other, Rank):
            for power in reversed(range(max(len(one.coefficients), len(other.coefficients)))):
                for high, low in ((other, one), (one, other)):
                    cut = cut_of(ahead(high.at(power), low.at(power)))
                    yield (*cuts, cut), low
                    cuts = (*cuts, cut.opposite)
        yield cuts, one if isinstance(one, Rank) else other

    fragments = [
        fragment
        for first in cells(left, region)
        for second in cells(right, first.region, first.cuts)
        for fragment in lower(second.cuts, first.leaf, second.leaf)
    ]
    return patchwork(fragments, region)


def stack(layers: Sequence[tuple[Tree, Tree, Region]]) -> list[Tree]:
    """Each lower tree, extended by the upper one, whose ranks are raised above all lower ranks.

    So an upper tree only has to fall until a run gets to where a lower one is defined.
    """
    lower = [leaf for tree, _, _ in layers for leaf in leaves(tree) if isinstance(leaf, Rank)]
    upper = [leaf for _, tree, _ in layers for leaf in leaves(tree) if isinstance(leaf, Rank)]
    power = max((len(rank.coefficients) for rank in upper), default=0)
    while any(f.form.terms for rank in lower for f in rank.coefficients[power:]):
        power += 1

    def height(rank: Rank) -> tuple[int, list[Fraction]]:
        constants = [Fraction(f.form.constant, f.denominator) for f in rank.coefficients[power:]]
        return len(constants), constants[::-1]

    offset = max(lower, key=height).carried(power) if lower else ZERO

    def raised(leaf: Leaf) -> Leaf:
        return leaf.plus(offset) if isinstance(leaf, Rank) else leaf

    return [extend(low, transform(high, at, raised), at) for low, high, at in layers]


def extend(tree: Tree, more: Tree, region: Region) -> Tree:
    """`tree`, with the leaves of `more` where it has BOTTOM."""
    return combine(tree, more, region, lambda one, other: other if one is BOTTOM else one)


def meet(tree: Tree, mask: Tree, region: Region) -> Tree:
    """`tree`, but undefined where `mask` is (Algorithm 8)."""
    return combine(tree, mask, region, lambda one, other: one if isinstance(other, Rank) else other)


def add(left: Tree, right: Tree, region: Region) -> Tree:
    """The cost of one computation after another (Algorithm 23)."""

    def total(one: Leaf, other: Leaf) -> Leaf:
        if isinstance(one, Rank) and isinstance(other, Rank):
            return one.plus(other)
        return next(leaf for leaf in (NIL, TOP, BOTTOM) if leaf in (one, other))

    return combine(left, right, region, total)


def reset(tree: Tree, region: Region) -> Tree:
    """Zero wherever `tree` is defined (Algorithm 24 with Equation 9.3.13)."""
    return transform(tree, region, lambda leaf: ZERO if isinstance(leaf, Rank) else leaf)


def reopen(tree: Tree, region: Region) -> Tree:
    """Forget what the widening has tried and given up, so that a later analysis starts afresh."""

    def fresh(leaf: Leaf) -> Leaf:
        if isinstance(leaf, Rank):
            return Rank(leaf.coefficients)
        return BOTTOM if leaf is TOP else leaf

    return transform(tree, region, fresh)
