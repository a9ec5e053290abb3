"""Formulas over bounded integers as bit-vector problems, wide enough that nothing overflows."""

from __future__ import annotations

from function.ir import smtlib
from function.ir.build import linear_parts
from function.ir.expr import App, Bounds, Const, Expr, Op, Sort, Var, conjuncts, subterms

_MAX_WIDTH = 200
_BEYOND = (Op.FORALL, Op.ROUND)
_FOLDED = {Op.ADD: "bvadd", Op.MUL: "bvmul", Op.BITAND: "bvand"}


def script(formula: Expr) -> str | None:
    """An equisatisfiable script, or None unless conjuncts of `formula` bound all its variables."""
    nodes = subterms((formula,))
    ranges = _ranges(nodes, _stated_bounds(formula))
    if ranges is None:
        return None
    width = 2 + max((max(-low, high).bit_length() for low, high in ranges.values()), default=0)
    if width > _MAX_WIDTH:
        return None
    printer = _Printer(width)
    lines = []
    for node in nodes:
        if isinstance(node, Var):
            low, high = map(printer.number, ranges[node])
            name = smtlib.symbol(node)
            lines.append(f"(declare-const {name} (_ BitVec {width}))")
            lines.append(f"(assert (and (bvsle {low} {name}) (bvsle {name} {high})))")
    body = smtlib.shared(formula, nodes, printer.leaf, printer.application)
    return "\n".join([*lines, f"(assert {body})"])


def _stated_bounds(formula: Expr) -> dict[Expr, Bounds]:
    lows: dict[Expr, int] = {}
    highs: dict[Expr, int] = {}
    pending = [formula]
    while pending:
        match pending.pop():
            case App(Op.AND) as nested:
                pending += conjuncts(nested)
            case App(Op.NONNEG, (value,)):
                terms, constant = linear_parts(value)
                [(term, factor), *others] = terms.items()
                if not others and factor == 1:
                    lows[term] = max(-constant, lows.get(term, -constant))
                elif not others and factor == -1:
                    highs[term] = min(constant, highs.get(term, constant))
    return {term: Bounds(low, max(low, highs[term])) for term, low in lows.items() if term in highs}


def _ranges(nodes: list[Expr], stated: dict[Expr, Bounds]) -> dict[Expr, Bounds] | None:
    """Interval arithmetic. None if there is an array, FORALL, ROUND or an unbounded variable."""
    ranges: dict[Expr, Bounds] = {}
    for node in nodes:
        if node.sort is Sort.ARRAY or (isinstance(node, App) and node.op in _BEYOND):
            return None
        if isinstance(node, Var):
            if node not in stated:
                return None
            ranges[node] = stated[node]
        elif isinstance(node, Const):
            ranges[node] = Bounds(node.value, node.value)
        elif isinstance(node, App) and node.sort is Sort.INT:
            ranges[node] = _range(node.op, [ranges[a] for a in node.args if a.sort is Sort.INT])
    return ranges


def _range(op: Op, args: list[Bounds]) -> Bounds:
    sizes = [max(-low, high) for low, high in args]
    match op:
        case Op.ADD:
            return Bounds(sum(arg.low for arg in args), sum(arg.high for arg in args))
        case Op.MUL:
            corners = [left * right for left in args[0] for right in args[1]]
            return Bounds(min(corners), max(corners))
        case Op.ITE:
            return Bounds(min(arg.low for arg in args), max(arg.high for arg in args))
        case Op.WRAP:
            return Bounds(args[1].low, args[2].high)
        case Op.MOD if args[1].low > 0:
            return Bounds(0, args[1].high - 1)
        case Op.MOD:
            return Bounds(-sizes[0], max(sizes))
        case Op.BITAND:
            limit = 1 << max(sizes).bit_length()
            return Bounds(-limit, limit)
    return Bounds(-sizes[0], sizes[0])


class _Printer:
    def __init__(self, width: int) -> None:
        self.width = width

    def number(self, value: int) -> str:
        return f"(_ bv{value % (1 << self.width)} {self.width})"

    def leaf(self, node: Expr) -> str:
        return self.number(node.value) if isinstance(node, Const) else smtlib.leaf(node)

    def application(self, node: App, args: list[str]) -> str:
        zero = self.number(0)
        match node:
            case App(Op.NONNEG):
                return f"(bvsge {args[0]} {zero})"
            case App(Op.ZERO):
                return f"(= {args[0]} {zero})"
            case App(Op.WRAP, (_, Const(low), Const(high))):
                offset = self._modulo(f"(bvsub {args[0]} {args[1]})", high - low + 1)
                return f"(bvadd {args[1]} {offset})"
            case App(Op.MOD, (_, Const(divisor))):
                return self._modulo(args[0], abs(divisor))
            case App(Op.DIV, (_, Const(divisor))) if divisor > 0 and divisor.bit_count() == 1:
                return f"(bvashr {args[0]} {self.number(divisor.bit_length() - 1)})"
            case App(Op.QUOT | Op.REM | Op.DIV | Op.MOD):
                by_zero = zero if node.op in (Op.QUOT, Op.DIV) else args[0]
                return f"(ite (= {args[1]} {zero}) {by_zero} {self._division(node.op, *args)})"
            case App(op) if op in _FOLDED:
                return f"({_FOLDED[op]} {' '.join(args)})"
        return smtlib.application(node, args)

    def _modulo(self, value: str, modulus: int) -> str:
        if modulus.bit_count() == 1:
            return f"(bvand {value} {self.number(modulus - 1)})"
        return f"(bvsmod {value} {self.number(modulus)})"

    def _division(self, op: Op, value: str, divisor: str) -> str:
        size = f"(ite (bvslt {divisor} {self.number(0)}) (bvneg {divisor}) {divisor})"
        return {
            Op.QUOT: f"(bvsdiv {value} {divisor})",
            Op.REM: f"(bvsrem {value} {divisor})",
            Op.MOD: f"(bvsmod {value} {size})",
            Op.DIV: f"(bvsdiv (bvsub {value} (bvsmod {value} {size})) {divisor})",
        }[op]
