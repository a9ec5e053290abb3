"""Certificate files: a proof, bound to its source by hash and to the semantics that it assumes."""

from __future__ import annotations

import json
from typing import Any, NamedTuple

from function.errors import InputError
from function.options import Semantics, validate_semantics
from function.proof.certificate import Proof
from function.proof.codec import decode, encode, field
from function.proof.terms import MalformedError
from function.version import VERSION

FORMAT = "function-prover-certificate"
FORMAT_VERSION = 1


class Certificate(NamedTuple):
    sha256: str  # of the source file's bytes
    semantics: Semantics
    proof: Proof


def dumps(certificate: Certificate) -> str:
    document = {
        "format": FORMAT,
        "version": FORMAT_VERSION,
        "producer": f"function-prover {VERSION}",
        "sha256": certificate.sha256,
        "semantics": certificate.semantics._asdict(),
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
        if (version := field(document, "version", int)) != FORMAT_VERSION:
            raise InputError(f"has format version {version}, which this release cannot read", path)
        semantics = _semantics(field(document, "semantics", dict))
        proof = decode(field(document, "proof", dict))
        return Certificate(field(document, "sha256", str), semantics, proof)
    except MalformedError as error:
        raise InputError(f"is not a certificate: {error}", path) from None


def _semantics(record: dict[str, Any]) -> Semantics:
    """A missing setting has its default, so that settings can be added later."""
    if unknown := [name for name in record if name not in Semantics._fields]:
        raise MalformedError(f"{unknown[0]!r} is not a setting")
    try:
        return validate_semantics(Semantics(**record))
    except InputError as error:
        raise MalformedError(error.cause) from None
