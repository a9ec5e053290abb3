"""Sets up the backward iterator for one component, or for the whole program."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from function.domains.numeric.backend import load_domain
from function.domains.numeric.region import Region
from function.domains.numeric.space import connected
from function.domains.relax import meaning
from function.domains.trees.lattice import approximation_order, is_total, meet, reset
from function.domains.trees.leaves import ZERO, Ordinals
from function.domains.trees.transfer import Transfer
from function.domains.trees.tree import Tree
from function.domains.trees.widening import dual_widen
from function.engines.invariants.focus import linear_conjuncts, without_type_limits
from function.engines.protocol import Problem
from function.engines.smt import Solver
from function.engines.synthesis.terms import control_slice
from function.engines.trees.backward import Backward, Trees
from function.engines.trees.conflicts import refine
from function.engines.trees.moves import Move, Tracked, Translator, integers
from function.ir.build import and_
from function.ir.expr import FALSE, TRUE
from function.ir.graph import strong_components
from function.ir.system import Component, Location, Role, Transition

Regions = dict[Location, Region | None]


class Analysis:
    """The problem's invariants are the reachable states. `regions` are those of the last run."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.system, self.tuning = problem.system, problem.tuning
        self.polyhedra = load_domain("polyhedra", self.tuning.backend)
        self.transfer = Transfer(
            load_domain(self.tuning.domain, self.tuning.backend),
            Ordinals(self.tuning.ordinals, self.tuning.rational),
            self.tuning.precise_assignment,
            problem.deadline.check,
        )
        self.solver = Solver(problem.deadline)
        self.regions: Regions = {}
        self._component_of = {at: c for c in self.system.components for at in c.locations}

    def component(self, component: Component) -> Trees:
        """Bounds on the transitions until a run leaves `component`."""
        sliced = control_slice(self.system, component.transitions)
        tracked = {at: [v for v in found if meaning(v) is None] for at, found in sliced.items()}
        self.regions |= self._regions(tracked)
        moves = self._moves(component.locations, component.transitions, tracked, False)
        return self._solve(moves, {})

    def program(self, alone: Trees, counting: bool) -> Trees:
        """Trees for all locations. Unless `counting`, only their domains reach across components.

        `alone` has the trees that `component` gave, and ZERO where another engine has a proof.
        Arriving at a goal costs nothing, but is defined only where the run can go on from there:
        a greatest fixpoint around the least one (Equation 9.3.14 of Urban 2015).
        """
        system = self.system
        tracked = {at: integers(system, at) for at in system.points}
        self.regions = self._regions(tracked)
        goals = {at: r for at, r in self.regions.items() if r and self._is_goal(at)}
        assumed: Trees = {at: ZERO for at in system.points if self._is_goal(at)}
        count = 0
        while True:
            trees = self._sweep(assumed, tracked, alone, counting)
            again = {at: reset(trees[at], region) for at, region in goals.items()}
            lost = [
                at for at in goals if not approximation_order(again[at], assumed[at], goals[at])
            ]
            if not lost:
                return trees | {at: meet(trees[at], assumed[at], goals[at]) for at in goals}
            count += 1
            for at in lost:
                if count <= self.tuning.delay:
                    assumed[at] = meet(assumed[at], again[at], goals[at])
                else:
                    ordinals = self.transfer.ordinals
                    assumed[at] = dual_widen(assumed[at], again[at], goals[at], ordinals)

    def _is_goal(self, location: Location) -> bool:
        return self.system.points[location].role is Role.GOAL

    def _sweep(self, goals: Trees, tracked: Tracked, alone: Trees, counting: bool) -> Trees:
        outgoing = self.system.outgoing
        graph = {at: [t.target for t in outgoing[at] if t.target not in goals] for at in outgoing}
        trees: Trees = {}
        for locations in reversed(strong_components(graph)):
            steps = [step for location in locations for step in outgoing[location]]
            later = {t.target: goals.get(t.target, trees.get(t.target)) for t in steps}
            outside = {at: tree for at, tree in later.items() if tree is not None}
            if not counting:
                outside = {at: self._domain(tree, at) for at, tree in outside.items()}
                steps = [step for step in steps if outside.get(step.target) != ZERO]
                known = locations[0] in alone or not steps
                if known and not any(step.target in outside for step in steps):
                    trees |= {at: alone.get(at, ZERO) for at in locations}
                    continue
            trees |= self._solve(self._moves(locations, steps, tracked, counting), outside)
        return trees

    def _domain(self, tree: Tree, location: Location) -> Tree:
        region = self.regions[location]
        return ZERO if region is None else reset(tree, region)

    def _solve(self, moves: dict[Location, list[Move]], outside: Trees) -> Trees:
        backward = Backward(moves, self.regions, outside, self.transfer, self.tuning)
        trees = backward.solve()
        if next(iter(moves)) in self._component_of and not all(map(is_total, trees.values())):
            for larger in refine(backward, trees, self.tuning.conflicts):
                trees = larger
        return trees

    def _moves(
        self,
        locations: Sequence[Location],
        steps: Sequence[Transition],
        tracked: Tracked,
        counting: bool,
    ) -> dict[Location, list[Move]]:
        invariants = self.problem.invariants
        translator = Translator(
            self.system, invariants, tracked, counting, self.polyhedra, self.solver
        )

        def leaving(location: Location) -> Iterator[Move]:
            for step in steps if self.regions[location] else ():
                if step.source == location:
                    is_cyclic = location in self._component_of and step.target in locations
                    yield from translator.moves(step, is_cyclic)

        return {location: list(dict.fromkeys(leaving(location))) for location in locations}

    def _regions(self, tracked: Tracked) -> Regions:
        regions: Regions = {}
        for location, variables in tracked.items():
            known = and_(self.problem.invariants.get(location, TRUE), self.system.bounds(location))
            constraints = connected(without_type_limits(linear_conjuncts(known)), variables)
            region = self.polyhedra.of(constraints).project(variables)
            regions[location] = None if known is FALSE or region.is_empty() else region
        return regions
