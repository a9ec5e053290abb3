"""What a scan reports: its entries, with what a CI job needs to know about each."""

from __future__ import annotations

import hashlib
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from function.scan.records import ENDS, ENDS_IF, HANGS, OPEN, Entry, Failure, Note
from function.scan.sources import Sources
from function.tuples import NamedTuple

STATUSES = (HANGS, OPEN, ENDS_IF, ENDS)  # the worst first
LOOP, FUNCTION = "loop", "function"

Baseline = Mapping[str, str]  # the status of each fingerprint in an earlier scan


class Finding(NamedTuple):
    entry: Entry
    kind: str  # LOOP or FUNCTION
    fingerprint: str  # `HASH:N` for the Nth entry that looks the same
    intended: bool = False  # marked as endless on purpose
    new: bool | None = None  # whether the baseline lacks it or had it better; None without one

    @property
    def counts(self) -> bool:
        """Whether it is something to act on, if its status is bad."""
        return not (self.entry.inherited or self.intended or self.new is False)


class Report(NamedTuple):
    files: int  # how many were read
    loops: Sequence[Finding]
    functions: Sequence[Finding]
    failures: Sequence[Failure] = ()
    notes: Sequence[Note] = ()

    def with_status(self, status: str) -> list[Finding]:
        """The loops, and the functions that do not just repeat what a loop or a callee has."""
        own = (f for f in self.functions if not f.entry.inherited and status != ENDS)
        found = (f for f in (*self.loops, *own) if f.entry.status == status)
        return sorted(found, key=lambda finding: _place(finding.entry))

    def failing(self, fail_on: str) -> list[Finding]:
        """What `--fail-on` objects to, apart from the files that could not be read."""
        bad = STATUSES[: STATUSES.index(fail_on) + 1]
        return [finding for status in bad for finding in self.with_status(status) if finding.counts]


def annotate(
    entries: Iterable[Entry], kind: str, sources: Sources, baseline: Baseline | None
) -> list[Finding]:
    """`entries` in the order of the text."""
    findings: list[Finding] = []
    seen: Counter[str] = Counter()
    for entry in sorted(entries, key=_place):
        identity = _identity(entry, kind, sources)
        seen[identity] += 1
        first_in_line = not findings or _place(findings[-1].entry)[:2] != _place(entry)[:2]
        marked = first_in_line and entry.line in sources[entry.file].marked_lines
        intended = marked and entry.status != ENDS
        findings.append(Finding(entry, kind, f"{identity}:{seen[identity]}", intended))
    return findings if baseline is None else list(_against(findings, baseline))


def totals(findings: Iterable[Finding]) -> dict[str, int]:
    counts = Counter(finding.entry.status for finding in findings)
    return {status: counts[status] for status in (ENDS, ENDS_IF, HANGS, OPEN)}


def _place(entry: Entry) -> tuple[str, int, int, str]:
    return entry.file, entry.line, entry.column, entry.function


def _identity(entry: Entry, kind: str, sources: Sources) -> str:
    """It holds neither a line nor a folder, so it survives edits and another checkout."""
    head = sources[entry.file].head(entry) if kind == LOOP else ""
    parts = kind, os.path.basename(entry.file), entry.function, head
    return hashlib.sha256("\0".join(parts).encode("utf-8", "backslashreplace")).hexdigest()[:16]


def _against(findings: Sequence[Finding], baseline: Baseline) -> Iterator[Finding]:
    """An old entry excuses one that is no worse: its own, or one that looks the same and moved."""
    same = {f.fingerprint for f in findings if baseline.get(f.fingerprint) == f.entry.status}
    spare = Counter(
        (fingerprint.partition(":")[0], status)
        for fingerprint, status in baseline.items()
        if fingerprint not in same
    )
    for status in STATUSES:
        for finding in findings:
            if finding.entry.status == status and finding.fingerprint not in same:
                identity = finding.fingerprint.partition(":")[0]
                no_better = reversed(STATUSES[: STATUSES.index(status) + 1])
                if old := next((s for s in no_better if spare[identity, s]), None):
                    spare[identity, old] -= 1
                    same.add(finding.fingerprint)
    return (finding._replace(new=finding.fingerprint not in same) for finding in findings)
