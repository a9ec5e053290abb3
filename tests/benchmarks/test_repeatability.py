"""Certificates do not depend on load or on Python's hash seed, and a difference is noticed."""

from benchmarks import repeatability
from benchmarks.repeatability import Answer

INPUTS = "int x = __VERIFIER_nondet_int(), y = __VERIFIER_nondet_int();"
LOOPS = {
    "phases": "while (x > 0) { if (y > 0) { x += y; y--; } else x--; }",
    "drift": "while (x > 0) { x += y; y++; }",
    "states": "x = 27; while (x != 1) x = x % 2 ? 3 * x + 1 : x / 2;",  # takes several stages
}


def write(folder, names):
    for name in names:
        (folder / f"{name}.c").write_text(f"int main() {{ {INPUTS} {LOOPS[name]} }}")
    return str(folder)


def test_certificates_repeat_under_load(tmp_path, capsys):
    assert repeatability.main([write(tmp_path, LOOPS), "--busy", "1"]) == 0
    assert capsys.readouterr().out == "3 same, 0 different, 0 time limit\n"


def test_a_difference_fails_the_check(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(repeatability, "answer", lambda *_, seed: Answer("true", bytes([seed])))
    assert repeatability.main([write(tmp_path, ["drift"]), "--busy", "0"]) == 1
    assert "different: " in capsys.readouterr().out
