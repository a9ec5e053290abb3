"""Expressions as SMT-LIB text.

`BITAND` and `ROUND` become uninterpreted functions with facts that are true of them. So `unsat` is
always reliable, while the model of a formula with these operators may be spurious.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from function.ir import build
from function.ir.expr import FALSE, TRUE, App, Const, Expr, Op, Var, const, subterms

_TEMPLATES = {
    Op.MUL: "(* {0} {1})",
    Op.QUOT: "(ite (>= {0} 0) (div {0} {1}) (- (div (- {0}) {1})))",
    Op.REM: "(ite (>= {0} 0) (mod {0} {1}) (- (mod (- {0}) {1})))",
    Op.DIV: "(div {0} {1})",
    Op.MOD: "(mod {0} {1})",
    Op.WRAP: "(ite (<= {1} {0} {2}) {0} (+ {1} (mod (- {0} {1}) (+ 1 (- {2} {1})))))",
    Op.BITAND: "(bitand {0} {1})",
    Op.ROUND: "(rounded {0} {1})",
    Op.ITE: "(ite {0} {1} {2})",
    Op.SELECT: "(select {0} {1})",
    Op.STORE: "(store {0} {1} {2})",
    Op.FILLED: "((as const (Array Int Int)) {0})",
    Op.NONNEG: "(>= {0} 0)",
    Op.ZERO: "(= {0} 0)",
    Op.NOT: "(not {0})",
}
_BY_ZERO = {Op.QUOT: "0", Op.DIV: "0", Op.REM: "{0}", Op.MOD: "{0}"}


def symbol(variable: Var) -> str:
    """A name that no text of the user's can disturb."""
    return f"v{variable.serial}"


def declaration(variable: Var) -> str:
    return f"(declare-const {symbol(variable)} {variable.sort.value})"


UNINTERPRETED = "(declare-fun bitand (Int Int) Int)(declare-fun rounded (Int Int) Int)"


def term(root: Expr, nodes: list[Expr] | None = None) -> str:
    """`root` as a term over the integers. `nodes` are its subterms, if they are at hand."""
    return shared(root, _outside_quantifiers(root, nodes or subterms((root,))), leaf, application)


def shared(
    root: Expr,
    nodes: list[Expr],
    print_leaf: Callable[[Expr], str],
    print_application: Callable[[App, list[str]], str],
) -> str:
    """`root` with one `let` per level of its DAG, so that each of `nodes` is printed once."""
    levels: dict[int, list[str]] = {}
    names: dict[int, str] = {}
    for node in nodes:
        if not isinstance(node, App):
            names[node.serial] = print_leaf(node)
            continue
        name = names[node.serial] = f"t{node.serial}"
        if node.op is Op.FORALL:
            text = f"(forall (({leaf(node.args[0])} Int)) {term(node.args[1])})"
        else:
            text = print_application(node, [names[arg.serial] for arg in node.args])
        levels.setdefault(node.height, []).append(f"({name} {text})")
    lets = "".join(f"(let ({''.join(levels[height])}) " for height in sorted(levels))
    return f"{lets}{names[root.serial]}{')' * len(levels)}"


def _outside_quantifiers(root: Expr, nodes: list[Expr]) -> list[Expr]:
    if not any(isinstance(node, App) and node.op is Op.FORALL for node in nodes):
        return nodes
    needed = {root}
    for node in reversed(nodes):
        if node in needed and isinstance(node, App) and node.op is not Op.FORALL:
            needed.update(node.args)
    return [node for node in nodes if node in needed]


def leaf(node: Expr) -> str:
    if isinstance(node, Const):
        return str(node.value) if node.value >= 0 else f"(- {-node.value})"
    assert isinstance(node, Var)
    return symbol(node)


def application(node: App, args: list[str]) -> str:
    if node is TRUE or node is FALSE:
        return "true" if node is TRUE else "false"
    template = _TEMPLATES.get(node.op)
    if node.op in _BY_ZERO and not isinstance(node.args[1], Const):
        template = f"(ite (= {{1}} 0) {_BY_ZERO[node.op]} {template})"
    return template.format(*args) if template else f"({node.op.value} {' '.join(args)})"


def lemmas(nodes: list[Expr]) -> Iterator[Expr]:
    """Formulas that hold in every state, about the uninterpreted operators among `nodes`."""
    for node in nodes:
        if isinstance(node, App) and node.op is Op.BITAND:
            left, right = node.args
            for one, other in ((left, right), (right, left)):
                yield build.implies(build.nonneg(one), build.nonneg(node))
                at_most = build.or_(build.nonneg(one), build.lt(other, const(0)))
                yield build.implies(at_most, build.le(node, one))
                yield build.implies(build.eq(one, const(-1)), build.eq(node, other))
            negative = build.and_(build.lt(left, const(0)), build.lt(right, const(0)))
            yield build.implies(negative, build.gt(node, build.add(left, right)))
            yield build.implies(build.eq(left, right), build.eq(node, left))
        elif isinstance(node, App) and node.op is Op.ROUND:
            yield from _rounding_lemmas(node, *node.args)


def _rounding_lemmas(result: Expr, value: Expr, precision: Expr) -> Iterator[Expr]:
    """A small value is kept, and the relative error is at most 2^-precision."""
    assert isinstance(precision, Const)
    limit = 1 << precision.value
    error = build.mul(const(limit), build.sub(result, value))
    yield build.implies(build.between(value, -limit, limit), build.eq(result, value))
    for size in (value, build.neg(value)):
        is_near = build.and_(build.le(error, size), build.le(build.neg(error), size))
        yield build.implies(build.nonneg(size), is_near)


def script(formula: Expr) -> str:
    """Declarations and assertions that are satisfiable whenever `formula` is."""
    nodes = subterms((formula,))
    lines = [declaration(node) for node in nodes if isinstance(node, Var)]
    facts = [f"(assert {term(lemma)})" for lemma in lemmas(nodes)]
    if facts:
        lines += [UNINTERPRETED, *facts]
    lines.append(f"(assert {term(formula, nodes)})")
    return "\n".join(lines)
