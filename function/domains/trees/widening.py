"""The widening of decision trees and its dual (Urban 2015, sections 5.2.4 and 9.3.3)."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence

from function.domains.linear import Constraint
from function.domains.numeric.region import Region
from function.domains.trees.cuts import Cut, cut_of, essential, holds, narrow, within
from function.domains.trees.evolving import evolved_cuts
from function.domains.trees.leaves import BOTTOM, TOP, Leaf, Ordinals, Patch, Rank, at_most
from function.domains.trees.transfer import Transfer
from function.domains.trees.tree import LeafRegion, Tree, cells, labels, patchwork
from function.tuples import NamedTuple

Successors = Callable[[Region], list[Region]]  # the states after one more turn of the loop
_EVOLVING_ROUNDS = 2  # after these the set of cuts is fixed, so the widening converges


class Heuristics(NamedTuple):
    """The variants of Courant and Urban 2017, section 4. Zero or None turns one off."""

    retries: int
    powers: range  # of omega; the retries start again at each
    evolving: int
    successors: Successors | None


class Part(NamedTuple):
    """A cell of the coarse partition with its old leaf, and the new leaves that lie in it."""

    cell: LeafRegion
    patches: list[Patch]


def left_unify(
    old: Tree, new: Tree, region: Region, kept: Collection[Cut], guides: Sequence[Cut] = ()
) -> Iterator[Part]:
    """The cells of `old`, divided by those cuts of `new` that are `kept` (Algorithm 15).

    A cell that is about to get its first rank is divided by the `guides` too.
    """
    pending = list(cells(old, region))
    while pending:
        cuts, area, leaf = cell = pending.pop()
        inside = list(cells(new, area))
        dividing = [cut for found in inside for cut in found.cuts if cut.label in kept]
        if leaf is BOTTOM and any(found.leaf is not BOTTOM for found in inside):
            dividing += guides
        cut = next((cut for cut in sorted(dividing) if holds(area, cut) is None), None)
        if cut is None or leaf is TOP:
            yield Part(cell, [(found.region, found.leaf) for found in inside])
        else:
            pending += [LeafRegion((*cuts, c), narrow(area, c), leaf) for c in (cut, cut.opposite)]


class Widening:
    """Extrapolates the iterates at one loop head (Algorithm 13). They are unsound until stable."""

    def __init__(
        self,
        transfer: Transfer,
        heuristics: Heuristics,
        region: Region,
        first: Tree,
        tests: Iterable[Cut],
    ) -> None:
        """Only the cuts of the `first` iterate and the loop's own `tests` will be kept."""
        self.transfer = transfer
        self.ordinals = transfer.ordinals
        self.heuristics = heuristics
        self.region = region
        self.kept = set(labels(first))
        self.guides = list(tests)
        self.rounds = 0

    def widen(self, old: Tree, new: Tree) -> Tree:
        self.rounds += 1
        if self.heuristics.evolving and self.rounds <= _EVOLVING_ROUNDS:
            evolved = evolved_cuts(new, self.region, self.heuristics.evolving)
            self.guides += filter(self.transfer.allows, evolved)
        parts = list(left_unify(old, new, self.region, self.kept, self.guides))
        growing = any(
            cell.leaf is BOTTOM and leaf is not BOTTOM
            for cell, patches in parts
            for _, leaf in patches
        )
        fragments = [(part.cell.cuts, self._leaf(part, old, growing)) for part in parts]
        return patchwork(fragments, self.region)

    def _leaf(self, part: Part, old: Tree, growing: bool) -> Leaf:
        """While the domain is `growing`, a guess may rest on states that have no rank yet."""
        self.transfer.poll()
        (_, area, guess), patches = part
        if guess is BOTTOM:
            joined = self.ordinals.computational_join(patches, area)
            if isinstance(joined, Rank) and any(leaf is BOTTOM for _, leaf in patches):
                return self._extrapolate(joined, part, old)
            return joined
        if not isinstance(guess, Rank):
            return guess
        if any(leaf is TOP or (leaf is BOTTOM and not growing) for _, leaf in patches):
            return TOP  # case A (Algorithm 14)
        if growing or all(at_most(r, guess, at) for at, r in patches if isinstance(r, Rank)):
            return guess
        return self._retry(guess, part, old)

    def _retry(self, guess: Rank, part: Part, old: Tree) -> Leaf:
        """Cases B and C (Algorithm 16): give up, or guess again and in time at a higher power.

        At a higher power, neighbours that are being raised too are no guide: they would only drive
        each other up.
        """
        retries, area = self.heuristics.retries, part.cell.region
        level, attempt = divmod(guess.tries + 1, retries + 1)
        if not retries or level >= len(self.heuristics.powers):
            return TOP
        raised = self.ordinals.computational_join([(area, guess), *part.patches], area)
        if not isinstance(raised, Rank):
            return raised
        power = self.heuristics.powers[level]
        if not attempt and len(raised.coefficients) <= max(power, len(guess.coefficients)):
            raised = raised.carried(power)
        is_higher = len(raised.coefficients) > self.heuristics.powers.start + 1
        return self._extrapolate(raised, part, old, is_higher)._replace(tries=guess.tries + 1)

    def _extrapolate(self, rank: Rank, part: Part, old: Tree, only_untried: bool = False) -> Rank:
        """Algorithm 17. If no neighbour shows a rise, their first layers alone may: a neighbour
        without end hides a step at its face.
        """
        if self.heuristics.successors is None:
            attempts = [self._adjacent(part, old, as_layers) for as_layers in (False, True)]
        else:
            attempts = [self._selected(part, old)]
        for neighbours in attempts:
            ranked = [(c.region, c.leaf) for c in neighbours if isinstance(c.leaf, Rank)]
            ranked = [(at, other) for at, other in ranked if not (only_untried and other.tries)]
            steeper = self.ordinals.extrapolate(rank, part.cell.region, ranked)
            if steeper.coefficients != rank.coefficients:
                return steeper
        return rank

    def _adjacent(self, part: Part, tree: Tree, as_layers: bool) -> Iterator[LeafRegion]:
        """The cells right across those faces of a cell at which it has new ranks."""
        faces = essential(part.cell.cuts, self.region)
        ranked = [area for area, leaf in part.patches if isinstance(leaf, Rank)]
        touched = [f for f in faces if any(a.minimum(f.constraint.form) == 0 for a in ranked)]
        for face in touched or faces:
            border = cut_of(Constraint(face.constraint.form.shifted(1)))
            across = within(self.region, [c.opposite if c is face else c for c in faces])
            for other in cells(tree, across) if across else ():
                if layer := within(other.region, [border]):
                    yield other._replace(region=layer) if as_layers else other

    def _selected(self, part: Part, tree: Tree) -> Iterator[LeafRegion]:
        """The other cells that one turn of the loop leads to from a cell."""
        assert self.heuristics.successors is not None
        images = self.heuristics.successors(part.cell.region)
        for other in cells(tree, self.region):
            apart = within(other.region, part.cell.cuts) is None
            if apart and any(within(image, other.cuts) for image in images):
                yield other


def dual_widen(old: Tree, new: Tree, region: Region, ordinals: Ordinals) -> Tree:
    """Drop each cell of `old` in which `new` has lost any state (Algorithm 25)."""
    fragments = []
    for (cuts, area, leaf), patches in left_unify(old, new, region, set(labels(old))):
        joined = ordinals.approximation_join(patches, area)
        stays = isinstance(leaf, Rank) and isinstance(joined, Rank) and at_most(joined, leaf, area)
        fragments.append((cuts, joined if stays else BOTTOM))
    return patchwork(fragments, region)
