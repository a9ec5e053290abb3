"""The tool-info module, under the real BenchExec."""

import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from benchmarks.cross_check import ENVIRONMENT, ROOT, differences, write_launcher
from function.bench.compare.sources import read_runs
from function.svcomp.properties import TERMINATION
from function.version import VERSION

template = pytest.importorskip("benchexec.tools.template")
util = pytest.importorskip("benchexec.util")
Tool = pytest.importorskip("function.svcomp.toolinfo").Tool

# It ends only if `long` is as narrow as `int`.
PROGRAM = "int main(void) { while (sizeof(long) > sizeof(int)) {} }"
TASK = """format_version: '2.0'
input_files: p.c
properties: [{property_file: termination.prp, expected_verdict: %s}]
options: {language: C, data_model: %s}
"""


def module(*arguments, cwd):
    command = [sys.executable, "-m", *map(str, arguments)]
    done = subprocess.run(command, cwd=cwd, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_limits_become_flags_unless_the_definition_sets_them():
    base = template.BaseTool2
    task = base.Task.with_files(["p.c"], property_file="t.prp", options={"data_model": "ILP32"})
    limits = base.ResourceLimits(cputime=900, cputime_hard=960, memory=2**30, cpu_cores=4)
    assert " ".join(Tool().cmdline("x", ["--jobs=2"], task, limits)) == (
        "x p.c --property t.prp --data-model ILP32 --cpu-time 900 --timeout 900 --memory 1024 "
        "--jobs=2"
    )


@pytest.mark.parametrize(
    ("code", "lines", "status"),
    [
        (0, ["why", "TRUE"], "true"),
        (0, ["FALSE(termination)"], "false(termination)"),
        (0, ["TRUE", "UNKNOWN"], "unknown"),
        (0, [], "ERROR"),
        (2, ["TRUE"], "ERROR (input)"),
    ],
)
def test_only_the_last_line_of_a_clean_exit_counts(code, lines, status):
    base = template.BaseTool2
    run = base.Run(["x"], util.ProcessExitCode.create(value=code), base.RunOutput(lines), None)
    assert Tool().determine_result(run) == status


def test_benchexec_accepts_the_module(tmp_path):
    write_launcher(tmp_path)
    place = "--no-container", "--tool-directory", "."
    output = module("benchexec.test_tool_info", "function.svcomp.toolinfo", *place, cwd=tmp_path)
    assert f"Version: “{VERSION}”" in output
    (warning,) = (line for line in output.splitlines() if "WARNING" in line)
    assert "does not support tasks with multiple input files" in warning


def test_benchexec_bench_and_table_generator_agree(tmp_path):
    files = {"p.c": PROGRAM, "termination.prp": TERMINATION}
    files |= {"narrow.yml": TASK % ("true", "ILP32"), "wide.yml": TASK % ("false", "LP64")}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    output = module("benchmarks.cross_check", ".", "--out", "out", "--timeout", 60, cwd=tmp_path)
    assert "agree on all 2 tasks" in output
    (results,) = tmp_path.glob("out/benchexec/*.xml.bz2")
    generator = Path(sys.executable).with_name("table-generator")
    subprocess.run([generator, "--outputpath", "tables", results], cwd=tmp_path, check=True)
    for path in (results, *tmp_path.glob("tables/*.csv")):
        (run,) = read_runs([str(path)])
        found = {Path(name).name: entry.result for name, entry in run.entries.items()}
        assert found == {"narrow.yml": "true", "wide.yml": "false"}
    assert list(tmp_path.glob("tables/*.csv"))
    (tmp_path / "other.csv").write_text("task,result\nnarrow.c,YES\nwide.c,MAYBE\n")
    assert differences(tmp_path / "other.csv", results, 2) == ["wide.c: unknown against false"]


def test_the_definitions_name_the_sets_that_are_fetched():
    script = (ROOT / "scripts/fetch-benchmarks").read_text()
    definitions = map(ElementTree.parse, ROOT.glob("benchmarks/benchexec/*.xml"))
    names = [Path(each.text).stem for tree in definitions for each in tree.iter("includesfile")]
    assert len(names) == script.count("    write_set ")
    assert all(f"write_set {name} " in script for name in names)
