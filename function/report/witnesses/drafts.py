"""The witnesses of one proof, and what a validator would miss in them."""

from __future__ import annotations

from function.ir.system import Location, System
from function.proof.certificate import NonTermination, Proof, Termination
from function.report.outcome import Outcome
from function.report.source import Source
from function.report.witnesses.entries import invariant_set, violation_sequence
from function.report.witnesses.graphml import graphml_witness
from function.report.witnesses.invariants import claims
from function.report.witnesses.itinerary import itinerary
from function.report.witnesses.scope import Scopes
from function.report.witnesses.statements import Statements
from function.tuples import NamedTuple


class Draft(NamedTuple):
    yaml: str | None
    graphml: str | None
    flaws: tuple[int, ...]  # how many of each kind, the gravest first
    wanting: tuple[Location, ...] = ()  # the components for which another argument might do better


def draft(outcome: Outcome, system: System, proof: Proof, deadline: float) -> Draft:
    """`system` is unfolded as the proof says. After `deadline` the solver is not asked."""
    source = Source(outcome.text)
    if isinstance(proof, NonTermination):
        return _of_run(outcome, system, proof, Statements(source))
    return _of_argument(outcome, system, proof, source, deadline)


def _of_run(
    outcome: Outcome, system: System, proof: NonTermination, statements: Statements
) -> Draft:
    scopes = Scopes(system, statements)
    route = itinerary(system, proof, statements, scopes)
    return Draft(
        violation_sequence(outcome, route, statements),
        graphml_witness(outcome, route, statements.source, scopes),
        (not route.is_in_range, route.is_open),
    )


def _of_argument(
    outcome: Outcome, system: System, proof: Termination, source: Source, deadline: float
) -> Draft:
    found = claims(system, proof, source, outcome.semantics.data_model, deadline)
    blocks = {block for gap in found.gaps for block in gap.blocks}
    wanting = tuple(
        component.name
        for component in system.components
        if any(system.points[at].block in blocks for at in component.locations)
    )
    return Draft(invariant_set(outcome, found), None, (len(found.gaps),), wanting)
