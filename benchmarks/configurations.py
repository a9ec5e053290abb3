"""Tasks solved and time for each configuration of the prover, as Markdown.

.venv/bin/python -m benchmarks.configurations SET... [--rows engines|papers] [--with="FLAGS"]...

Each analysis is forked from a process that has loaded the engines. That spares the start-up, which
is most of a typical run and the same for all configurations: the times are the analysis alone.
"""

from __future__ import annotations

import argparse
import functools
import multiprocessing
import shlex
import statistics
import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import function
from function.bench.machine import describe
from function.bench.suite import Job, collect
from function.bench.tables import as_markdown, table
from function.cli.arguments import Parser, add_analysis_options
from function.domains.numeric.backend import load_backend
from function.errors import InputError, InternalError
from function.options import Semantics, parse_options
from function.portfolio.schedules import ENGINES, schedule
from function.portfolio.worker import load_engine

HEADER = ("flags", "solved", "TRUE", "FALSE", "wrong", "time-outs", "faults", "median s", "total s")
_TREES = (
    "--domain boxes",
    "--domain octagons",
    "--domain polyhedra",
    "--ordinals 0",
    "--no-reachability",
    "--retries 3",
    "--evolving 1",
    "--selective",
    "--precise-assignment",
    "--rational",
    "--conflicts 4",
    "--measures",
)
ROWS = {
    "engines": ["--portfolio full", *(f"--engine {name}" for name in ENGINES)],
    "papers": [
        *(f"--engine trees {setting}" for setting in _TREES),
        "--portfolio thesis",
        "--portfolio thesis --backend ppl",
        "--portfolio tacas17",
    ],
}


def parse_flags(flags: str, timeout: float) -> dict[str, Any]:
    """The keyword arguments of `function.prove` for the command's flags."""
    parser = Parser(prog="function-prover")
    add_analysis_options(parser)
    return vars(parser.parse_args(["--timeout", str(timeout), *shlex.split(flags)]))


def warm_up(configurations: Iterable[Mapping[str, Any]]) -> None:
    """Load what the configurations need, for the pool to inherit."""
    for options in map(parse_options, configurations):
        for stage in schedule(options, Semantics(**options.semantics)):
            load_engine(stage)
        load_backend(options.tuning.get("backend"))


def attempt(job: Job, options: Mapping[str, Any]) -> tuple[list[str], float]:
    """The columns in which the task counts, and its time."""
    try:
        result = function.prove(job.files[0], **options)
    except (InputError, InternalError):
        return ["faults"], 0.0
    columns = ["faults"] if result.rejected or result.crashes else []
    if result.verdict != "unknown" and job.expected not in (None, result.verdict):
        columns.append("wrong")
    elif result.seconds > options["timeout"] or result.reason.startswith("time limit"):
        columns.append("time-outs")
    elif result.verdict != "unknown":
        columns += ["solved", result.verdict.upper()]
    return columns, result.seconds


def row(flags: str, attempts: Sequence[tuple[list[str], float]]) -> tuple[object, ...]:
    counts = Counter(column for columns, _ in attempts for column in columns)
    solved = [seconds for columns, seconds in attempts if "solved" in columns]
    median = f"{statistics.median(solved):.3f}" if solved else None
    total = f"{sum(seconds for _, seconds in attempts):.1f}"
    return flags, *(counts[column] for column in HEADER[1:-2]), median, total


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    add = parser.add_argument
    add("sets", nargs="+", metavar="SET")
    add("--rows", choices=ROWS, default="engines", help="each engine, or each tree setting, alone")
    add("--with", dest="flags", action="append", metavar="FLAGS", help="a row instead (repeatable)")
    add("--timeout", type=float, default=2, help="seconds per task (default 2)")
    add("--every", type=int, default=1, metavar="N", help="take every Nth task")
    add("--label", choices=("true", "false"), help="take only the tasks with this label")
    add("--parallel", type=int, default=2, metavar="N", help="tasks at a time (default 2)")
    arguments = parser.parse_args()
    if min(arguments.every, arguments.parallel) < 1:
        parser.error("--every and --parallel must be at least 1")
    try:
        wanted = arguments.flags or ROWS[arguments.rows]
        configurations = {flags: parse_flags(flags, arguments.timeout) for flags in wanted}
        warm_up(configurations.values())
        jobs = [job for job in collect(arguments.sets) if arguments.label in (None, job.expected)]
    except (InputError, ValueError) as error:
        parser.exit(2, f"{error}\n")
    jobs, rows = jobs[:: arguments.every], []
    with ProcessPoolExecutor(arguments.parallel, multiprocessing.get_context("fork")) as pool:
        for flags, options in configurations.items():
            attempts = pool.map(functools.partial(attempt, options=options), jobs)
            rows.append(row(flags, list(attempts)))
            print(*rows[-1], file=sys.stderr)
    note = (
        f"{arguments.timeout:g} s per task, {arguments.parallel} at a time, {describe()['cpu']}. "
        "The median is over the solved tasks, the total over all; neither includes start-up. "
        "A fault is a task with a crash, a refusal or a rejected certificate."
    )
    print(as_markdown([table(f"Configurations on {len(jobs)} tasks", HEADER, rows, note)]), end="")


if __name__ == "__main__":
    main()
