"""Rebuilding expressions: applying an operator by name, and substitution."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

from function.ir import build
from function.ir.expr import App, Const, Expr, Op, Var, subterms


def _wrap(value: Expr, low: Const, high: Const) -> Expr:
    return build.wrap(value, low.value, high.value)


_CONSTRUCTORS: dict[Op, Callable[..., Expr]] = {
    Op.ADD: build.add,
    Op.MUL: build.mul,
    Op.QUOT: build.quot,
    Op.REM: build.rem,
    Op.DIV: build.div,
    Op.MOD: build.mod,
    Op.WRAP: _wrap,
    Op.BITAND: build.bitand,
    Op.ROUND: build.rounded,
    Op.ITE: build.ite,
    Op.SELECT: build.select,
    Op.STORE: build.store,
    Op.FILLED: build.filled,
    Op.NONNEG: build.nonneg,
    Op.ZERO: build.zero,
    Op.NOT: build.not_,
    Op.AND: build.and_,
    Op.OR: build.or_,
    Op.FORALL: build.forall,
}


def apply(op: Op, args: Sequence[Expr]) -> Expr:
    return _CONSTRUCTORS[op](*args)


def substitute_all(
    roots: Iterable[Expr], values: Mapping[Var, Expr] | Mapping[Expr, Expr]
) -> list[Expr]:
    """Replace the keys of `values`, all at once, in each of `roots`. Keys may be any subterms."""
    roots = list(roots)
    if not values:
        return roots
    replacements: Mapping[Expr, Expr] = values  # type: ignore[assignment]
    changed: dict[int, Expr] = {}
    for node in subterms(roots):
        image = replacements.get(node)
        if image is None and isinstance(node, App):
            args = tuple([changed.get(arg.serial, arg) for arg in node.args])
            if args != node.args:
                image = apply(node.op, args)
        if image is not None:
            changed[node.serial] = image
    return [changed.get(root.serial, root) for root in roots]


def substitute(root: Expr, values: Mapping[Var, Expr] | Mapping[Expr, Expr]) -> Expr:
    return substitute_all((root,), values)[0]
