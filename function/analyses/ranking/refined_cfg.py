"""Control-flow refinement: the locations of a component split into cubes, with the rank so far.

An edge stands for the steps between two cells on which that rank does not yet fall. It is kept as
a formula, and its linear paths are listed if they are few and otherwise discovered on demand.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from function.analyses.paths import Path, enumerate_cases
from function.analyses.projection import project
from function.analyses.ranking import terms
from function.analyses.ranking.facts import Cube, Facts, linearised
from function.analyses.syntax import written
from function.domains.linear import Constraint
from function.domains.paths import Case
from function.domains.relax import lemmas, relax
from function.ir.build import and_, between, eq, ge, lt, nonneg, not_, or_, sub
from function.ir.expr import FALSE, TRUE, Const, Expr, Sort, Var, const, variables
from function.ir.graph import strong_components
from function.ir.rewrite import substitute_all
from function.ir.system import Location, Transition
from function.solver.smt import Solver

_LISTED_PATHS = 10  # an edge with more is explored lazily
_MOST_QUOTIENTS = 3


class Node:
    def __init__(self, location: Location, cell: Cube, rank: Sequence[Expr]) -> None:
        self.location = location
        self.cell = cell
        self.rank = list(rank)
        self.known: Expr = TRUE
        self.quantities: list[Var] = []


class Edge:
    def __init__(self, source: Node, target: Node, step: Transition) -> None:
        self.source = source
        self.target = target
        self.step = step
        self.formula: Expr = FALSE
        self.values: dict[Var, Expr] = {}
        self.cases: Expr = TRUE  # the formula, with its paths told further apart
        self.paths: list[Path] = []
        self.complete = False

    def add(self, case: Case) -> None:
        updates = dict(zip(self.values, case.values, strict=True))
        self.paths.append(Path(self.step, case.constraints, updates))

    @property
    def premise(self) -> Expr:
        return and_(self.formula, lemmas(self.formula, *self.values.values()))

    def precondition(self, path: Path) -> list[Constraint]:
        return project(path.constraints, set(self.source.quantities))


class Graph:
    """`cycles` holds the strongly connected sets of edges that are still to be ranked."""

    def __init__(
        self, facts: Facts, steps: Sequence[Transition], solver: Solver, aliases: int
    ) -> None:
        """With up to `aliases` array cells on an edge, its paths tell which are the same."""
        self.facts = facts
        self.aliases = aliases
        self.solver = solver
        self.slice = terms.sliced(facts.system, steps)
        self._written = written(steps)
        self.nodes = {location: [Node(location, (), ())] for location in self.slice}
        self.cycles = [[Edge(self.nodes[s.source][0], self.nodes[s.target][0], s) for s in steps]]
        self.refresh()

    def refresh(self) -> None:
        """Take in the facts that were found since the last time."""
        cycles, self.cycles = self.cycles, []
        for edges in cycles:
            for node in nodes_of(edges):
                self._describe(node)
            self.update(edges)

    def _describe(self, node: Node) -> None:
        """Keep the facts about the slice, and the constants of the loop that they mention."""
        sliced = self.slice[node.location]
        relevant = set(variables(*map(terms.term, sliced)))
        claims = self.facts.within(node.location, node.cell)
        mentions = {claim: variables(claim) for claim in claims}
        linked = {v for vs in mentions.values() if not relevant.isdisjoint(vs) for v in vs}
        constants = [v for v in sorted(linked - relevant - self._written) if v.sort is Sort.INT]
        kept = [claim for claim, vs in mentions.items() if linked.issuperset(vs)]
        node.known = and_(*node.cell, *kept)
        node.quantities = sliced + constants

    def update(self, edges: Sequence[Edge]) -> None:
        """Drop the edges with no step left, and queue the cycles that remain of the others."""
        live = [edge for edge in edges if self._explore(edge)]
        successors: dict[Node, list[Node]] = {node: [] for node in nodes_of(edges)}
        for edge in live:
            successors[edge.source].append(edge.target)
        parts = strong_components(successors)
        level = {node: len(parts) - 1 - i for i, part in enumerate(parts) for node in part}
        inside: dict[int, list[Edge]] = {}
        for edge in live:
            if level[edge.source] == level[edge.target]:
                inside.setdefault(level[edge.source], []).append(edge)
        if sum(map(len, inside.values())) < len(live) or len(inside) > 1:
            for node, height in level.items():
                node.rank.append(const(height))
        self.cycles += inside.values()

    def _explore(self, edge: Edge) -> bool:
        """Bring the formula and the paths of `edge` up to date; false if it is empty."""
        source, target, step = edge.source, edge.target, edge.step
        enabled = self.facts.enabled(step, source.known)
        stays = map(_stays, source.rank, substitute_all(target.rank, step.updates))
        formula = relax(and_(and_(enabled, *stays), step.after(and_(*target.cell))))
        formula = and_(formula, terms.coherence(formula, self.aliases))
        if formula is edge.formula and list(edge.values) == target.quantities:
            return formula is not FALSE
        values = terms.values_after(step, target.quantities)
        edge.formula, edge.values = formula, dict(zip(target.quantities, values, strict=True))
        edge.paths = []
        with self.solver.scope(edge.premise):
            edge.cases = and_(formula, self._small_quotients(variables(formula, *values)))
            found, edge.complete = enumerate_cases(self.solver, edge.cases, values, _LISTED_PATHS)
        for case in found:
            edge.add(case)
        return bool(edge.paths) or not edge.complete

    def _small_quotients(self, atoms: Sequence[Var]) -> Expr:
        """The values of the quotients that are -1, 0 or 1, as when an index goes round a ring.

        Farkas' lemma would let them be fractions.
        """
        quotients = [atom for atom in atoms if terms.is_short_division(atom)][:_MOST_QUOTIENTS]
        small = (q for q in quotients if self.solver.refutes(not_(between(q, -1, 1))))
        return and_(*[or_(*[eq(q, const(k)) for k in (-1, 0, 1)]) for q in small])

    def split(self, edges: Sequence[Edge], tests: Mapping[Node, Sequence[Expr]]) -> None:
        """Replace each node of the cycle `edges` by its non-empty cells under its tests."""
        parts = {node: self._cells(node, tests.get(node, ()), edges) for node in nodes_of(edges)}
        for node, children in parts.items():
            siblings = self.nodes[node.location]
            siblings[siblings.index(node) : siblings.index(node) + 1] = children
        refined = []
        for edge in edges:
            sources, targets = parts[edge.source], parts[edge.target]
            if len(sources) == len(targets) == 1:
                refined.append(edge)
            else:
                refined += [Edge(s, t, edge.step) for s, t in self._pairs(edge, sources, targets)]
        for node in nodes_of(refined):
            self._describe(node)
        self.update(refined)

    def _cells(self, node: Node, tests: Sequence[Expr], edges: Sequence[Edge]) -> list[Node]:
        """A part from which no edge leaves is not split again."""
        leaving = or_(*[edge.premise for edge in edges if edge.source is node])
        open_cells = [node.cell]
        closed: list[Cube] = []
        for test in tests:
            halves: list[Cube] = []
            for cell in open_cells:
                sides = [(*cell, test), (*cell, not_(test))]
                if any(self.solver.refutes(linearised(node.known, *side)) for side in sides):
                    halves.append(cell)
                    continue
                for side in sides:
                    idle = self.solver.refutes(and_(leaving, linearised(*side)))
                    (closed if idle else halves).append(side)
            open_cells = halves
        cells = open_cells + closed
        return [Node(node.location, c, node.rank) for c in cells] if len(cells) > 1 else [node]

    def _pairs(
        self, edge: Edge, sources: Sequence[Node], targets: Sequence[Node]
    ) -> list[tuple[Node, Node]]:
        starts = {node: relax(and_(*node.cell)) for node in sources}
        ends = {node: relax(edge.step.after(and_(*node.cell))) for node in targets}
        found = []
        with self.solver.scope(edge.premise, lemmas(*starts.values(), *ends.values())):
            while more := self.solver.check():
                model = self.solver.model()
                source, target = terms.holding(starts, model), terms.holding(ends, model)
                found.append((source, target))
                self.solver.add(not_(and_(starts[source], ends[target])))
        return found if more is False else [(s, t) for s in sources for t in targets]

    def table(self) -> dict[Location, dict[Cube, tuple[Expr, ...]]]:
        """The ranks, padded at the end to one length."""
        width = max(len(node.rank) for nodes in self.nodes.values() for node in nodes)
        return {
            location: {n.cell: (*n.rank, *[const(0)] * (width - len(n.rank))) for n in nodes}
            for location, nodes in self.nodes.items()
        }


def _stays(before: Expr, after: Expr) -> Expr:
    """An entry that cannot rise keeps its meaning: it is unchanged, or negative already."""
    if isinstance(drop := sub(before, after), Const):
        return not_(nonneg(before)) if drop.value > 0 else TRUE
    return or_(ge(after, before), and_(lt(after, before), not_(nonneg(before))))


def nodes_of(edges: Iterable[Edge]) -> list[Node]:
    return list(dict.fromkeys(node for edge in edges for node in (edge.source, edge.target)))
