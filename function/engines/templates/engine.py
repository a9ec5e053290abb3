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
from function.proof.certificate import Piece, Ranking
from function.solver.smt import Solver, UndecidedError


def run(problem: Problem) -> Iterator[Finding]:
    """The limit of a type is the last resort, since it says nothing of the program."""
    solver = Solver(problem.budget)
    with suppress(UndecidedError):
        problem = yield from _rank(problem, solver, by_limits=False)
        for with_states in (False, True):
            system, known = problem.system, problem.invariants
            if problem.open and (found := inductive_candidates(system, known, solver, with_states)):
                yield (progress := Progress(found, {}))
                problem = yield from _rank(problem.after(progress), solver, by_limits=False)
        yield from _rank(problem, solver, by_limits=True)


def _rank(problem: Problem, solver: Solver, by_limits: bool) -> Generator[Finding, None, Problem]:
    for component in problem.pending():
        step, *others = component.transitions
        if others:
            continue
        slacks = tested_slacks(problem.system, step)
        slacks += limit_slacks(problem.system, step) if by_limits else []
        if (rank := lexicographic_rank(problem, step, slacks, solver)) is not None:
            yield (
                progress := Progress(
                    {}, {component.name: Ranking({step.source: (Piece(TRUE, rank),)})}
                )
            )
            problem = problem.after(progress)
    return problem
