"""Checking a stored certificate against its program. Engines are loaded only to migrate one."""

from __future__ import annotations

from typing import Any

from function import files
from function.driver.audit import vacuity_of
from function.driver.subject import Subject
from function.driver.translation import translate
from function.errors import UnsupportedError
from function.ir.cutpoints import build_system
from function.ir.expr import TRUE
from function.ir.system import System
from function.ir.temporal import is_refutable
from function.options import Limits, Semantics
from function.proof.certificate import NonTermination, Proof
from function.proof.checker import check, subject
from function.proof.document import (
    Certificate,
    bind,
    certify,
    dumps,
    is_current,
    loads,
    read_semantics,
)
from function.proof.obligations import RefusalError
from function.report.precondition import condition_text
from function.tuples import NamedTuple


class Verification(NamedTuple):
    valid: bool
    text: str  # the claim that was checked, or why the certificate is not valid
    migration: str | None = None  # what had to be done, if the proof did not fit as it stood
    certificate: str | None = None  # the proof that passed, in the current format


def verify(
    target: Subject, certificate_path: str, deadline: float, memory: int = Limits().memory
) -> Verification:
    certificate = loads(files.read_text(certificate_path), certificate_path)
    sha256, semantics, *_, question = certificate
    asked = None
    try:
        _require_same_question(target, certificate)
        if question is None:
            system = translate(files.decode(target.data, target.path), target.path, semantics)
        else:
            from function.driver.questions import asked_program

            program, asked = asked_program(question, target.path, certificate.proof)
            system = build_system(program)
        proof, migration = _checked_proof(system, certificate, deadline, memory)
        if semantics.liveness and isinstance(proof, NonTermination):
            _require_refutable(system)
    except (RefusalError, UnsupportedError) as refusal:
        return Verification(False, str(refusal))
    current = certify(sha256, semantics, subject(system, proof), proof)._replace(question=question)
    claim = _claim(system, proof, semantics, deadline, asked)
    claim += _settings(semantics) if question is None else _asked_settings(question)
    return Verification(True, claim, migration, dumps(current))


def _require_same_question(target: Subject, certificate: Certificate) -> None:
    if certificate.sha256 != target.sha256():
        raise RefusalError(f"the certificate is for another file than {target.path}")
    for name, value in target.settings.items():
        if getattr(certificate.semantics, name) != value:
            raise RefusalError(f"the task has {name} {value}, and the certificate another")
    if certificate.semantics.modular and isinstance(certificate.proof, NonTermination):
        raise RefusalError("an infinite run of the modular abstraction need not be a real one")


def _require_refutable(system: System) -> None:
    if not is_refutable(system.program):
        raise RefusalError("the run may meet the goal inside a call")


def _checked_proof(
    system: System, certificate: Certificate, deadline: float, memory: int
) -> tuple[Proof, str | None]:
    try:
        unfolded = subject(system, certificate.proof)
    except RefusalError:  # too deep: `check` refuses this proof, but there may be another
        unfolded = system
    if is_current(certificate, unfolded):
        proof = bind(certificate, unfolded)
        check(system, proof, deadline)
        return proof, None
    from function.driver.migration.migrate import migrate
    from function.solver.budget import Deadline

    return migrate(system, unfolded, certificate, Limits(memory=memory), Deadline(deadline))


def _claim(
    system: System, proof: Proof, semantics: Semantics, deadline: float, asked: str | None
) -> str:
    if isinstance(proof, NonTermination):
        lacks = "lacks the property" if semantics.liveness else "does not end"
        return asked or f"some run {lacks}"
    claim = asked or ("the property holds in every run" if semantics.liveness else "every run ends")
    if vacuity := vacuity_of(system, proof, deadline):
        claim = f"no defined run refutes the claim, but that is vacuous, since {vacuity}"
    if proof.precondition is TRUE:
        return claim
    return f"if {condition_text(system, proof.precondition, semantics.data_model)}, then {claim}"


def _settings(semantics: Semantics) -> str:
    """A certificate brings its own semantics, so the user is told where they are unusual."""
    defaults = Semantics._field_defaults
    unusual = [f"{k}={v!r}" for k, v in semantics._asdict().items() if v != defaults[k]]
    return f" (with {', '.join(unusual)})" if unusual else ""


def _asked_settings(question: dict[str, Any]) -> str:
    flags = read_semantics(question["files"][0]["flags"])
    return _settings(flags._replace(signed_overflow="wrap") if question.get("wraps") else flags)
