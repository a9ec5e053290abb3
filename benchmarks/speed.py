"""Time the floor, the whole command, its phases and its scaling, in one run on a quiet machine.

.venv/bin/python -m benchmarks.speed SET... [--solved-in DIR] [--every N] [-- PROVER OPTIONS]
"""

from __future__ import annotations

import argparse
import json
import statistics
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from tqdm import tqdm

from function.bench.machine import describe
from function.bench.measure import Measurement, measure
from function.bench.runner import Settings, judge, run_prover
from function.bench.store import read_campaign
from function.bench.suite import Job, collect
from function.bench.summary import percentile
from function.bench.tables import Table, as_markdown, as_text, table
from function.errors import InputError

FLOOR = (sys.executable, "-c", "import pycparser, z3")
FLOOR_SAMPLES = 15  # at least; a shared machine changes speed within seconds, so each task has one
PRELUDE = "extern int __VERIFIER_nondet_int(void);\nint main(void) {\n"


def independent_loops(count: int) -> str:
    """Loops that share no variable. No two are alike, so no cache answers for the next."""
    loops = (
        f"  int x{i} = __VERIFIER_nondet_int(), n{i} = __VERIFIER_nondet_int();\n"
        f"  while (x{i} < n{i} + {i}) x{i} = x{i} + {i % 7 + 1};\n"
        for i in range(count)
    )
    return f"{PRELUDE}{''.join(loops)}  return 0;\n}}\n"


def irrelevant_variables(count: int) -> str:
    """One loop that also updates variables which are live, but do not decide its guard."""
    names = [f"v{i}" for i in range(count)]
    inputs = "".join(f"  int {name} = __VERIFIER_nondet_int();\n" for name in ["x", *names])
    updates = "".join(f"    {v} = {v} + {w};\n" for w, v in zip(["x", *names], names, strict=False))
    loop = f"  while (x > 0) {{\n{updates}    x = x - 1;\n  }}\n"
    return f"{PRELUDE}{inputs}{loop}  return {' + '.join(names)};\n}}\n"


def guarded_loops(count: int, variables: int = 1) -> str:
    """Each loop may be skipped, so each can be followed by any later one."""
    inputs = "".join(f"  int v{i} = __VERIFIER_nondet_int();\n" for i in range(variables))
    loops = (
        f"  if (__VERIFIER_nondet_int()) {{ while (v{i % variables} > {i}) v{i % variables}--; }}\n"
        for i in range(count)
    )
    return f"{PRELUDE}{inputs}{''.join(loops)}  return 0;\n}}\n"


def call_tree(paths: int) -> str:
    """One loop under functions that each call the one below twice: 1,024 paths are ten levels."""
    depth = paths.bit_length() - 1
    levels = (f"void f{i + 1}(int n) {{ f{i}(n); f{i}(n + {i + 1}); }}\n" for i in range(depth))
    call = f"  f{depth}(__VERIFIER_nondet_int());\n"
    return f"void f0(int n) {{ while (n > 0) n--; }}\n{''.join(levels)}{PRELUDE}{call}}}\n"


FAMILIES: dict[str, tuple[Callable[[int], str], tuple[int, ...]]] = {
    "independent loops": (independent_loops, (10, 100, 1000)),
    "irrelevant variables": (irrelevant_variables, (20, 200)),
    "guarded loops, one variable": (guarded_loops, (30, 300)),
    "guarded loops, a variable each": (lambda count: guarded_loops(count, count), (30, 300)),
    "paths of a call tree to one loop": (call_tree, (32, 1024)),
}


def chosen(sets: Sequence[str], campaign: str | None) -> list[Job]:
    """Unsolved tasks take most of the time and enter no figure but one, so they can be left out."""
    jobs = collect(sets)
    if campaign is None:
        return jobs
    solved = {record.digest for record in read_campaign(campaign)[1] if record.status == "solved"}
    if not (jobs := [job for job in jobs if job.digest in solved]):
        raise InputError("has solved none of these tasks", campaign)
    return jobs


def time_tasks(jobs: Sequence[Job], settings: Settings) -> tuple[list[Measurement], float]:
    """A run of each task, and the median floor, which is sampled between them."""
    runs: list[Measurement] = []
    floors: list[float] = []
    time_floor()  # once to warm the caches
    run_prover(jobs[0].files[0], settings)
    for job in tqdm(jobs, unit="task", leave=False, disable=None):
        runs.append(run_prover(job.files[0], settings))
        while len(floors) < max(FLOOR_SAMPLES, len(jobs)) * len(runs) // len(jobs):
            floors.append(time_floor())
    return runs, statistics.median(floors)


