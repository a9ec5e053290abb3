"""Rough linear readings of a term, as material for guesses."""

from __future__ import annotations

from collections.abc import Iterator

from function.analyses.syntax import applications
from function.ir.build import linear_parts, weighted_sum
from function.ir.expr import App, Expr, Op, Var


def readings(value: Expr, live: set[Var], depth: int = 2) -> Iterator[Expr]:
    """`value` as a sum of `live` variables: without its wraps, and with an arm of each choice."""
    terms, constant = linear_parts(value)
    inner = applications(terms, Op.WRAP, Op.ITE, Op.MOD)
    if not inner or not depth:
        yield weighted_sum(*[(k, t) for t, k in terms.items() if t in live], constant=constant)
        return
    for arm in (1, 2) if any(node.op is Op.ITE for node in inner) else (1,):
        plain = {n: n.args[arm if n.op is Op.ITE else 0] for n in inner}
        parts = [(k, plain.get(t, t) if isinstance(t, App) else t) for t, k in terms.items()]
        yield from readings(weighted_sum(*parts, constant=constant), live, depth - 1)
