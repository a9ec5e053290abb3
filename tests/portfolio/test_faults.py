"""A stage that fails costs only its slice, limits hold in every phase, and no process stays."""

import faulthandler
import os
import shutil
import signal
import subprocess
import sys

import psutil
import pytest

import function
from function.driver import api
from function.driver import prove as analysis
from function.portfolio import worker
from function.portfolio.stage import Stage
from tests.command import ROOT
from tests.portfolio import faults

COUNTDOWN = "int main() { int x = __VERIFIER_nondet_int(); while (x > 0) x--; }"
ENDLESS = "int main() { int x = __VERIFIER_nondet_int(); while (x > 0) x++; }"


@pytest.fixture
def sabotage(monkeypatch):
    """Put a faulty engine before a real one, or alone."""

    def install(engine, then=True):
        def quietly(problem):
            faulthandler.disable()
            return engine(problem)

        real = worker.load_engine
        stages = (Stage("faulty"), Stage("synthesis", weight=29))[: 1 + then]
        monkeypatch.setattr(api, "schedule", lambda *_: stages)
        monkeypatch.setattr(
            worker, "load_engine", lambda s: quietly if s.engine == "faulty" else real(s)
        )

    before = set(psutil.Process().children(recursive=True))
    yield install
    assert set(psutil.Process().children(recursive=True)) <= before


@pytest.mark.parametrize(
    ("engine", "ending", "detail"),
    [
        (faults.hang, "overtaken", ""),
        (faults.segfault, "crash", "signal 11"),
        (faults.get_killed, "crash", "signal 9"),
        (faults.raise_error, "crash", "ZeroDivisionError"),
    ],
)
def test_the_next_stage_proves_it(sabotage, engine, ending, detail):
    sabotage(engine)
    result = function.prove(COUNTDOWN, timeout=30)
    assert (result.verdict, result.engine) == ("true", "synthesis")
    [faulty] = [attempt for attempt in result.attempts if attempt.name == "faulty"]
    assert faulty.ending == ending
    assert detail in faulty.detail
    assert result.crashes == (ending == "crash")


def test_a_racing_stage_overtakes_one_that_hangs(sabotage):
    sabotage(faults.hang)
    result = function.prove(COUNTDOWN, timeout=6000, jobs=2)
    assert result.verdict == "true"
    assert {attempt.ending for attempt in result.attempts} == {"finished", "overtaken"}


def test_a_stage_is_held_to_the_memory_limit(sabotage):
    sabotage(faults.hoard)
    result = function.prove(COUNTDOWN, timeout=6000, memory=500)
    assert (result.verdict, result.attempts[0].ending) == ("true", "memory")


def test_a_false_claim_is_counted_and_the_search_goes_on(sabotage):
    sabotage(faults.lie)
    result = function.prove(COUNTDOWN)
    assert (result.verdict, result.rejected) == ("true", 1)


def test_a_false_claim_is_no_verdict(sabotage):
    sabotage(faults.lie, then=False)
    result = function.prove(ENDLESS)
    assert (result.verdict, result.checked, result.rejected) == ("unknown", False, 1)
    assert result.certificate is None


def test_the_time_limit_ends_an_engine(sabotage):
    sabotage(faults.hang, then=False)
    result = function.prove(COUNTDOWN, timeout=1)
    assert (result.verdict, result.reason[:10]) == ("unknown", "time limit")


@pytest.mark.parametrize(
    ("fault", "limits", "cause"),
    [(faults.hang, {"timeout": 0.2}, "time limit"), (faults.hoard, {"memory": 500}, "500 MB")],
)
def test_limits_hold_in_the_front_end(sabotage, monkeypatch, fault, limits, cause):
    monkeypatch.setattr(analysis, "Source", fault)
    result = function.prove(COUNTDOWN, **limits)
    assert result.verdict == "unknown"
    assert cause in result.reason


@pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")
def test_the_memory_limit_holds_for_the_preprocessor():
    source = f"#define D(x) x + x\nint main() {{ return {'D(' * 26}1{')' * 26}; }}"
    assert "300 MB" in function.prove(source, memory=300).reason


def test_a_crash_outside_the_engines_is_an_internal_error(sabotage, monkeypatch):
    monkeypatch.setattr(analysis, "Source", lambda *_: faults.get_killed(None))
    with pytest.raises(function.InternalError, match="signal 9"):
        function.prove(COUNTDOWN)


@pytest.mark.parametrize(
    ("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)]
)
def test_a_signal_leaves_no_process_and_no_file(tmp_path, number, code):
    source, old, pipe = tmp_path / "p.c", tmp_path / "old.json", tmp_path / "pipe"
    source.write_text(COUNTDOWN)
    old.write_text("kept")
    os.mkfifo(pipe)
    outputs = ["--certificate", old, "--html", tmp_path / "new.html"]
    command = subprocess.Popen(
        [sys.executable, "-m", "tests.portfolio.faults", source, "--timeout", "6000", *outputs],
        cwd=ROOT,
        env={**os.environ, "ANNOUNCE": str(pipe)},
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert pipe.read_text() == "started"
    family = psutil.Process(command.pid).children(recursive=True)
    assert len(family) == 2
    command.send_signal(number)
    assert "Traceback" not in command.communicate()[1]
    assert command.returncode == code
    for _ in range(300):
        _, family = psutil.wait_procs(family, timeout=0.1)
        if not (family := [process for process in family if _runs(process)]):
            break
    assert not family
    assert old.read_text() == "kept"
    assert set(tmp_path.iterdir()) == {source, old, pipe}


def _runs(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
