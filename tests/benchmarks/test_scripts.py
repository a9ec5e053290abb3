"""The scripts that make the published tables."""

import os
import shutil
import subprocess
import sys

import pytest

from benchmarks.configurations import ROWS, parse_flags
from benchmarks.summary import report
from function.errors import InputError
from function.options import Semantics, parse_options
from function.portfolio.schedules import schedule
from tests.bench.test_store import STORED
from tests.benchmarks.repository import commit
from tests.command import ROOT, run

ENDS = "int main(void) { int x; while (x > 0) x--; }"
HANGS = "int main(void) { int x = 1; while (x) x = 2; }"


def script(name, *arguments, code=0):
    command = [sys.executable, "-m", f"benchmarks.{name}", *map(str, arguments)]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == code, done.stderr
    return done.stderr if code else done.stdout


def row(markdown, first):
    (line,) = (line for line in markdown.splitlines() if line.startswith(f"| {first} |"))
    return line.strip("| ").split(" | ")[1:]


@pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")
def test_the_scaling_of_scan_is_timed_on_loops_that_it_proves():
    table = script("scan_scaling", "--files", 2, "--markdown", "--", "--timeout", 100)
    assert row(table, "2")[0] == "6 of 6"


def test_planted_faults_that_still_end_are_listed(tmp_path):
    text = """void dropped(unsigned n) { do { n--; } while (n); }
void weakened(int n) { /* while (n < 0) */ while (n > 0) n = n - 1; }
#if 0
void left_out(unsigned n) { while (n) n--; }
#endif
"""
    (tmp_path / "small").mkdir()
    (tmp_path / "small/a.c").write_text(text)
    (tmp_path / "table.csv").write_text("repo,flags,files\nsome/small,-DX,a.c\n")
    assert script("planted", tmp_path / "table.csv", tmp_path, "--timeout", 200).splitlines() == [
        "ends: small/a.c:2: at line 2: " + text.splitlines()[1].replace(">", "[> => >=]"),
        "2 mutants: 1 ends, 1 hangs",
    ]
    assert (tmp_path / "small/a.c").read_text() == text


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """A campaign in which one label corrects the name of its file."""
    top = tmp_path_factory.mktemp("published")
    folder = top / "c-integer/Stroeder_15"
    folder.mkdir(parents=True)
    shutil.copy(ROOT / "benchmarks/benchexec/termination.prp", folder)
    for name, text, label in (("a_false-termination", ENDS, "true"), ("b", HANGS, "false")):
        (folder / f"{name}.c").write_text(text)
        (folder / f"{name}.yml").write_text(
            f"format_version: '2.0'\ninput_files: {name}.c\n"
            f"properties: [{{property_file: termination.prp, expected_verdict: {label}}}]"
        )
    out = top / "results/c-integer"
    assert run("bench", top / "c-integer", "--out", out, "--timeout", 60).returncode == 0
    return top


def test_a_disputed_label_still_counts_as_wrong():
    text = report([STORED], "### first/c.yml\n\nIt hangs, unlike first/d.yml\n")
    assert row(text, "first/c.yml") == ["TRUE", "FALSE", "yes"]
    assert row(text, "first/d.yml") == ["FALSE", "TRUE", "NO"]
    assert "3 of 10 solved, 2 wrong" in text


def test_suites_are_summed_but_no_task_twice(published, tmp_path):
    assert "5 of 12 solved" in script("summary", STORED, published / "results/c-integer")
    with pytest.raises(InputError, match="share tasks"):
        report([STORED, shutil.copytree(STORED, tmp_path / "again")], "")


def test_reproduce_repeats_the_published_tasks_with_their_labels(published, tmp_path, monkeypatch):
    files = {"a_false-termination.c": ENDS, "b.c": HANGS, "unpublished.c": ENDS}
    files = {f"C_Integer/Stroeder_15/{name}": text for name, text in files.items()}
    commit(tmp_path / "origin", {**files, "C/Ultimate/c.c": ENDS}, "pinned")
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
    monkeypatch.setenv("TPDB_URL", f"file://{tmp_path}/origin")
    monkeypatch.setenv("TPDB_REVISION", "pinned")
    arguments = tmp_path / "out", "c-integer", "--published", published / "results"
    output = script("reproduce", *arguments)
    assert "Totals on 2 tasks, all matched" in output
    assert "2 of 2 solved, 0 wrong, 0 crashed; score 3," in output
    assert "60 s per task" in (tmp_path / "out/results.md").read_text()
    (tmp_path / "out/suites/tpdb/C_Integer/Stroeder_15/b.c").unlink()
    assert "b.yml cannot be repeated" in script("reproduce", *arguments, code=2)


def test_each_configuration_gets_a_row(published):
    flags = "--with=--engine synthesis", "--with=--engine recurrent"
    text = script("configurations", published / "c-integer", "--timeout", 4, *flags)
    assert row(text, "--engine synthesis")[:4] == ["1", "1", "0", "0"]
    assert row(text, "--engine recurrent")[:4] == ["1", "0", "1", "0"]
    assert "invalid choice" in script("configurations", published, "--with=--engine x", code=2)


@pytest.mark.parametrize("rows", ROWS.values(), ids=ROWS)
def test_the_standard_rows_are_distinct_schedules(rows):
    options = [parse_options(parse_flags(flags, 1)) for flags in rows]
    assert len({schedule(each, Semantics()) for each in options}) == len(rows)


def test_speed_gives_every_figure(published):
    only = "--solved-in", published / "results/c-integer", "--every", 2
    small = "--largest", 10, "--repeats", 1, "--timeout", 60
    text = script("speed", published / "c-integer", *only, *small, "--markdown")
    median, floor, ratio = (
        float(row(text, name)[0])
        for name in (
            "median of the solved (s)",
            "floor: import pycparser, z3 (s)",
            "median / floor",
        )
    )
    assert ratio == pytest.approx(median / floor, rel=0.05)
    phases = text.partition("## Phases")[2].partition("## Scaling")[0]
    times = [float(line.split(" | ")[1]) for line in phases.splitlines()[4:] if "|" in line]
    assert sum(times) == pytest.approx(1000 * median, abs=1)
    assert row(text, "independent loops")[:2] == ["10", "solved"]
