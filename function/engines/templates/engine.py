"""Ranks from templates, and if that fails, invariants from templates to support them.

Each query is about a whole transition, so the number of paths does not matter.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import suppress

from function.analyses.problem import Finding, Problem, Progress
from function.engines.templates.invariants import inductive_candidates
from function.engines.templates.ranks import lexicographic_rank, limit_slacks, tested_slacks
from function.ir.expr import TRUE
from function.ir.system import Invariants
from function.proof.certificate import Piece, Ranking
from function.solver.budget import ExhaustedError
from function.solver.smt import Solver, UndecidedError

_MOST_ENTRIES = 3  # of a rank; the last resort may have two more
_FOR_STATES = 0.8  # of the work that is left


def run(problem: Problem) -> Iterator[Finding]:
    """The limit of a type is the last resort, since it says nothing of the program."""
    solver = Solver(problem.budget)
    with suppress(UndecidedError):
        problem = yield from _rank(problem, solver, by_limits=False)
        for with_states in (False, True):
            if problem.open and (found := _invariants(problem, with_states)):
                yield (progress := Progress(found, {}))
                problem = yield from _rank(problem.after(progress), solver, by_limits=False)
        yield from _rank(problem, solver, by_limits=True)


def _invariants(problem: Problem, with_states: bool) -> Invariants:
    """The search for facts about states leaves some work for the last resort."""
    solver = Solver(problem.budget.share(_FOR_STATES) if with_states else problem.budget)
    with suppress(ExhaustedError, UndecidedError):
        return inductive_candidates(problem.system, problem.invariants, solver, with_states)
    return {}


def _rank(problem: Problem, solver: Solver, by_limits: bool) -> Generator[Finding, None, Problem]:
    for component in problem.pending():
        step, *others = component.transitions
        if others:
            continue
        slacks = tested_slacks(problem.system, step)
        slacks += limit_slacks(problem.system, step) if by_limits else []
        most = _MOST_ENTRIES + 2 * by_limits
        if (rank := lexicographic_rank(problem, step, slacks, solver, most)) is not None:
            yield (
                progress := Progress(
                    {}, {component.name: Ranking({step.source: (Piece(TRUE, rank),)})}
                )
            )
            problem = problem.after(progress)
    return problem
