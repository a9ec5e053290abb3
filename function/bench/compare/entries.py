"""What every reader of results produces."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from function.errors import InputError

VERDICTS = ("true", "false")

# Spreadsheets translate `true` and `false` into their user's language.
_WORDS = {
    "true": r"true|yes|true\(termination\)|terminating|wahr|vrai|verdadero|vero",
    "false": r"false|no|false\(termination\)|non-?terminating|falsch|faux|falso",
    "timeout": r"(time[ -]?out|timed out|t/o)\b.*",
    "unknown": r"unknown\b.*|maybe|starexec-unknown|done|\?|-+|–|n/a",
    "error": r"(error|crash|refused|memory|memout|out of \w*\s?memory|killed|exception)\b.*",
}
# SV-COMP wraps the status of a run whose witness was no use; our own CSV appends a word.
_UNCONFIRMED = re.compile(
    r"(?:witness[ \w-]*|result invalid) \((?P<wrapped>.*)\)|(?P<marked>.*) \(unconfirmed\)"
)


class Entry(NamedTuple):
    """One tool on one task."""

    tool: str
    task: str
    result: str  # "true", "false", "unknown", "timeout" or "error"
    wall: float | None
    cpu: float | None
    expected: str | None = None
    line: int | None = None
    unconfirmed: bool = False  # a verdict whose witness no validator accepted


class Run(NamedTuple):
    """One tool's results."""

    tool: str
    sources: tuple[str, ...]
    conditions: str  # version, limits and hardware, as far as the file tells
    entries: dict[str, Entry]


def result_of(word: str) -> str | None:
    """The result that a tool's or a competition's word stands for."""
    spelled = _spelled(word)
    if found := _UNCONFIRMED.fullmatch(spelled):
        spelled = found["wrapped"] or found["marked"] or ""
    return next((result for result, words in _WORDS.items() if re.fullmatch(words, spelled)), None)


def is_unconfirmed(word: str, category: str) -> bool:
    """Whether a status, with BenchExec's category of the run, is a verdict without a witness."""
    marked = _spelled(category) == "correct-unconfirmed" or _UNCONFIRMED.fullmatch(_spelled(word))
    return bool(marked and verdict_of(word))


def verdict_of(word: str) -> str | None:
    """Like `result_of`, for an expected verdict."""
    result = result_of(word)
    return result if result in VERDICTS else None


def runs_of(entries: Iterable[Entry], source: str, conditions: str = "") -> list[Run]:
    """The entries by tool. A task may be repeated only with the same result."""
    runs: dict[str, Run] = {}
    for entry in entries:
        run = runs.setdefault(entry.tool, Run(entry.tool, (source,), conditions, {}))
        first = run.entries.setdefault(entry.task.replace("\\", "/"), entry)
        if first.result != entry.result:
            cause = f"{entry.tool} has a second, different result for {entry.task}"
            raise InputError(cause, source, entry.line)
    if not runs:
        raise InputError("holds no result of a termination task", source)
    return list(runs.values())


def _spelled(word: str) -> str:
    return " ".join(word.lower().split())