def time_floor() -> float:
    run = measure(FLOOR, 60)
    if run.code != 0 or run.killed:
        raise InputError(f"the floor cannot be timed: {run.stderr.strip()}")
    return run.wall


def whole_command(
    solved: Sequence[Measurement], runs: Sequence[Measurement], floor: float
) -> Table:
    walls = [run.wall for run in solved]
    rows: list[tuple[str, object]] = [
        ("floor: import pycparser, z3 (s)", f"{floor:.3f}"),
        ("tasks", len(runs)),
        ("solved", len(solved)),
    ]
    if solved:
        rows += [
            ("median of the solved (s)", f"{statistics.median(walls):.3f}"),
            ("median / floor", statistics.median(walls) / floor),
            ("90th percentile of the solved (s)", f"{percentile(walls, 90):.3f}"),
            ("peak memory of a process, solved (MB)", max(r.peak_bytes for r in solved) >> 20),
        ]
    rows.append(("peak memory of a process, all (MB)", max(run.peak_bytes for run in runs) >> 20))
    machine = ", ".join(f"{key} {value}" for key, value in describe().items())
    return table("The whole command", ("figure", "value"), rows, machine)


def phases(solved: Sequence[Measurement]) -> Table:
    timings = [json.loads(run.stdout)["phases"] for run in solved]
    for run, timing in zip(solved, timings, strict=True):
        inside = json.loads(run.stdout)["seconds"]
        timing["between the phases"] = inside - sum(timing.values())
        timing["start and exit"] = run.wall - inside
    rows = []
    for name in dict.fromkeys(name for timing in timings for name in timing):
        times = [1000.0 * timing.get(name, 0) for timing in timings]
        rows.append((name, statistics.median(times), percentile(times, 90), statistics.mean(times)))
    note = (
        "Between the phases: reading the task, forking, and importing the parser and z3. "
        "Start and exit: starting Python, the command's own imports, printing and exiting."
    )
    return table(
        "Phases of the solved tasks", ("phase", "median ms", "90% ms", "mean ms"), rows, note
    )


def scaling(settings: Settings, repeats: int, largest: int) -> Table:
    rows = []
    for family, (generate, sizes) in FAMILIES.items():
        previous: float | None = None
        for size in (size for size in sizes if size <= largest):
            status, wall, memory = time_program(generate(size), settings, repeats)
            growth = wall / previous if previous and status == "solved" else None
            rows.append((family, size, status, wall, growth, round(memory)))
            previous = wall if status == "solved" else None
    header = ("program", "size", "status", "median s", "times the previous", "peak MB")
    return table("Scaling", header, rows)


def time_program(source: str, settings: Settings, repeats: int) -> tuple[str, float, float]:
    """The status, median time and peak memory on a terminating program."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "generated.c")
        path.write_text(source)
        job = collect([str(path)])[0]._replace(expected="true")
        records = []
        for _ in range(repeats):
            records.append(judge(job, run_prover(str(path), settings), settings.timeout))
            if records[-1].status != "solved":
                break
    wall = statistics.median(record.wall_s for record in records)
    return records[-1].status, wall, max(record.memory_mb for record in records)


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("sets", nargs="*", metavar="SET", help="without one, only scaling is timed")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth task")
    parser.add_argument("--solved-in", metavar="DIR", help="only what this campaign has solved")
    parser.add_argument("--timeout", type=float, default=10, help="seconds per task")
    parser.add_argument("--scaling-timeout", type=float, default=120, metavar="S")
    parser.add_argument("--largest", type=int, default=1024, help="skip larger generated programs")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each generated program")
    parser.add_argument("--markdown", action="store_true", help="print the tables as Markdown")
    split = argv.index("--") if "--" in argv else len(argv)
    arguments = parser.parse_args(argv[:split])
    if min(arguments.every, arguments.repeats) < 1:
        parser.error("--every and --repeats must be at least 1")
    settings = Settings(arguments.timeout, ("--jobs", "1", *argv[split + 1 :]))
    tables = []
    if arguments.sets:
        jobs = chosen(arguments.sets, arguments.solved_in)[:: arguments.every]
        runs, floor = time_tasks(jobs, settings)
        pairs = zip(jobs, runs, strict=True)
        solved = [run for job, run in pairs if judge(job, run, settings.timeout).status == "solved"]
        tables += [whole_command(solved, runs, floor), phases(solved)]
    settings = settings._replace(timeout=arguments.scaling_timeout)
    tables.append(scaling(settings, arguments.repeats, arguments.largest))
    print((as_markdown if arguments.markdown else as_text)(tables), end="")


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
