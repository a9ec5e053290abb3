"""The refinement loop on one component: rank what can be ranked, strengthen or split the rest."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice, product

from function.analyses.problem import Hint, Progress
from function.analyses.ranking import predicates, pruning, supporting_invariants, terms, thresholds
from function.analyses.ranking.facts import Cube, Facts
from function.analyses.ranking.lexicographic import find_ranks
from function.analyses.ranking.plans import Plan, Split
from function.analyses.ranking.refined_cfg import Edge, Graph, Node, nodes_of
from function.analyses.ranking.template_domain import Guess, Thresholds
from function.analyses.runs.sampling import sample, states
from function.analyses.runs.subsystem import Move
from function.analyses.syntax import conjunction, multiplications, roots, wraps
from function.domains.relax import restore
from function.ir.build import and_, not_
from function.ir.expr import Expr
from function.ir.system import Component, Location, Role, Transition
from function.ir.unroll import unroll
from function.proof.certificate import Piece, Ranking
from function.solver.budget import Budget
from function.solver.smt import Solver, UndecidedError

_MOST_NODES_FOR_PHASES = 12
_MOST_NODES_TO_SPLIT = 64
_MOST_ALIASES = 4
_RUNS = 60
_FORWARD_SHARE = 0.15  # of the remaining budget


class Attempt:
    def __init__(self, facts: Facts, component: Component, plan: Plan, budget: Budget) -> None:
        self.facts = facts
        self.component = component
        self.plan = plan
        self.steps = _composed(facts, component, plan.stride)
        self.solver = Solver(budget)
        self.graph = Graph(facts, self.steps, self.solver, _MOST_ALIASES if plan.splits else 0)

    def prove(self) -> bool:
        if self._drowns_in_cases():
            self._strengthen()
            if self._rank(1):
                return True
        elif self._rank_linearly():
            return True
        with suppress(UndecidedError):
            if self._rank(self.plan.phases) or (self.plan.learns and self._learn()):
                return True
        return any(
            self._split(split) and (self._rank_linearly() or self._rank(min(2, self.plan.phases)))
            for split in self.plan.splits
        )

    def _rank_linearly(self) -> bool:
        """Templates are for what the forward analysis lacks: cubes, cells and congruences."""
        sources = (self._add_forward_invariants, self._strengthen)
        return self._rank(1) or any(strengthen() and self._rank(1) for strengthen in sources)

    def _add_forward_invariants(self) -> bool:
        is_new = self.facts.add_forward(self.component, self.solver.budget.share(_FORWARD_SHARE))
        if is_new:
            self.graph.refresh()
        return is_new

    def _drowns_in_cases(self) -> bool:
        """Overflows and signs of factors that never occur multiply the paths.

        The former also invite ranks from a type's limits. With products, a plan without splits
        still tries for the plainer rank that needs no invariant.
        """
        lazy = roots(e.step for edges in self.graph.cycles for e in edges if not e.complete)
        return bool(wraps(lazy) or (self.plan.splits and multiplications(lazy)))

    @cached_property
    def _moves(self) -> list[Move]:
        return sample(self.facts.system, _RUNS, self.solver.budget)

    def _learn(self) -> bool:
        """Rank cycles by piecewise linear entries, and what these leave by linear ones."""
        from function.analyses.ranking.piecewise import learn_ranks

        graph = self.graph
        while ranks := learn_ranks(self.solver, graph.cycles[-1], self._moves):
            for node, entry in ranks.items():
                node.rank.append(entry)
            graph.update(graph.cycles.pop())
            if self._rank(1):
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
                for node, forms in ranks.items():
                    node.rank += [restore(form.to_expr()) for form in forms]
                graph.update(edges)
        graph.cycles = stuck
        return not stuck

    @cached_property
    def _templates(self) -> tuple[thresholds.Support, dict[Location, Thresholds]]:
        region = thresholds.support(self.facts.system, self.graph.slice, self.plan.reach)
        bounds = thresholds.collect(self.solver, self.facts, region, self.plan.rich)
        if self.plan.learns:
            for at, seen in states(self._moves).items():
                if at in region:
                    bounds[at] = thresholds.with_extremes(bounds[at], region[at], seen)
        return region, bounds

    def _strengthen(self) -> bool:
        region, bounds = self._templates
        cells = {at: [node.cell for node in nodes] for at, nodes in self.graph.nodes.items()}
        cells |= self._exit_cells(region)
        congruent = self.plan.rich and not self.plan.results
        guesses = {
            at: {cell: Guess(quantities, bounds[at], congruent) for cell in cells.get(at, [()])}
            for at, quantities in region.items()
        }
        if not supporting_invariants.strengthen(self.solver, self.facts, region, guesses):
            return False
        self.graph.refresh()
        return True

    def _exit_cells(self, region: thresholds.Support) -> dict[Location, list[Cube]]:
        """A summary has a case for each outcome of the first tests on the arguments or results."""
        system = self.facts.system
        cases = predicates.result_tests if self.plan.results else predicates.argument_tests
        exits = (at for at in region if system.points[at].role is Role.EXIT)
        tests = ((at, cases(system, at)[: self.plan.tests]) for at in exits)
        return {at: list(product(*[(test, not_(test)) for test in found])) for at, found in tests}

    def _split(self, split: Split) -> bool:
        graph = self.graph
        cycles, graph.cycles = graph.cycles, []
        changed = False
        for edges in cycles:
            if tests := self._tests(edges, split):
                graph.split(edges, tests)
                changed = True
            else:
                graph.cycles.append(edges)
        return changed

    def _tests(self, edges: Sequence[Edge], split: Split) -> Mapping[Node, Sequence[Expr]]:
        if split is Split.CONDITIONS:
            from function.analyses.ranking.conditional_invariants import find_conditions

            return find_conditions(self.graph, edges)
        size = len(nodes_of(edges))
        if size > _MOST_NODES_TO_SPLIT:
            return {}
        most = self.plan.tests if size <= 3 else 2 if size <= 8 else 1
        return predicates.choose(self.solver, edges, split, most)

    def progress(self, budget: Budget) -> Progress:
        """The finished proof, with the invariants on which it rests."""
        table = pruning.prune(self.graph.table(), self.facts, self.steps, budget.share(0.2))
        goals = [(step, pruning.descent(table, step)) for step in self.steps]
        pieces = {
            location: tuple(Piece(conjunction(cell), rank) for cell, rank in ranks.items())
            for location, ranks in table.items()
        }
        return Progress(
            self.facts.share(goals, budget),
            {self.component.name: Ranking(pieces, self.plan.stride)},
        )

    def hints(self) -> list[Hint]:
        return [_hint(edges) for edges in self.graph.cycles if all(e.paths for e in edges)][:3]


def _composed(facts: Facts, component: Component, stride: int) -> Sequence[Transition]:
    """The transitions for `stride` iterations at once, as the checker will unroll them."""
    if stride == 1:
        return component.transitions
    summaries = {at: fact for at, fact in facts.shared.items() if at not in component.locations}
    steps = []
    for first in {step.source: step for step in component.transitions}.values():
        walk = unroll(facts.system, summaries, component, first.source)
        ranges, ends = next(islice(walk, stride - 1, None))
        blank = replace(first, facts=ranges, choices=(), summaries=())
        steps += [replace(blank, target=at, guard=g, updates=u) for at, (g, u) in ends.items()]
    return steps


def _hint(edges: Sequence[Edge]) -> Hint:
    """Follow edges until a node comes again."""
    leaving = {edge.source: edge for edge in edges}
    walk: list[Node] = [edges[0].source]
    while (following := leaving[walk[-1]].target) not in walk:
        walk.append(following)
    first = leaving[following]
    condition = and_(*map(terms.formula, first.precondition(first.paths[0])))
    return Hint(tuple(node.location for node in walk[walk.index(following) :]), condition)
