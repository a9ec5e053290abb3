"""Expressions over mathematical integers, truth values and integer arrays.

Nodes are immutable and interned: equal expressions are the same object, so `is` compares them and
a formula is a DAG. Build them with `function.ir.build`, which keeps them in normal form.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable
from enum import Enum

from function.ir.work import WORK
from function.tuples import NamedTuple


class Sort(Enum):
    INT = "Int"
    BOOL = "Bool"
    ARRAY = "(Array Int Int)"


class Op(Enum):
    """The operators. The values are their names in certificates."""

    ADD = "+"  # two or more distinct terms, each `t` or `MUL(Const, t)`, then perhaps a Const
    MUL = "*"  # two factors; a constant one comes first
    QUOT = "quot"  # C's `/`, toward zero
    REM = "rem"  # C's `%`
    DIV = "div"  # Euclidean, so the floor for a positive divisor
    MOD = "mod"  # Euclidean, never negative
    WRAP = "wrap"  # (x, Const low, Const high): the value of low..high that is congruent to x
    BITAND = "bitand"  # on two's complement of unlimited width
    ROUND = "round"  # (x, Const p): the nearest integer of p significant bits; ties go to even
    ITE = "ite"  # of integers or arrays
    SELECT = "select"  # (array, index)
    STORE = "store"  # (array, index, value)
    FILLED = "filled"  # (value,): the array that holds it everywhere
    NONNEG = ">=0"
    ZERO = "=0"
    NOT = "not"
    AND = "and"  # TRUE is the AND of nothing
    OR = "or"  # FALSE is the OR of nothing
    FORALL = "forall"  # (Var, body); only in certificates

    __hash__ = object.__hash__


class Bounds(NamedTuple):
    """An inclusive range of integers."""

    low: int
    high: int


class Expr:
    """`serial` grows with creation, so a node's is above its arguments'; it also orders nodes."""

    __slots__ = ("args", "height", "serial", "sort")

    def __init__(self, sort: Sort, args: tuple[Expr, ...] = ()) -> None:
        self.sort = sort
        self.args = args
        self.height: int = 1 + max([arg.height for arg in args]) if args else 0
        self.serial = next(_serials)

    def __hash__(self) -> int:
        return self.serial  # not the address, so that sets iterate alike in every run

    def __lt__(self, other: Expr) -> bool:
        return self.serial < other.serial


class Const(Expr):
    __slots__ = ("value",)
    __match_args__ = ("value",)
    value: int

    def __repr__(self) -> str:
        return str(self.value)


class Var(Expr):
    """An integer or an array. There are no Boolean variables."""

    __slots__ = ("name",)
    __match_args__ = ("name",)
    name: str

    def __repr__(self) -> str:
        return self.name


class App(Expr):
    __slots__ = ("op",)
    __match_args__ = ("op", "args")
    op: Op

    def __repr__(self) -> str:
        inside = "..." if self.height > 10 else " ".join(map(repr, self.args))
        return f"({self.op.value} {inside})"


_serials = itertools.count()
_consts: dict[int, Const] = {}
_vars: dict[tuple[str, bool], Var] = {}
_apps: dict[tuple[object, ...], App] = {}


def const(value: int) -> Const:
    node = _consts.get(value)
    if node is None:
        node = _consts[value] = Const(Sort.INT)
        node.value = int(value)
    return node


def var(name: str, sort: Sort = Sort.INT) -> Var:
    key = (name, sort is Sort.ARRAY)
    node = _vars.get(key)
    if node is None:
        node = _vars[key] = Var(sort)
        node.name = name
    return node


def intern(op: Op, sort: Sort, args: tuple[Expr, ...]) -> App:
    """The node for `op(args)` exactly as given. Only `function.ir.build` calls this."""
    key = (op, *[arg.serial for arg in args])
    node = _apps.get(key)
    if node is None:
        node = _apps[key] = App(sort, args)
        node.op = op
    return node


TRUE: Expr = intern(Op.AND, Sort.BOOL, ())
FALSE: Expr = intern(Op.OR, Sort.BOOL, ())


def subterms(roots: Iterable[Expr]) -> list[Expr]:
    """Every node of `roots` once, arguments before the nodes that use them."""
    seen: dict[int, Expr] = {}
    stack = list(roots)
    while stack:
        node = stack.pop()
        if node.serial not in seen:
            seen[node.serial] = node
            stack += node.args
    WORK.listed += len(seen)
    return [seen[serial] for serial in sorted(seen)]


def reachable(starts: Iterable[Expr], operands: Callable[[App], Iterable[Expr]]) -> list[Expr]:
    """As `subterms`, but through the `operands` of each node alone."""
    seen: set[Expr] = set()
    stack = list(starts)
    while stack:
        if (node := stack.pop()) not in seen:
            seen.add(node)
            stack += operands(node) if isinstance(node, App) else ()
    return sorted(seen)


def variables(*roots: Expr) -> list[Var]:
    """The variables of `roots`, quantified ones included, in a fixed order."""
    return [node for node in subterms(roots) if isinstance(node, Var)]


def conjuncts(formula: Expr) -> tuple[Expr, ...]:
    return formula.args if isinstance(formula, App) and formula.op is Op.AND else (formula,)


def disjuncts(formula: Expr) -> tuple[Expr, ...]:
    return formula.args if isinstance(formula, App) and formula.op is Op.OR else (formula,)
