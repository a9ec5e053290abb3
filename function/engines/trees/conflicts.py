"""Conflict-driven refinement (after D'Silva and Urban 2015; Urban 2015, Remark 5.2.18).

A cell in which a tree is undefined is a conflict. The states around it are split, and each part is
analysed again, forward and then backward. So a part that terminates is not lost with one that does
not, or with one that needs another rank. What is learnt serves the other parts as an exit.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from function.domains.linear import Constraint, Linear
from function.domains.numeric.region import Region
from function.domains.trees.cuts import Cut, cut_of, holds, narrow
from function.domains.trees.lattice import defined_on, least, reset, restrict, stack
from function.domains.trees.leaves import BOTTOM
from function.domains.trees.tree import Tree
from function.engines.trees.backward import Backward, Trees
from function.engines.trees.flows import Flow
from function.engines.trees.reach import reach
from function.ir.system import Location
from function.solver.budget import Budget, ExhaustedError

States = tuple[Location, Region]
_MOST_ANALYSES = 40
_MOST_SPLITS = 8  # of one part


def covers(trees: Mapping[Location, Tree], states: Sequence[States]) -> bool:
    return all(defined_on(trees[location], region) for location, region in states)


class Refinement:
    """Improves on the `first` analysis, until the trees cover the `arrivals` or the budget ends.

    Where ranks are bounds on steps, they are kept as low as can be.
    """

    def __init__(self, first: Backward, arrivals: Sequence[States], budget: Budget) -> None:
        self.first, self.flow = first, first.flow
        self.arrivals = arrivals
        self.counting = first.counting
        self.budget = budget
        self.learnt: Trees = dict.fromkeys(self.flow.regions, BOTTOM)
        self.fragments: list[tuple[Trees, bool]] = [(first.trees, False)]  # and if they are stacked
        self.tried: set[object] = set()  # since the last lesson
        self.analyses = 0
        self.can_stack = all(len(m.legs) == 1 for ms in self.flow.moves.values() for m in ms)

    def run(self) -> Trees:
        with suppress(ExhaustedError):
            while not covers(self.learnt, self.arrivals) and any(map(self._learn, self._parts())):
                self.tried.clear()
        if not covers(self.learnt, self.arrivals):
            for trees, stacked in reversed(self.fragments):
                self._merge(trees, stacked)
        return self.learnt

    def _parts(self) -> Iterator[States]:
        """The states without a rank, in ever smaller parts."""
        head, region = next(iter(self.flow.regions.items()))
        pending = deque((part, 0) for part in dict.fromkeys([(head, region), *self.arrivals]))
        while pending and self.analyses < _MOST_ANALYSES:
            (location, region), depth = pending.popleft()
            if not defined_on(self.learnt[location], region):
                yield location, region
                for cut in self._splits(location, region, depth):
                    halves = (narrow(region, side) for side in (cut.opposite, cut))
                    pending += [((location, half), depth + 1) for half in halves]

    def _splits(self, location: Location, region: Region, depth: int) -> list[Cut]:
        """Cuts through a `region` that holds a conflict."""
        first = self.first
        if depth >= first.tuning.conflicts or defined_on(first.trees[location], region):
            return []
        forms = (form for form in _directions(first, location) if form.terms)
        cuts = dict.fromkeys(cut_of(Constraint.nonneg(form)).label for form in forms)
        allowed = filter(first.transfer.allows, cuts)
        return [cut for cut in allowed if holds(region, cut) is None][:_MOST_SPLITS]

    def _learn(self, states: States) -> bool:
        """Whether all that `states` lead to has got a rank."""
        self.budget.check()
        part = reach(self.flow, [states], self.first.transfer)
        key = tuple((at, region.constraints()) for at, region in part.regions.items())
        if key in self.tried:
            return False
        self.tried.add(key)
        is_whole = part.regions == self.flow.regions
        can_stack = self.can_stack and any(tree is not BOTTOM for tree in self.learnt.values())
        alone = not is_whole and (self.counting or not can_stack)
        for stacked in [False] * alone + [True] * can_stack:
            trees = self._analyse(part, stacked)
            if covers(trees, list(part.regions.items())):
                self._merge(trees, stacked)
                return True
            if is_whole:
                self.fragments[1:] = [(trees, stacked)]
        return False

    def _analyse(self, part: Flow, stacked: bool) -> Trees:
        """If `stacked`, a run counts as over once it gets to a state that has a rank."""
        self.analyses += 1
        regions = part.regions
        exits = {at: reset(self.learnt[at], regions[at]) for at in regions} if stacked else None
        found = replace(self.first, flow=part, budget=self.budget, settled=exits).solve()
        return {
            at: restrict(found[at], regions[at], whole) if at in regions else BOTTOM
            for at, whole in self.flow.regions.items()
        }

    def _merge(self, trees: Trees, stacked: bool) -> None:
        regions, learnt = self.flow.regions, self.learnt
        if self.counting and not stacked:
            self.learnt = {at: least(learnt[at], trees[at], regions[at]) for at in regions}
        else:
            layers = stack([(learnt[at], trees[at], regions[at]) for at in regions])
            self.learnt = dict(zip(regions, layers, strict=True))


def _directions(backward: Backward, location: Location) -> Iterator[Linear]:
    """Whether a turn of the loop moves a test toward failing, the tests, and signs of variables."""
    turns = backward.flow.turns(location)
    for action, legs in turns:
        for test in action.guard:
            form = test.constraint.form
            for _ in range(3):
                form = form.substitute(legs[0].updates).plus(form, -1)
                if not any(variable in action.hidden for variable, _ in form.terms):
                    yield form
    yield from (test.constraint.form for test in backward.tests(location))
    for variable in backward.flow.regions[location].space.variables:
        yield from (Linear(((variable, 1),), shift) for shift in (0, -1))
