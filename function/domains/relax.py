"""Over-approximation of any expression by a piecewise linear one.

A term that is not piecewise linear (a product, a quotient, an array cell, a bitwise conjunction)
becomes an *atom*: a variable that stands for it, with a *lemma* that relates it to its operands.
The same term always gets the same atom.
"""

from __future__ import annotations

from functools import cache

from function.ir import build, smtlib
from function.ir.build import add, and_, eq, ge, implies, ite, le, lt, mul, neg, nonneg, or_, sub
from function.ir.expr import TRUE, App, Const, Expr, Op, Sort, Var, const, subterms, var, variables
from function.ir.rewrite import apply, substitute

_relaxed: dict[Expr, Expr] = {}
_meanings: dict[Var, Expr] = {}
_ZERO, _ONE, _TWO = const(0), const(1), const(2)


def relax(expr: Expr) -> Expr:
    """`expr` from sums, `ite`, comparisons and connectives alone. It may not be an array."""
    if expr not in _relaxed:
        for node in subterms((expr,)):
            if node not in _relaxed and node.sort is not Sort.ARRAY:
                _relaxed[node] = _relax_node(node) if isinstance(node, App) else node
    return _relaxed[expr]


def meaning(atom: Var) -> Expr | None:
    """The term that `atom` stands for; None for an ordinary variable."""
    return _meanings.get(atom)


def restore(expr: Expr) -> Expr:
    """`expr` with its atoms replaced by their terms, as a certificate needs it."""
    return substitute(expr, {v: _meanings[v] for v in variables(expr) if v in _meanings})


def lemmas(*roots: Expr) -> Expr:
    """What is known of the atoms in `roots`, and of the atoms that this brings in."""
    found: dict[Var, Expr] = {}
    while fresh := [v for v in variables(*roots) if v in _meanings and v not in found]:
        roots = tuple(map(lemma, fresh))
        found.update(zip(fresh, roots, strict=True))
    return and_(*found.values())


def _atom(term: Expr) -> Expr:
    if not isinstance(term, App):
        return term
    atom = var(f"~{term.serial}")
    _meanings[atom] = term
    return atom


def _relax_node(node: App) -> Expr:
    match node:
        case App(Op.SELECT, (array, index)):
            return _cell(array, index)
        case App(Op.FORALL):
            return nonneg(_atom(ite(node, _ZERO, const(-1))))
        case App(Op.MUL, (left, _)) if not isinstance(left, Const):
            return _atom(node)
        case App(Op.QUOT, (value, Const() as divisor)):
            upward = neg(build.div(neg(value), divisor))
            return relax(ite(nonneg(value), build.div(value, divisor), upward))
        case App(Op.REM, (value, Const() as divisor)):
            return relax(sub(value, mul(divisor, build.quot(value, divisor))))
        case App(Op.MOD, (value, Const() as divisor)):
            return relax(sub(value, mul(divisor, build.div(value, divisor))))
        case App(Op.WRAP, (value, Const(low), Const(high))):
            return relax(_wrap_cases(value, low, high))
        case App(Op.QUOT | Op.REM | Op.DIV | Op.MOD | Op.BITAND | Op.ROUND):
            return _atom(node)
    return apply(node.op, [_relaxed[arg] for arg in node.args])


def _wrap_cases(value: Expr, low: int, high: int) -> Expr:
    """No wrap, one wrap down, one wrap up, or any number of them."""
    size = high - low + 1
    result = add(const(low), build.mod(sub(value, const(low)), const(size)))
    for shift in (size, -size, 0):
        shifted = add(value, const(shift))
        result = ite(build.between(shifted, low, high), shifted, result)
    return result


def _cell(array: Expr, index: Expr) -> Expr:
    """Read through stores and merges, down to the cells of array variables."""
    cells: dict[Expr, Expr] = {}
    for node in subterms((array,)):
        match node:
            case App(Op.STORE, (base, written, value)):
                cells[node] = ite(relax(eq(written, index)), relax(value), cells[base])
            case App(Op.ITE, (condition, then, otherwise)) if node.sort is Sort.ARRAY:
                cells[node] = ite(relax(condition), cells[then], cells[otherwise])
            case App(Op.FILLED, (value,)):
                cells[node] = relax(value)
            case Var() if node.sort is Sort.ARRAY:
                cells[node] = _atom(build.select(node, index))
    return cells[array]


@cache
def lemma(atom: Var) -> Expr:
    """A piecewise linear formula about `atom` that holds in every state."""
    term = _meanings.get(atom)
    match term:
        case App(Op.DIV, (value, Const(divisor))):
            fact = build.between(sub(value, mul(const(divisor), term)), 0, abs(divisor) - 1)
        case App(Op.MUL, (left, right)):
            fact = _product_facts(term, left, right)
        case App(Op.QUOT | Op.REM | Op.DIV | Op.MOD, (value, divisor)):
            fact = _division_facts(term, value, divisor)
        case App(Op.ROUND, (value, Const(precision))):
            fact = _rounding_facts(term, value, precision)
        case App(Op.BITAND):
            fact = and_(*smtlib.lemmas([term]))
        case _:
            fact = TRUE
    return relax(fact)


def _product_facts(product: Expr, left: Expr, right: Expr) -> Expr:
    """Exact where a factor is -1, 0 or 1; elsewhere from `(|a| - 2)(|b| - 2) >= 0`."""
    cases = [
        and_(eq(one, const(k)), eq(product, mul(const(k), other)))
        for one, other in ((left, right), (right, left))
        for k in (0, 1, -1)
    ]
    for s in (1, -1):
        for t in (1, -1) if left is not right else (s,):
            a, b = mul(const(s), left), mul(const(t), right)
            least = build.weighted_sum((2, a), (2, b), constant=-4)
            cases.append(and_(ge(a, _TWO), ge(b, _TWO), ge(mul(const(s * t), product), least)))
    return or_(*cases)


def _rounding_facts(result: Expr, value: Expr, precision: int) -> Expr:
    """The relative error is at most 2^-precision."""
    error = mul(const(1 << precision), sub(result, value))
    return or_(*[and_(le(error, size), le(neg(error), size)) for size in (value, neg(value))])


def _division_facts(term: App, value: Expr, divisor: Expr) -> Expr:
    """Signs and sizes of a quotient or remainder by a variable."""
    size = ite(nonneg(divisor), divisor, neg(divisor))
    if term.op is Op.MOD:
        return implies(ge(size, _ONE), and_(nonneg(term), lt(term, size)))
    if term.op is Op.DIV:
        return implies(and_(nonneg(value), ge(divisor, _ONE)), and_(nonneg(term), le(term, value)))
    sign_kept = ite(nonneg(value), term, neg(term))
    amount = ite(nonneg(value), value, neg(value))
    if term.op is Op.REM:
        small = and_(lt(amount, size), eq(term, value))
        large = and_(nonneg(sign_kept), lt(sign_kept, size), le(sign_kept, sub(amount, size)))
        return or_(small, large, eq(divisor, _ZERO))
    quotient = ite(nonneg(divisor), sign_kept, neg(sign_kept))
    return or_(
        and_(or_(lt(amount, size), eq(divisor, _ZERO)), eq(term, _ZERO)),
        and_(eq(size, _ONE), eq(quotient, amount)),
        and_(ge(size, _TWO), ge(amount, size), ge(quotient, _ONE), le(mul(_TWO, quotient), amount)),
    )
