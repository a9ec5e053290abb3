"""The engine: forward invariants as support, then ranking relations for each component."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from function.analyses.forward.guided import infer
from function.analyses.problem import Finding, Problem, Progress
from function.domains.numeric.backend import load_domain
from function.domains.numeric.region import Domain
from function.engines.relations.abstraction import Precision
from function.engines.relations.closure import transition_invariant
from function.engines.relations.cycles import cycles_of
from function.ir.system import Component, Location
from function.proof.certificate import Argument, TransitionInvariant
from function.solver.budget import ExhaustedError
from function.solver.smt import Solver

# The disjuncts of the supporting invariants, and the abstractions to try with them.
_PASSES = ((1, (Precision.EQUALITIES, Precision.PREDICATES)), (4, (Precision.PREDICATES,)))


def run(problem: Problem) -> Iterator[Finding]:
    domain = load_domain("polyhedra", problem.tuning.backend)
    for disjuncts, precisions in _PASSES:
        support = infer(problem.share(0.3), disjuncts)
        problem = problem.after(Progress(support, {}))
        solver = Solver(problem.budget)
        arguments: dict[Location, Argument] = {}
        for component in problem.pending():
            solver.budget = problem.budget.share(0.6)
            with suppress(ExhaustedError):
                if argument := prove(problem, component, domain, solver, precisions):
                    arguments[component.name] = argument
        yield Progress(support, arguments)
        problem = problem.after(Progress({}, arguments))
        if not problem.open:
            return


def prove(
    problem: Problem,
    component: Component,
    domain: Domain,
    solver: Solver,
    precisions: Sequence[Precision],
) -> TransitionInvariant | None:
    """An argument for `component` within the solver's budget, by the first precision that can."""
    cycles = cycles_of(problem, component, solver)
    if cycles is None:
        return None
    return transition_invariant(cycles, domain, precisions, solver.budget)
