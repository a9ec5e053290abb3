"""Transition invariants: forward invariants as support, then ranking relations."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from function.analyses.forward.guided import infer
from function.analyses.problem import Finding, Problem, Progress
from function.engines.relations.abstraction import Precision
from function.engines.relations.closure import transition_invariant
from function.ir.system import Location
from function.proof.certificate import Argument
from function.solver.budget import ExhaustedError

# The disjuncts of the supporting invariants, and the abstractions to try with them.
_PASSES = ((1, (Precision.EQUALITIES, Precision.PREDICATES)), (4, (Precision.PREDICATES,)))


def run(problem: Problem) -> Iterator[Finding]:
    for disjuncts, precisions in _PASSES:
        support = infer(problem.share(0.3), disjuncts)
        problem = problem.after(Progress(support, {}))
        arguments: dict[Location, Argument] = {}
        for component in problem.pending():
            with suppress(ExhaustedError):
                if argument := transition_invariant(problem.share(0.6), component, precisions):
                    arguments[component.name] = argument
        yield Progress(support, arguments)
        problem = problem.after(Progress({}, arguments))
        if not problem.open:
            return
