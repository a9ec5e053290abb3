"""The files that a run can write."""

from __future__ import annotations

import importlib
from collections.abc import Iterable

from function.proof.document import certify, dumps
from function.report.outcome import Outcome

# For each kind, the module and function that make its text, or None if the outcome has none.
_RENDERERS = {
    "certificate": ("outputs", "certificate_text"),
    "GraphML witness": ("outputs", "witness_text"),
    "witness": ("outputs", "witness_text"),
    "harness": ("harnesses.harness", "harness"),
    "html": ("page", "html_page"),
    "dot": ("dot", "dot_graphs"),
}
_OF_TERMINATION = ("GraphML witness", "witness", "harness")


def certificate_text(outcome: Outcome) -> str | None:
    proof = outcome.conditional if outcome.verdict == "unknown" else outcome.proof
    if proof is None or outcome.system is None:
        return None
    return dumps(certify(outcome.sha256, outcome.semantics, outcome.system, proof))


def witness_text(outcome: Outcome) -> str | None:
    return (
        None if outcome.verdict == "unknown" else dict(outcome.witnesses).get(outcome.destination)
    )


def render(
    outcome: Outcome, outputs: Iterable[tuple[str, str]]
) -> tuple[dict[str, str], list[str]]:
    """The text for each path, and a note on each path for which there is none."""
    texts, notes = {}, []
    for kind, path in outputs:
        if kind == "witness" and path.endswith(".graphml"):
            kind = "GraphML witness"
        module, function = _RENDERERS[kind]
        renderer = getattr(importlib.import_module(f"function.report.{module}"), function)
        is_apt = not outcome.semantics.liveness or kind not in _OF_TERMINATION
        text = renderer(outcome._replace(destination=path)) if is_apt else None
        if text is None:
            notes.append(f"{path} was not written: this result has no {kind}.")
        else:
            texts[path] = text
    return texts, notes
