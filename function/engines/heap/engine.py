"""Shape analysis: infer quantified invariants, then synthesise ranks from their instances."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from function.analyses.problem import Engine, Finding, Problem, Progress
from function.analyses.ranking import search
from function.analyses.ranking.guessing import first_rank
from function.analyses.syntax import written
from function.engines.heap.addresses import CELL, expressions, find_addresses, touched
from function.engines.heap.inference import assumed, infer
from function.engines.heap.shapes import Shape
from function.ir.build import and_, forall
from function.ir.expr import TRUE, Expr, Sort, Var, variables
from function.ir.system import Component, Invariants, Location, Role, Transition
from function.proof.termination import conjoin
from function.solver.budget import METER, Budget, ExhaustedError

_MOST_LOCATIONS = 40
_SHARES = (0.4, 0.7, 0.5, 1)  # of the remaining budget, for the ranks of each attempt


def linked(problem: Problem) -> Iterator[Finding]:
    """`run`, but only if an open loop follows pointers that are stored in memory."""
    if any(map(_arrays_read, problem.open)):
        links = find_addresses(problem.system).holders
        if any(links.intersection(_arrays_read(component)) for component in problem.open):
            yield from run(problem)


def run(problem: Problem) -> Iterator[Finding]:
    """Coarse shapes before fine ones, and the cheap ranks on both before the costly ones."""
    waiting = {component.name for component in problem.open if _arrays_read(component)}
    if not waiting or not METER.admits(len(problem.system.points), _MOST_LOCATIONS):
        return
    views = _View(problem, fine=False), _View(problem, fine=True)
    attempts = itertools.product((search.quick, search.thorough), views)
    for (rank, view), share in zip(attempts, _SHARES, strict=True):
        if waiting := {name for name in waiting if name not in problem.closed}:
            with suppress(ExhaustedError):
                for progress in view.prove(rank, waiting, share):
                    yield progress
                    waiting -= progress.arguments.keys()


def _arrays_read(component: Component) -> list[Var]:
    read = variables(*[expr for step in component.transitions for expr in expressions(step)])
    return [variable for variable in read if variable.sort is Sort.ARRAY]


class _View:
    """The problem with instances of the shapes among the facts of its transitions."""

    def __init__(self, problem: Problem, fine: bool) -> None:
        self.problem = problem
        self.fine = fine
        self.shapes: Mapping[Location, Shape] | None = None
        self.untold: Invariants = {}  # held back until an argument needs them

    def prove(self, rank: Engine, waiting: set[Location], share: float) -> Iterator[Progress]:
        shapes = self.shapes or self._infer(self.problem.budget.share(1))  # half of it is no use
        if not any(shapes[name].claims() for name in waiting):
            return
        problem = self.problem.share(share)
        others = []
        for component in (c for c in problem.system.components if c.name in waiting):
            sizes = (
                (size, TRUE)
                for size in shapes[component.name].measures(written(component.transitions))
            )
            if progress := first_rank(problem, component, sizes):
                yield from self._tell(progress)
            else:
                others.append(component)
        for finding in rank(problem._replace(open=tuple(others))):
            if isinstance(finding, Progress):
                yield from self._tell(finding)

    def _tell(self, progress: Progress) -> Iterator[Progress]:
        self.problem = self.problem.after(Progress(progress.invariants, {}))
        self.untold = conjoin(self.untold, progress.invariants)
        if progress.arguments:
            yield Progress(self.untold, progress.arguments)
            self.untold = {}

    def _cells(self, step: Transition) -> list[Expr]:
        """A rank may read what the arguments of a call point to."""
        is_call = self.problem.system.points[step.target].role is Role.ENTRY
        pointers = self.shapes[step.target].pointers if self.shapes and is_call else []
        return list(dict.fromkeys([*touched(step), *(step.updates[p] for p in pointers)]))

    def _infer(self, end: Budget) -> Mapping[Location, Shape]:
        system = self.problem.system
        shapes = self.shapes = infer(system, self.problem.invariants, self.fine, end)
        steps = tuple(
            replace(step, facts=and_(step.facts, assumed(step, shapes, self._cells(step))))
            for step in system.transitions
        )
        self.problem = self.problem._replace(system=replace(system, transitions=steps))
        ground = {at: shape.ground() for at, shape in shapes.items()}
        self.problem = self.problem.after(Progress(ground, {}))
        self.untold = {
            at: and_(shape.ground(), *[forall(CELL, claim) for claim in shape.claims()])
            for at, shape in shapes.items()
        }
        return shapes
