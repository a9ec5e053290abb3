"""Witness files: their places and claims, held against gcc by a check that can refuse."""

import re
import shutil
from xml.etree import ElementTree

import pytest
import yaml

import function
from benchmarks.witnesses.__main__ import main as check_set
from benchmarks.witnesses.check import Checker
from benchmarks.witnesses.formats import WitnessError
from function.portfolio.schedules import ENGINES
from function.portfolio.stage import Stage

HEADER = "int __VERIFIER_nondet_int(void);\nvoid *malloc(unsigned long);\n"
HALVING = """int main(void) {
  int n = ANY;
  if (n < 6) return 0;
\twhile (n < 7) { n = n / 2 + 3; }
}"""
DIVERGING = {
    "fixed point": HALVING,
    "inputs in the cycle": """int main(void) { int last = 0;
        for (;;) { int next = ANY;
            if (next != (last + 1) % 3) break;
            last = next; } }""",
    "input in the test": "int main() { unsigned n = 0;\n while (ANY == 7 && n != 1)\n n += 2; }",
    "input that decides nothing": """int main(void) { unsigned n = 0, sum = 0;
        while (n != 1) {
            n += 2;
            sum += ANY; } }""",
    "uninitialised": """int main(void) { int a, b = ANY, c;
        int d;
        while (a == 3 && b == 4 && c == d + 5); }""",
    "input by an uninitialised value": """int any(void) { int v; return v; }
        int main(void) { int a = any(); int b = any();
        while (a == 2 && b == 9) a = any(); }""",
    "input in a macro": """#define SOME() ANY
        int main(void) { int n;
        n = SOME();
        while (n == 5); }""",
    "do": "int main(void) { int n = ANY;\n do { do n ^= 1; while (0); }\n while (\n n > 50); }",
    "goto": "int main(void) { int n = ANY;\n again: n ^= 2;\n if (n > 11) goto again; }",
    "recursion": "int f(int n) {\n return n > 40 ? f(n) : 0; }\nint main() { f(ANY); }",
    "most runs overflow": """int main(void) { int step = ANY, sum = 1;
        while (step > 0) sum += step - 1234; }""",
}
COUNTDOWN = "void f(int n) { while (n > 0) n--; }\n"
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
    "pointer": """int length(char *s) { char *p = s; while (*p) p++; return p - s; }
        int main(void) { char a[9] = {ANY, ANY, ANY}; return length(a); }""",
    "cells": """struct range { int low, high; };
        int main(void) { struct range r = {ANY, ANY}; int *step = malloc(4); *step = 0;
        while (r.low < r.high) r.low++;
        while (*step < r.high) ++*step; }""",
    "element": """int main(void) { int a[3] = {ANY, ANY, ANY};
        for (int i = 0; i < 3; i++)
            while (a[i] > 0) a[i]--; }""",
    "hidden name": "int main() { int n = ANY, *p = &n;\n { int n = 0; while (*p > n) --*p; } }",
    "one of two calls": COUNTDOWN + "int main() { if (ANY) f(ANY); else f(ANY); }",
    "recursion": "int f(int n) { return n > 0 ? f(n - 1) : 0; }\nint main(void) { f(ANY); }",
    "mutual recursion": """int odd(int); int even(int n) { return n < 1 || odd(n - 1); }
        int (odd)(int n) { return n > 0 && even(n - 1); }\nint main(void) { even(ANY); }""",
    "no test": "int main(void) { int n = 9;\n for (;;) if (--n == 0) return 0; }",
}
REPEATING = {
    "two calls": COUNTDOWN + "int main() { int n = ANY; f(n); f(n); }",
    "call in a loop": """int sum(int n) { int s, i; s = 0; for (i = 0; i < n; i++) s++; return s; }
        int main() { int n = ANY, k = 0; while (k < 3) k += 1 + (sum(n) < 0); }""",
    "two cells": """void f(int *p) { while (*p > 0) --*p; }
        int main() { int a = ANY, b = a; f(&a); f(&b); return a; }""",
    "two recursions": """int f(int n) { return n > 0 ? f(n - 1) : 0; }
        int main(void) { int n = ANY; f(n); f(n); }""",
}


