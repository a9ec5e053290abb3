"""The backward iterator, for termination, guarantee and recurrence alike."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from function.analyses.fixpoint import Order, nodes
from function.domains.numeric.backend import load_domain
from function.domains.numeric.region import Region
from function.domains.trees import lattice
from function.domains.trees.cuts import Cut
from function.domains.trees.leaves import BOTTOM, TOP, Ordinals
from function.domains.trees.transfer import Transfer
from function.domains.trees.tree import Tree, leaves
from function.domains.trees.widening import Heuristics, Widening
from function.engines.trees.flows import Flow
from function.engines.trees.reach import after_turn
from function.ir.graph import Loop, weak_topological_order
from function.ir.system import Location
from function.options import Tuning
from function.solver.budget import Budget

Trees = dict[Location, Tree]

_MOST_WIDENINGS = 24
_MOST_STARTS = 3
_MOST_LEAVES = 160  # the delay ends early at an iterate with more


@dataclass
class Backward:
    """The trees of a flow, given the trees `outside` to which its moves may lead.

    The `settled` trees keep their ranks: the analysis only adds to them.
    """

    flow: Flow
    outside: Mapping[Location, Tree]
    tuning: Tuning
    counting: bool
    budget: Budget
    settled: Mapping[Location, Tree] | None = None

    def __post_init__(self) -> None:
        tuning = self.tuning
        self.order = weak_topological_order(self.flow.graph())
        outermost = max((self._power(e) for e in self.order if isinstance(e, Loop)), default=0)
        self.transfer = Transfer(
            load_domain(tuning.domain, tuning.backend),
            Ordinals(outermost + tuning.ordinals, tuning.rational),
            tuning.precise_assignment,
            self.budget.check,
        )
        self.trees: Trees = {}

    def solve(self) -> Trees:
        self._run(self.order)
        return self.trees

    def before(self, location: Location, power: int = 0) -> Tree:
        """One move back from the trees as they stand, rounded up to a `power` of omega."""
        options = [
            (action, [(self._on_arrival(target), updates) for target, updates in legs])
            for action, legs in self.flow.moves[location]
        ]
        region = self.flow.regions[location]
        tree = self.transfer.before(options, region)
        tree = lattice.round_up(tree, power, region) if power else tree
        return lattice.extend(self.settled[location], tree, region) if self.settled else tree

    def tests(self, location: Location) -> list[Cut]:
        """The cuts that decide which move is taken."""
        actions = (move.action for move in self.flow.moves[location])
        cuts = (c for a in actions for c in a.guard if self.transfer.allows(c, a.hidden))
        return list(dict.fromkeys(cut.label for cut in cuts))

    def _on_arrival(self, location: Location) -> Tree:
        return self.outside.get(location, self.trees.get(location, BOTTOM))

    def _run(self, order: Order) -> None:
        for element in reversed(order):
            if isinstance(element, Loop):
                self._stabilise(element, self.flow.regions[element.head])
            else:
                self.trees[element] = self.before(element)

    def _stabilise(self, loop: Loop[Location], region: Region) -> None:
        """Inner loops are solved anew for each iterate of an outer one.

        A guess that fails may have come too early, before the cells that it rests on had their
        ranks. So while other guesses succeed, the iteration starts again from those.
        """
        members = list(nodes([loop]))
        sound = {at: (self.settled or {}).get(at, BOTTOM) for at in members}
        for _ in range(_MOST_STARTS):
            found, is_promising = self._ascend(loop, region, sound)
            sound = {at: lattice.reopen(tree, self.flow.regions[at]) for at, tree in found.items()}
            if not is_promising:
                break
        self.trees |= sound

    def _ascend(self, loop: Loop[Location], region: Region, sound: Trees) -> tuple[Trees, bool]:
        """The last iterate of Equation 5.2.24 that bounds its own successor, as a rank must.

        With it comes whether the widening has both won states and given some up.
        """
        head, power = loop.head, self._power(loop)
        old = delayed = sound[head]
        widening = None
        for count in range(self.tuning.delay + _MOST_WIDENINGS):
            self.trees[head] = old
            self._run(loop.body)
            new = self.before(head, power)
            if lattice.approximation_order(new, old, region):
                sound = {at: self.trees[at] for at in sound}
                if lattice.is_total(old) or lattice.computational_order(new, old, region):
                    break
            if widening is None:
                if count < max(1, self.tuning.delay) and len(list(leaves(old))) < _MOST_LEAVES:
                    old = delayed = new
                    continue
                heuristics = self._heuristics(list(sound), power)
                widening = Widening(self.transfer, heuristics, region, old, self.tests(head))
            if old == (old := widening.widen(old, new)):
                break
        has_won = not lattice.covers_domain(delayed, sound[head], region)
        return sound, has_won and TOP in leaves(sound[head])

    def _power(self, loop: Loop[Location]) -> int:
        """The power of omega that one turn costs.

        Unless steps are counted, all that an inner loop spends is rounded up to the next power. So
        the rank of an outer loop need not follow the cost of the inner ones.
        """
        return 0 if self.counting or not self.tuning.ordinals else _depth(loop.body)

    def _heuristics(self, members: list[Location], power: int) -> Heuristics:
        tuning = self.tuning
        turn = partial(after_turn, self.flow.only(members), members[0], self.transfer)
        powers = range(power, power + tuning.ordinals + 1)
        selection = turn if tuning.selective else None
        return Heuristics(tuning.retries, powers, tuning.evolving, selection)


def _depth(order: Order) -> int:
    return max((1 + _depth(loop.body) for loop in order if isinstance(loop, Loop)), default=0)
