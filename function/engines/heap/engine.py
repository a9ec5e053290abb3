"""Infer shapes, then let the synthesis engine rank the loops with instances of them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from function.engines.heap.addresses import expressions
from function.engines.heap.inference import assumed, infer
from function.engines.heap.instances import CELL, touched
from function.engines.protocol import Engine, Finding, OutOfTimeError, Problem, Progress
from function.engines.synthesis import engine as synthesis
from function.ir.build import and_, forall
from function.ir.expr import Sort, variables
from function.ir.system import Component
from function.proof.termination import conjoin

_MOST_LOCATIONS = 40


def run(problem: Problem) -> Iterator[Finding]:
    if len(problem.system.points) > _MOST_LOCATIONS:
        return
    remaining = [component for component in problem.open if _reads_memory(component)]
    for fine, rank, share in ((False, synthesis.quick, 0.4), (True, synthesis.run, 1)):
        if remaining:
            attempt = problem._replace(
                open=tuple(remaining), deadline=problem.deadline.share(share)
            )
            with suppress(OutOfTimeError):
                for progress in _prove(attempt, fine, rank):
                    yield progress
                    remaining = [c for c in remaining if c.name not in progress.arguments]


def _reads_memory(component: Component) -> bool:
    read = variables(*[expr for step in component.transitions for expr in expressions(step)])
    return any(variable.sort is Sort.ARRAY for variable in read)


def _prove(problem: Problem, fine: bool, rank: Engine) -> Iterator[Progress]:
    """Invariants are held back until an argument needs them."""
    system = problem.system
    shapes = infer(system, problem.invariants, fine, problem.deadline)
    steps = (
        replace(step, facts=and_(step.facts, assumed(step, shapes, touched(step))))
        for step in system.transitions
    )
    informed = replace(system, transitions=tuple(steps))
    names = {component.name for component in problem.open}
    components = tuple(c for c in informed.components if c.name in names)
    untold = {
        at: and_(shape.ground(), *[forall(CELL, claim) for claim in shape.claims()])
        for at, shape in shapes.items()
    }
    for finding in rank(problem._replace(system=informed, open=components)):
        if isinstance(finding, Progress):
            untold = conjoin(untold, finding.invariants)
            if finding.arguments:
                yield Progress(untold, finding.arguments)
                untold = {}
