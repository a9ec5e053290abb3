"""A termination problem, and the findings that an engine or an analysis gives back."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator, Mapping

from function.ir.expr import Expr
from function.ir.system import Component, Invariants, Location, System
from function.options import Tuning
from function.proof.certificate import Argument, NonTermination, Termination
from function.proof.termination import conjoin
from function.solver.budget import Budget
from function.tuples import NamedTuple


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
    budget: Budget
    closed: Container[Location] = ()  # it grows as the stages of the portfolio prove components

    def pending(self) -> Iterator[Component]:
        """The open components, but for those that have been proved meanwhile."""
        return (component for component in self.open if component.name not in self.closed)

    def after(self, progress: Progress) -> Problem:
        left = tuple(c for c in self.pending() if c.name not in progress.arguments)
        return self._replace(invariants=conjoin(self.invariants, progress.invariants), open=left)

    def share(self, fraction: float) -> Problem:
        return self._replace(budget=self.budget.share(fraction))


class Progress(NamedTuple):
    """Part of a termination proof. Either mapping may be empty.

    `invariants` are inductive given the problem's and those of the engine's earlier findings, and
    are conjoined to them. `arguments`, by component name, may rely on all of these.
    """

    invariants: Invariants
    arguments: Mapping[Location, Argument]


# A `Termination` is a whole proof under a precondition; it does not end the search.
Finding = Progress | NonTermination | Termination | Hint


# It yields findings as they come, and returns when there is nothing more to try.
Engine = Callable[[Problem], Iterator[Finding]]
