"""The contract of the command, and of `function.prove`."""

import json
import os

import pytest

import function
from tests.command import run

PROGRAMS = {
    "TRUE": "int main() { int x = __VERIFIER_nondet_int(); while (x > 0) x--; }",
    "FALSE(termination)": "int main() { int x = __VERIFIER_nondet_int(); while (x > 0); }",
    "UNKNOWN": 'int main() {\n __asm__("jmp ."); }',
}


@pytest.fixture
def source(tmp_path):
    def write(verdict):
        path = tmp_path / "p.c"
        path.write_text(PROGRAMS[verdict])
        return path

    return write


@pytest.mark.parametrize("verdict", PROGRAMS)
def test_the_verdict_is_the_last_line(source, verdict):
    done = run(source(verdict))
    *explanation, last = done.stdout.splitlines()
    assert (done.returncode, last, done.stderr) == (0, verdict, "")
    assert explanation
    strict = run("prove", source(verdict), "--require-true")
    assert (strict.returncode, strict.stdout) == (verdict != "TRUE", done.stdout)


@pytest.mark.parametrize("verdict", PROGRAMS)
def test_json_is_one_object(source, verdict):
    answer = json.loads(run(source(verdict), "--json").stdout)
    assert answer["verdict"] == verdict.split("(")[0].lower()
    assert answer["checked"] is (verdict != "UNKNOWN")
    assert bool(answer["engine"]) is (verdict != "UNKNOWN")
    assert answer["reason"]
    assert set(answer) == {
        *("verdict", "checked", "engine", "backend", "reason", "precondition", "assumptions"),
        *("explanation", "rejected", "crashes", "seconds", "attempts", "phases"),
    }


def test_unknown_names_the_construct_and_its_line():
    reason = function.prove(PROGRAMS["UNKNOWN"]).reason
    assert "line 2" in reason and "assembly" in reason


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--timeout", "0"], "timeout must be a positive number"),
        (["--timeout", "nan"], "timeout must be a positive number"),
        (["--jobs", "many"], "--jobs"),
        (["--delay", "-1"], "delay must be"),
        (["--engine", "oracle"], "--engine"),
        (["--engine", "trees", "--portfolio", "thesis"], "either a portfolio or an engine"),
        (["--guarantee", "x", "--recurrence", "x"], "either a guarantee or a recurrence"),
        (["--witness", "w.txt"], "must end in .yml or .graphml"),
        (["--time", "1"], "unrecognized"),
    ],
)
def test_bad_usage_is_one_line(source, flags, cause):
    done = run(source("TRUE"), *flags)
    assert (done.returncode, done.stdout) == (2, "")
    [line] = done.stderr.splitlines()
    assert cause in line


def test_an_output_never_replaces_the_program(source):
    path = source("TRUE")
    assert run(path, "--certificate", path).returncode == 2
    assert path.read_text() == PROGRAMS["TRUE"]


def test_the_same_input_gives_the_same_certificate(tmp_path):
    path = tmp_path / "p.c"
    path.write_text(
        """int main() {
            int a = __VERIFIER_nondet_int(), b = __VERIFIER_nondet_int(), step = 1;
            while (a > 0 && b > 0)
                if (__VERIFIER_nondet_int()) { a -= step++; b = __VERIFIER_nondet_int(); } else b--;
        }"""
    )
    for seed in "12":
        run(path, "--certificate", tmp_path / seed, env={**os.environ, "PYTHONHASHSEED": seed})
    assert (tmp_path / "1").read_text() == (tmp_path / "2").read_text()


def test_prove_takes_text_or_a_path(source):
    path = source("TRUE")
    assert {function.prove(p).verdict for p in (path, str(path), path.read_text())} == {"true"}


@pytest.mark.parametrize(
    "options", [{"colour": 1}, {"timeout": "1"}, {"engine": 3}, {"defines": [1]}, {"entry": ""}]
)
def test_prove_refuses_bad_options(options):
    with pytest.raises(function.InputError, match=next(iter(options))):
        function.prove(PROGRAMS["TRUE"], **options)


def test_a_property_that_fails_is_plain_false_and_has_no_witness(source, tmp_path):
    done = run(source("TRUE"), "--guarantee", "x == 0", "--witness", tmp_path / "w.graphml")
    assert done.stdout.splitlines()[-1] == "FALSE"
    assert "was not written" in done.stdout and not (tmp_path / "w.graphml").exists()
