"""`function-prover check` on the certificates that `--certificate` writes."""

import json

import pytest

import function
from function.driver import search
from tests.command import run

LOOP = "int main() { int x = __VERIFIER_nondet_int(); while (x > 0) x = x + STEP; }"


@pytest.fixture(scope="module", params=[("-1", "every run ends"), ("0", "some run does not end")])
def proved(request, tmp_path_factory):
    step, claim = request.param
    folder = tmp_path_factory.mktemp("proved")
    (folder / "p.c").write_text(LOOP)
    run(folder / "p.c", f"-DSTEP={step}", "--certificate", folder / "p.json", check=True)
    return folder / "p.c", folder / "p.json", claim


def test_a_certificate_is_valid_for_its_program(proved):
    source, certificate, claim = proved
    done = run("check", source, certificate)
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "VALID")
    assert claim in done.stdout and "STEP=" in done.stdout


def test_it_is_not_for_another_file(proved, tmp_path):
    (tmp_path / "q.c").write_text(LOOP + "\n")
    done = run("check", tmp_path / "q.c", proved[1])
    assert (done.returncode, done.stdout.splitlines()[-1]) == (1, "INVALID")
    assert "another file" in done.stdout


def test_it_is_not_for_another_meaning_of_the_file(proved, tmp_path):
    source, certificate, claim = proved
    document = json.loads(certificate.read_text())
    document["semantics"]["defines"] = ["STEP=0" if claim == "every run ends" else "STEP=-1"]
    (tmp_path / "c.json").write_text(json.dumps(document))
    assert run("check", source, tmp_path / "c.json").returncode == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{\n,", "c.json:2: is not JSON"),
        ("[]", "is not a certificate"),
        ('{"format": "function-prover-certificate", "version": 99}', "format version 99"),
    ],
)
def test_a_malformed_one_is_refused_in_one_line(tmp_path, text, cause):
    (tmp_path / "p.c").write_text(LOOP)
    (tmp_path / "c.json").write_text(text)
    done = run("check", tmp_path / "p.c", tmp_path / "c.json")
    [line] = done.stderr.splitlines()
    assert done.returncode == 2 and cause in line


def test_a_run_that_may_meet_the_goal_inside_a_call_refutes_nothing(tmp_path, monkeypatch):
    source, certificate = tmp_path / "p.c", tmp_path / "p.json"
    source.write_text(
        "int g; void visit(int n) { if (n) visit(n - 1); else { g = 3; g = 0; } }\n"
        "int main() { int x = 3; visit(2); g = 0; }"
    )
    monkeypatch.setattr(search, "is_refutable", lambda program: True)
    function.prove(source, guarantee="g == x", engine="recurrent", certificate=certificate)
    done = run("check", source, certificate)
    assert (done.returncode, done.stdout.splitlines()[-1]) == (1, "INVALID")
    assert "inside a call" in done.stdout
