"""Holding an outcome against what its proofs take for granted."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice

from function.audit import overflow
from function.audit.loops import statements_of
from function.ir.program import Assume, Position
from function.ir.system import System
from function.proof.certificate import NonTermination, Termination
from function.report import assumptions
from function.report.outcome import Outcome
from function.solver.budget import Deadline

_FOLLOWED = 20_000  # happenings of an infinite run
_VISITS = 40  # ... or visits of its recurrent set
_OVERFLOW_SECONDS = 0.5


def vacuity_of(system: System, proof: Termination, deadline: float) -> str | None:
    """Why a checked proof says nothing of the defined runs, if that is so."""
    if not _has_cuts(system):
        return None
    from function.audit.vacuity import audit

    vacuity = audit(system, proof, Deadline(deadline)).vacuity
    return vacuity and assumptions.vacuous(vacuity)


def audited(outcome: Outcome, deadline: Deadline) -> Outcome:
    """A vacuous TRUE becomes UNKNOWN, and a vacuous precondition is dropped."""
    system, proof = outcome.folded, outcome.proof
    assert system is not None
    if outcome.verdict == "true":
        assert isinstance(proof, Termination)
        outcome = _audited_proof(outcome, system, proof, deadline)
    elif outcome.conditional is not None:
        outcome = _audited_precondition(outcome, system, outcome.conditional, deadline)
    soon = min(deadline, Deadline.after(_OVERFLOW_SECONDS))
    if position := _overflow(outcome, system, soon):
        return _assuming(outcome, assumptions.mathematical_integers(position))
    return outcome


def _has_cuts(system: System) -> bool:
    return any(isinstance(s, Assume) and s.undefined for s in statements_of(system.program))


def _assuming(outcome: Outcome, sentence: str) -> Outcome:
    return outcome._replace(assumed=(*outcome.assumed, sentence))


def _audited_proof(
    outcome: Outcome, system: System, proof: Termination, deadline: Deadline
) -> Outcome:
    if not _has_cuts(system):
        return outcome
    from function.audit.vacuity import audit

    reliances, vacuity, finished = audit(system, proof, deadline)
    outcome = outcome._replace(reliances=reliances)
    if vacuity is not None:
        reason = assumptions.vacuous(vacuity)
        return outcome._replace(verdict="unknown", reason=reason, proof=None, engines={})
    return outcome if finished else _assuming(outcome, assumptions.UNAUDITED)


def _audited_precondition(
    outcome: Outcome, system: System, proof: Termination, deadline: Deadline
) -> Outcome:
    from function.report.precondition import as_c

    if _has_cuts(system):
        from function.audit.vacuity import audit

        reliances, vacuity, finished = audit(system, proof, deadline)
        if vacuity is not None or not finished:
            return outcome._replace(conditional=None)
        outcome = outcome._replace(reliances=reliances)
    shown = as_c(system, proof.precondition, outcome.semantics.data_model)
    return outcome._replace(precondition=shown, conditional=shown and proof)


def _overflow(outcome: Outcome, folded: System, deadline: Deadline) -> Position | None:
    system, proof = outcome.system, outcome.proof
    if system is not None and isinstance(proof, NonTermination):
        seen = _overflow_on_the_way(system, proof)
        if position := seen or overflow.overflow_in_recurrent_set(system, proof, deadline):
            return position
    claim = proof if outcome.verdict == "true" else outcome.conditional
    if isinstance(claim, Termination):
        return overflow.overflow_in_proof(folded, claim, deadline)
    return None


def _overflow_on_the_way(system: System, proof: NonTermination) -> Position | None:
    """The first overflow in the stem and the first rounds of the infinite run."""
    from function.report.run import Input, Run, Visit

    operations = overflow.deciding_operations(system.program)
    if not operations:
        return None
    visits = 0
    run = Run(replace(system, program=overflow.with_alarms(system.program, operations)), proof)
    for event in islice(run, _FOLLOWED):
        if isinstance(event, Visit):
            visits += event.recurrent
            if visits > _VISITS:
                break
        elif isinstance(event, Input) and event.havoc.target is overflow.ALARM and event.value:
            return event.havoc.position
    return None
