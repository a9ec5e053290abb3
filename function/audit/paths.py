"""Symbolic execution of one path of a program. Values that are known fold to constants."""

from __future__ import annotations

import copy
from collections.abc import Mapping

from function.ir.expr import Expr, Var
from function.ir.program import Call, Procedure, Program
from function.ir.rewrite import substitute, substitute_all
from function.tuples import NamedTuple


class Caller(NamedTuple):
    """A call that waits for its callee."""

    procedure: Procedure
    block: int
    index_after: int
    values: Mapping[Var, Expr]
    rounds: frozenset[int]
    results: tuple[Var, ...]


class Prefix:
    """A run so far, which is about to execute the statement `index` of `block`."""

    def __init__(self, program: Program, precondition: Expr) -> None:
        self.procedure = program.procedures[program.entry]
        self.block, self.index = self.procedure.entry, 0
        self.values: dict[Var, Expr] = {}
        self.callers: list[Caller] = []
        self.condition = {precondition: None}  # its conjuncts, in order
        self.rounds: frozenset[int] = frozenset()  # the heads of the loops that it has gone round
        self.reads: dict[tuple[int, int], int] = {}  # how often each `Havoc` has run
        self.forks: dict[int, int] = {}  # how often each block's test was open

    def copy(self) -> Prefix:
        twin = copy.copy(self)
        twin.values, twin.callers = dict(self.values), list(self.callers)
        twin.condition, twin.reads = dict(self.condition), dict(self.reads)
        twin.forks = dict(self.forks)
        return twin

    def value(self, expr: Expr) -> Expr:
        return substitute(expr, self.values)

    def call(self, call: Call, callee: Procedure) -> None:
        arguments = substitute_all(call.arguments, self.values)
        self.callers.append(
            Caller(self.procedure, self.block, self.index, self.values, self.rounds, call.results)
        )
        self.procedure, self.block, self.index = callee, callee.entry, 0
        self.values = dict(zip(callee.parameters, arguments, strict=True))
        self.rounds = frozenset()

    def return_(self) -> None:
        outputs = substitute_all(self.procedure.outputs, self.values)
        self.procedure, self.block, self.index, values, self.rounds, results = self.callers.pop()
        self.values = {**values, **dict(zip(results, outputs, strict=True))}
