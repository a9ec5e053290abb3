"""The words that the forms of a report share."""

from __future__ import annotations

from collections.abc import Iterator

from function.scan.findings import LOOP, Finding, Report, totals
from function.scan.records import ENDS, ENDS_IF, HANGS, Failure, Hang


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def claim(finding: Finding) -> str:
    """One sentence, without its capital and its full stop."""
    entry = finding.entry
    subject = f"the loop in {entry.function}" if finding.kind == LOOP else f"{entry.function}()"
    if entry.status == ENDS:
        return f"{subject} ends"
    if entry.status == ENDS_IF:
        return f"{subject} ends if {entry.condition}"
    if entry.status == HANGS:
        return f"{subject} can {'recurse' if is_recursion(finding) else 'run'} for ever"
    return f"{subject} is open: {entry.reason}"


def is_recursion(finding: Finding) -> bool:
    return finding.entry.hang is not None and finding.entry.hang.is_recursion


def call(hang: Hang) -> str:
    inputs = f" with {'; '.join(hang.inputs)}" if hang.inputs else ""
    return f"call {hang.entry}(){inputs}"


def tags(finding: Finding) -> Iterator[str]:
    if finding.intended:
        yield "endless on purpose"
    elif finding.new is not None and finding.entry.status != ENDS:
        yield "new" if finding.new else "in the baseline"


def failure_place(failure: Failure) -> str:
    return failure.file if failure.line is None else f"{failure.file}:{failure.line}"


def summary(report: Report) -> Iterator[str]:
    """The totals. They never read as clean if a file is missing from them."""
    for noun, findings in (("loop", report.loops), ("function", report.functions)):
        counts = ", ".join(f"{count} {status}" for status, count in totals(findings).items())
        yield f"{counted(len(findings), noun)}: {counts}"
    files = f"{counted(report.files, 'file')} scanned"
    if report.failures:
        yield f"INCOMPLETE: {files}, {len(report.failures)} could not be read"
    else:
        yield files
