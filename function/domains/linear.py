"""Linear forms and constraints with integer coefficients."""

from __future__ import annotations

from collections.abc import Mapping
from math import gcd

from function.ir import build
from function.ir.expr import App, Expr, Op, Var
from function.ir.work import WORK
from function.tuples import NamedTuple


class Linear(NamedTuple):
    """`constant` plus the terms, which are sorted by variable and have no zero coefficient."""

    terms: tuple[tuple[Var, int], ...] = ()
    constant: int = 0

    @staticmethod
    def of(coefficients: Mapping[Var, int], constant: int = 0) -> Linear:
        WORK.terms += 1 + len(coefficients)
        terms = [item for item in coefficients.items() if item[1]]
        terms.sort(key=lambda item: item[0].serial)
        return Linear(tuple(terms), constant)

    @staticmethod
    def unit(variable: Var) -> Linear:
        return Linear(((variable, 1),))

    @staticmethod
    def from_expr(expr: Expr) -> Linear | None:
        """None unless `expr` is linear in variables."""
        terms, constant = build.linear_parts(expr)
        named = tuple((term, factor) for term, factor in terms.items() if isinstance(term, Var))
        return Linear(named, constant) if len(named) == len(terms) else None

    def to_expr(self) -> Expr:
        return build.weighted_sum(*[(k, v) for v, k in self.terms], constant=self.constant)

    def coefficient(self, variable: Var) -> int:
        return next((k for v, k in self.terms if v is variable), 0)

    def plus(self, other: Linear, times: int = 1) -> Linear:
        """`self + times * other`."""
        total = dict(self.terms)
        for variable, factor in other.terms:
            total[variable] = total.get(variable, 0) + times * factor
        return Linear.of(total, self.constant + times * other.constant)

    def scaled(self, factor: int) -> Linear:
        terms = tuple([(v, k * factor) for v, k in self.terms]) if factor else ()
        return Linear(terms, self.constant * factor)

    def shifted(self, offset: int) -> Linear:
        return Linear(self.terms, self.constant + offset)

    def substitute(self, values: Mapping[Var, Linear]) -> Linear:
        total: dict[Var, int] = {}
        constant = self.constant
        for variable, factor in self.terms:
            terms, offset = values.get(variable) or (((variable, 1),), 0)
            constant += factor * offset
            for inner, weight in terms:
                total[inner] = total.get(inner, 0) + factor * weight
        return Linear.of(total, constant)

    def at(self, point: Mapping[Var, int]) -> int:
        return self.constant + sum([k * point[v] for v, k in self.terms])


class Constraint(NamedTuple):
    """`form >= 0`, or `form == 0`. `nonneg` and `zero` tighten it over the integers."""

    form: Linear
    equality: bool = False

    @staticmethod
    def from_expr(formula: Expr) -> Constraint | None:
        """None unless `formula` is a comparison that is linear in variables."""
        if not isinstance(formula, App) or formula.op not in (Op.NONNEG, Op.ZERO):
            return None
        form = Linear.from_expr(formula.args[0])
        return None if form is None else Constraint(form, formula.op is Op.ZERO)

    @staticmethod
    def nonneg(form: Linear) -> Constraint:
        if not form.terms:
            return ALWAYS if form.constant >= 0 else NEVER
        return Constraint(_divided(form, gcd(*[k for _, k in form.terms])))

    @staticmethod
    def zero(form: Linear) -> Constraint:
        if not form.terms:
            return ALWAYS if form.constant == 0 else NEVER
        divisor = gcd(*[k for _, k in form.terms])
        if form.constant % divisor:
            return NEVER
        return Constraint(_divided(form, divisor if form.terms[0][1] > 0 else -divisor), True)

    def inequalities(self) -> tuple[Constraint, ...]:
        if self.equality:
            return Constraint(self.form), Constraint(self.form.scaled(-1))
        return (self,)

    def negated(self) -> Constraint:
        """The complement of an inequality."""
        assert not self.equality
        return Constraint(self.form.scaled(-1).shifted(-1))

    def substitute(self, values: Mapping[Var, Linear]) -> Constraint:
        return (Constraint.zero if self.equality else Constraint.nonneg)(
            self.form.substitute(values)
        )

    def holds(self, point: Mapping[Var, int]) -> bool:
        return self.form.at(point) == 0 if self.equality else self.form.at(point) >= 0

    def to_expr(self) -> Expr:
        return (build.zero if self.equality else build.nonneg)(self.form.to_expr())


ALWAYS = Constraint(Linear((), 0))
NEVER = Constraint(Linear((), -1))


def _divided(form: Linear, divisor: int) -> Linear:
    if divisor == 1:
        return form
    return Linear(tuple([(v, k // divisor) for v, k in form.terms]), form.constant // divisor)
