"""Vacuity detection: whether a proof of termination holds only because runs are cut.

The checker has shown that no defined run is endless. That says nothing where no run is defined.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from function.audit.cuts import blame
from function.audit.evidence import Evidence
from function.audit.exits import never_ends, never_left
from function.audit.queries import Queries, SpentError
from function.audit.reliance import Reliance, Waivers
from function.ir.program import Undefined
from function.ir.system import Point, System
from function.proof.certificate import Termination
from function.solver.budget import Deadline, OutOfTimeError

_REFUTATION_QUERIES = 100
_MANY_PATHS = 12


class Vacuity(NamedTuple):
    loop: Point | None  # what only undefined behaviour leaves; None: every run meets it
    cut: Undefined
    certain: bool  # otherwise it holds of the runs that were tried


class Audit(NamedTuple):
    reliances: tuple[Reliance, ...] = ()
    vacuity: Vacuity | None = None
    finished: bool = True  # otherwise the time limit came first


def audit(system: System, proof: Termination, deadline: Deadline) -> Audit:
    """What a checked `proof` owes to the cuts of its program."""
    waivers = Waivers(system.program, proof, deadline)
    reliances: list[Reliance] = []
    try:
        if waivers.cuts:
            with suppress(SpentError):
                reliances.extend(waivers.reliances())
            return Audit(tuple(reliances), _vacuity(system, proof, waivers, reliances, deadline))
    except OutOfTimeError:
        return Audit(tuple(reliances), finished=False)
    return Audit()


def _vacuity(
    system: System,
    proof: Termination,
    waivers: Waivers,
    reliances: Sequence[Reliance],
    deadline: Deadline,
) -> Vacuity | None:
    suspects = {cut for reliance in reliances for cut in reliance.cuts}
    loops = [reliance.loop for reliance in reliances]
    seen = Evidence(system, proof.precondition, loops, suspects, deadline)
    seen.gather()
    invariants = {**proof.invariants, system.start: proof.precondition}
    for loop, cuts, _ in reliances:
        if loop.location in seen.left:
            continue
        met = [cut for cut in cuts if cut in seen.violated]
        if seen.exhaustive:
            if met:
                return Vacuity(loop.point, met[0], True)
            continue
        with suppress(SpentError):
            if never_left(system.program, loop, invariants, Queries(deadline, _REFUTATION_QUERIES)):
                return Vacuity(loop.point, (met or cuts)[0], True)
        if stoppers := [cut for cut in cuts if seen.stopped[cut]]:
            return Vacuity(loop.point, stoppers[0], False)
    if seen.ended:
        return None
    commonest = max(seen.stopped, key=seen.stopped.__getitem__, default=None)
    if seen.exhaustive:
        return commonest and Vacuity(None, commonest, True)
    with suppress(SpentError):
        if never_ends(system.program, invariants, Queries(deadline, _REFUTATION_QUERIES)):
            cut = commonest or _ending_cut(waivers)
            return cut and Vacuity(None, cut, True)
    if commonest and not seen.unfinished and seen.stopped[commonest] >= _MANY_PATHS:
        return Vacuity(None, commonest, False)
    return None


def _ending_cut(waivers: Waivers) -> Undefined | None:
    """A cut without which some run might end. None if the program's assumptions end them all."""

    def suffice(kept: frozenset[Undefined]) -> bool:
        waived = waivers.keeping(kept)
        return never_ends(waived.program, waived.invariants, waivers.queries)

    return None if suffice(frozenset()) else blame(waivers.cuts, suffice)[-1]
