"""`function-prover bench`: what it runs, records, resumes and leaves behind."""

import csv
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from function.bench import runner
from function.bench.measure import Measurement, measure
from function.bench.store import open_store
from function.bench.suite import Job, collect
from function.cli import bench, compare
from function.errors import InputError
from function.svcomp.properties import TERMINATION
from tests.bench.scripted import COMMAND, ENVIRONMENT, gone, pids, task, wait_until


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(monkeypatch, capsys):
    monkeypatch.setattr(runner, "PROVER", (*COMMAND, "prover"))

    def run(*argv):
        assert bench.main([*argv, "--out", "out"]) == 0
        return capsys.readouterr().out.splitlines()

    return run


def rows():
    with open("out/results.csv") as stream:
        return {row["task"]: row for row in csv.DictReader(stream)}


def definition(path, source, expected, spec=TERMINATION):
    Path(path).with_suffix(".prp").write_text(spec)
    listed = f"{{property_file: {Path(path).stem}.prp, expected_verdict: {expected}}}"
    Path(path).write_text(f"format_version: '2.0'\ninput_files: {source}\nproperties: [{listed}]")


def test_sets_definitions_and_bare_files_are_collected():
    for name in ("s/a.c", "s/b.c", "s/src/c.c", "s/x/d_false-termination.c", "s/x/e_true.i"):
        task(Path(name))
    task(Path("s/x/f_true-unreach-call.c"))
    definition("s/a.yml", "a.c", "true")
    definition("s/b.yml", "b.c", "true", "CHECK( init(main()), LTL(G valid-free) )")
    definition("s/c.yml", "src/c.c", "false")
    Path("mine.set").write_text("s/*.yml\n")
    assert [job[:3] for job in collect(["mine.set", "s/", "s/a.yml"])] == [
        ("mine", "s/a.yml", "true"),
        ("mine", "s/c.yml", "false"),
        ("s", "s/a.yml", "true"),
        ("s", "s/c.yml", "false"),
        ("s", "s/x/d_false-termination.c", "false"),
        ("s", "s/x/e_true.i", "true"),
        ("s", "s/x/f_true-unreach-call.c", None),
    ]


def test_a_set_that_points_elsewhere_names_no_local_path(tmp_path):
    Path("sets").mkdir()
    Path("sets/far.set").write_text(str(task(tmp_path / "home/tasks/a.c")))
    assert [job.name for job in collect(["sets/far.set"])] == ["tasks/a.c"]


def test_every_ending_is_told_apart_and_scored(run, tmp_path):
    task(Path("a/good_true.c"), rejected=2, backend="apron")
    task(Path("a/good_false.c"), "false", engine="recurrent", crashes=1)
    task(Path("a/unlabelled.c"))
    task(Path("b/=wrong_false.c"))
    task(Path("b/slow_true.c"), "unknown", reason="time limit of 10 s")
    task(Path("b/large_true.c"), "unknown", reason="memory limit of 1 MB")
    task(Path("b/hard_true.c"), "unknown", reason="=no\nrank")
    task(Path("b/unchecked_true.c"), checked=False)
    task(Path("b/refused_true.c"), exit=2)
    task(Path("b/broken_true.c"), exit=3)
    task(Path("b/killed_true.c"), signal="SIGKILL")
    lines = run("a", "b", "--parallel", "2")
    assert {name: (row["status"], row["reason"]) for name, row in rows().items()} == {
        "a/good_true.c": ("solved", ""),
        "a/good_false.c": ("solved", ""),
        "a/unlabelled.c": ("solved", ""),
        "b/=wrong_false.c": ("wrong", "'--json --timeout 10.0"),
        "b/slow_true.c": ("timeout", "time limit of 10 s"),
        "b/large_true.c": ("memory", "memory limit of 1 MB"),
        "b/hard_true.c": ("unknown", "'=no rank"),
        "b/unchecked_true.c": ("crash", "the verdict was not checked"),
        "b/refused_true.c": ("refused", "b/refused_true.c: a message"),
        "b/broken_true.c": ("crash", "exit code 3: b/broken_true.c: a message"),
        "b/killed_true.c": ("crash", "signal 9: no answer"),
    }
    assert lines[0] == "WRONG VERDICTS"
    assert lines[2].split() == ["b/=wrong_false.c", "FALSE", "TRUE", "trees"]
    assert lines[-1] == (  # normalised: (3/2 - 32/8) / 2 * 10
        "3 of 11 solved, 1 wrong, 3 crashed; score -29, normalised -12; "
        "2 rejected certificates, 1 engine crashes"
    )
    stored = json.loads(Path("out/run.json").read_text())
    assert (stored["format"], stored["timeout_s"], stored["backends"]) == (1, 10, ["apron"])
    assert stored["machines"][0]["cores"] == os.cpu_count()
    assert all(str(tmp_path) not in path.read_text() for path in Path("out").iterdir())


@pytest.mark.parametrize(("expected", "status"), [("true", "timeout"), ("false", "wrong")])
def test_a_late_verdict_solves_nothing_but_can_be_wrong(expected, status):
    late = Measurement(0, False, 10.2, 10.1, 0, '{"verdict": "true", "checked": true}', "")
    assert runner.judge(Job("s", "t", expected, "/s", (), ""), late, 10).status == status


