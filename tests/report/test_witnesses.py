"""Witness files: exact places, replay against the program, and a replayer that can refuse."""

import re
from xml.etree import ElementTree

import pytest
import yaml

import function
from benchmarks.witnesses.__main__ import main as replay_set
from benchmarks.witnesses.expressions import WitnessError
from benchmarks.witnesses.replay import replay

HEADER = "int __VERIFIER_nondet_int(void);\n#define ANY __VERIFIER_nondet_int()\n"
HALVING = """int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 6) return 0;
\twhile (n < 7) { n = n / 2 + 3; }
}"""
DIVERGING = {
    "fixed point": HALVING,
    "inputs in the cycle": """int main(void) { int last = 0;
        for (;;) { int next = ANY;
            if (next != (last + 1) % 3) break;
            last = next; } }""",
    "input in the test": "int main(void) { long n = 0;\n while (ANY == 7 && n >= 0)\n n++; }",
    "uninitialised": """int main(void) { int a, b = ANY, c;
        int d;
        while (a == 3 && b == 4 && c == d + 5); }""",
    "input by an uninitialised value": """int any(void) { int v; return v; }
        int main(void) { int a = any(); int b = any();
        while (a == 2 && b == 9) a = any(); }""",
    "do": "int main(void) { int n = ANY;\n do { do n++; while (0); }\n while (\n n > 50); }",
    "goto": "int main(void) { int n = ANY;\n again: n += 2;\n if (n > 11) goto again; }",
    "recursion": "int f(int n) {\n return n > 40 ? f(n + 1) : 0; }\nint main() { f(ANY); }",
    "growing inner loop": """int main(void) { int n = ANY;
        while (n > 3) {
            for (int i = 0; i < n; i++);
            n++; } }""",
    "for": "int main(void) {\n for (int i = ANY; i > 7; i++); }",
}
ENDING = {
    "countdown": "int main(void) { int n = ANY;\n while (n > 0) n--; }",
    "nested": """int main(void) { int n = ANY;
        for (int i = 0; i < n; i++)
            for (int j = i; j > 0; j--); }""",
    "pieces": "int main(void) { int x = ANY;\n while (x != 0) x += x > 0 ? -1 : 1; }",
    "unsigned": "int main(void) { unsigned long u = ANY;\n while (u != 0) u++; }",
    "do and goto": """int g; int main(void) { g = ANY;
        do { g -= 2; } while (g > 0);
        again: g++; if (g < 9) goto again; }""",
}


def witness(tmp_path, text, name="w.yml", source="p.c", **options):
    program, path = tmp_path / source, tmp_path / name
    program.write_text(HEADER + text)
    function.prove(program, witness=path, **options)
    return program, path


def replayed(program, path):
    return replay(str(program), str(path))


@pytest.mark.parametrize("name", DIVERGING)
def test_witnesses_of_divergence_replay(tmp_path, name):
    program, paths = tmp_path / "p.c", [tmp_path / "w.yml", tmp_path / "w.graphml"]
    program.write_text(HEADER + DIVERGING[name])
    assert function.prove(program, witness=paths, engine="recurrent").verdict == "false"
    assert [replayed(program, path) for path in paths] == ["fixed", "fixed"]


def test_a_cycle_that_a_macro_hides_has_only_a_graph(tmp_path):
    text = "#define SPIN(c) while (c)\nint main(void) { int n = ANY;\n SPIN(n == 5); }"
    assert replayed(*witness(tmp_path, text, "w.graphml", engine="recurrent")) == "fixed"
    assert not witness(tmp_path, text, engine="recurrent")[1].exists()


def test_inputs_that_follow_the_state_are_left_open(tmp_path):
    text = "int main(void) { int n = 1;\n while (ANY == n) n++; }"
    assert replayed(*witness(tmp_path, text, engine="recurrent")) == "open"


