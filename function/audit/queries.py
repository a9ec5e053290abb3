"""Solver queries out of an allowance that is counted, so that an audit repeats."""

from __future__ import annotations

from functools import cached_property

from function.ir.build import and_
from function.ir.expr import FALSE, TRUE, Expr
from function.solver.budget import Deadline
from function.solver.smt import Solver

_PATIENCE = 0.2  # units of work
_UNDECIDED = 40  # a query that the solver gives up costs as many as this


class SpentError(Exception):
    """The allowance is used up."""


class Queries:
    """Past `deadline` each query raises `OutOfTimeError`."""

    def __init__(self, deadline: Deadline, allowance: int) -> None:
        self.deadline = deadline
        self._left = allowance

    @cached_property
    def solver(self) -> Solver:
        return Solver(self.deadline, _PATIENCE)

    def spend(self, count: int) -> None:
        self.deadline.check()
        self._left -= count
        if self._left < 0:
            raise SpentError

    def refutes(self, *formulas: Expr) -> bool:
        """Whether it is certain that `formulas` contradict what the solver holds."""
        formula = and_(*formulas)
        if formula is TRUE or formula is FALSE:
            return formula is FALSE
        self.spend(1)
        with self.solver.scope(formula):
            answer = self.solver.check()
        self._left -= _UNDECIDED * (answer is None)
        return answer is False
