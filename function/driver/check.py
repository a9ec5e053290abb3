"""Checking a stored certificate against its program. No engine is loaded."""

from __future__ import annotations

from function import files
from function.driver.subject import Subject
from function.driver.translation import translate
from function.errors import UnsupportedError
from function.ir.expr import TRUE
from function.options import Semantics
from function.proof.certificate import NonTermination
from function.proof.checker import check
from function.proof.document import Certificate, loads
from function.proof.obligations import RefusalError
from function.report.phrases import Wording


def verify(target: Subject, certificate_path: str, deadline: float) -> tuple[bool, str]:
    """Whether the certificate is valid, and what it proves or why it is not."""
    certificate = loads(files.read_text(certificate_path), certificate_path)
    try:
        return True, _claim(target, certificate, deadline) + _settings(certificate.semantics)
    except (RefusalError, UnsupportedError) as refusal:
        return False, str(refusal)


def _claim(target: Subject, certificate: Certificate, deadline: float) -> str:
    sha256, semantics, proof = certificate
    if sha256 != target.sha256():
        raise RefusalError(f"the certificate is for another file than {target.path}")
    for name, value in target.settings.items():
        if getattr(semantics, name) != value:
            raise RefusalError(f"the task has {name} {value}, and the certificate another")
    if semantics.liveness and isinstance(proof, NonTermination):
        raise RefusalError("an infinite run does not refute a liveness property")
    system = translate(files.decode(target.data, target.path), target.path, semantics)
    check(system, proof, deadline)
    if isinstance(proof, NonTermination):
        return "some run does not end"
    claim = "the property holds in every run" if semantics.liveness else "every run ends"
    if proof.precondition is TRUE:
        return claim
    return f"if {Wording(system, system.start, limit=None)(proof.precondition)}, then {claim}"


def _settings(semantics: Semantics) -> str:
    """A certificate brings its own semantics, so the user is told where they are unusual."""
    defaults = Semantics._field_defaults
    unusual = [f"{k}={v!r}" for k, v in semantics._asdict().items() if v != defaults[k]]
    return f" (with {', '.join(unusual)})" if unusual else ""