def witness(tmp_path, text, name="w.yml", source="p.c", **options):
    program, path = tmp_path / source, tmp_path / name
    program.write_text(HEADER + text.replace("ANY", "__VERIFIER_nondet_int()"))
    function.prove(program, witness=[path, tmp_path / "other.graphml"], **options)
    return program, path


def claims(path):
    items = yaml.safe_load(path.read_text())[-1]["content"]
    return [(i["invariant"]["type"], i["invariant"]["value"]) for i in items]


@pytest.fixture(scope="module")
def check(tmp_path_factory):
    if not shutil.which("gcc"):
        pytest.skip("needs gcc")
    return Checker(tmp_path_factory.mktemp("gcc")).check


@pytest.mark.parametrize("name", DIVERGING)
def test_a_run_follows_the_witnesses_of_divergence(tmp_path, check, name):
    program, path = witness(tmp_path, DIVERGING[name], engine="recurrent")
    assert not path.read_text().startswith("#")
    assert [check(program, file) for file in (path, tmp_path / "other.graphml")] == ["fixed"] * 2


def test_a_run_that_must_overflow_is_marked(tmp_path, check):
    text = "int main(void) { int n = ANY;\n while (n > 0) n *= 2; }"
    program, path = witness(tmp_path, text, engine="recurrent")
    assert path.read_text().startswith("# Signed values may overflow")
    assert check(program, path) == "overflows"


def test_inputs_that_follow_the_state_are_left_open(tmp_path):
    text = "int main(void) { int n = 1;\n while (ANY == n) n++; }"
    _, path = witness(tmp_path, text, engine="recurrent")
    assert "# Inputs of the cycle are left open" in path.read_text()


def test_a_cycle_that_a_macro_hides_has_only_a_graph(tmp_path):
    text = "#define SPIN(c) while (c)\nint main(void) { int n = ANY;\n SPIN(n == 5); }"
    assert not witness(tmp_path, text, engine="recurrent")[1].exists()
    assert "n==5" in (tmp_path / "other.graphml").read_text()


def waypoints(path):
    points = [s["segment"][0]["waypoint"] for s in yaml.safe_load(path.read_text())[0]["content"]]
    return [
        (
            p["action"],
            p["type"],
            *map(p["location"].get, ("line", "column")),
            p["constraint"]["value"],
        )
        for p in points
    ]


def test_waypoints_have_exact_places(tmp_path):
    _, path = witness(tmp_path, HALVING, data_model="ILP32")
    assert yaml.safe_load(path.read_text())[0]["metadata"]["task"]["data_model"] == "ILP32"
    assert waypoints(path) == [
        ("follow", "function_return", 4, 33, "\\result == 6"),
        ("follow", "branching", 5, 3, "false"),
        ("cycle", "branching", 6, 2, "true"),
    ]


def test_a_graph_has_nothing_that_the_linter_refuses(tmp_path):
    _, path = witness(tmp_path, "int main(void) {\n again: goto again; }", "w.graphml")
    edges = ElementTree.parse(path).findall(".//{*}edge")
    assert edges
    assert all(edge.get("source") != edge.get("target") for edge in edges)
    assert "invariant.scope" not in path.read_text()


def test_a_do_loop_is_named_by_its_first_keyword(tmp_path):
    _, path = witness(tmp_path, "int main(void) {\n do {\n } while (1); }")
    assert waypoints(path) == [("cycle", "branching", 4, 2, "true")]
    _, path = witness(tmp_path, "int main(void) { int n = ANY;\n do n--; while (n > 0); }")
    assert claims(path) == [("loop_transition_invariant", "\\at(n, AnyPrev) > n")]
    assert "line: 4\n        column: 2\n" in path.read_text()


