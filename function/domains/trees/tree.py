"""Decision trees: walking, pruning, unifying and building them (Urban 2015, section 5.2).

A tree means something only inside a non-empty region, the reachable states, which every operation
is given. Along each path the labels increase, and each of them divides the states that get there.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from function.domains.numeric.region import Region
from function.domains.trees.cuts import Cut, holds, narrow
from function.domains.trees.leaves import NIL, TOP, Leaf
from function.tuples import NamedTuple


class Node(NamedTuple):
    cut: Cut
    yes: Tree
    no: Tree


Tree = Node | Leaf


class LeafRegion(NamedTuple):
    """A leaf, the cuts on the way to it, and the states that get there."""

    cuts: tuple[Cut, ...]
    region: Region
    leaf: Leaf


Fragment = tuple[Sequence[Cut], Leaf]  # a leaf where all the cuts hold, and NIL elsewhere


def node(cut: Cut, yes: Tree, no: Tree, region: Region) -> Tree:
    """A decision, unless one subtree already does for both sides."""
    if yes == no or no is NIL:
        return yes
    if yes is NIL or (isinstance(no, Node) and _agree(no, yes, narrow(region, cut))):
        return no
    if isinstance(yes, Node) and _agree(yes, no, narrow(region, cut.opposite)):
        return yes
    return Node(cut, yes, no)


def _agree(left: Tree, right: Tree, region: Region) -> bool:
    return all(one == other for _, one, other in unify(left, right, region))


def _descend(tree: Tree, region: Region) -> Tree:
    """Skip the decisions that `region` has already taken."""
    while isinstance(tree, Node) and (answer := holds(region, tree.cut)) is not None:
        tree = tree.yes if answer else tree.no
    return tree


def cells(tree: Tree, region: Region, cuts: tuple[Cut, ...] = ()) -> Iterator[LeafRegion]:
    """The leaves that are left when `tree` is pruned to `region` (Algorithm 10)."""
    pending = [(tree, region, cuts)]
    while pending:
        tree, region, cuts = pending.pop()
        tree = _descend(tree, region)
        if isinstance(tree, Node):
            for side, subtree in ((tree.cut, tree.yes), (tree.cut.opposite, tree.no)):
                pending.append((subtree, narrow(region, side), (*cuts, side)))
        else:
            yield LeafRegion(cuts, region, tree)


def leaves(tree: Tree) -> Iterator[Leaf]:
    if isinstance(tree, Node):
        yield from leaves(tree.yes)
        yield from leaves(tree.no)
    else:
        yield tree


def labels(tree: Tree) -> Iterator[Cut]:
    if isinstance(tree, Node):
        yield tree.cut.label
        yield from labels(tree.yes)
        yield from labels(tree.no)


def _first_cut(left: Tree, right: Tree) -> Cut:
    return min(tree.cut for tree in (left, right) if isinstance(tree, Node))


def _sides(tree: Tree, cut: Cut) -> tuple[Tree, Tree]:
    return (tree.yes, tree.no) if isinstance(tree, Node) and tree.cut is cut else (tree, tree)


def unify(left: Tree, right: Tree, region: Region) -> Iterator[tuple[Region, Leaf, Leaf]]:
    """The cells of the common refinement, each with its two leaves (Algorithm 1)."""
    pending = [(left, right, region)]
    while pending:
        left, right, region = pending.pop()
        left, right = _descend(left, region), _descend(right, region)
        if isinstance(left, Node) or isinstance(right, Node):
            cut = _first_cut(left, right)
            parts = narrow(region, cut), narrow(region, cut.opposite)
            pending += zip(_sides(left, cut), _sides(right, cut), parts, strict=True)
        else:
            yield region, left, right


def combine(
    left: Tree, right: Tree, region: Region, operation: Callable[[Leaf, Leaf], Leaf]
) -> Tree:
    """Unify two trees and apply `operation` to each pair of leaves."""
    left, right = _descend(left, region), _descend(right, region)
    if not isinstance(left, Node) and not isinstance(right, Node):
        return operation(left, right)
    cut = _first_cut(left, right)
    (left_yes, left_no), (right_yes, right_no) = _sides(left, cut), _sides(right, cut)
    yes = combine(left_yes, right_yes, narrow(region, cut), operation)
    no = combine(left_no, right_no, narrow(region, cut.opposite), operation)
    return node(cut, yes, no, region)


def transform(tree: Tree, region: Region, operation: Callable[[Leaf], Leaf]) -> Tree:
    return combine(tree, NIL, region, lambda leaf, _: operation(leaf))


def assemble(
    fragments: Sequence[Fragment], region: Region, join: Callable[[list[Leaf], Region], Leaf]
) -> Tree:
    """The tree of all fragments: Algorithm 5 for any number of operands, in one pass.

    `join` is given the distinct leaves that overlap on a cell, which may be none.
    """
    live: list[Fragment] = []
    for cuts, leaf in fragments:
        undecided = []
        for cut in cuts:
            answer = holds(region, cut)
            if answer is None:
                undecided.append(cut)
            elif not answer:
                break
        else:
            if leaf is TOP and not undecided:
                return TOP
            live.append((undecided, leaf))
    first = min((cut for cuts, _ in live for cut in cuts), default=None)
    if first is None:
        return join(list(dict.fromkeys(leaf for _, leaf in live)), region)
    yes, no = (
        assemble([f for f in live if side.opposite not in f[0]], narrow(region, side), join)
        for side in (first.label, first.label.opposite)
    )
    return node(first.label, yes, no, region)


def patchwork(fragments: Sequence[Fragment], region: Region, elsewhere: Leaf = NIL) -> Tree:
    """The tree of fragments that do not overlap."""
    return assemble(fragments, region, lambda found, _: found[0] if found else elsewhere)
