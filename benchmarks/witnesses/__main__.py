"""Prove each task, write its witnesses and replay them. Exit 1 if one is missing or fails.

.venv/bin/python -m benchmarks.witnesses SET... [--only true|false] [--every N] [--timeout 10]
"""

from __future__ import annotations

import argparse
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import function
from benchmarks.witnesses.expressions import WitnessError
from benchmarks.witnesses.replay import replay
from function.bench.suite import Job, collect

_FILES = {"false": ("witness.graphml", "witness.yml"), "true": ("witness.yml",), "unknown": ()}


def endings(job: Job, timeout: float) -> Iterator[tuple[str, str]]:
    """For each witness that the verdict calls for, its kind and what became of it."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        wanted = [folder / file for file in _FILES["false"]]
        verdict = function.prove(job.files[0], timeout=timeout, witness=wanted).verdict
        program = next(file for file in job.files if file.endswith((".c", ".i")))
        if verdict == "unknown":
            yield "UNKNOWN", "no witness"
        for file in _FILES[verdict]:
            kind, path = f"{verdict.upper()} {file}", folder / file
            try:
                if not path.exists():
                    raise WitnessError("it was not written")
                gaps = ", with loops left out" * path.read_text("utf-8").startswith("#")
                yield kind, replay(program, str(path)) + gaps
            except WitnessError as error:
                print(f"{job.name}: {file}: {error}", flush=True)
                yield kind, "failed"


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("sets", nargs="+", metavar="SET")
    parser.add_argument("--only", choices=("true", "false"), help="skip tasks with the other label")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth task")
    parser.add_argument("--timeout", type=float, default=10)
    arguments = parser.parse_args(argv)
    try:
        jobs = [
            j for j in collect(arguments.sets) if j.expected in (None, arguments.only or j.expected)
        ]
        sample = jobs[:: max(arguments.every, 1)]
        counts = Counter(ending for job in sample for ending in endings(job, arguments.timeout))
    except function.InputError as error:
        parser.exit(2, f"{error}\n")
    for (kind, ending), count in sorted(counts.items()):
        print(f"{count:5}  {kind}: {ending}")
    return int(any(ending == "failed" for _, ending in counts))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
