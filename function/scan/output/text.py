"""The report for a terminal. Each finding starts with `file:line:`, which editors follow."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from function.bench.tables import printable
from function.scan.findings import Finding, Report
from function.scan.output.phrases import call, claim, counted, failure_place, summary, tags
from function.scan.records import ENDS, ENDS_IF, HANGS, OPEN
from function.scan.sources import Sources

_MAX_STEPS = 30
_MAX_CODE = 100  # characters of a line
_MAX_ALIKE = 5  # notes with the same text


def text(
    report: Report, sources: Sources, drivers: Mapping[str, str], with_proofs: bool = True
) -> str:
    """`drivers` has the file of each hang's driver, by fingerprint, if they were saved."""
    hangs, proved = report.with_status(HANGS), report.with_status(ENDS) * with_proofs
    sections = [
        *(_hang(finding, sources, drivers) for finding in hangs),
        _titled("Conditions", (_line(f, claim(f)) for f in report.with_status(ENDS_IF))),
        *_open_by_cause(report.with_status(OPEN)),
        _titled("Proved", (_line(finding, _proof(finding)) for finding in proved)),
        _titled("Notes", _notes(report)),
        _titled("Not read", (f"{failure_place(f)}: error: {f.cause}" for f in report.failures)),
        summary(report),
    ]
    blocks = ("\n".join(map(printable, section)) for section in sections)
    return "\n\n".join(filter(None, blocks)) + "\n"


def _titled(title: str, lines: Iterable[str]) -> list[str]:
    body = list(lines)
    return [title, *body] if body else []


def _line(finding: Finding, message: str) -> str:
    entry, tagged = finding.entry, "".join(f" [{tag}]" for tag in tags(finding))
    return f"{entry.file}:{entry.line}: {entry.status}: {message}{tagged}"


def _hang(finding: Finding, sources: Sources, drivers: Mapping[str, str]) -> Iterator[str]:
    yield _line(finding, claim(finding))
    hang = finding.entry.hang
    if hang is None or finding.intended:
        return
    yield f"  input: {call(hang)}"
    if hang.round:
        yield "  one round:"
    for file, line in hang.round[:_MAX_STEPS]:
        yield f"    {file}:{line}: {' '.join(sources.line(file, line).split())[:_MAX_CODE]}"
    if len(hang.round) > _MAX_STEPS:
        yield f"    ... and {counted(len(hang.round) - _MAX_STEPS, 'more line')}"
    if finding.entry.condition:
        yield f"  it ends if {finding.entry.condition}"
    if finding.fingerprint in drivers:
        yield f"  driver: {drivers[finding.fingerprint]}"


def _open_by_cause(findings: Iterable[Finding]) -> Iterator[list[str]]:
    groups: dict[str, list[Finding]] = {}
    for finding in findings:
        groups.setdefault(finding.entry.cause or "other", []).append(finding)
    for cause, group in sorted(groups.items(), key=lambda item: (-len(item[1]), item[0])):
        lines = (_line(f, f"in {f.entry.function}: {f.entry.reason}") for f in group)
        yield _titled(f"Open: {cause} ({len(group)})", lines)


def _proof(finding: Finding) -> str:
    entry = finding.entry
    facts = [entry.rank and f"rank {entry.rank}", entry.bound and f"at most {entry.bound} rounds"]
    return f"in {entry.function}: {'; '.join(filter(None, facts)) or entry.reason}"


def _notes(report: Report) -> Iterator[str]:
    seen: Counter[str] = Counter()
    for note in report.notes:
        seen[note.text] += 1
        if seen[note.text] <= _MAX_ALIKE:
            yield f"{note.file}: note: {note.text}"
    for said, count in seen.items():
        if count > _MAX_ALIKE:
            yield f"... and {counted(count - _MAX_ALIKE, 'more file')}: {said}"
