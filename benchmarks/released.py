"""Check that the files which an earlier release wrote still open.

    python benchmarks/released.py RELEASE_FOLDER TASK_FOLDER

`RELEASE_FOLDER/suite/name.c.json` is a certificate for `TASK_FOLDER/suite/name.c`, and must be
VALID. A folder with a `run.json` is a result of `bench`, and must be readable.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

from function.bench.store import RUN_FILE, read_campaign
from function.errors import InputError


def open_campaign(folder: Path) -> tuple[str, str]:
    try:
        return "opened", f"{len(read_campaign(str(folder))[1])} results"
    except InputError as error:
        return "FAILED", str(error)


def check_certificate(source: Path, certificate: Path, timeout: str) -> tuple[str, str]:
    command = [sys.executable, "-m", "function", "check", source, certificate, "--timeout", timeout]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    said = " / ".join((done.stdout + done.stderr).splitlines())
    if done.returncode != 0:
        return "FAILED", said
    if not said.startswith("migrated"):
        return "valid", said
    return "proved again" if "proved again" in said else "rebound", said


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("release", type=Path, metavar="RELEASE_FOLDER")
    parser.add_argument("tasks", type=Path, metavar="TASK_FOLDER")
    parser.add_argument("--timeout", default="60", metavar="S", help="for each certificate")
    given = parser.parse_args()
    counts: Counter[str] = Counter()
    for path in sorted(given.release.rglob("*.json")):
        started, name = time.monotonic(), path.relative_to(given.release)
        if path.name == RUN_FILE:
            status, said = open_campaign(path.parent)
        else:
            status, said = check_certificate(
                given.tasks / name.with_suffix(""), path, given.timeout
            )
        counts[status] += 1
        if status != "valid":
            detail = f": {said}" if status == "FAILED" else ""
            print(f"{status} {name} ({time.monotonic() - started:.1f} s){detail}", flush=True)
    print(", ".join(f"{count} {status}" for status, count in counts.items()) or "no files")
    return 1 if counts["FAILED"] or not counts else 0


if __name__ == "__main__":
    sys.exit(main())
