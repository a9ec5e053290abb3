"""The value of an expression in a concrete state."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from function.ir import build
from function.ir.expr import App, Const, Expr, Op, Var, const, subterms
from function.ir.work import WORK
from function.tuples import NamedTuple


class ArrayValue(NamedTuple):
    """`cells` holds only the values that differ from `default`, and is never changed."""

    default: int
    cells: Mapping[int, int]

    def __hash__(self) -> int:
        return hash((self.default, frozenset(self.cells.items())))

    def read(self, index: int) -> int:
        return self.cells.get(index, self.default)

    def write(self, index: int, value: int) -> ArrayValue:
        cells = {**self.cells, index: value}
        if value == self.default:
            del cells[index]
        return ArrayValue(self.default, cells)


Value = int | ArrayValue  # a truth value is a bool

OPERATIONS: dict[Op, Callable[[Sequence[Any]], Value]] = {
    Op.ADD: sum,
    Op.MUL: lambda a: a[0] * a[1],
    Op.QUOT: lambda a: build.divide(Op.QUOT, a[0], a[1]),
    Op.REM: lambda a: build.divide(Op.REM, a[0], a[1]),
    Op.DIV: lambda a: build.divide(Op.DIV, a[0], a[1]),
    Op.MOD: lambda a: build.divide(Op.MOD, a[0], a[1]),
    Op.WRAP: lambda a: (a[0] - a[1]) % (a[2] - a[1] + 1) + a[1],
    Op.BITAND: lambda a: a[0] & a[1],
    Op.ROUND: lambda a: build.round_to(a[0], a[1]),
    Op.ITE: lambda a: a[1] if a[0] else a[2],
    Op.SELECT: lambda a: a[0].read(a[1]),
    Op.STORE: lambda a: a[0].write(a[1], a[2]),
    Op.FILLED: lambda a: ArrayValue(a[0], {}),
    Op.NONNEG: lambda a: a[0] >= 0,
    Op.ZERO: lambda a: a[0] == 0,
    Op.NOT: lambda a: not a[0],
    Op.AND: all,
    Op.OR: any,
}


def evaluate_nodes(nodes: Sequence[Expr], state: Mapping[Var, Value]) -> dict[int, Value]:
    """The value of each of `nodes` (as `subterms` lists them, without quantifiers), by serial."""
    WORK.evaluated += len(nodes)
    values: dict[int, Value] = {}
    for node in nodes:
        if isinstance(node, App):
            values[node.serial] = OPERATIONS[node.op]([values[arg.serial] for arg in node.args])
        elif isinstance(node, Const):
            values[node.serial] = node.value
        elif isinstance(node, Var):
            values[node.serial] = state[node]
    return values


def evaluate(expr: Expr, state: Mapping[Var, Value]) -> Value:
    return evaluate_nodes(subterms((expr,)), state)[expr.serial]


def as_expr(value: Value) -> Expr:
    """The constant expression for an integer or an array."""
    if not isinstance(value, ArrayValue):
        return const(value)
    array = build.filled(const(value.default))
    for index, cell in sorted(value.cells.items()):
        array = build.store(array, const(index), const(cell))
    return array


def integers_at(terms: Collection[Expr], state: Mapping[Var, Value]) -> dict[Expr, int]:
    """The values of `terms`, none of which is an array."""
    values: dict[int, Any] = evaluate_nodes(subterms(terms), state)
    return {term: values[term.serial] for term in terms}