def test_the_result_of_a_call_in_a_macro_is_assumed_afterwards(tmp_path):
    _, path = witness(tmp_path, DIVERGING["input in a macro"])
    assert waypoints(path)[0] == ("follow", "assumption", 6, 9, "n == 5")


def spoil(path, old, new):
    assert re.search(old, path.read_text())
    path.write_text(re.sub(old, lambda _: new, path.read_text(), count=1))


@pytest.mark.parametrize(
    ("program", "name", "old", "new", "complaint"),
    [
        ("fixed point", "w.yml", "== 6", "== 7", "contradicts"),
        ("fixed point", "w.yml", "column: 33", "column: 32", "can stand"),
        ("fixed point", "w.yml", "'false'", "'true'", "contradicts"),
        ("fixed point", "w.yml", "'true'", "true", "not a string"),
        ("fixed point", "w.yml", "action: cycle", "action: follow", "no cycle"),
        ("inputs in the cycle", "w.yml", "== 0", "== 3", "contradicts"),
        ("input in a macro", "w.yml", "n == 5", "n == 4", "contradicts"),
        ("fixed point", "w.graphml", "n==6", "n==5", "the run ends"),
        ("fixed point", "w.graphml", '"invariant">', '"invariant">n != 6 &amp;&amp; ', "leaves"),
        ("fixed point", "w.graphml", '"programhash">', '"programhash">0', "another file"),
    ],
)
def test_a_spoiled_lasso_is_refused(tmp_path, check, program, name, old, new, complaint):
    source, path = witness(tmp_path, DIVERGING[program], name, engine="recurrent")
    spoil(path, old, new)
    with pytest.raises(WitnessError, match=complaint):
        check(source, path)


@pytest.mark.parametrize("name", ENDING | REPEATING)
def test_transition_invariants_hold_on_runs(tmp_path, check, name):
    program, path = witness(tmp_path, (ENDING | REPEATING)[name], engine="synthesis")
    assert not path.read_text().startswith("#")
    assert ("ghost" in path.read_text().replace(str(tmp_path), "")) == (name in REPEATING)
    assert check(program, path) == "tested"


@pytest.mark.parametrize("engine", ["trees", "relations"])
def test_other_kinds_of_argument_give_transition_invariants(tmp_path, check, engine):
    assert check(*witness(tmp_path, ENDING["countdown"], engine=engine)) == "tested"


def test_a_proof_by_strides_gives_way_to_one_with_a_rank(tmp_path, check, monkeypatch):
    monkeypatch.setitem(ENGINES, "explore", (Stage("explore"),))
    text = "int main(void) { int x = ANY;\n while (x > 0) x = 10 - 2 * x; }"
    proof = tmp_path / "proof.json"
    program, path = witness(tmp_path, text, engine="explore", certificate=proof)
    assert re.search(r'"stride": [2-9]', proof.read_text())
    assert not path.read_text().startswith("#")
    assert check(program, path) == "tested"


RELATION = r"value: .*AnyPrev.*"


@pytest.mark.parametrize(
    ("name", "old", "new", "complaint"),
    [
        ("countdown", RELATION, "value: \\at(n, AnyPrev) == n + 1", "invariant fails"),
        ("countdown", RELATION, "value: \\at(n, AnyPrev) >= n", "lets a state repeat"),
        ("countdown", RELATION, "value: m > 0", "gcc refuses"),
        ("countdown", RELATION, "value: \\at(n, AnyPrev) > n && n * 999999999 % 11 != 3", "eval"),
        ("pointer", RELATION, "value: \\at(p, AnyPrev) > p", "invariant fails"),
        ("recursion", RELATION, "value: \\at(n, AnyPrev) < n", "invariant fails"),
        ("two calls", RELATION, "value: \\at(n, AnyPrev) > n", "invariant fails"),
        ("two calls", r"_1 \+ 1", "_1", "invariant fails"),
        ("nested", "loop_transition_invariant\n(.*\n){6}", "loop_invariant\n      location: "
         "{line: 4, column: 9}\n      value: i < 5\n", "an invariant fails"),
    ],
)  # fmt: skip
def test_a_spoiled_claim_is_refused(tmp_path, check, name, old, new, complaint):
    program, path = witness(tmp_path, (ENDING | REPEATING)[name], engine="synthesis")
    spoil(path, old, new)
    with pytest.raises(WitnessError, match=complaint):
        check(program, path)


