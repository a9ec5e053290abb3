"""When the scripts set up, and when not. A shell script stands in for Python and pip."""

import os
import shutil
import subprocess

import pytest

from tests.command import ROOT

STAND_IN = """#!/bin/sh
case "$*" in
    "-m venv "*) echo venv >>"$LOG"; rm -rf .venv; mkdir -p .venv/bin; cp "$0" .venv/bin/python ;;
    "-m pip install "*)
        echo pip >>"$LOG"
        [ -z "$INTERRUPT" ] || kill -KILL $PPID
        printf '#!/bin/sh\\necho "$PWD|$1|$2"\\n' >.venv/bin/function-prover
        chmod +x .venv/bin/function-prover ;;
    *install_apron) echo apron >>"$LOG"; echo "about APRON"; exit "${APRON_STATUS:-0}" ;;
    "-c "*) exit "${TOO_OLD:-0}" ;;
esac
"""


@pytest.fixture
def run(tmp_path):
    clone, log, python = tmp_path / "a clone", tmp_path / "log", tmp_path / "python"
    shutil.copytree(ROOT / "scripts", clone / "scripts")
    (clone / "pyproject.toml").write_text("")
    python.write_text(STAND_IN)
    python.chmod(0o755)

    def run(script, *arguments, **environment):
        log.write_text("")
        done = subprocess.run(
            [clone / "scripts" / script, *arguments],
            cwd=tmp_path,
            env={**os.environ, "PYTHON": str(python), "LOG": str(log), **environment},
            capture_output=True,
            text=True,
        )
        return done, log.read_text().split()

    return run


def test_only_the_first_run_sets_up_and_the_output_is_the_provers(run, tmp_path):
    for expected in (["venv", "pip", "apron"], []):
        done, steps = run("run", "my file.c", "--json")
        assert (done.stdout, steps) == (f"{tmp_path}|my file.c|--json\n", expected)


def test_new_requirements_are_installed(run, tmp_path):
    run("run")
    assert run("test")[1] == ["pip", "apron"]
    assert run("test")[1] == run("run")[1] == []
    (tmp_path / "a clone/pyproject.toml").write_text("# changed")
    assert run("run")[1] == ["pip", "apron"]


def test_an_interrupted_set_up_starts_afresh(run):
    run("run")
    assert run("test", INTERRUPT="1")[0].returncode != 0
    assert run("run")[1] == ["venv", "pip", "apron"]


def test_the_prover_runs_without_apron(run):
    done, _ = run("run", APRON_STATUS="1")
    assert done.returncode == 0 and "about APRON" in done.stderr
    assert run("run")[1] == []
    assert "apron" in run("setup")[1]


@pytest.mark.parametrize(
    ("arguments", "environment", "cause"),
    [(["--what"], {}, "usage"), (["a", "b"], {}, "usage"), ([], {"TOO_OLD": "1"}, "3.11")],
)
def test_refusals(run, arguments, environment, cause):
    done, steps = run("setup", *arguments, **environment)
    assert (done.returncode, steps) == (2, []) and cause in done.stderr
