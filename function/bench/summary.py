"""The figures of a campaign, with what went wrong first."""

from __future__ import annotations

import math
import statistics
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from function.bench.records import Record
from function.bench.tables import Table, table

# SV-COMP's points, by verdict and by whether it is right.
_POINTS = {("true", True): 2, ("false", True): 1, ("false", False): -16, ("true", False): -32}
_UNSOLVED = ("wrong", "unknown", "timeout", "memory", "refused", "crash")


class Summary(NamedTuple):
    """The tables that `bench` prints, in their order."""

    wrong: Table
    faults: Table
    engines: Table
    times: Table
    totals: Table


def summarise(records: Sequence[Record]) -> Summary:
    """The figures of `records`, with a row for each category."""
    groups = list(_grouped(records, lambda record: record.category).items())
    if len(groups) > 1:
        groups.append(("all", list(records)))
    return Summary(
        _wrong(records), _faults(records), _engines(records), _times(groups), _totals(groups)
    )


def headline(records: Sequence[Record]) -> str:
    """The last line of the summary."""
    counts = Counter(record.status for record in records)
    return (
        f"{counts['solved']} of {len(records)} solved, {counts['wrong']} wrong, "
        f"{counts['crash']} crashed; "
        f"score {raw_score(records)}, normalised {normalised_score(records):.0f}; "
        f"{sum(record.rejected for record in records)} rejected certificates, "
        f"{sum(record.crashes for record in records)} engine crashes"
    )


def raw_score(records: Sequence[Record]) -> int:
    """The sum of SV-COMP's points. A task without a label has none."""
    scored = (r for r in records if r.expected and r.status in ("solved", "wrong"))
    return sum(_POINTS[record.verdict, record.status == "solved"] for record in scored)


def normalised_score(records: Sequence[Record]) -> float:
    """SV-COMP's score over several categories, in which each weighs the same."""
    labelled = [record for record in records if record.expected]
    parts = _grouped(labelled, lambda record: record.category).values()
    if not parts:
        return 0.0
    return statistics.fmean(raw_score(part) / len(part) for part in parts) * len(labelled)


def percentile(values: Sequence[float], percent: int) -> float | None:
    """The least value that `percent` of the values do not exceed."""
    return sorted(values)[math.ceil(len(values) * percent / 100) - 1] if values else None


def _grouped(records: Sequence[Record], key: Callable[[Record], str]) -> dict[str, list[Record]]:
    groups: dict[str, list[Record]] = {}
    for record in records:
        groups.setdefault(key(record), []).append(record)
    return groups


def _solved(records: Sequence[Record]) -> list[Record]:
    return [record for record in records if record.status == "solved"]


def _true_and_false(records: Sequence[Record]) -> tuple[int, int]:
    counts = Counter(record.verdict for record in _solved(records))
    return counts["true"], counts["false"]


def _wrong(records: Sequence[Record]) -> Table:
    wrong = [record for record in records if record.status == "wrong"]
    rows = [(r.task, r.expected.upper(), r.verdict.upper(), r.engine) for r in wrong]
    return table("WRONG VERDICTS", ("task", "expected", "verdict", "engine"), rows)


def _faults(records: Sequence[Record]) -> Table:
    rows = [
        (r.task, r.status, r.rejected, r.crashes, r.reason)
        for r in records
        if r.status in ("crash", "refused") or r.rejected or r.crashes
    ]
    return table("Faults", ("task", "status", "rejected", "engine crashes", "reason"), rows)


def _engines(records: Sequence[Record]) -> Table:
    groups = _grouped(_solved(records), lambda record: record.engine or "none needed")
    rows = [
        (engine, *_true_and_false(proofs), statistics.median(proof.wall_s for proof in proofs))
        for engine, proofs in sorted(groups.items(), key=lambda item: (-len(item[1]), item[0]))
    ]
    return table("Engines behind the proofs", ("engine", "TRUE", "FALSE", "median s"), rows)


def _times(groups: Sequence[tuple[str, list[Record]]]) -> Table:
    rows = []
    for category, records in groups:
        if solved := _solved(records):
            walls = [record.wall_s for record in solved]
            spread = statistics.median(walls), percentile(walls, 90), max(walls), sum(walls)
            cpu, peak = sum(r.cpu_s for r in solved), max(r.memory_mb for r in solved)
            rows.append((category, *spread, cpu, round(peak)))
    header = ("category", "median s", "90% s", "max s", "total s", "total CPU s", "peak MB")
    return table("Cost of the solved tasks", header, rows)


def _totals(groups: Sequence[tuple[str, list[Record]]]) -> Table:
    rows = []
    for category, records in groups:
        counts = Counter(record.status for record in records)
        best = sum(_POINTS[record.expected, True] for record in records if record.expected)
        solved = counts["solved"], *_true_and_false(records)
        unsolved = (counts[status] for status in _UNSOLVED)
        rows.append((category, len(records), *solved, *unsolved, raw_score(records), best))
    header = ("category", "tasks", "solved", "TRUE", "FALSE", *_UNSOLVED, "score", "of")
    return table("Results", header, rows)
