"""Trees as short formulas: their domains, and their pieces."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from function.domains.linear import Constraint
from function.domains.numeric.region import Region
from function.domains.trees.cuts import Cut, within
from function.domains.trees.lattice import reset
from function.domains.trees.leaves import BOTTOM, NIL, TOP, Leaf, Rank, at_most
from function.domains.trees.tree import LeafRegion, Tree, cells, transform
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
    """Replace a rank by another that has the same values on its cells, as 7 by `2x + 1` at 3."""
    areas: dict[Rank, list[Region]] = {}
    for _, area, leaf in cells(tree, region):
        if isinstance(leaf, Rank):
            areas.setdefault(leaf, []).append(area)
    general = [rank for rank in areas if any(f.form.terms for f in rank.coefficients)]
    replaced: dict[Leaf, Leaf] = {}
    for rank, own in areas.items():
        for other in general if rank not in replaced.values() else ():
            if (other != rank and other not in replaced) and all(
                at_most(rank, other, area) and at_most(other, rank, area) for area in own
            ):
                replaced[rank] = other
                break
    return transform(tree, region, lambda leaf: replaced.get(leaf, leaf))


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
