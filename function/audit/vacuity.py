"""Vacuity detection: whether a proof of termination holds only because runs are cut.

The checker has shown that no defined run is endless. That says nothing where no run is defined.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from function.audit.cuts import blame
from function.audit.evidence import Evidence
from function.audit.exits import never_ends, never_left
from function.audit.loops import Loop
from function.audit.queries import Queries, SpentError
from function.audit.reliance import Reliance, Waivers
from function.ir.program import Undefined
from function.ir.system import Point, System
from function.proof.certificate import Termination
from function.solver.budget import Deadline, OutOfTimeError
from function.tuples import NamedTuple

_THOROUGH = 400, 1.0  # queries and work, to show that there is no exit
_CURSORY = 60, 0.1  # ... where no cut has been met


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
    waivers = Waivers(system, proof, deadline)
    reliances: list[Reliance] = []
    try:
        if waivers.cuts:
            with suppress(SpentError):
                reliances.extend(waivers.reliances())
            inquiry = _Inquiry(system, proof, waivers, reliances, deadline)
            return Audit(tuple(reliances), inquiry.vacuity())
    except OutOfTimeError:
        return Audit(tuple(reliances), finished=False)
    return Audit()


class _Inquiry:
    """Tests come first, then proofs that there is no exit, and last the costly search for one."""

    def __init__(
        self,
        system: System,
        proof: Termination,
        waivers: Waivers,
        reliances: Sequence[Reliance],
        deadline: Deadline,
    ) -> None:
        suspects = {cut for reliance in reliances for cut in reliance.cuts}
        loops = [reliance.loop for reliance in reliances]
        self._seen = Evidence(system, proof.precondition, loops, suspects, deadline)
        self._program = system.program
        self._invariants = {**proof.invariants, system.start: proof.precondition}
        self._waivers = waivers
        self._reliances = reliances
        self._deadline = deadline

    def vacuity(self) -> Vacuity | None:
        seen = self._seen
        seen.test()
        closed = [r for r in self._unleft() if self._is_closed(r.loop)]
        if found := self._met(closed):
            return found
        endless = not seen.ended and self._is_closed(None)
        if endless and not closed and (cut := self._commonest()):
            return Vacuity(None, cut, True)
        try:
            seen.search()
        except OutOfTimeError:
            if not closed and not endless:
                raise
        if seen.exhaustive:  # a loop that no run enters, with or without cuts, needs no exit
            found = self._met(self._unleft())
        else:
            found = next((Vacuity(r.loop.point, r.cuts[0], True) for r in closed), None)
        return found or self._never_seen_to_leave() or self._never_ending(endless)

    def _unleft(self) -> list[Reliance]:
        return [r for r in self._reliances if r.loop.location not in self._seen.left]

    def _is_closed(self, loop: Loop | None) -> bool:
        """Whether it is certain that no defined run leaves `loop`, or for None, ends."""
        is_suspect = loop is not None or self._seen.stopped
        queries = Queries(self._deadline, *(_THOROUGH if is_suspect else _CURSORY))
        with suppress(SpentError):
            if loop is None:
                return never_ends(self._program, self._invariants, queries)
            return never_left(self._program, loop, self._invariants, queries)
        return False

    def _met(self, closed: Sequence[Reliance]) -> Vacuity | None:
        met = ((r.loop, cut) for r in closed for cut in r.cuts if cut in self._seen.violated)
        return next((Vacuity(loop.point, cut, True) for loop, cut in met), None)

    def _commonest(self) -> Undefined | None:
        return next((cut for cut, _ in self._seen.stopped.most_common(1)), None)

    def _never_seen_to_leave(self) -> Vacuity | None:
        met = ((r.loop, cut) for r in self._unleft() for cut in r.cuts if self._seen.stopped[cut])
        return next((Vacuity(loop.point, cut, False) for loop, cut in met), None)

    def _never_ending(self, endless: bool) -> Vacuity | None:
        seen, cut = self._seen, self._commonest()
        if seen.ended:
            return None
        if endless and not seen.exhaustive and cut is None:
            with suppress(SpentError):
                cut = _ending_cut(self._waivers)
        return Vacuity(None, cut, True) if cut and (endless or seen.exhaustive) else None


def _ending_cut(waivers: Waivers) -> Undefined | None:
    """A cut without which some run might end. None if the program's assumptions end them all."""

    def suffice(kept: frozenset[Undefined]) -> bool:
        waived = waivers.keeping(kept)
        return never_ends(waived.program, waived.invariants, waivers.queries)

    return None if suffice(frozenset()) else blame(waivers.cuts, suffice)[-1]
