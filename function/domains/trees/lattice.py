"""The orders of decision trees, and the operations that work leaf by leaf."""

from __future__ import annotations

from function.domains.numeric.region import Region
from function.domains.trees.leaves import BOTTOM, NIL, TOP, ZERO, Leaf, Rank, at_most
from function.domains.trees.tree import Tree, combine, leaves, transform, unify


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
