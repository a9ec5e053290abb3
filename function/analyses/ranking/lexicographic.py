"""Lexicographic and multiphase linear ranking functions, one entry or group of phases at a time.

No path may raise it and some path must lower it (Alias, Darte, Feautrier and Gonnord 2010). Phases
follow the nested template (Leike and Heizmann 2014). Where paths are too many to list, those that
refute a candidate are added one by one (Gonnord, Monniaux and Radanne 2015).
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from function.analyses.paths import Path
from function.analyses.ranking.refined_cfg import Edge, Node, nodes_of
from function.domains.linear import Linear
from function.domains.paths import case_at
from function.ir.build import and_, ge, gt, nonneg, or_
from function.ir.expr import FALSE, Expr, Var
from function.ir.rewrite import substitute
from function.solver.farkas import ONE, Farkas, Template, all_of, any_of, at, instantiate, scaled
from function.solver.smt import Solver, UndecidedError

Ranks = dict[Node, list[Linear]]

_MOST_SIMPLIFIED = 24  # coefficients
_LARGE = 1 << 30
_PATIENCE = 0.05  # for a query that only makes a rank plainer


def find_ranks(solver: Solver, edges: Sequence[Edge], phases: int, uniform: bool) -> Ranks | None:
    """`phases` forms for each node. If `uniform`, the nodes differ only in their constants."""
    search = _Search(Farkas(solver.budget, solver.budget.remaining / 3), edges, phases, uniform)
    lazy = [edge for edge in edges if not edge.complete]
    while (ranks := search.solve()) is not None:
        try:
            failing = [edge for edge in lazy if not _holds(solver, edge, ranks)]
        except UndecidedError:
            break
        if not failing:
            with suppress(UndecidedError):
                if (plain := search.simplify()) and all(_holds(solver, e, plain) for e in lazy):
                    return plain
            return ranks
        for edge in failing:
            search.add(edge, edge.paths[-1])
    return None


def _holds(solver: Solver, edge: Edge, ranks: Ranks) -> bool:
    """Whether no step of `edge` raises `ranks`. If one does, its path joins the edge's."""
    rises: Expr = FALSE
    for old, new in reversed(list(zip(ranks[edge.source], ranks[edge.target], strict=True))):
        before, after = old.to_expr(), substitute(new.to_expr(), edge.values)
        no_lower = or_(ge(after, before), nonneg(old.scaled(-1).shifted(-1).to_expr()))
        rises = or_(gt(after, before), and_(no_lower, rises))
    if (model := solver.counterexample(edge.premise, rises)) is not None:
        edge.add(case_at(edge.cases, list(edge.values.values()), model))
    return model is None


class _Search:
    def __init__(self, farkas: Farkas, edges: Sequence[Edge], phases: int, uniform: bool) -> None:
        self.farkas = farkas
        self.unknowns: dict[tuple[Node | None, Var | None, int], str] = {}
        self.templates = {
            node: [self._template(node, phase, uniform) for phase in range(phases)]
            for node in nodes_of(edges)
        }
        self.removed: list[str] = []
        self.ambitious = True
        self.solution: dict[str, int] = {}
        for edge in edges:
            for path in edge.paths:
                self.add(edge, path)

    def _template(self, node: Node, phase: int, uniform: bool) -> Template:
        template = []
        for quantity in (*node.quantities, None):
            key = (None if uniform and quantity else node, quantity, phase)
            if key not in self.unknowns:
                self.unknowns[key] = self.farkas.unknown()
            template.append((self.unknowns[key], Linear.unit(quantity) if quantity else ONE))
        return template

    def add(self, edge: Edge, path: Path) -> None:
        """A phase may rise only by less than the one before it, and only while that one falls."""
        farkas = self.farkas
        constraints, solved, values = path.reduced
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
        self.farkas.solver.patience = _PATIENCE
        wishes: list[str] = []
        for wish in wanted:
            if self._meet(*wishes, wish):
                wishes.append(wish)
        for factor in factors:
            absent = f"(= {factor} 0)"
            if not self.solution[factor] or self._meet(*wishes, absent):
                wishes.append(absent)
        return None if self._ranks() == ranks else self._ranks()
