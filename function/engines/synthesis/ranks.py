"""One more entry, or one more group of phases, for the lexicographic rank of a cycle.

No path may raise it and some path must lower it (Alias, Darte, Feautrier and Gonnord 2010). Phases
follow the nested template (Leike and Heizmann 2014). Where paths are too many to list, those that
refute a candidate are added one by one (Gonnord, Monniaux and Radanne 2015).
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from function.domains.linear import Linear
from function.engines.farkas import (
    ONE,
    Farkas,
    Template,
    Unknown,
    all_of,
    any_of,
    instantiate,
    negated,
)
from function.engines.smt import Solver
from function.engines.synthesis import terms
from function.engines.synthesis.graph import Edge, Node, Path, nodes_of
from function.ir.build import and_, ge, gt, nonneg, or_
from function.ir.expr import FALSE, Expr, Var
from function.ir.rewrite import substitute

Ranks = dict[Node, list[Linear]]


def find_ranks(
    solver: Solver, edges: Sequence[Edge], phases: int = 1, uniform: bool = False
) -> Ranks | None:
    """`phases` forms for each node. If `uniform`, the nodes differ only in their constants."""
    search = _Search(Farkas(solver.deadline, solver.deadline.remaining / 3), edges, phases, uniform)
    while (ranks := search.solve()) is not None:
        lazy = [edge for edge in edges if not edge.complete]
        verdicts = [_check(solver, edge, ranks) for edge in lazy]
        if None in verdicts:
            return None
        if all(verdicts):
            return ranks
        for edge, holds in zip(lazy, verdicts, strict=True):
            if not holds:
                search.add(edge, edge.paths[-1])
    return None


def _check(solver: Solver, edge: Edge, ranks: Ranks) -> bool | None:
    """Whether no step of `edge` raises `ranks`. If one does, its path joins the edge's."""
    rises: Expr = FALSE
    for old, new in reversed(list(zip(ranks[edge.source], ranks[edge.target], strict=True))):
        before, after = old.to_expr(), substitute(new.to_expr(), edge.values)
        no_lower = or_(ge(after, before), nonneg(old.scaled(-1).shifted(-1).to_expr()))
        rises = or_(gt(after, before), and_(no_lower, rises))
    with solver.scope(edge.premise, rises):
        refuted = solver.check()
        if refuted:
            edge.discover(solver.model())
    return None if refuted is None else not refuted


class _Search:
    def __init__(self, farkas: Farkas, edges: Sequence[Edge], phases: int, uniform: bool) -> None:
        self.farkas = farkas
        nodes = nodes_of(edges)
        self.unknowns: dict[tuple[Node | None, Var | None, int], Unknown] = {}
        self.templates = {
            node: [self._template(node, phase, uniform) for phase in range(phases)]
            for node in nodes
        }
        self.removed: list[str] = []
        self.ambitious = True
        for edge in edges:
            for path in edge.paths:
                self.add(edge, path)

    def _template(self, node: Node, phase: int, uniform: bool) -> Template:
        template = []
        for quantity in (*node.quantities, None):
            key = (None if uniform and quantity else node, quantity, phase)
            if key not in self.unknowns:
                self.unknowns[key] = self.farkas.unknown()
            template.append((self.unknowns[key], Linear(((quantity, 1),)) if quantity else ONE))
        return template

    def add(self, edge: Edge, path: Path) -> None:
        """A phase may rise only by less than the one before it, and only while that one falls."""
        farkas = self.farkas
        constraints, solved = path.reduced
        values = {v: form.substitute(solved) for v, form in path.after.items()}
        before = [_at(template, solved) for template in self.templates[edge.source]]
        after = [_at(template, values) for template in self.templates[edge.target]]
        drop = farkas.unknown()
        farkas.require(farkas.nonneg(constraints, before[0] + negated(after[0]), drop))
        farkas.require(f"(>= {drop} 0)")
        falls = f"(>= {drop} 1)"
        for previous, old, new in zip(before, before[1:], after[1:], strict=False):
            follows = farkas.nonneg(constraints, old + negated(new) + previous, "1")
            stays = farkas.nonneg(constraints, old + negated(new))
            falls = all_of([falls, follows])
            farkas.require(any_of([falls, stays]))
        removed = farkas.unknown("Bool")
        farkas.require(f"(=> {removed} {all_of([falls, farkas.nonneg(constraints, before[-1])])})")
        self.removed.append(removed)

    def solve(self) -> Ranks | None:
        """Rank every path if that is possible, and otherwise some."""
        wanted = list(self.unknowns.values())
        solution = None
        if self.ambitious and len(self.removed) > 1:
            solution = self.farkas.solve(wanted, all_of(self.removed))
        if solution is None:
            self.ambitious = False
            solution = self.farkas.solve(wanted, any_of(self.removed))
        if solution is None:
            return None
        return {
            node: [instantiate(template, solution) for template in templates]
            for node, templates in self.templates.items()
        }


def _at(template: Template, values: Mapping[Var, Linear]) -> Template:
    return [(unknown, form.substitute(values)) for unknown, form in template]


def extend(ranks: Ranks) -> None:
    for node, forms in ranks.items():
        node.rank += map(terms.expression, forms)
