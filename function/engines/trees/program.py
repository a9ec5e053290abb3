"""Trees for one component, and for the whole program from its end back to its start."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from itertools import count

from function.analyses.problem import Problem
from function.domains.trees.lattice import covers_domain, is_total, meet, reset
from function.domains.trees.leaves import BOTTOM, ZERO, Ordinals
from function.domains.trees.tree import Tree
from function.domains.trees.widening import dual_widen
from function.engines.trees.backward import Backward, Trees
from function.engines.trees.conflicts import Refinement, covers
from function.engines.trees.flows import Flow, TooComplexError, Translator
from function.ir.expr import Var
from function.ir.graph import cyclic_components, strong_components
from function.ir.system import Component, Location, Role
from function.solver.budget import Budget

_REFINING_SHARE = 0.8  # of the remaining budget


class Analysis:
    """With `counting`, the trees bound the steps to the end of the run or to the next goal.

    Otherwise they bound the moves inside a component, and only their domains reach further back.
    """

    def __init__(self, problem: Problem, counting: bool, ignored: Container[Var] = ()) -> None:
        self.problem = problem
        self.system, self.tuning = problem.system, problem.tuning
        self.counting = counting
        self.translator = Translator(problem, counting, ignored)
        self.regions = self.translator.regions
        self.trees: Trees = {}
        self.on_arrival: Trees = {}  # what a tree means to the locations before it

    def component(self, flow: Flow, budget: Budget) -> bool:
        """Analyse `flow` as if a run ended on leaving it. True if every run leaves it."""
        trees = self._least(flow, budget)
        self.trees |= trees
        return all(map(is_total, trees.values())) or covers(trees, self.translator.arrivals(flow))

    def program(self, waiting: Sequence[Component]) -> None:
        """Analyse all locations. The components that are not `waiting` are known to terminate."""
        unproved = {at for component in waiting for at in component.locations}
        for locations in reversed(strong_components(self.system.graph)):
            try:
                self._part(locations, not unproved.isdisjoint(locations))
            except TooComplexError:
                self._record(dict.fromkeys(locations, BOTTOM))

    def _part(self, locations: Sequence[Location], is_unproved: bool) -> None:
        steps = [step for at in locations for step in self.system.outgoing[at]]
        if not self.counting:
            steps = [step for step in steps if self.on_arrival.get(step.target) != ZERO]
        goals = [at for at in locations if self._is_goal(at)]
        stays = all(step.target in locations for step in steps)
        if not steps or (stays and not is_unproved and not self.counting):
            self.translator.tracked |= {at: [] for at in locations}
            self._record(dict.fromkeys(locations, ZERO))
        elif stays and all(at in self.trees for at in locations):
            self._record({at: self.trees[at] for at in locations})
        else:
            needs_ranks = is_unproved or self.counting
            self._greatest(
                self.translator.flow(locations, steps), goals if needs_ranks else locations
            )

    def _greatest(self, flow: Flow, pivots: Sequence[Location]) -> None:
        """Arriving at a pivot costs nothing, but only where the run can go on from there.

        That is a greatest fixpoint around the least ones (Equation 9.3.14 of Urban 2015).
        """
        regions, ordinals = flow.regions, Ordinals(self.tuning.ordinals, self.tuning.rational)
        budget = self.problem.budget
        between = {at: targets for at, targets in flow.graph().items() if at not in pivots}
        assumed: Trees = dict.fromkeys(pivots, ZERO)
        for iteration in count():
            self.on_arrival |= assumed
            for locations in reversed(strong_components(between)):
                self._record(self._least(flow.only(locations), budget))
            backward = Backward(flow, self.on_arrival, self.tuning, self.counting, budget)
            found = {at: meet(backward.before(at), assumed[at], regions[at]) for at in pivots}
            kept = {at: reset(found[at], regions[at]) for at in pivots}
            if all(covers_domain(kept[at], assumed[at], regions[at]) for at in pivots):
                self._record(found)
                return
            if iteration >= self.tuning.delay:
                kept = {at: dual_widen(assumed[at], kept[at], regions[at], ordinals) for at in kept}
            assumed = kept

    def _least(self, flow: Flow, budget: Budget) -> Trees:
        outside = {at: tree for at, tree in self.on_arrival.items() if at not in flow.regions}
        first = Backward(flow, outside, self.tuning, self.counting, budget)
        trees = first.solve()
        is_done = all(map(is_total, trees.values())) or not cyclic_components(flow.graph())
        if is_done or not self.tuning.conflicts:
            return trees
        arrivals = self.translator.arrivals(flow)
        if covers(trees, arrivals):
            return trees
        return Refinement(first, arrivals, budget.share(_REFINING_SHARE)).run()

    def _record(self, trees: Mapping[Location, Tree]) -> None:
        self.trees |= trees
        for location, tree in trees.items():
            if location not in self.regions:
                self.regions[location] = self.translator.polyhedra.top()
            is_free = not self.counting or self._is_goal(location)
            self.on_arrival[location] = reset(tree, self.regions[location]) if is_free else tree

    def _is_goal(self, location: Location) -> bool:
        return self.system.points[location].role is Role.GOAL
