"""Testing the invariants of a witness of termination on seeded runs of the program."""

from __future__ import annotations

import random
from collections.abc import Sequence

from benchmarks.witnesses.expressions import State, WitnessError, holds
from benchmarks.witnesses.formats import Expected
from benchmarks.witnesses.paths import Path
from function.ir.build import not_
from function.ir.program import Event, Havoc, Mark, Position, Program
from function.report.source import Source

_RUNS = 24
_MAX_EVENTS = 400
_MAX_VISITS = 10  # of one place in a run; each is held against all earlier ones


def replay_invariants(program: Program, source: Source, claims: Sequence[Expected]) -> int:
    """How many times a transition invariant was seen to hold between two visits."""
    return sum(_run(program, source, claims, seed) for seed in range(_RUNS if claims else 0))


def _run(program: Program, source: Source, claims: Sequence[Expected], seed: int) -> int:
    chance = random.Random(seed)

    def pick(havoc: Havoc) -> int:
        size = chance.choice((1, 4, 12, 150))
        value = chance.randint(-size // 2, size)
        return min(max(value, havoc.fits.low), havoc.fits.high) if havoc.fits else value

    path = Path(program, pick)
    visits: dict[Position, list[State]] = {}
    pairs = 0
    for _ in range(_MAX_EVENTS):
        if path.outgrown or not (successors := path.advance()):
            break
        path, event = chance.choice(successors)
        if isinstance(event, Mark) and event.event in (Event.LOOP, Event.LABEL):
            at_keyword = source.word(event.position) in ("while", "for")
            here = event.position if at_keyword else source.first_statement(event.position)
            earlier = visits.setdefault(event.position, [])
            if len(earlier) < _MAX_VISITS:
                for claim in claims:
                    is_here = here and (claim.line, claim.column) == here[:2]
                    if is_here and claim.kind.startswith("loop") == at_keyword:
                        pairs += _check(path, claim, source.viewpoint(here), earlier)
                earlier.append(dict(path.state))
    return pairs


def _check(path: Path, claim: Expected, position: Position, earlier: Sequence[State]) -> int:
    relates = "transition" in claim.kind
    for before in earlier if relates else [{}]:
        if path.allows(not_(holds(claim.text, path.program, position, path.state, before))):
            raise WitnessError(f"the {claim.kind} at line {claim.line} fails")
    if relates and path.allows(holds(claim.text, path.program, position, path.state, path.state)):
        raise WitnessError(f"the {claim.kind} at line {claim.line} lets a state repeat")
    return len(earlier) if relates else 0
