"""Certificate files: a proof, bound to its source by hash and to the semantics that it assumes."""

from __future__ import annotations

import json
from typing import Any

from function.errors import InputError
from function.ir.system import System
from function.options import Semantics, validate_semantics
from function.proof.certificate import Proof
from function.proof.codec import decode, encode, field
from function.proof.fingerprint import fingerprint
from function.proof.labels import labels_of
from function.proof.terms import MalformedError
from function.tuples import NamedTuple
from function.version import VERSION

FORMAT = "function-prover-certificate"
FORMAT_VERSION = 2
WITH_QUESTION = 3  # the version of one from a scan, which claims less than that every run ends


class Certificate(NamedTuple):
    sha256: str  # of the source file's bytes
    semantics: Semantics
    proof: Proof  # in the file's names; see `bind`
    fingerprint: str | None  # of the system that `proof` speaks of; format 1 has none
    question: dict[str, Any] | None = None  # which loop of which code base it is about


def certify(sha256: str, semantics: Semantics, system: System, proof: Proof) -> Certificate:
    """`system` is unfolded as the proof says."""
    labels = labels_of(system)
    return Certificate(sha256, semantics, labels.apply(proof), fingerprint(system, labels))


def bind(certificate: Certificate, system: System) -> Proof:
    """The proof as it stands, in the names of `system`. Format 1 uses those names itself."""
    if certificate.fingerprint is None:
        return certificate.proof
    return labels_of(system).inverse().apply(certificate.proof)


def is_current(certificate: Certificate, system: System) -> bool:
    """Whether the certificate is known to have been made for this very system."""
    made_for = certificate.fingerprint
    return made_for is not None and made_for == fingerprint(system, labels_of(system))


def dumps(certificate: Certificate) -> str:
    document = {
        "format": FORMAT,
        "version": FORMAT_VERSION if certificate.question is None else WITH_QUESTION,
        "producer": f"function-prover {VERSION}",
        "sha256": certificate.sha256,
        "semantics": certificate.semantics._asdict(),
        **({} if certificate.question is None else {"question": certificate.question}),
        "fingerprint": certificate.fingerprint,
        "proof": encode(certificate.proof),
    }
    lines = [f" {json.dumps(name)}: {json.dumps(value)}" for name, value in document.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def loads(text: str, path: str) -> Certificate:
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"is not JSON: {error.msg.lower()}", path, error.lineno) from None
    except (ValueError, RecursionError):
        raise InputError("has a number or a nesting beyond all limits", path) from None
    try:
        if field(document, "format", str) != FORMAT:
            raise MalformedError(f"its format is not {FORMAT!r}")
        if (version := field(document, "version", int)) not in (1, FORMAT_VERSION, WITH_QUESTION):
            raise InputError(f"has format version {version}, which this release cannot read", path)
        semantics = read_semantics(field(document, "semantics", dict))
        proof = decode(field(document, "proof", dict))
        made_for = field(document, "fingerprint", str) if version > 1 else None
        question = field(document, "question", dict) if version == WITH_QUESTION else None
        return Certificate(field(document, "sha256", str), semantics, proof, made_for, question)
    except MalformedError as error:
        raise InputError(f"is not a certificate: {error}", path) from None


def read_semantics(record: dict[str, Any]) -> Semantics:
    """A missing setting has its default, so that settings can be added later."""
    if unknown := [name for name in record if name not in Semantics._fields]:
        raise MalformedError(f"{unknown[0]!r} is not a setting")
    try:
        return validate_semantics(Semantics(**record))
    except InputError as error:
        raise MalformedError(error.cause) from None
