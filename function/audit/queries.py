"""Solver queries out of an allowance that is counted, so that an audit repeats."""

from __future__ import annotations

from functools import cached_property

from function.audit.loops import statements_of
from function.ir.build import and_
from function.ir.cutpoints import build_system
from function.ir.expr import FALSE, TRUE, Expr
from function.ir.program import Program
from function.ir.system import System
from function.ir.work import WORK
from function.solver.budget import Deadline, OutOfTimeError
from function.solver.smt import Solver

_PATIENCE = 0.2  # units of work
_WORK = 2.0  # for all queries of one allowance
_BUILD_SECONDS = 0.001  # for each statement, on a busy machine
_STATEMENTS_PER_QUERY = 20  # what building a system counts as
_UNDECIDED = 40  # a query that the solver gives up costs as many as this


class SpentError(Exception):
    """The allowance is used up."""


def _size(program: Program) -> int:
    return sum(1 for _ in statements_of(program))


def has_time_for(program: Program, deadline: Deadline) -> bool:
    """Whether to begin a symbolic execution of all of `program`, which nothing can interrupt."""
    return deadline.remaining > _size(program) * _BUILD_SECONDS


class Queries:
    """Past `deadline` each query raises `OutOfTimeError`."""

    def __init__(self, deadline: Deadline, allowance: int, work: float = _WORK) -> None:
        self.deadline = deadline
        self._left = allowance
        self._work = work

    @cached_property
    def solver(self) -> Solver:
        return Solver(self.deadline, min(_PATIENCE, self._work / 4))

    def spend(self, count: int) -> None:
        self.deadline.check()
        self._left -= count
        if self._left < 0 or self._work < 0:
            raise SpentError

    def system_of(self, program: Program, count_steps: bool = False) -> System:
        self.spend(_size(program) // _STATEMENTS_PER_QUERY)
        if not has_time_for(program, self.deadline):
            raise OutOfTimeError
        return build_system(program, count_steps)

    def refutes(self, *formulas: Expr) -> bool:
        """Whether it is certain that `formulas` contradict what the solver holds."""
        formula = and_(*formulas)
        if formula is TRUE or formula is FALSE:
            return formula is FALSE
        self.spend(1)
        before = WORK.total()
        with self.solver.scope(formula):
            answer = self.solver.check()
        self._work -= WORK.total() - before
        self._left -= _UNDECIDED * (answer is None)
        return answer is False
