"""The backward iterator, for termination, guarantee and recurrence alike."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from function.domains.numeric.region import Region
from function.domains.trees.cuts import Cut, within
from function.domains.trees.lattice import approximation_order, computational_order, extend
from function.domains.trees.leaves import BOTTOM, ZERO
from function.domains.trees.transfer import Transfer
from function.domains.trees.tree import Tree
from function.domains.trees.widening import Heuristics, Successors, Widening, dual_widen
from function.engines.trees.moves import Move
from function.ir.graph import Loop, weak_topological_order
from function.ir.system import Location
from function.tuning import Tuning

Trees = dict[Location, Tree]
_MOST_WIDENINGS = 30


class Backward:
    """The trees of some locations, given the trees `outside` to which moves may lead.

    A location that is in both, a goal, counts as outside on arrival. Where the region is None,
    nothing arrives.
    """

    def __init__(
        self,
        moves: Mapping[Location, Sequence[Move]],
        regions: Mapping[Location, Region | None],
        outside: Mapping[Location, Tree],
        transfer: Transfer,
        tuning: Tuning,
    ) -> None:
        self.moves = moves
        self.regions = regions
        self.outside = outside
        self.transfer = transfer
        self.tuning = tuning
        self.trees: Trees = dict.fromkeys(moves, ZERO)
        self._settled: Trees = {}
        self._guides: Mapping[Location, Sequence[Cut]] = {}

    def solve(
        self, settled: Trees | None = None, guides: Mapping[Location, Sequence[Cut]] | None = None
    ) -> Trees:
        """Start from the `settled` trees, and let new cells be divided by the `guides` too."""
        self._settled, self._guides = settled or {}, guides or {}
        graph = {
            location: [at for move in moves for at, _ in move.goals if at not in self.outside]
            for location, moves in self.moves.items()
        }
        self._run(weak_topological_order(graph))
        return dict(self.trees)

    def _run(self, order: Sequence[Location | Loop[Location]]) -> None:
        for element in reversed(order):
            location = element.head if isinstance(element, Loop) else element
            region = self.regions[location]
            if isinstance(element, Loop) and region is not None:
                self._stabilise(element, region)
            elif isinstance(element, Loop):
                self._run(element.body)
            elif region is not None:
                self.trees[location] = self._before(location, region)

    def _stabilise(self, loop: Loop[Location], region: Region) -> None:
        """Equation 5.3.3 of Urban 2015. Inner loops are solved anew for each iterate."""
        head, tuning = loop.head, self.tuning
        old = settled = self._settled.get(head, BOTTOM)
        widening = None
        delay = 0 if head in self._settled else max(1, tuning.delay)
        for count in range(delay + _MOST_WIDENINGS):
            new = extend(settled, self._iterate(loop, old, region), region)
            if approximation_order(new, old, region) and computational_order(new, old, region):
                return
            if count < delay:
                old = new
                continue
            if widening is None:
                heuristics = Heuristics(tuning.retries, tuning.evolving, self._selection(head))
                guides = [*self._guides.get(head, ()), *self.tests(head)]
                widening = Widening(self.transfer, heuristics, region, old, guides)
            old = widening.widen(old, new)
        while not approximation_order(new := self._iterate(loop, old, region), old, region):
            old = dual_widen(old, new, region, self.transfer.ordinals)

    def _iterate(self, loop: Loop[Location], tree: Tree, region: Region) -> Tree:
        self.trees[loop.head] = tree
        self._run(loop.body)
        return self._before(loop.head, region)

    def _before(self, location: Location, region: Region) -> Tree:
        options = [
            (action, [(self._on_arrival(at), dict(updates)) for at, updates in goals])
            for action, goals in self.moves[location]
        ]
        return self.transfer.before(options, region)

    def _on_arrival(self, location: Location) -> Tree:
        return self.outside[location] if location in self.outside else self.trees[location]

    def tests(self, location: Location) -> list[Cut]:
        """The cuts that decide which move is taken."""
        actions = (move.action for move in self.moves[location])
        cuts = (c for a in actions for c in a.guard if self.transfer.allows(c, a.hidden))
        return list(dict.fromkeys(cut.label for cut in cuts))

    def turns(self, head: Location) -> Iterator[Move]:
        return (move for move in self.moves[head] if move.goals[0][0] == head)

    def _selection(self, head: Location) -> Successors | None:
        turns = list(self.turns(head))

        def successors(cell: Region) -> list[Region]:
            starts = ((within(cell, move.action.guard), move.goals[0][1]) for move in turns)
            images = (start.image(dict(updates)) for start, updates in starts if start)
            return [image for image in images if not image.is_empty()]

        return successors if self.tuning.selective and turns else None
