"""Scan real libraries, and count the statuses of a given list of their loops.

.venv/bin/python -m benchmarks.libraries LIBRARIES.csv LOOPS.csv DIR --out OUT [-- SCAN-OPTIONS]

Each library has a `repo`, whose last part names its checkout in DIR, its compiler's `flags` and its
`files`. Each loop has a `repo`, a `file` and a `line`; one that a scan does not list counts as
open. OUT gets each scan's folder of results. Nothing of a library is built or run.
"""

from __future__ import annotations

import argparse
import csv
import json
import os
import shlex
import subprocess
import sys
from collections import Counter, defaultdict
from pathlib import Path

from function.scan.records import ENDS, ENDS_IF, HANGS, OPEN

_STATUSES = (ENDS, ENDS_IF, HANGS, OPEN)


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as table:
        return list(csv.DictReader(table))


def _scan(
    library: dict[str, str], folder: Path, out: Path, options: list[str]
) -> tuple[float, int]:
    """The CPU seconds of all its processes, and the peak memory of the largest in MB."""
    words = [*library["files"].split(), *shlex.split(library["flags"]), *options]
    command = [sys.executable, "-m", "function", "scan", *words, "--no-cache", "--out", str(out)]
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"the scan of {folder} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss >> 10


def _listed(results: Path, loops: list[dict[str, str]]) -> list[dict[str, str]]:
    """The entry of each loop. Those that share a line are taken in their order."""
    entries = defaultdict(list)
    for entry in json.loads(results.read_text())["loops"]:
        entries[os.path.normpath(entry["file"]), entry["line"]].append(entry)
    missing = {"status": OPEN, "cause": "not listed"}
    found = (entries[loop["file"], int(loop["line"])] for loop in loops)
    return [there.pop(0) if there else missing for there in found]


def _row(name: str, entries: list[dict[str, str]], seconds: float, megabytes: int) -> str:
    counts = Counter(entry["status"] for entry in entries)
    cells = [name, len(entries), *(counts[status] for status in _STATUSES)]
    return "| " + " | ".join(map(str, [*cells, f"{seconds / len(entries):.2f}", megabytes])) + " |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    for name in ("libraries", "loops", "checkouts"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("options", nargs="*", help="for scan, after --")
    given = parser.parse_intermixed_args()
    loops, everything, total, peak = _rows(given.loops), [], 0.0, 0
    print(f"| library | loops | {' | '.join(_STATUSES)} | CPU s per loop | peak MB |")
    print("|---" + "|--:" * 7 + "|")
    for library in _rows(given.libraries):
        name = library["repo"].rpartition("/")[2]
        out = given.out.absolute() / name
        seconds, megabytes = _scan(library, given.checkouts / name, out, given.options)
        own = [loop for loop in loops if loop["repo"] == library["repo"]]
        entries = _listed(out / "results.json", own)
        print(_row(name, entries, seconds, megabytes), flush=True)
        everything, total, peak = everything + entries, total + seconds, max(peak, megabytes)
    print(_row("all", everything, total, peak), end="\n\n")
    for cause, count in Counter(
        e["cause"] for e in everything if e["status"] == OPEN
    ).most_common():
        print(f"{count:5} open: {cause}")


if __name__ == "__main__":
    main()
