"""Holding an outcome against what its proofs take for granted."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

from function.audit import overflow
from function.audit.loops import statements_of
from function.ir.program import Assume, Position
from function.ir.system import System
from function.proof.certificate import NonTermination, Termination
from function.proof.nontermination import outgrowing_inputs
from function.proof.obligations import Prover
from function.report import assumptions
from function.report.outcome import Outcome
from function.solver.budget import Deadline

if TYPE_CHECKING:
    from function.audit.vacuity import Audit

_FOLLOWED = 20_000  # happenings of an infinite run
_VISITS = 40  # ... or visits of its recurrent set
_INPUT_SECONDS = 0.5


def vacuity_of(system: System, proof: Termination, deadline: float) -> str | None:
    """Why a checked proof says nothing of the defined runs, if that is so."""
    found = _audit(system, proof, Deadline(deadline))
    return assumptions.vacuous(found.vacuity) if found and found.vacuity else None


def audited(outcome: Outcome, deadline: Deadline) -> Outcome:
    """A vacuous TRUE becomes UNKNOWN, and a vacuous precondition is dropped."""
    system, proof = outcome.folded, outcome.proof
    assert system is not None
    if outcome.verdict == "true":
        assert isinstance(proof, Termination)
        return _audited_proof(outcome, system, proof, deadline)
    if outcome.system is not None and isinstance(proof, NonTermination):
        outcome = _assuming(outcome, *_needs_of_run(outcome.system, proof, deadline))
    if outcome.conditional is not None:
        return _audited_precondition(outcome, system, outcome.conditional, deadline)
    return outcome


def _audit(system: System, proof: Termination, deadline: Deadline) -> Audit | None:
    """None for a program without cuts, which does not even load the audit."""
    if not any(isinstance(s, Assume) and s.undefined for s in statements_of(system.program)):
        return None
    from function.audit.vacuity import audit

    return audit(system, proof, deadline)


def _assuming(outcome: Outcome, *sentences: str) -> Outcome:
    return outcome._replace(assumed=tuple(dict.fromkeys((*outcome.assumed, *sentences))))


def _audited_proof(
    outcome: Outcome, system: System, proof: Termination, deadline: Deadline
) -> Outcome:
    if found := _audit(system, proof, deadline):
        if found.vacuity is not None:
            reason = assumptions.vacuous(found.vacuity)
            return outcome._replace(verdict="unknown", reason=reason, proof=None, engines={})
        outcome = outcome._replace(reliances=found.reliances)
        if not found.finished:
            outcome = _assuming(outcome, assumptions.UNAUDITED)
    if position := overflow.overflow_in_proof(system, proof, deadline):
        return _assuming(outcome, assumptions.mathematical_integers(position))
    return outcome


def _audited_precondition(
    outcome: Outcome, system: System, proof: Termination, deadline: Deadline
) -> Outcome:
    from function.report.precondition import as_c

    shown = as_c(system, proof.precondition, outcome.semantics.data_model)
    found = shown and _audit(system, proof, deadline)
    if shown is None or (found and found.vacuity):
        return outcome._replace(conditional=None)
    if found and not found.finished:
        outcome = _assuming(outcome, assumptions.UNAUDITED)
    outcome = outcome._replace(precondition=shown, reliances=found.reliances if found else ())
    if position := overflow.overflow_in_proof(system, proof, deadline):
        return _assuming(outcome, assumptions.mathematical_integers(position, conditional=True))
    return outcome


def _needs_of_run(system: System, proof: NonTermination, deadline: Deadline) -> Iterator[str]:
    """Where an infinite run may need values beyond their types."""
    soon = min(deadline, Deadline.after(_INPUT_SECONDS))
    for choice in outgrowing_inputs(system, proof, Prover(soon.at)):
        yield assumptions.outgrowing_input(choice.havoc)
    seen = _overflow_on_the_way(system, proof)
    if position := seen or overflow.overflow_in_recurrent_set(system, proof, deadline):
        yield assumptions.mathematical_integers(position)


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
