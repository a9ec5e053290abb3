"""Conflict-driven refinement (after D'Silva and Urban 2015; Urban 2015, Remark 5.2.18).

A cell in which the tree is undefined is a conflict. It is split, and the parts are analysed again
on top of the ranks that are settled, so that a part that terminates is not lost with one that does
not, or with one that needs another rank.
"""

from __future__ import annotations

from collections.abc import Iterator

from function.domains.linear import Constraint, Linear
from function.domains.numeric.region import Region
from function.domains.trees.cuts import Cut, cut_of, holds
from function.domains.trees.lattice import approximation_order, is_total, reopen, reset
from function.domains.trees.leaves import BOTTOM, TOP
from function.domains.trees.tree import Tree, cells
from function.engines.trees.backward import Backward, Trees
from function.ir.system import Location

_REPEATS = 3  # with the same cuts, while that gains states


def refine(backward: Backward, trees: Trees, splits: int) -> Iterator[Trees]:
    """Ever larger trees, from up to `splits` more cuts at each location."""
    regions = {at: region for at in trees if (region := backward.regions[at]) is not None}
    guides: dict[Location, list[Cut]] = {at: [] for at in regions}
    for _ in range(splits):
        decided = {at: _decide(backward, at, trees[at], regions[at], guides[at]) for at in regions}
        if not any(decided.values()):
            return
        for location, cut in decided.items():
            guides[location] += [cut] if cut else []
        for _ in range(_REPEATS):
            found = backward.solve({at: reopen(trees[at], regions[at]) for at in regions}, guides)
            if all(_covers(trees[at], found[at], regions[at]) for at in regions):
                break
            yield (trees := found)
            if all(map(is_total, trees.values())):
                return


def _covers(one: Tree, other: Tree, region: Region) -> bool:
    return approximation_order(reset(one, region), reset(other, region), region)


def _decide(
    backward: Backward, location: Location, tree: Tree, region: Region, used: list[Cut]
) -> Cut | None:
    conflicts = [cell.region for cell in cells(tree, region) if cell.leaf in (BOTTOM, TOP)]
    for form in _directions(backward, location):
        cut = cut_of(Constraint.nonneg(form)).label
        fresh = form.terms and cut not in used and backward.transfer.allows(cut)
        if fresh and any(holds(conflict, cut) is None for conflict in conflicts):
            return cut
    return None


def _directions(backward: Backward, location: Location) -> Iterator[Linear]:
    """Whether a turn of the loop leaves a test as true as it was, then the signs of variables."""
    for move in backward.turns(location):
        for test in move.action.guard:
            form = test.constraint.form
            for _ in range(2):
                form = form.substitute(dict(move.goals[0][1])).plus(form, -1)
                if not any(variable in move.action.hidden for variable, _ in form.terms):
                    yield from (form, form.shifted(-1))
    updated = (v for move in backward.turns(location) for v, _ in move.goals[0][1])
    tested = (v for cut in backward.tests(location) for v, _ in cut.constraint.form.terms)
    for variable in dict.fromkeys([*tested, *updated]):
        yield from (Linear(((variable, 1),), shift) for shift in (0, -1))
