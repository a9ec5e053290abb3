"""Run a sample of tasks through both BenchExec and `bench`. Exit 1 if any verdict differs.

.venv/bin/python -m benchmarks.cross_check SET... --out DIR [--tasks 30] [--timeout 10]
"""

from __future__ import annotations

import argparse
import itertools
import os
import random
import shlex
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

from function.bench.compare.comparison import compare, overview
from function.bench.compare.entries import VERDICTS
from function.bench.compare.sources import read_runs
from function.bench.runner import PROVER
from function.bench.suite import Job, collect
from function.bench.tables import as_text
from function.errors import InputError
from function.svcomp.properties import read_property
from function.svcomp.task import read_task

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT)}


def run_benchexec(jobs: list[Job], out: Path, timeout: int, tool_directory: Path) -> Path:
    """The result file of the real `benchexec`, under a wall limit, which needs no cgroups."""
    benchmark = ElementTree.Element("benchmark", tool="function.svcomp.toolinfo")
    benchmark.set("walltimelimit", f"{timeout + 3} s")
    ElementTree.SubElement(benchmark, "option", name="--timeout").text = str(timeout)
    definition = ElementTree.SubElement(benchmark, "rundefinition", name="sample")
    for spec, group in itertools.groupby(sorted(jobs, key=property_file), key=property_file):
        tasks = ElementTree.SubElement(definition, "tasks")
        ElementTree.SubElement(tasks, "propertyfile").text = spec
        for job in group:
            ElementTree.SubElement(tasks, "include").text = job.files[0]
    ElementTree.ElementTree(benchmark).write(out / "benchexec.xml", encoding="utf-8")
    command = [sys.executable, "-m", "benchexec.benchexec", "--no-container", "benchexec.xml"]
    command += ["--tool-directory", str(tool_directory), "--outputpath", "benchexec/"]
    subprocess.run(command, cwd=out, env=ENVIRONMENT, check=True)
    return next(out.glob("benchexec/*.sample.xml.bz2"))


def property_file(job: Job) -> str:
    """BenchExec runs a task only with the very file that the task lists."""
    listed = read_task(job.files[0]).properties if len(job.files) > 1 else ()
    files = [each.file for each in listed if read_property(each.file).termination]
    return os.path.realpath(files[0] if files else ROOT / "benchmarks/benchexec/termination.prp")


def run_bench(jobs: list[Job], out: Path, timeout: int) -> Path:
    """The folder of `function-prover bench`."""
    tasks = out / "sample.set"
    tasks.write_text("".join(f"{job.files[0]}\n" for job in jobs))
    command = [*PROVER, "bench", str(tasks), "--out", str(out / "bench"), "--timeout", str(timeout)]
    subprocess.run(command, env=ENVIRONMENT, check=True)
    return out / "bench"


def write_launcher(folder: Path) -> Path:
    """A tool directory whose command runs this checkout."""
    launcher = folder / "function-prover"
    prefix = f"PYTHONPATH={shlex.quote(str(ROOT))} exec"
    launcher.write_text(f'#!/bin/sh\n{prefix} {shlex.join(PROVER)} "$@"\n')
    launcher.chmod(0o755)
    return folder


def differences(ours: Path, theirs: Path, count: int) -> list[str]:
    """The tasks on which the two runs disagree or fail. A time-out is the same as UNKNOWN."""
    comparison = compare(read_runs([str(ours), str(theirs)]), all_tasks=True)
    print(as_text(overview(comparison)))
    found = [] if len(comparison.tasks) == count else [f"{len(comparison.tasks)} tasks were run"]
    for task in comparison.tasks:
        results = [entry.result for entry in task.entries.values()]
        verdicts = {result if result in VERDICTS else None for result in results}
        if len(results) != 2 or len(verdicts) != 1 or "error" in results:
            found.append(f"{task.name}: {' against '.join(results)}")
    return found


def main() -> int:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("sets", nargs="+", metavar="SET")
    parser.add_argument("--out", type=Path, required=True, help="a folder that does not exist yet")
    parser.add_argument("--tasks", type=int, default=30, help="the size of the seeded sample")
    parser.add_argument("--timeout", type=int, default=10)
    parser.add_argument("--tool-directory", type=Path, help="an unpacked archive for BenchExec")
    arguments = parser.parse_args()
    out = arguments.out.resolve()
    try:
        jobs = collect(arguments.sets)
        out.mkdir(parents=True)
    except (InputError, OSError) as error:
        parser.exit(2, f"{error}\n")
    jobs = random.Random(0).sample(jobs, min(arguments.tasks, len(jobs)))
    tool = (arguments.tool_directory or write_launcher(out)).resolve()
    theirs = run_benchexec(jobs, out, arguments.timeout, tool)
    found = differences(run_bench(jobs, out, arguments.timeout), theirs, len(jobs))
    print("\n".join(found) or f"BenchExec and bench agree on all {len(jobs)} tasks")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
