"""Prove each task, write its witnesses and check them under gcc. Exit 1 if one fails.

.venv/bin/python -m benchmarks.witnesses SET... [--only true|false] [--every N] [--timeout 10]
    [--keep DIR]
"""

from __future__ import annotations

import argparse
import re
import shutil
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import function
from benchmarks.witnesses.check import Checker, CompilerError
from benchmarks.witnesses.formats import WitnessError, read_witness
from function.bench.suite import Job, collect

_FILES = {"false": ("witness.graphml", "witness.yml"), "true": ("witness.yml",), "unknown": ()}


def endings(job: Job, timeout: float, folder: Path, checker: Checker) -> Iterator[str]:
    """For each witness that the verdict calls for, its kind and what became of it."""
    folder.mkdir(parents=True, exist_ok=True)
    wanted = [folder / file for file in _FILES["false"]]
    for path in wanted:
        path.unlink(missing_ok=True)
    verdict = function.prove(job.files[0], timeout=timeout, witness=wanted).verdict
    program = Path(next(file for file in job.files if file.endswith((".c", ".i"))))
    if verdict == "unknown":
        yield "UNKNOWN: no witness"
    for path in (folder / file for file in _FILES[verdict]):
        kind = f"{verdict.upper()} {path.name}"
        try:
            if not path.exists():
                raise WitnessError("it was not written")
            kind += contents(path)
            yield f"{kind}: {checker.check(program, path)}"
        except (WitnessError, CompilerError) as error:
            print(f"{job.name}: {path.name}: {error}", flush=True)
            yield f"{kind}: {'failed' if isinstance(error, WitnessError) else 'not compiled'}"


def contents(path: Path) -> str:
    """What a witness ranks, and what its remarks say that it lacks."""
    witness = read_witness(path)
    remarks = re.findall(r"(?m)^# (.*)\.$", path.read_text("utf-8"))
    if witness.cycle:
        return "".join(f", {remark.lower()}" for remark in remarks)
    if gaps := [remark for remark in remarks if remark.startswith("No rank for the loop")]:
        return f", a loop without a rank ({gaps[0].rpartition(': ')[2]})"
    if remarks:
        return f", recursion without a rank ({remarks[0].rpartition(': ')[2]})"
    if all(item.text == "0" for item in witness.invariants):
        return ", nothing repeats"
    return ", all ranked" + " with ghosts" * bool(witness.ghosts)


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("sets", nargs="+", metavar="SET")
    parser.add_argument("--only", choices=("true", "false"), help="skip tasks with the other label")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth task")
    parser.add_argument("--timeout", type=float, default=10)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="leave the witnesses there")
    arguments = parser.parse_args(argv)
    if shutil.which("gcc") is None:
        parser.exit(2, "gcc is not installed\n")
    counts: Counter[str] = Counter()
    try:
        jobs = collect(arguments.sets)
        jobs = [job for job in jobs if job.expected in (None, arguments.only or job.expected)]
        with tempfile.TemporaryDirectory() as name:
            checker = Checker(Path(name))
            for job in jobs[:: max(arguments.every, 1)]:
                folder = arguments.keep / job.name if arguments.keep else Path(name)
                counts.update(endings(job, arguments.timeout, folder, checker))
    except (function.InputError, OSError) as error:
        parser.exit(2, f"{error}\n")
    for ending, count in sorted(counts.items()):
        print(f"{count:5}  {ending}")
    return int(any(ending.endswith(("failed", "not compiled")) for ending in counts))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