def test_the_options_reach_the_prover(run):
    task(Path("s/a.c"), "unknown")
    run(
        "--engine",
        "trees",
        "s",
        "-D",
        "A=a b",
        "-DB",
        "--jobs",
        "2",
        "--count-steps",
        "--no-modular",
    )
    assert rows()["s/a.c"]["reason"] == (
        "'--json --timeout 10.0 --jobs=2 --engine=trees -D=A=a b -D=B --no-modular --count-steps"
    )


def test_no_local_path_is_stored_but_a_change_of_one_shows(run, tmp_path):
    Path("ends.prp").write_text(TERMINATION)
    task(Path("s/a.c"), "unknown", reason=f"x / y in '{tmp_path.parent}/lib/b.h' and /opt/c.h:3")
    run("s", "-I", str(tmp_path / "one/include"), "--property", "ends.prp")
    assert rows()["s/a.c"]["reason"] == "x / y in 'b.h' and c.h:3"
    options = json.loads(Path("out/run.json").read_text())["options"]
    assert [re.sub("<[0-9a-f]{8}>", "<>", option) for option in options] == [
        "-I=<>/include",
        "--property=<>/ends.prp",
    ]
    assert run("s", "-I", "one/include", "--property", "ends.prp")[-1].startswith("0 of 1")
    with pytest.raises(InputError, match=r"another campaign \(options was"):
        run("s", "-I", "two/include", "--property", "ends.prp")


def test_only_missing_and_changed_tasks_are_run_again(run):
    paths = [task(Path(f"s/{name}.c")) for name in "abc"]
    run("s")
    Path("out/results.csv").write_text(Path("out/results.csv").read_text()[:-30])
    task(paths[0], "false")
    assert run("s")[-1].startswith("3 of 3 solved")
    assert [len(pids(path)) for path in paths] == [2, 1, 2]
    assert [row["verdict"] for row in rows().values()] == ["false", "true", "true"]


def test_campaigns_are_not_mixed(run):
    task(Path("s/a.c"))
    run("s")
    with pytest.raises(InputError, match=r"another campaign \(timeout_s was 10, now 5\)"):
        run("s", "--timeout", "5")
    with open_store("out", runner.Settings(10, ()), 1), pytest.raises(InputError, match="writing"):
        run("s")


@pytest.mark.parametrize(
    ("argv", "message"),
    [
        (["missing.set"], "no such file or folder"),
        (["empty"], "holds no termination task"),
        (["notes.txt"], "is not a .set"),
        (["s", "other/s"], "also the name of a different task"),
        (["s", "--parallel", "0"], "at least 1"),
        (["s", "--timeout", "nan"], "must be a positive number"),
        (["s", "--engine", "steam"], "invalid choice"),
        (["s", "--witness", "w.yml"], "unrecognized arguments"),
        (["s", "--property", "notes.txt"], "notes.txt: is empty"),
        (["s", "--property", "other.prp"], "is not the termination property"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(run, argv, message):
    task(Path("s/a.c"))
    task(Path("other/s/a.c"), "false")
    Path("notes.txt").touch()
    Path("other.prp").write_text(TERMINATION.replace("F end", "G valid-free"))
    Path("empty").mkdir()
    with pytest.raises(InputError, match=message):
        run(*argv)
    assert not Path("out").exists()


def test_a_prover_that_overstays_is_killed_with_all_it_started(run, monkeypatch):
    monkeypatch.setattr(runner, "GRACE_SECONDS", 1)
    path = task(Path("s/a.c"), hang=True, daemon=True)
    run("s", "--timeout", "1")
    assert rows()["s/a.c"]["status"] == "timeout"
    assert gone(pids(path)[0])


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_campaign_leaves_no_process_and_resumes(run, number):
    first, second = task(Path("s/a.c")), task(Path("s/b.c"), hang=True, daemon=True)
    command = [*COMMAND, "bench", "s", "--out", "out", "--timeout", "500"]
    with subprocess.Popen(command, env=ENVIRONMENT, stderr=subprocess.PIPE) as campaign:
        wait_until(lambda: pids(second) and rows())
        campaign.send_signal(number)
        assert b"Traceback" not in campaign.communicate(timeout=60)[1]
    assert campaign.returncode in (128 + number, -signal.SIGKILL)
    wait_until(lambda: gone(pids(second)[0]))
    assert list(rows()) == ["s/a.c"]
    assert run("s", "--timeout", "500")[-1].startswith("2 of 2 solved")
    assert len(pids(first)) == 1


def test_children_are_measured_and_the_campaign_is_not():
    ballast = b"x" * (120 << 20)
    assert measure(["true"], 60).peak_bytes < len(ballast) / 2
    child = "import time; b'x' * (80 << 20)\nwhile time.process_time() < 0.2: pass"
    run = measure(["sh", "-c", '"$0" -c "$1"; exit 7', sys.executable, child], 60)
    assert (run.code, run.killed) == (7, False)
    assert run.peak_bytes > 80 << 20
    assert run.cpu >= 0.2


def test_the_real_prover_from_bench_to_compare(capsys):
    Path("s").mkdir()
    Path("s/up_false.c").write_text("int main(void) { int x = 1; while (x) x = STEP; }")
    Path("s/down_true.c").write_text("int main(void) { int x; while (x > 0) x -= STEP; }")
    assert bench.main(["s", "--out", "out", "--timeout", "60", "-D", "STEP=2"]) == 0
    assert "2 of 2 solved, 0 wrong, 0 crashed; score 3," in capsys.readouterr().out
    assert compare.main(["out"]) == 0
    output = " ".join(capsys.readouterr().out.split())
    assert "function-prover 2 2 1 1 0 2 0 0" in output
    assert "60 s per task" in output
