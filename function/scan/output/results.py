"""The JSON form of a report, which is also what `--baseline` reads."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

from function.errors import InputError
from function.files import read_text
from function.scan.findings import STATUSES, Baseline, Finding, Report, totals
from function.version import VERSION

FORMAT = 1  # fields may be added within a version; none changes its meaning

Fields = dict[str, Any]


def results(report: Report, saved: Mapping[str, Fields] | None = None) -> str:
    """`saved` names the files that `--out` has for an entry, by its fingerprint."""

    def entry(finding: Finding) -> Fields:
        return _entry(finding) | (saved or {}).get(finding.fingerprint, {})

    fields = {
        "version": FORMAT,
        "tool": f"function-prover {VERSION}",
        "complete": not report.failures,
        "totals": {
            "files": report.files,
            "loops": totals(report.loops),
            "functions": totals(report.functions),
        },
        "failures": [failure._asdict() for failure in report.failures],
        "notes": [note._asdict() for note in report.notes],
        "loops": list(map(entry, report.loops)),
        "functions": list(map(entry, report.functions)),
    }
    return json.dumps(fields, indent=1) + "\n"


def read_results(path: str) -> list[Fields]:
    """The loops and functions in the results of this release or of an earlier one."""
    try:
        fields = json.loads(read_text(path))
        if fields["version"] > FORMAT:
            raise InputError(f"has format {fields['version']}, which needs a later release", path)
        entries = [*fields["loops"], *fields["functions"]]
        if all(e["status"] in STATUSES and isinstance(e["fingerprint"], str) for e in entries):
            return entries
    except json.JSONDecodeError as error:
        raise InputError(f"is not valid JSON: {error.msg}", path, error.lineno) from None
    except (KeyError, TypeError, ValueError, RecursionError):
        pass
    raise InputError("does not hold the results of `function-prover scan`", path)


def read_baseline(path: str) -> Baseline:
    """What was excused only by a mark or as a mere repetition is no excuse once that is gone."""
    own = (e for e in read_results(path) if not e.get("intended") and not e.get("inherited"))
    return {entry["fingerprint"]: entry["status"] for entry in own}


def _entry(finding: Finding) -> Fields:
    entry, hang = finding.entry, finding.entry.hang
    return {
        "file": entry.file,
        "line": entry.line,
        "column": entry.column,
        "last_line": max(entry.line, entry.last_line),
        "function": entry.function,
        "status": entry.status,
        "checked": entry.checked,
        "condition": entry.condition,
        "assumptions": entry.assumptions,
        "reason": entry.reason,
        "cause": entry.cause,
        "rank": entry.rank,
        "bound": entry.bound,
        "hang": hang
        and {
            "entry": hang.entry,
            "inputs": hang.inputs,
            "round": [line._asdict() for line in hang.round],
            "recursion": hang.is_recursion,
        },
        "inherited": entry.inherited,
        "intended": finding.intended,
        "new": None if entry.inherited or finding.intended else finding.new,
        "fingerprint": finding.fingerprint,
    }
