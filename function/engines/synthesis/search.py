"""One attempt at a component: rank what can be ranked, and strengthen or split what resists."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from function.engines.protocol import Deadline, Hint, Progress
from function.engines.synthesis import candidates, houdini, predicates, terms
from function.engines.synthesis.facts import Cell, Facts
from function.engines.synthesis.graph import Edge, Graph, Node, nodes_of
from function.engines.synthesis.guess import Thresholds
from function.engines.synthesis.ranks import extend, find_ranks
from function.engines.synthesis.strides import composed
from function.ir.build import and_, implies, not_
from function.ir.expr import Expr
from function.ir.rewrite import substitute_all
from function.ir.system import Component, Location, Role
from function.proof.certificate import Ranking
from function.proof.termination import falls

_MOST_NODES_FOR_PHASES = 12


class Plan(NamedTuple):
    """How hard to try."""

    splits: tuple[predicates.Source, ...] = ()  # one for each round of refinement
    tests: int = 3  # for each node and round
    phases: int = 3
    reach: int = 4  # how many other locations may get invariants
    rich: bool = False  # whether these include octagons and congruences
    stride: int = 1


class Attempt:
    def __init__(self, facts: Facts, component: Component, plan: Plan, deadline: Deadline) -> None:
        self.facts = facts
        self.component = component
        self.plan = plan
        self.steps = composed(component.transitions, plan.stride)
        self.graph = Graph(facts, self.steps, deadline)
        self.solver = self.graph.solver
        self._templates: tuple[candidates.Region, dict[Location, Thresholds]] | None = None

    def prove(self) -> bool:
        if self._rank(1) or (self._strengthen() and self._rank(1)):
            return True
        if self._rank(self.plan.phases):
            return True
        for source in self.plan.splits:
            if not self._split(source):
                continue
            if self._rank(1) or (self._strengthen() and self._rank(1)):
                return True
            if self._rank(min(2, self.plan.phases)):
                return True
        return False

    def _rank(self, phases: int) -> bool:
        """Rank cycles with up to so many phases; true if none is left."""
        graph, stuck = self.graph, []
        while graph.cycles:
            edges = graph.cycles.pop()
            size = len(nodes_of(edges))
            shapes = [(1, True)] * (size > 2) + [(1, False)]
            if size <= _MOST_NODES_FOR_PHASES:
                shapes += [(depth, False) for depth in range(2, phases + 1)]
            ranks = next(filter(None, (find_ranks(self.solver, edges, *s) for s in shapes)), None)
            if ranks is None:
                stuck.append(edges)
            else:
                extend(ranks)
                graph.update(edges)
        graph.cycles = stuck
        return not stuck

    def _strengthen(self) -> bool:
        if self._templates is None:
            region = candidates.support(self.facts.system, self.graph.slice, self.plan.reach)
            bounds = candidates.thresholds(self.solver, self.facts, region, self.plan.rich)
            self._templates = region, bounds
        region, bounds = self._templates
        cells = {at: [node.cell for node in nodes] for at, nodes in self.graph.nodes.items()}
        cells |= self._exit_cells(region)
        if not houdini.strengthen(self.solver, self.facts, region, bounds, cells, self.plan.rich):
            return False
        self.graph.refresh()
        return True

    def _exit_cells(self, region: candidates.Region) -> dict[Location, list[Cell]]:
        """A summary has a case for each outcome of the first tests on the arguments."""
        system = self.facts.system
        cells = {}
        for location in region:
            if system.points[location].role is Role.EXIT:
                parts: list[Cell] = [()]
                for test in predicates.argument_tests(system, location)[: self.plan.tests]:
                    parts = [(*cell, side) for cell in parts for side in (test, not_(test))]
                cells[location] = parts
        return cells

    def _split(self, source: predicates.Source) -> bool:
        graph = self.graph
        cycles, graph.cycles = graph.cycles, []
        changed = False
        for edges in cycles:
            size = len(nodes_of(edges))
            most = self.plan.tests if size <= 3 else 2 if size <= 8 else 1
            tests = predicates.choose(self.solver, edges, source, most) if size <= 64 else {}
            if tests:
                graph.split(edges, tests)
                changed = True
            else:
                graph.cycles.append(edges)
        return changed

    def progress(self, deadline: Deadline) -> Progress:
        """The finished proof, with the invariants on which it rests."""
        pieces = self.graph.pieces()
        goals = []
        for step in self.steps:
            cases: list[Expr] = []
            for later in pieces[step.target]:
                inside, *rank = substitute_all([later.condition, *later.rank], step.updates)
                cases += [
                    implies(and_(condition, inside), falls(before, rank))
                    for condition, before in pieces[step.source]
                ]
            goals.append((step, and_(*cases)))
        return Progress(
            self.facts.share(goals, deadline),
            {self.component.name: Ranking(pieces, self.plan.stride)},
        )

    def hints(self) -> list[Hint]:
        return [_hint(edges) for edges in self.graph.cycles if all(e.paths for e in edges)][:3]


def _hint(edges: Sequence[Edge]) -> Hint:
    """Follow edges until a node comes again."""
    leaving = {edge.source: edge for edge in edges}
    walk: list[Node] = [edges[0].source]
    while (following := leaving[walk[-1]].target) not in walk:
        walk.append(following)
    first = leaving[following]
    condition = and_(*map(terms.formula, first.precondition(first.paths[0])))
    return Hint(tuple(node.location for node in walk[walk.index(following) :]), condition)
