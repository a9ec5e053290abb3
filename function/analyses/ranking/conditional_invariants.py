"""Conditional invariants: a linear condition that a cycle keeps, with a rank that falls in it.

If the condition holds on arrival it is a supporting invariant. Otherwise the cycle ends under it,
and the proof goes on with the states outside it (Borralleras et al. 2017). The multipliers of the
condition are fixed, which keeps the problem linear (Heizmann, Hoenicke, Leike and Podelski 2013).
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from function.analyses.paths import Path, cases
from function.analyses.ranking import terms
from function.analyses.ranking.refined_cfg import Edge, Graph, Node, nodes_of
from function.domains.linear import Constraint, Linear
from function.domains.paths import Case
from function.ir.build import and_, ge, mul
from function.ir.expr import TRUE, Expr, Var, const
from function.solver.farkas import Farkas, Template, all_of, any_of, at, instantiate, scaled

Forms = Mapping[Node, Template]

_MOST_NODES = 4
_MOST_PATHS = 24
_MOST_ARRIVALS = 6
_MOST_EXAMPLES = 12
_FAR = 10


def find_conditions(graph: Graph, edges: Sequence[Edge]) -> dict[Node, list[Expr]]:
    """The test by which to split each node; one that holds on arrival is preferred."""
    nodes = nodes_of(edges)
    if len(nodes) > _MOST_NODES or sum(len(edge.paths) for edge in edges) > _MOST_PATHS:
        return {}
    farkas = Farkas(graph.solver.budget, graph.solver.budget.remaining / 3)
    conditions = {node: farkas.template(node.quantities) for node in nodes}
    ranks = {node: farkas.template(node.quantities) for node in nodes}
    ranked, useful = [], []
    for edge in edges:
        for path in edge.paths:
            ranked.append(_require_path(farkas, edge, path, conditions, ranks))
            examples = _examples(graph, path, edge.source)
            inside = any_of(farkas.nonneg((), at(conditions[edge.source], e)) for e in examples)
            useful.append(all_of([ranked[-1], inside]))
    established = [
        farkas.nonneg(
            case.constraints, at(template, dict(zip(node.quantities, case.values, strict=True)))
        )
        for node, template in conditions.items()
        for case in _arrivals(graph, node, nodes)
    ]
    goals = [all_of([*established, any_of(ranked)])] if established else []
    wanted = [unknown for template in conditions.values() for unknown, _ in template]
    for goal in [*goals, any_of(useful)]:
        if solution := farkas.solve(wanted, goal):
            forms = {node: instantiate(template, solution) for node, template in conditions.items()}
            tests = {n: [terms.formula(Constraint.nonneg(f))] for n, f in forms.items() if f.terms}
            if tests:
                return tests
    return {}


def _require_path(farkas: Farkas, edge: Edge, path: Path, conditions: Forms, ranks: Forms) -> str:
    """`path` keeps the condition and does not raise the rank. The result says that it is ranked."""
    constraints, solved, values = path.reduced
    condition, rank = at(conditions[edge.source], solved), at(ranks[edge.source], solved)

    def follows(claim: Template, least: str = "0", multipliers: Sequence[int] = (0, 1)) -> str:
        return any_of(
            farkas.nonneg(constraints, claim + scaled(condition, -k), least) for k in multipliers
        )

    drop = farkas.unknown()
    farkas.require(f"(>= {drop} 0)")
    farkas.require(follows(at(conditions[edge.target], values), multipliers=(0, 1, 2, 3)))
    farkas.require(follows(rank + scaled(at(ranks[edge.target], values), -1), drop))
    return all_of([f"(>= {drop} 1)", follows(rank)])


def _examples(graph: Graph, path: Path, source: Node) -> list[dict[Var, Linear]]:
    """States far apart that take `path`. A condition that holds of one is not vacuous."""
    far = [ge(mul(const(k), v), const(_FAR)) for v in source.quantities for k in (1, -1)]
    with graph.solver.scope(and_(*[constraint.to_expr() for constraint in path.constraints])):
        models = [graph.solver.find(side) for side in (TRUE, *far[:_MOST_EXAMPLES])]
    found = (model for model in models if model is not None)
    return [{v: Linear((), model.integer(v)) for v in source.quantities} for model in found]


def _arrivals(graph: Graph, node: Node, cycle: Sequence[Node]) -> Iterator[Case]:
    """The ways into `node` from locations off the cycle, with the values of its quantities."""
    inside = {member.location for member in cycle}
    for step in graph.facts.system.incoming[node.location]:
        if step.source not in inside:
            formula = and_(graph.facts.enabled(step), step.after(and_(*node.cell)))
            values = terms.values_after(step, node.quantities)
            yield from cases(graph.solver, formula, values, _MOST_ARRIVALS) or ()
