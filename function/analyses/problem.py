"""What an engine is given and what it gives back."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple, Protocol

from function.ir.expr import Expr
from function.ir.system import Component, Invariants, Location, System
from function.options import Tuning
from function.proof.certificate import Argument, NonTermination, Termination
from function.solver.budget import Deadline


class Hint(NamedTuple):
    """Where a proof failed, and so where to look for an infinite run. It is not checked."""

    cycle: tuple[Location, ...]  # each leads to the next, and the last to the first
    condition: Expr  # on the state at `cycle[0]`


class Problem(NamedTuple):
    system: System
    invariants: Invariants  # checked; quantified parts are left out
    open: tuple[Component, ...]  # the components without an argument so far
    hints: tuple[Hint, ...]
    tuning: Tuning
    deadline: Deadline


class Progress(NamedTuple):
    """Part of a termination proof. Either mapping may be empty.

    `invariants` are inductive given the problem's and those of the engine's earlier findings, and
    are conjoined to them. `arguments`, by component name, may rely on all of these.
    """

    invariants: Invariants
    arguments: Mapping[Location, Argument]


# A `Termination` is a whole proof under a precondition; it does not end the search.
Finding = Progress | NonTermination | Termination | Hint


class Engine(Protocol):
    def __call__(self, problem: Problem) -> Iterator[Finding]:
        """Yield findings as they come, and return when there is nothing more to try."""
