"""One more entry, or one more group of phases, for the lexicographic rank of a cycle.

No path may raise it and some path must lower it (Alias, Darte, Feautrier and Gonnord 2010). Phases
follow the nested template (Leike and Heizmann 2014). Where paths are too many to list, those that
refute a candidate are added one by one (Gonnord, Monniaux and Radanne 2015).
"""

from __future__ import annotations

from collections.abc import Sequence

from function.analyses.ranking import terms
from function.analyses.ranking.refined_cfg import Edge, Node, Path, nodes_of
from function.domains.linear import Linear
from function.ir.build import and_, ge, gt, nonneg, or_
from function.ir.expr import FALSE, Expr, Var
from function.ir.rewrite import substitute
from function.solver.farkas import (
    ONE,
    Farkas,
    Template,
    Unknown,
    all_of,
    any_of,
    at,
    instantiate,
    scaled,
)
from function.solver.smt import Solver

Ranks = dict[Node, list[Linear]]

_MOST_SIMPLIFIED = 24  # coefficients
_LARGE = 1 << 30
_PATIENCE = 0.05  # for a query that only makes a rank plainer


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
            plain = search.simplify()
            return plain if plain and all(_check(solver, e, plain) for e in lazy) else ranks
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
        self.solution: dict[Unknown, int] = {}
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
        before = [at(template, solved) for template in self.templates[edge.source]]
        after = [at(template, values) for template in self.templates[edge.target]]
        drop = farkas.unknown()
        farkas.require(farkas.nonneg(constraints, before[0] + scaled(after[0], -1), drop))
        farkas.require(f"(>= {drop} 0)")
        falls = f"(>= {drop} 1)"
        for previous, old, new in zip(before, before[1:], after[1:], strict=False):
            follows = farkas.nonneg(constraints, old + scaled(new, -1) + previous, "1")
            stays = farkas.nonneg(constraints, old + scaled(new, -1))
            falls = all_of([falls, follows])
            farkas.require(any_of([falls, stays]))
        removed = farkas.unknown("Bool")
        farkas.require(f"(=> {removed} {all_of([falls, farkas.nonneg(constraints, before[-1])])})")
        self.removed.append(removed)

    def solve(self) -> Ranks | None:
        """Rank every path if that is possible, and otherwise some."""
        self.ambitious = self.ambitious and len(self.removed) > 1 and self._meet()
        return self._ranks() if self.ambitious or self._meet() else None

    def _meet(self, *wishes: str) -> bool:
        goal = (all_of if self.ambitious else any_of)(self.removed)
        solution = self.farkas.solve(list(self.unknowns.values()), all_of([goal, *wishes]))
        self.solution = solution or self.solution
        return solution is not None

    def _ranks(self) -> Ranks:
        return {
            node: [instantiate(template, self.solution) for template in templates]
            for node, templates in self.templates.items()
        }

    def simplify(self) -> Ranks | None:
        """Ranks with smaller numbers and fewer terms, if the last ones are not plain."""
        ranks = self._ranks()
        forms = [form for phases in ranks.values() for form in phases]
        factors = [unknown for (_, quantity, _), unknown in self.unknowns.items() if quantity]
        offsets = [unknown for unknown in self.unknowns.values() if unknown not in factors]
        wanted = []
        if any(abs(k) > 2 for form in forms for _, k in form.terms):
            wanted.append(all_of(f"(or (= {u} 0) (= {u} 1) (= {u} (- 1)))" for u in factors))
        if any(abs(form.constant) > _LARGE for form in forms):  # a limit of a type
            wanted.append(all_of(f"(<= (- {_LARGE}) {u} {_LARGE})" for u in offsets))
        if len(factors) > _MOST_SIMPLIFIED or not (wanted or any(len(f.terms) > 2 for f in forms)):
            return None
        self.farkas.hurry(_PATIENCE)
        wishes: list[str] = []
        for wish in wanted:
            if self._meet(*wishes, wish):
                wishes.append(wish)
        for factor in factors:
            absent = f"(= {factor} 0)"
            if not self.solution[factor] or self._meet(*wishes, absent):
                wishes.append(absent)
        return None if self._ranks() == ranks else self._ranks()


def extend(ranks: Ranks) -> None:
    for node, forms in ranks.items():
        node.rank += map(terms.expression, forms)
