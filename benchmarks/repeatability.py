"""Whether verdicts and certificates are byte for byte the same beside busy processes.

.venv/bin/python -m benchmarks.repeatability SET... [--busy 3] [--timeout 60] [--with="FLAGS"]

Each task runs twice, with different seeds for Python's hashes: first alone, then under load. A task
that meets the time limit in either run is counted apart. The exit status is 1 if any other differs.
"""

from __future__ import annotations

import argparse
import json
import os
import shlex
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from function.bench.suite import collect
from function.errors import InputError

_SPIN = "import os\nparent = os.getppid()\nwhile os.getppid() == parent: sum(range(10**6))"


class Answer(NamedTuple):
    verdict: str
    certificate: bytes
    late: bool = False


def answer(path: str, flags: Sequence[str], seed: int) -> Answer:
    with tempfile.TemporaryDirectory() as folder:
        certificate = Path(folder, "certificate.json")
        command = [sys.executable, "-m", "function", path, "--json", "--certificate", certificate]
        environment = {**os.environ, "PYTHONHASHSEED": str(seed)}
        done = subprocess.run([*command, *flags], env=environment, capture_output=True, text=True)
        if not done.stdout.startswith("{"):
            raise InputError(done.stderr.strip() or "the prover gave no answer")
        result = json.loads(done.stdout)
        text = certificate.read_bytes() if certificate.exists() else b""
    return Answer(result["verdict"], text, result["reason"].startswith("time limit"))


def comparison(idle: Answer, loaded: Answer) -> str:
    return "time limit" if idle.late or loaded.late else "same" if idle == loaded else "different"


@contextmanager
def load(count: int) -> Iterator[None]:
    processes = [subprocess.Popen([sys.executable, "-c", _SPIN]) for _ in range(count)]
    try:
        yield
    finally:
        for process in processes:
            process.kill()
            process.wait()


def compare(paths: Sequence[str], flags: Sequence[str], busy: int) -> Counter[str]:
    idle = [answer(path, flags, seed=1) for path in paths]
    counts = Counter(dict.fromkeys(("same", "different", "time limit"), 0))
    with load(busy):
        for path, first in zip(paths, idle, strict=True):
            outcome = comparison(first, answer(path, flags, seed=2))
            counts[outcome] += 1
            if outcome != "same":
                print(f"{outcome}: {path}", flush=True)
    return counts


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sets", nargs="+", metavar="SET")
    parser.add_argument("--busy", type=int, default=3, help="processes that keep a core busy")
    parser.add_argument("--timeout", default="60", help="seconds for each run")
    parser.add_argument("--with", dest="flags", default="", help="more flags for the prover")
    given = parser.parse_args(arguments)
    try:
        paths = [job.files[0] for job in collect(given.sets)]
        counts = compare(paths, ["--timeout", given.timeout, *shlex.split(given.flags)], given.busy)
    except InputError as error:
        parser.exit(2, f"{error}\n")
    print(", ".join(f"{count} {outcome}" for outcome, count in counts.items()))
    return int(counts["different"] > 0)


if __name__ == "__main__":
    sys.exit(main())
