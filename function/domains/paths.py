"""The linear case of a piecewise linear formula in which a given point lies."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from function.domains.linear import ALWAYS, Constraint, Linear
from function.domains.relax import lemma
from function.ir import build
from function.ir.evaluate import Value, evaluate_nodes
from function.ir.expr import TRUE, App, Expr, Op, Var, conjuncts, subterms
from function.tuples import NamedTuple


class Case(NamedTuple):
    """Where `constraints` hold, the formula holds and the expressions equal `values`.

    Both may mention choices and the atoms of `function.domains.relax`.
    """

    constraints: tuple[Constraint, ...]
    values: tuple[Linear, ...]

    def condition(self) -> Expr:
        return build.and_(*[constraint.to_expr() for constraint in self.constraints])


def only_case(formula: Expr, values: Sequence[Expr]) -> Case | None:
    """What is linear as it stands needs no solver. Its case may be empty."""
    constraints = [Constraint.from_expr(part) for part in conjuncts(formula)]
    forms = [Linear.from_expr(value) for value in values]
    if None in constraints or None in forms:
        return None
    return Case(tuple(filter(None, constraints)), tuple(filter(None, forms)))


def case_at(formula: Expr, values: Sequence[Expr], point: Mapping[Var, Value]) -> Case:
    """The case of `point`, which satisfies the relaxed `formula` and the lemmas of all atoms.

    A disequality is split into its two sides, so a case is convex.
    """
    walk = _Walk(point)
    walk.evaluate(formula, *values)
    walk.pending.append(formula)
    forms = tuple(walk.linear(value) for value in values)
    while walk.pending:
        walk.explain(walk.pending.pop())
    walk.constraints.pop(ALWAYS, None)
    return Case(tuple(walk.constraints), forms)


class _Walk:
    """Collects the comparisons that give formulas the truth values that they have at a point."""

    def __init__(self, point: Mapping[Var, Value]) -> None:
        self.point = point
        self.truth: dict[int, Value] = {}
        self.pending: list[Expr] = []
        self.explained: set[Expr] = set()
        self.forms: dict[Expr, Linear] = {}
        self.constraints: dict[Constraint, None] = {}

    def evaluate(self, *roots: Expr) -> None:
        self.truth.update(evaluate_nodes(subterms(roots), self.point))

    def explain(self, formula: Expr) -> None:
        if formula in self.explained:
            return
        self.explained.add(formula)
        assert isinstance(formula, App)
        holds = self.truth[formula.serial]
        if formula.op is Op.NONNEG:
            constraint = Constraint.nonneg(self.linear(formula.args[0]))
            self.constraints[constraint if holds else constraint.negated()] = None
        elif formula.op is Op.ZERO:
            form = self.linear(formula.args[0])
            value = self.truth[formula.args[0].serial]
            side = form if isinstance(value, int) and value > 0 else form.scaled(-1)
            constraint = Constraint.zero(form) if holds else Constraint.nonneg(side.shifted(-1))
            self.constraints[constraint] = None
        elif formula.op is Op.NOT or holds == (formula.op is Op.AND):
            self.pending += formula.args
        else:
            deciding = [arg for arg in formula.args if self.truth[arg.serial] == holds]
            if not any(arg in self.explained for arg in deciding):
                self.pending.append(deciding[0])

    def linear(self, expr: Expr) -> Linear:
        while isinstance(expr, App) and expr.op is Op.ITE:
            self.pending.append(expr.args[0])
            expr = expr.args[1] if self.truth[expr.args[0].serial] else expr.args[2]
        form = self.forms.get(expr)
        if form is None:
            form = self.forms[expr] = self._sum(expr)
        return form

    def _sum(self, expr: Expr) -> Linear:
        if isinstance(expr, Var):
            if (fact := lemma(expr)) is not TRUE:
                self.evaluate(fact)
                self.pending.append(fact)
            return Linear.unit(expr)
        terms, constant = build.linear_parts(expr)
        form = Linear((), constant)
        for term, factor in terms.items():
            form = form.plus(self.linear(term), factor)
        return form
