"""Trees as short formulas: their domains, and their pieces."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from function.domains.linear import Constraint
from function.domains.numeric.region import Region
from function.domains.trees.cuts import Cut, within
from function.domains.trees.lattice import reset
from function.domains.trees.leaves import BOTTOM, NIL, TOP, Leaf, Rank, at_most
from function.domains.trees.tree import LeafRegion, Tree, cells, patchwork
from function.ir.build import and_, or_
from function.ir.expr import Expr


def domain(tree: Tree, region: Region) -> Expr:
    """Where in `region` the tree is defined."""
    return _where(reset(tree, region), region, lambda leaf: leaf not in (BOTTOM, TOP))


def pieces(tree: Tree, region: Region) -> list[tuple[Expr, Rank]]:
    """Each rank of the tree, with a condition that excludes all its other leaves in `region`."""
    tree = _unite_equal_ranks(tree, region)
    ranks = dict.fromkeys(c.leaf for c in cells(tree, region) if isinstance(c.leaf, Rank))
    return [(_where(tree, region, (rank, NIL).__contains__), rank) for rank in ranks]


def _unite_equal_ranks(tree: Tree, region: Region) -> Tree:
    """Give a cell another rank that has the same values on it, as `2x + 1` for 7 at 3."""
    found = list(cells(tree, region))
    ranks = dict.fromkeys(c.leaf for c in found if isinstance(c.leaf, Rank))
    general = [rank for rank in ranks if _size(rank)]
    general.sort(key=lambda rank: -_size(rank))

    def united(area: Region, leaf: Leaf) -> Leaf:
        if not isinstance(leaf, Rank):
            return leaf
        return next((r for r in general if at_most(leaf, r, area) and at_most(r, leaf, area)), leaf)

    return patchwork([(cuts, united(area, leaf)) for cuts, area, leaf in found], region)


def _size(rank: Rank) -> int:
    return sum(len(function.form.terms) for function in rank.coefficients)


def _where(tree: Tree, region: Region, wanted: Callable[[Leaf], bool]) -> Expr:
    """The wanted cells as a disjunction. Each is enlarged until it would meet another leaf."""
    found = list(cells(tree, region))
    others = [cell for cell in found if not wanted(cell.leaf)]
    cubes: list[list[Cut]] = []
    for cell in found:
        if wanted(cell.leaf) and not any(_inside(cell.region, cube) for cube in cubes):
            cubes.append(_enlarge(cell.cuts, others))
    for cube in list(cubes):
        area = within(region, cube)
        if area is None or any(_inside(area, other) for other in cubes if other is not cube):
            cubes.remove(cube)
    return or_(*map(_conjunction, cubes))


def _inside(area: Region, cube: Sequence[Cut]) -> bool:
    return within(area, cube) is area


def _enlarge(cuts: Sequence[Cut], others: Sequence[LeafRegion]) -> list[Cut]:
    kept = list(cuts)
    for cut in cuts:
        rest = [other for other in kept if other is not cut]
        near = (cell for cell in others if not any(c.opposite in cell.cuts for c in rest))
        if not any(within(cell.region, rest) for cell in near):
            kept = rest
    return kept


def _conjunction(cuts: Sequence[Cut]) -> Expr:
    """Two opposite bounds that meet are written as one equation."""
    forms = [cut.constraint.form for cut in cuts]
    tight = [Constraint.zero(f) if f.scaled(-1) in forms else Constraint(f) for f in forms]
    return and_(*[constraint.to_expr() for constraint in tight])
