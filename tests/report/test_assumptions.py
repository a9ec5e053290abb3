"""What a verdict takes for granted, and what is withheld of a vacuous proof."""

import time

import function
from function.audit import vacuity
from function.driver import subject
from function.driver.check import verify
from function.solver.budget import Deadline

ANY = "__VERIFIER_nondet_int()"
RUNS_OFF = "int main(void) { int a[4];\nfor (int i = 0;; i++)\na[i] = 0; }"
SCANS = "int main(void) { char text[9], *p = text;\nwhile (*p) p++; }"


def out_of_time(monkeypatch):
    audit = vacuity.audit
    monkeypatch.setattr(
        vacuity, "audit", lambda system, proof, _: audit(system, proof, Deadline(0))
    )


def test_a_vacuous_proof_gives_no_certificate_and_no_witness(tmp_path):
    files = {"certificate": tmp_path / "c.json", "witness": tmp_path / "w.yml"}
    pictures = {"html": tmp_path / "p.html", "dot": tmp_path / "p.dot"}
    result = function.prove(RUNS_OFF, **files, **pictures)
    assert (result.verdict, result.checked, result.certificate) == ("unknown", False, None)
    assert result.reason.endswith("it would write past `a` at line 3")
    assert not any(path.exists() for path in files.values())
    assert "write past `a`" in pictures["html"].read_text()


def test_the_page_names_the_cut_at_its_loop(tmp_path):
    assert function.prove(SCANS, html=tmp_path / "p.html").verdict == "true"
    assert "otherwise it would read past `text` at line 2" in (tmp_path / "p.html").read_text()


def test_an_audit_without_time_keeps_the_verdict_and_says_so(monkeypatch):
    out_of_time(monkeypatch)
    result = function.prove(SCANS)
    assert result.verdict == "true"
    assert "was not completed" in result.assumptions[0]


def test_check_says_that_a_valid_certificate_is_vacuous(tmp_path, monkeypatch):
    program, certificate = tmp_path / "p.c", tmp_path / "c.json"
    program.write_text(RUNS_OFF)
    with monkeypatch.context() as patch:
        out_of_time(patch)
        function.prove(program, certificate=certificate)
    checked = verify(subject.from_path(str(program), None), str(certificate), time.monotonic() + 60)
    assert checked.valid
    assert "vacuous" in checked.text and "write past `a` at line 3" in checked.text
    assert "every run ends" not in checked.text


def test_wrapping_integers_need_no_assumption():
    source = f"int main(void) {{ int x = {ANY};\nwhile (x > 0)\nx += 2; }}"
    assert "a value at line 3 may leave its type" in function.prove(source).assumptions[0]
    assert function.prove(source, signed_overflow="wrap").assumptions == ()


def test_an_input_that_must_outgrow_its_type_is_named():
    source = f"int main(void) {{ int last = 0;\nfor (;;) {{ int next = {ANY};\n"
    result = function.prove(source + "if (next <= last) break; last = next; } }")
    assert result.verdict == "false"
    assert "on the cycle, the one at line 2 may have to leave its type" in result.assumptions[0]
