"""The result of one task, and its row in `results.csv`."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

STATUSES = ("solved", "wrong", "unknown", "timeout", "memory", "refused", "crash")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


class Record(NamedTuple):
    """One row. The names of the fields are the header of the file."""

    category: str
    task: str
    expected: str  # "true", "false" or ""
    verdict: str  # "true", "false" or "unknown"
    status: str  # one of STATUSES
    wall_s: float
    cpu_s: float
    memory_mb: float
    engine: str
    backend: str
    rejected: int
    crashes: int
    reason: str
    digest: str


def format_record(record: Record) -> str:
    """The line of `record`."""
    return csv_text([[f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in record]])


def parse_record(cells: Sequence[str]) -> Record:
    """The record of a row. Raises ValueError if it is none."""
    category, task, expected, verdict, status, *rest = map(unguard, cells)
    wall, cpu, memory, engine, backend, rejected, crashes, reason, digest = rest
    wall_s, cpu_s, memory_mb = costs = float(wall), float(cpu), float(memory)
    if status not in STATUSES or not all(0 <= cost < math.inf for cost in costs):
        raise ValueError(status)
    if expected not in ("true", "false", "") or verdict not in ("true", "false", "unknown"):
        raise ValueError(verdict)
    if status in ("solved", "wrong") and verdict == "unknown":
        raise ValueError(status)
    grounds = engine, backend, int(rejected), int(crashes), reason, digest
    return Record(category, task, expected, verdict, status, wall_s, cpu_s, memory_mb, *grounds)


def csv_text(rows: Iterable[Sequence[str]]) -> str:
    """CSV in which no cell is taken for a formula by a spreadsheet."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_guard, row) for row in rows)
    return text.getvalue()


def unguard(cell: str) -> str:
    """A cell as it was before `csv_text` wrote it."""
    return cell[1:] if cell.startswith("'") and cell.startswith(_FORMULA_STARTS, 1) else cell


def _guard(cell: str) -> str:
    return f"'{cell}" if cell.startswith(_FORMULA_STARTS) else cell