def test_arithmetic_in_an_invariant_is_wide_enough(tmp_path):
    text = "int main(void) { long long a = ANY, b = ANY;\n while (a > b) a--; }"
    assert "(__int128)a" in claims(witness(tmp_path, text)[1])[-1][1]
    _, path = witness(tmp_path, text, data_model="ILP32")
    assert claims(path)[-1] == ("loop_transition_invariant", "\\at(a, AnyPrev) > a")


def test_a_loop_that_is_never_reached_has_claims_too(tmp_path, check):
    text = COUNTDOWN + "#if 0\nvoid g() { for (;;); }\n#endif\nint main() { do; while (0); }"
    program, path = witness(tmp_path, text)
    assert claims(path) == [("loop_invariant", "0"), ("loop_transition_invariant", "0")]
    assert check(program, path) == "idle"


def test_a_list_is_only_said_not_to_repeat(tmp_path, check):
    text = """struct node { struct node *next; };
        int main(void) { struct node *p = 0;
        for (int n = ANY; n > 0; n--) { struct node *q = malloc(8); q->next = p; p = q; }
        while (p) p = p->next; }"""
    program, path = witness(tmp_path, text, timeout=6)
    assert path.read_text().startswith("# No rank for the loop at line 6 in main: its claim says")
    assert check(program, path) == "tested"


@pytest.mark.parametrize(
    "text",
    [
        "int f(int n) { while (n > 0) n--; return n; }\nint main() { return f(ANY) + f(ANY); }",
        "int f(int n) { return n > 0 ? f(n - 1) + f(n - 1) : 0; }\nint main(void) { f(ANY); }",
        "void f(int n) { for (int i = n; i > 0; i--) f(i - 1); }\nint main(void) { f(ANY); }",
    ],
)
def test_no_claim_is_made_where_a_rank_starts_afresh_unseen(tmp_path, text):
    _, path = witness(tmp_path, text, engine="synthesis")
    assert "starts afresh" in path.read_text().splitlines()[0]
    assert "AnyPrev" not in path.read_text()


@pytest.mark.parametrize("hider", ["int n;", "double n;", "char *n;", "int n[2];", "static int n;"])
def test_a_hidden_variable_is_not_named(tmp_path, hider):
    text = f"""int n; int step(void) {{ return n-- > 0; }}
        int main(void) {{ n = ANY;
        {{ {hider} while (step()); }} }}"""
    _, path = witness(tmp_path, text, engine="synthesis", timeout=2)
    assert "cannot name" in path.read_text().splitlines()[0]
    assert "AnyPrev" not in path.read_text()


def test_a_file_name_stays_text(tmp_path):
    name = "a: 'b' #<c>&amp;\" é\U0001f600.c"
    program, path = witness(tmp_path, HALVING, source=name)
    assert yaml.safe_load(path.read_text())[0]["metadata"]["task"]["input_files"] == [str(program)]
    graph = ElementTree.parse(tmp_path / "other.graphml")
    assert graph.find(".//{*}data[@key='programfile']").text == str(program)


def test_the_script_checks_a_folder(tmp_path, check, capsys):
    witness(tmp_path, HALVING, source="a_false-termination.c")[1].unlink()
    witness(tmp_path, REPEATING["two calls"], source="b_true-termination.c")[1].unlink()
    assert check_set([str(tmp_path)]) == 0
    assert capsys.readouterr().out.split("\n") == [
        "    1  FALSE witness.graphml: fixed",
        "    1  FALSE witness.yml: fixed",
        "    1  TRUE witness.yml, all ranked with ghosts: tested",
        "",
    ]