def test_waypoints_have_exact_places(tmp_path):
    _, path = witness(tmp_path, HALVING, data_model="ILP32")
    [entry] = yaml.safe_load(path.read_text())
    assert entry["metadata"]["task"]["data_model"] == "ILP32"
    points = [segment["segment"][0]["waypoint"] for segment in entry["content"]]
    assert [
        (
            p["action"],
            p["type"],
            p["location"]["line"],
            p["location"]["column"],
            p["constraint"]["value"],
        )
        for p in points
    ] == [
        ("follow", "function_return", 4, 33, "\\result == 6"),
        ("follow", "branching", 5, 3, "false"),
        ("cycle", "branching", 6, 2, "true"),
    ]


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("w.yml", "== 6", "== 7"),
        ("w.yml", "column: 33", "column: 32"),
        ("w.yml", "line: 6", "line: 5"),
        ("w.yml", "'false'", "'true'"),
        ("w.yml", "'true'", "true"),
        ("w.yml", "action: cycle", "action: follow"),
        ("w.graphml", "n==6", "n==7"),
        ("w.graphml", "n==6", "n==5"),
        ("w.graphml", 'key="invariant">', 'key="invariant">n != 6 &amp;&amp; '),
        ("w.graphml", 'key="programhash">', 'key="programhash">0'),
        ("w.graphml", 'id="control"', 'id="other"'),
    ],
)
def test_a_damaged_witness_does_not_replay(tmp_path, name, old, new):
    program, path = witness(tmp_path, HALVING, name, engine="recurrent")
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(WitnessError):
        replayed(program, path)


@pytest.mark.parametrize("name", ENDING)
def test_transition_invariants_hold_on_runs(tmp_path, name):
    program, path = witness(tmp_path, ENDING[name], engine="synthesis")
    assert "# No transition invariant" not in path.read_text()
    assert replayed(program, path) == "tested"


@pytest.mark.parametrize("engine", ["trees", "relations"])
def test_other_kinds_of_argument_give_transition_invariants(tmp_path, engine):
    assert replayed(*witness(tmp_path, ENDING["countdown"], engine=engine)) == "tested"


@pytest.mark.parametrize("claim", ["\\at(n, AnyPrev) == n + 1", "\\at(n, AnyPrev) >= n", "m > 0"])
def test_a_wrong_transition_invariant_is_noticed(tmp_path, claim):
    program, path = witness(tmp_path, ENDING["countdown"], engine="synthesis")
    path.write_text(re.sub(r"value: .*AnyPrev.*", lambda _: f"value: '{claim}'", path.read_text()))
    with pytest.raises(WitnessError):
        replayed(program, path)


def test_arithmetic_in_an_invariant_is_wide_enough(tmp_path):
    _, path = witness(tmp_path, ENDING["unsigned"], engine="synthesis")
    [value] = re.findall(r"value: (.*AnyPrev.*)", path.read_text())
    assert "(__int128)u" in value
    assert all(int(number) < 2**63 for number in re.findall(r"\b\d+", value))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("void f(int n) { while (n > 0) n--; }\nint main() { f(ANY); f(ANY); }", "places"),
        ("int main() { int n = ANY, *p = &n;\n { int n = 0; while (*p > n) --*p; } }", "in scope"),
        ("int n; void f(void) { n--; }\nint main(void) { n = ANY;\n { int n; extern int g(void);"
         " for (; g() > 0; f()); } }\nint g(void) { return n; }", "in scope"),
        ("int f(int n) { return n > 0 ? f(n - 1) : 0; }\nint main(void) { f(ANY); }", "recursion"),
    ],
)  # fmt: skip
def test_no_claim_is_made_that_the_proof_does_not_give(tmp_path, text, cause):
    _, path = witness(tmp_path, text, engine="synthesis")
    assert cause in path.read_text().splitlines()[0]
    assert "AnyPrev" not in path.read_text()


def test_a_file_name_stays_text(tmp_path):
    name = "a: 'b' #<c>&amp;\" é\U0001f600.c"
    program, path = witness(tmp_path, HALVING, source=name)
    assert yaml.safe_load(path.read_text())[0]["metadata"]["task"]["input_files"] == [str(program)]
    _, path = witness(tmp_path, HALVING, "w.graphml", source=name)
    assert ElementTree.parse(path).find(".//{*}data[@key='programfile']").text == str(program)


def test_the_script_replays_a_folder(tmp_path, capsys):
    (tmp_path / "a_false-termination.c").write_text(HEADER + HALVING)
    (tmp_path / "b_true-termination.c").write_text(HEADER + ENDING["countdown"])
    assert replay_set([str(tmp_path)]) == 0
    assert capsys.readouterr().out.split("\n") == [
        "    1  FALSE witness.graphml: fixed",
        "    1  FALSE witness.yml: fixed",
        "    1  TRUE witness.yml: tested",
        "",
    ]
