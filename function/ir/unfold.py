"""Inlining of calls to a fixed depth, which makes the results of shallow calls exact."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from functools import cache

from function.ir.cutpoints import build_system
from function.ir.expr import Expr, Var, var, variables
from function.ir.graph import cyclic_components, reverse, reverse_postorder
from function.ir.program import (
    Assign,
    Assume,
    Block,
    Branch,
    Call,
    Havoc,
    InRange,
    Jump,
    Leave,
    Procedure,
    Program,
    Statement,
    Terminator,
)
from function.ir.rewrite import substitute
from function.ir.system import System

MAX_BLOCKS = 50_000


class TooLargeError(Exception):
    """The unfolded program would have more than `MAX_BLOCKS` blocks."""


def unfolded_system(program: Program, depth: int) -> System:
    """The system of `program` with calls inlined `depth` levels deep. Deeper and last ones stay."""
    return build_system(_Unfolder(program).unfold(depth) if depth else program)


def _last_calls(procedure: Procedure) -> list[Call]:
    """The calls that no other call and no loop can follow.

    An endless run never needs their results, and may have to enter them: in `f(f(n - 1))` the
    outer call has an exact argument only while it is not inlined as deep as the inner one.
    """
    graph = {number: block.successors for number, block in procedure.blocks.items()}
    calls = {n: [s for s in procedure.blocks[n].statements if isinstance(s, Call)] for n in graph}
    busy = [n for n in graph if calls[n]] + [cycle[0] for cycle in cyclic_components(graph)]
    ahead = set(reverse_postorder(reverse(graph), busy))
    return [calls[n][-1] for n in graph if calls[n] and ahead.isdisjoint(graph[n])]


class _Unfolder:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.symbols = dict(program.symbols)
        self.first_number = 1 + max(max(p.blocks) for p in program.procedures.values())
        self.numbers = itertools.count(self.first_number)
        self.copies = itertools.count(1)
        self.last_calls: list[Call] = []  # of the procedure that is being unfolded

    def unfold(self, depth: int) -> Program:
        procedures = {}
        for name, procedure in self.program.procedures.items():
            blocks = dict(procedure.blocks)
            self.last_calls = _last_calls(procedure)
            pending = [(number, depth) for number in blocks]
            while pending:
                pending += self._inline_first_call(*pending.pop(), blocks)
            procedures[name] = procedure._replace(blocks=blocks)
        return self.program._replace(procedures=procedures, symbols=self.symbols)

    def _inline_first_call(
        self, number: int, depth: int, blocks: dict[int, Block]
    ) -> list[tuple[int, int]]:
        """Returns the new blocks, each with the depth that is left for its calls."""
        statements, terminator = blocks[number]
        calls = ((index, s) for index, s in enumerate(statements) if isinstance(s, Call))
        index, call = next(calls, (0, None))
        if call is None or depth == 0 or any(call is last for last in self.last_calls):
            return []
        callee = self.program.procedures[call.callee]
        rest = next(self.numbers)
        if rest - self.first_number > MAX_BLOCKS:
            raise TooLargeError
        rename = self._renaming()
        numbers = self._copy(callee, rename, rest, blocks)
        passing = map(Assign, map(rename, callee.parameters), call.arguments)
        returning = map(Assign, call.results, map(rename, callee.outputs))
        blocks[number] = Block((*statements[:index], *passing), Jump(numbers[callee.entry]))
        blocks[rest] = Block((*returning, *statements[index + 1 :]), terminator)
        return [(rest, depth), *((copy, depth - 1) for copy in numbers.values())]

    def _renaming(self) -> Callable[[Var], Var]:
        copy = next(self.copies)

        def rename(variable: Var) -> Var:
            renamed = var(f"{variable.name}@{copy}", variable.sort)
            if variable in self.symbols:
                self.symbols[renamed] = self.symbols[variable]
            return renamed

        return rename

    def _copy(
        self, callee: Procedure, rename: Callable[[Var], Var], rest: int, blocks: dict[int, Block]
    ) -> dict[int, int]:
        numbers = {number: next(self.numbers) for number in callee.blocks}

        @cache
        def expr(value: Expr) -> Expr:
            return substitute(value, {v: rename(v) for v in variables(value)})

        def statement(original: Statement) -> Statement:
            match original:
                case Assign(target, value):
                    return Assign(rename(target), expr(value))
                case Assume(condition, undefined):
                    return Assume(expr(condition), undefined)
                case InRange(value, bounds, position, guard):
                    return InRange(expr(value), bounds, position, expr(guard))
                case Havoc():
                    target = rename(original.target)
                    return original._replace(target=target, where=expr(original.where))
                case Call(name, arguments, results, position):
                    results = tuple(map(rename, results))
                    return Call(name, tuple(map(expr, arguments)), results, position)
            return original

        def terminator(original: Terminator) -> Terminator:
            match original:
                case Jump(target):
                    return Jump(numbers[target])
                case Branch(condition, then, otherwise):
                    return Branch(expr(condition), numbers[then], numbers[otherwise])
            return Jump(rest) if original is Leave.RETURN else original

        for number, block in callee.blocks.items():
            copied = tuple(map(statement, block.statements))
            blocks[numbers[number]] = Block(copied, terminator(block.terminator))
        return numbers
