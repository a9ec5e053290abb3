"""Scan commits that mend a hang, before and after the fix. Nothing of theirs is built or run.

.venv/bin/python -m benchmarks.hang_fixes CSV FOLDER [--rows N...] [--markdown] [-- SCAN OPTIONS]

The CSV has the columns repo, file, flags, loop_file, function, line_before, line_after and kind
(`loop` or `recursion`). Its row N, counted from 0, is checked out in FOLDER/Nbefore and
FOLDER/Nafter.
"""

from __future__ import annotations

import argparse
import contextlib
import csv
import json
import os
import shlex
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from function.bench.measure import measure
from function.bench.runner import PROVER
from function.bench.tables import as_markdown, as_text, table
from function.scan.records import ENDS, ENDS_IF, HANGS

Commit = Mapping[str, str]
_SIDES = ("before", "after")
_COLUMNS = ("repo", "file", "flags", "loop_file", "function", "line_before", "line_after", "kind")
_LIMIT = 900  # seconds


def scan(commit: Commit, side: str, checkout: Path, options: Sequence[str]) -> tuple[str, float]:
    """The status of the commit's loop or function, and the CPU time of the scan."""
    command = [*PROVER, "scan", commit["file"], *shlex.split(commit["flags"])]
    command += ["--function", commit["function"], "--signed-overflow=wrap", "--json", "--no-cache"]
    with contextlib.chdir(checkout):
        run = measure([*command, *options], _LIMIT)
    if run.killed or not run.stdout:
        return "failed", run.cpu
    entries = json.loads(run.stdout)["functions" if commit["kind"] == "recursion" else "loops"]
    place = os.path.normpath(commit["loop_file"]), int(commit[f"line_{side}"])
    found = (e["status"] for e in entries if (os.path.normpath(e["file"]), e["line"]) == place)
    return next(found, "missing"), run.cpu


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("csv", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rows", type=int, nargs="+", metavar="N")
    parser.add_argument("--markdown", action="store_true", help="print the tables as Markdown")
    split = argv.index("--") if "--" in argv else len(argv)
    arguments = parser.parse_args(argv[:split])
    try:
        reader = csv.DictReader(arguments.csv.read_text().splitlines())
    except OSError as error:
        parser.error(f"{arguments.csv}: {error.strerror}")
    if absent := [name for name in _COLUMNS if name not in (reader.fieldnames or ())]:
        parser.error(f"{arguments.csv} has no column {absent[0]}")
    commits = {n: row for n, row in enumerate(reader) if n in (arguments.rows or [n])}
    checkouts = {(n, side): arguments.folder / f"{n}{side}" for n in commits for side in _SIDES}
    if missing := [path for path in checkouts.values() if not path.is_dir()]:
        parser.error(f"{missing[0]} is not a folder")
    found = {
        (n, side): scan(commits[n], side, path, argv[split + 1 :])
        for (n, side), path in checkouts.items()
    }
    rows = [
        (n, commit["repo"], commit["function"], *found[n, "before"], *found[n, "after"])
        for n, commit in commits.items()
    ]
    before, after = ([found[n, side][0] for n in commits] for side in _SIDES)
    totals = (len(commits), before.count(HANGS), before.count(ENDS))
    tables = [
        table("Commits", ("row", "repo", "function", "before", "CPU s", "after", "CPU s"), rows),
        table(
            "Totals",
            ("commits", "hangs before", "ends before", "ends or ends-if after"),
            [(*totals, after.count(ENDS) + after.count(ENDS_IF))],
        ),
    ]
    sys.stdout.write(as_markdown(tables) if arguments.markdown else as_text(tables))


if __name__ == "__main__":
    main(sys.argv[1:])
