"""What a proof of termination lets a witness claim of each loop in the source.

A transition invariant relates a visit of a loop to every earlier one in the run. A claim that the
proof does not imply for all such pairs is left out.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from function.ir.build import ite
from function.ir.expr import FALSE, TRUE, Expr, const
from function.ir.program import Event, Mark, Position
from function.ir.rewrite import substitute_all
from function.ir.system import Location, Role, System
from function.proof.certificate import Argument, Piece, Ranking, Termination, earlier
from function.proof.termination import falls
from function.report.phrases import place
from function.report.source import Source
from function.report.witnesses.scope import Scopes


class Claim(NamedTuple):
    kind: str  # the `type` of an invariant in the format
    position: Position
    function: str
    text: str


class _GapError(Exception):
    """Why a loop has no transition invariant."""


def claims(
    system: System, proof: Termination, source: Source, scopes: Scopes
) -> tuple[list[Claim], list[str]]:
    """The claims, and each loop that has no transition invariant, with the cause."""
    arguments = {at: proof.arguments[c.name] for c in system.components for at in c.locations}
    copies = _copies(system)
    found, gaps = [], []
    for location, (role, head, function, *_) in system.points.items():
        if role is Role.JOIN or (role is not Role.LOOP and location not in arguments):
            continue
        try:
            kind, position = _anchor(system, location, source)
            if copies[head] > 1:
                raise _GapError("its function is called in several places")
            invariant = scopes.weakened(proof.invariants.get(location, TRUE), function, position)
            if invariant is not TRUE and (text := scopes.exactly(invariant, function, position)):
                found.append(Claim(f"{kind}_invariant", position, function, text))
            relation = _relation(system, location, arguments.get(location))
            if (text := scopes.exactly(relation, function, position)) is None:
                raise _GapError("its argument is no C expression over the integers in scope")
            found.append(Claim(f"{kind}_transition_invariant", position, function, text))
        except _GapError as gap:
            gaps.append(f"{place(system, location)}: {gap}")
    return found, list(dict.fromkeys(gaps))


def _copies(system: System) -> Counter[Position]:
    """How often each loop or label stands in the program, once calls are inlined."""
    blocks = (block for p in system.program.procedures.values() for block in p.blocks.values())
    marks = (s for block in blocks for s in block.statements if isinstance(s, Mark))
    return Counter(mark.position for mark in marks if mark.event in (Event.LOOP, Event.LABEL))


def _anchor(system: System, location: Location, source: Source) -> tuple[str, Position]:
    """The place in the source that runs pass exactly when they pass `location`."""
    point = system.points[location]
    if point.role is not Role.LOOP:
        raise _GapError("the format has no claim on recursion")
    blocks = (p.blocks for p in system.program.procedures.values() if point.block in p.blocks)
    first = next(iter(next(blocks)[point.block or 0].statements), None)
    if isinstance(first, Mark) and first.event in (Event.LOOP, Event.LABEL):
        if source.word(point.position) in ("while", "for"):
            return "loop", point.position
        statement = source.first_statement(point.position)
        if statement and source.word(point.position) in ("do", first.label):
            return "location", statement
    raise _GapError("no statement of the file starts exactly at its head")


def _relation(system: System, location: Location, argument: Argument | None) -> Expr:
    point = system.points[location]
    if point.block not in system.program.procedures[system.program.entry].blocks:
        raise _GapError("its rank starts afresh in each call")
    if argument is None:
        return FALSE  # it is on no cycle
    if not isinstance(argument, Ranking):
        if location != next(iter(argument.ranks), None):
            raise _GapError("its ranks start afresh in each round of an outer loop")
        return argument.relations.get((location, location), FALSE)
    if argument.stride > 1:
        raise _GapError(f"its proof speaks of {argument.stride} rounds at a time")
    rank = _as_terms(argument.pieces.get(location, ()))
    return falls(substitute_all(rank, {v: earlier(v) for v in point.variables}), rank)


def _as_terms(pieces: Sequence[Piece]) -> list[Expr]:
    """Each entry of the rank as one conditional expression."""
    width = max((len(piece.rank) for piece in pieces), default=0)
    terms = []
    for index in range(-width, 0):
        *entries, term = [p.rank[index] if -index <= len(p.rank) else const(0) for p in pieces]
        for piece, entry in reversed(list(zip(pieces, entries, strict=False))):
            term = ite(piece.condition, entry, term)
        terms.append(term)
    return terms
