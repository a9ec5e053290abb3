"""Runs the analysis, and writes its trees as certificates."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress

from function.domains.trees import formulas
from function.domains.trees.lattice import is_total
from function.domains.trees.leaves import ZERO, Rank
from function.engines.invariants.forward import infer
from function.engines.protocol import Finding, Hint, OutOfTimeError, Problem, Progress
from function.engines.trees.analysis import Analysis, Regions
from function.engines.trees.backward import Trees
from function.engines.trees.moves import TooComplexError
from function.ir.build import div, not_
from function.ir.expr import FALSE, TRUE, Expr, const
from function.ir.system import Location
from function.proof.certificate import Piece, Ranking, Termination
from function.proof.termination import conjoin


def run(problem: Problem) -> Iterator[Finding]:
    if problem.tuning.reachability:
        found = infer(problem._replace(deadline=problem.deadline.share(0.4)))
        if problem.open:
            yield Progress(found, {})
        problem = problem._replace(invariants=conjoin(problem.invariants, found))
    else:
        problem = problem._replace(invariants={})
    if problem.system.counts_steps:
        with suppress(OutOfTimeError, TooComplexError):
            yield from _whole(Analysis(problem._replace(deadline=problem.deadline.share(0.7))), {})
    yield from _by_components(Analysis(problem))


def _by_components(analysis: Analysis) -> Iterator[Finding]:
    system, waiting = analysis.system, analysis.problem.open
    alone: Trees = {at: ZERO for c in system.components if c not in waiting for at in c.locations}
    with suppress(TooComplexError):
        for component in waiting:
            trees = analysis.component(component)
            if all(map(is_total, trees.values())):
                yield Progress({}, {component.name: _ranking(trees, analysis.regions, trees)})
                trees = dict.fromkeys(trees, ZERO)
            else:
                undefined = not_(_domain(trees, analysis.regions, component.name))
                yield Hint(component.locations, undefined)
            alone |= trees
        if not system.counts_steps:
            yield from _whole(analysis, alone)


def _whole(analysis: Analysis, alone: Trees) -> Iterator[Termination]:
    """A proof for the inputs on which the tree at the start is defined."""
    system = analysis.system
    trees = analysis.program(alone, system.counts_steps)
    regions = analysis.regions
    domains = {location: _domain(trees, regions, location) for location in system.points}
    precondition = domains.pop(system.start)
    if precondition is not FALSE:
        ranked = [c for c in system.components if any(trees[at] != ZERO for at in c.locations)]
        unranked = [c for c in analysis.problem.open if c.name not in alone]
        yield Termination(
            conjoin(analysis.problem.invariants, domains),
            {c.name: _ranking(trees, regions, c.locations) for c in (*ranked, *unranked)},
            precondition,
            _ranking(trees, regions, system.points) if system.counts_steps else None,
        )


def _domain(trees: Trees, regions: Regions, location: Location) -> Expr:
    region = regions[location]
    return TRUE if region is None else formulas.domain(trees[location], region)


def _ranking(trees: Trees, regions: Regions, locations: Iterable[Location]) -> Ranking:
    pieces = {}
    for location in locations:
        region = regions[location]
        found = formulas.pieces(trees[location], region) if region else []
        pieces[location] = tuple(Piece(condition, _entries(rank)) for condition, rank in found)
    return Ranking(pieces)


def _entries(rank: Rank) -> tuple[Expr, ...]:
    """A rational coefficient falls by whole units, so its integer part falls too."""
    coefficients = reversed(rank.coefficients or (rank.at(0),))
    return tuple(div(form.to_expr(), const(denominator)) for form, denominator in coefficients)
