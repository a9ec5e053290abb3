"""Symbolic execution of a program, one path at a time. Known values fold to constants."""

from __future__ import annotations

import copy
import itertools
import time
from collections.abc import Callable

from function.ir.build import and_, between, not_
from function.ir.expr import FALSE, TRUE, Const, Expr, Sort, Var, const, var, variables
from function.ir.program import (
    Assign,
    Assume,
    Branch,
    Call,
    Havoc,
    Jump,
    Leave,
    Mark,
    Origin,
    Program,
)
from function.ir.rewrite import substitute
from function.proof.obligations import Prover

_SOLVER_SECONDS = 2
_MAX_BITS = 20_000
_fresh = itertools.count()

Event = Mark | Havoc | int  # a Havoc that has run, or the number of a block that starts


class Path:
    """A run so far. `state` lists the variables in the order of their latest writes."""

    def __init__(self, program: Program, pick: Callable[[Havoc], int | None] = lambda _: None):
        self.program = program
        self.pick = pick  # None leaves an input open
        self.procedure = program.procedures[program.entry]
        self.block, self.index = self.procedure.entry, 0
        self.state: dict[Var, Expr] = {}
        self.callers: tuple[tuple, ...] = ()
        self.condition: Expr = TRUE
        self.guessed = False  # whether a test has depended on an open value
        self.outgrown = False  # whether a value is too large to go on with

    def value(self, expr: Expr) -> Expr:
        return substitute(expr, self.state)

    def allows(self, formula: Expr) -> bool:
        if formula is TRUE or formula is FALSE:
            return formula is TRUE
        prover = Prover(time.monotonic() + _SOLVER_SECONDS)
        return prover.satisfiable(and_(self.condition, formula)) is True

    def assume(self, formula: Expr) -> bool:
        """Narrow the path to `formula`, over its open values. False if nothing is left."""
        if not self.allows(formula):
            return False
        self.condition = and_(self.condition, formula)
        return True

    def fix(self, havoc: Havoc, number: int) -> bool:
        """Give the input that was just read its value. False if its type does not hold it."""
        self.state[havoc.target] = const(number)
        return not havoc.fits or havoc.fits.low <= number <= havoc.fits.high

    def advance(self) -> list[tuple[Path, Event]]:
        """Go to the next event: on no path if the run ends, and on two if a test is open."""
        block = self.procedure.blocks[self.block]
        while self.index < len(block.statements):
            statement = block.statements[self.index]
            self.index += 1
            match statement:
                case Assign(target, value):
                    self._write(target, self.value(value))
                case Assume(condition) if not self.assume(self.value(condition)):
                    return []
                case Havoc():
                    self._havoc(statement)
                    return [(self, statement)]
                case Mark():
                    return [(self, statement)]
                case Call():
                    return [self._call(statement)]
        match block.terminator:
            case Jump(target):
                return [self._enter(target)]
            case Branch(condition, then, otherwise):
                return self._branch(self.value(condition), then, otherwise)
            case Leave.RETURN if self.callers:
                return self._return()
        return []

    def _write(self, target: Var, value: Expr) -> None:
        self.state.pop(target, None)
        self.state[target] = value
        self.outgrown |= isinstance(value, Const) and value.value.bit_length() > _MAX_BITS

    def _havoc(self, havoc: Havoc) -> None:
        target = havoc.target
        scalar = target.sort is Sort.INT
        picked = self.pick(havoc) if scalar and havoc.origin is not Origin.INEXACT else None
        value = var(f"open{next(_fresh)}", target.sort) if picked is None else const(picked)
        self._write(target, value)
        symbol = self.program.symbols.get(target)
        bounds = scalar and ((symbol and symbol.bounds) or None)
        typed = between(value, *bounds) if bounds else TRUE
        self.condition = and_(self.condition, typed, self.value(havoc.where))

    def _enter(self, block: int) -> tuple[Path, Event]:
        self.block, self.index = block, 0
        return self, block

    def _branch(self, condition: Expr, then: int, otherwise: int) -> list[tuple[Path, Event]]:
        if not variables(condition):
            return [self._enter(then if condition is TRUE else otherwise)]
        self.guessed = True
        other = copy.copy(self)
        other.state = dict(self.state)
        sides = ((self, condition, then), (other, not_(condition), otherwise))
        return [path._enter(block) for path, test, block in sides if path.assume(test)]

    def _call(self, call: Call) -> tuple[Path, Event]:
        self.callers += ((self.procedure, self.block, self.index, self.state, call.results),)
        self.procedure = self.program.procedures[call.callee]
        arguments = [self.value(argument) for argument in call.arguments]
        self.state = dict(zip(self.procedure.parameters, arguments, strict=True))
        return self._enter(self.procedure.entry)

    def _return(self) -> list[tuple[Path, Event]]:
        outputs = [self.value(output) for output in self.procedure.outputs]
        self.procedure, self.block, self.index, state, results = self.callers[-1]
        self.callers, self.state = self.callers[:-1], dict(state)
        for result, output in zip(results, outputs, strict=True):
            self._write(result, output)
        return self.advance()
