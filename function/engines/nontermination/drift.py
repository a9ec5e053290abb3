"""Aperiodic lassos: three laps along the same path, on which no test comes closer to failing."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from function.analyses.runs.subsystem import OutgoingEdges
from function.analyses.syntax import comparisons
from function.engines.nontermination.bmc import Unrolling
from function.ir.build import and_, eq, ge, neg, not_, or_, sub
from function.ir.expr import TRUE, App, Expr, Op, Sort, Var, const
from function.ir.rewrite import substitute_all

LAPS = 3


def drifts(runs: Unrolling, period: int) -> Expr:
    """That the last `LAPS` laps of `period` moves are such a lasso."""
    first = runs.depth - LAPS * period
    rules = [eq(runs.layers[first].place, runs.layers[-1].place)]
    for start in range(first, first + period):
        times = range(start, runs.depth, period)
        cases = []
        for edges in runs.layers[start].values:
            runs.solver.budget.check()
            laps = [runs.layers[time].values.get(edges) for time in times]
            if edges.location not in runs.subsystem.component or None in laps:
                continue
            steady = _Steady(edges, [values for values in laps if values is not None])
            for way, (step, guard) in enumerate(zip(edges.steps, edges.guards, strict=True)):
                if step.target in runs.subsystem.component:
                    taken = [runs.takes(time, edges, way) for time in times]
                    branches = [steady.terms[value] for value in step.updates.values()]
                    cases.append(and_(*taken, steady.holds[guard], *branches))
        rules.append(or_(*cases))
    return and_(*rules)


def same_inputs(runs: Unrolling, period: int) -> Expr:
    """That these laps make the same choices."""
    rules = []
    for time in range(runs.depth - (LAPS - 1) * period, runs.depth):
        earlier = runs.layers[time - period].values
        for edges, values in runs.layers[time].values.items():
            chosen = edges.choice_variables if edges in earlier else ()
            same = [eq(values[v], earlier[edges][v]) for v in chosen if v.sort is Sort.INT]
            rules.append(or_(not_(runs.at(time, edges)), and_(*same)))
    return and_(*rules)


class _Steady:
    """For each node of the edges, when it looks as if it will stay as it is in the three laps."""

    def __init__(self, edges: OutgoingEdges, laps: Sequence[Mapping[Var, Expr]]) -> None:
        self.holds: dict[Expr, Expr] = {}
        self.fails: dict[Expr, Expr] = {}
        self.terms: dict[Expr, Expr] = {}  # that each case split in it goes the same way
        operands = [n.args[0] for n in comparisons(edges.nodes)]
        images = zip(*(substitute_all(operands, values) for values in laps), strict=True)
        self._series = dict(zip(operands, images, strict=True))
        for node in edges.nodes:
            if isinstance(node, App) and node.sort is Sort.BOOL:
                self.holds[node], self.fails[node] = self._formula(node)
            else:
                self.terms[node] = self._term(node)

    def _term(self, node: Expr) -> Expr:
        if not isinstance(node, App):
            return TRUE
        if node.op is not Op.ITE:
            return and_(*[self.terms[arg] for arg in node.args])
        test, then, otherwise = node.args
        return or_(
            and_(self.holds[test], self.terms[then]), and_(self.fails[test], self.terms[otherwise])
        )

    def _formula(self, node: App) -> tuple[Expr, Expr]:
        if node.op is Op.NOT:
            return self.fails[node.args[0]], self.holds[node.args[0]]
        if node.op in (Op.AND, Op.OR):
            holds, fails = ([table[arg] for arg in node.args] for table in (self.holds, self.fails))
            return (and_(*holds), or_(*fails)) if node.op is Op.AND else (or_(*holds), and_(*fails))
        series, branches = self._series[node.args[0]], self.terms[node.args[0]]
        negative = _rising([neg(value) for value in series], 1)
        if node.op is Op.NONNEG:
            return and_(branches, _rising(series, 0)), and_(branches, negative)
        zero = and_(*[eq(value, const(0)) for value in series])
        return and_(branches, zero), and_(branches, or_(_rising(series, 1), negative))


def _rising(series: Sequence[Expr], least: int) -> Expr:
    a, b, c = series
    return and_(ge(a, const(least)), ge(b, a), ge(sub(c, b), sub(b, a)))
