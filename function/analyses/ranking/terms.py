"""The quantities that ranks and invariants speak of: integer variables and array cells.

A cell is represented by its atom (see `function.domains.relax`), so each quantity is a `Var`.
"""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TypeVar

from function.analyses.slicing import control_slice
from function.analyses.syntax import linear_comparisons, wraps
from function.domains.linear import Constraint, Linear
from function.domains.relax import meaning, relax, restore
from function.ir.build import and_, eq, implies
from function.ir.evaluate import Value, integers_at
from function.ir.expr import App, Const, Expr, Op, Sort, Var, subterms, variables
from function.ir.rewrite import substitute, substitute_all
from function.ir.system import Location, System, Transition

Key = TypeVar("Key")
_MOST_CELLS = 8


def term(quantity: Var) -> Expr:
    return meaning(quantity) or quantity


def formula(constraint: Constraint) -> Expr:
    return restore(constraint.to_expr())


def values_after(step: Transition, quantities: Sequence[Var]) -> list[Expr]:
    """The piecewise linear value of each of the target's `quantities` after `step`."""
    return [relax(value) for value in substitute_all(map(term, quantities), step.updates)]


def sliced(system: System, steps: Sequence[Transition]) -> dict[Location, list[Var]]:
    """For each location, the quantities on which it depends whether `steps` go on."""
    needed = control_slice(steps)
    cells = [node for nodes in needed.values() for node in sorted(nodes) if _is_cell(node)]
    return {
        location: quantities([v for v in system.points[location].variables if v in nodes], cells)
        for location, nodes in needed.items()
    }


def _is_cell(node: Expr) -> bool:
    return isinstance(node, App) and node.op is Op.SELECT


def is_short_division(atom: Var) -> bool:
    """Whether `atom` is a quotient by a constant below the size of `int`."""
    match term(atom):
        case App(Op.DIV, (_, Const(divisor))):
            return abs(divisor) < 1 << 32
    return False


def quantities(scope: Collection[Var], cells: Iterable[Expr]) -> list[Var]:
    """The integers of `scope`, and those atoms of `cells` that have a value in it."""
    known = set(scope)
    atoms = [v for v in variables(*map(relax, cells)) if _is_cell(term(v))]
    atoms = [atom for atom in atoms if known.issuperset(variables(term(atom)))]
    return [v for v in scope if v.sort is Sort.INT] + atoms[:_MOST_CELLS]


def coherence(relaxed: Expr, most: int) -> Expr:
    """That cells in `relaxed` are equal where their indices are, unless there are over `most`."""
    cells = [(v, *term(v).args) for v in variables(relaxed) if _is_cell(term(v))]
    pairs = itertools.combinations(cells if len(cells) <= most else (), 2)
    alike = ((one, other, i, j) for (one, array, i), (other, same, j) in pairs if array is same)
    return and_(*[implies(relax(eq(i, j)), eq(one, other)) for one, other, i, j in alike])


def point(values: Mapping[Var, Expr], state: Mapping[Var, Value]) -> dict[Var, int]:
    """What the integer expressions `values` come to in `state`."""
    results = integers_at(values.values(), state)
    return {v: results[value] for v, value in values.items()}


def comparisons(roots: Iterable[Expr]) -> list[Constraint]:
    """The linear comparisons that occur in `roots`, first those for values that do not wrap."""
    scalars = [root for root in roots if root.sort is not Sort.ARRAY]
    plain = subterms(relax(_unwrapped(root)) for root in scalars)
    return linear_comparisons(dict.fromkeys(plain + subterms(map(relax, scalars))))


def _unwrapped(expr: Expr) -> Expr:
    while found := wraps((expr,)):
        expr = substitute(expr, dict[Expr, Expr]((node, node.args[0]) for node in found))
    return expr


def speaks_of(form: Linear, scope: Collection[Var]) -> bool:
    return bool(form.terms) and all(v in scope for v, _ in form.terms)


def holding(cases: Mapping[Key, Expr], state: Mapping[Var, Value]) -> Key:
    """The first of `cases`, which leave nothing out, that holds in `state`."""
    truth = integers_at(cases.values(), state)
    return next(key for key, case in cases.items() if truth[case])
