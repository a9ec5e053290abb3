"""What `function.prove` returns."""

from __future__ import annotations

from typing import NamedTuple


class Attempt(NamedTuple):
    """One configuration of the portfolio that was run."""

    name: str
    seconds: float
    ending: str  # "finished", "timeout", "memory", "crash", or "overtaken" by another stage
    rejected: tuple[str, ...] = ()  # why the checker refuted its claims: each is an engine bug
    detail: str = ""


class Result(NamedTuple):
    """A verdict with its grounds. `--json` prints these fields, all but `certificate`."""

    verdict: str  # "true", "false" or "unknown"
    checked: bool  # whether a certificate passed the checker: always, but for "unknown"
    engine: str | None  # the engines behind the proof, joined by "+"
    backend: str | None  # "apron" or "ppl", if a numerical back end was used
    reason: str
    precondition: str | None  # a certified C expression under which every run ends
    assumptions: tuple[str, ...]
    explanation: str  # the text that the command prints above the verdict
    rejected: int  # claims of engines that the checker refuted
    crashes: int  # engines that crashed
    seconds: float
    attempts: tuple[Attempt, ...]
    phases: dict[str, float]  # seconds for each phase of the analysis
    certificate: str | None  # as JSON text; for "unknown", that of the precondition


def unknown(reason: str, seconds: float) -> Result:
    """The result of a run that ended before there was anything to report."""
    return Result(
        "unknown", False, None, None, reason, None, (), reason, 0, 0, seconds, (), {}, None
    )
