"""The explanation above the verdict."""

import re

import pytest

import function

ANY = "__VERIFIER_nondet_int()"
GROWTH = "signed values grow without bound"


def explained(body, before="", **options):
    return function.prove(f"{before}int main(void) {{\n{body}\n}}", **options).explanation


def test_a_loop_has_its_line_and_its_rank():
    text = explained(f"int left = {ANY};\nwhile (left > 0) {{\nleft--; }}", engine="synthesis")
    assert text.removesuffix(" - 1").split("\n") == [
        "source.c: every run ends",
        "The loop at line 3 in main (proved by synthesis): while (left > 0)",
        "  ranking function: left",
    ]


def test_unknown_names_the_loop_that_resisted_and_the_precondition():
    body = f"int a = {ANY}, b = {ANY};\nwhile (a > 0) a--;\nwhile (b > 5);"
    lines = explained(body, engine="trees", domain="boxes").split("\n")
    assert lines[0] == "source.c: no proof for the loop at line 4 in main"
    assert lines[1] == "The loop at line 4 in main resisted: while (b > 5);"
    assert "Every run ends if: b <= 5" in lines


def test_false_tells_inputs_path_and_condition():
    body = f"""int n = {ANY}, i = 0;
        if (n != 41) return 0;
        while (i < 3)
            i++;
        while (n == 41)
            if ({ANY} != 7) break;"""
    assert explained(body, engine="recurrent").split("\n") == [
        "source.c: a run stays in the loop at line 6 in main for ever",
        "Inputs:",
        "  line 2: n = 41",
        "Path to the loop, by line: 2, 3, (4, 5) 3 times, 4, 6",
        "Then for ever: 6, 7",
        "Inputs that repeat:",
        f"  line 7: {ANY} = 7",
        "Always true at the loop at line 6 in main: n == 41",
    ]


def test_the_reason_names_the_loop_that_is_never_left():
    body = (
        f"int n = {ANY};\nwhile (n > 0) {{\nfor (int i = 0; i < 3; i++);\nwhile (n > 0);\nn = 0; }}"
    )
    assert "stays in the loop at line 5" in explained(body, engine="recurrent")


@pytest.mark.parametrize(
    ("body", "grows"),
    [
        (f"int x = {ANY}; while (x > 0) x++;", True),
        (f"int x = {ANY}; while (x > 1) x *= x;", True),
        ("int rounds = 0; while (1) rounds++;", False),
        ("unsigned x = 1; while (x != 0) x += 2;", False),
        (f"int x = {ANY}; while (x >= 0 && x < 100000) x = (x + 1) % 100000;", False),
    ],
)
def test_growth_is_mentioned_only_where_the_run_needs_it(body, grows):
    text = explained(body, engine="recurrent")
    assert "for ever" in text
    assert (GROWTH in text) == grows


def test_variables_of_one_name_are_told_apart():
    before = "int x; int get(void) { return x; }\n"
    body = f"x = {ANY};\nint x = {ANY};\nwhile (x < get()) x++;"
    assert "x/*line 1*/ - x/*line 4*/" in explained(body, before, engine="synthesis")


def test_the_precondition_of_an_unfolded_run_has_the_names_of_the_source():
    source = """int id(int n) { return n <= 0 ? 0 : id(n - 1) + 1; }
        void wait(int turn) { if (turn > 0) while (id(turn) == 2); }"""
    result = function.prove(source, entry="wait")
    assert '"unfolding": 0' not in result.certificate
    assert result.verdict == "false"
    assert set(re.findall(r"[^\d\W]\S*", result.precondition)) == {"turn"}


def test_a_bound_is_given_for_an_entry_and_for_liveness():
    source = "int n; void f(void) { while (n > 0) n--; done: ; }"
    assert "Bound on the steps:\n" in function.prove(source, entry="f").explanation
    text = function.prove(source, entry="f", guarantee="done").explanation
    assert "every run reaches done" in text
    assert "Bound on the steps until the property holds:" in text


def test_a_large_program_has_a_short_report():
    body = "\n".join(f"for (int i = {ANY}; i > 0; i--) device{n}();" for n in range(40))
    lines = explained(body, engine="synthesis").split("\n")
    assert len(lines) < 45
    assert any(line.startswith("... and 28 more (see --html), at lines 14, 15") for line in lines)
    assert lines[-1] == "... and 28 more assumptions (see --json)"


def test_quoted_source_cannot_steer_the_terminal():
    text = explained(f"int n = {ANY};\nwhile (n > 0) /* \x1b[2J */ n--;", engine="synthesis")
    assert "[2J" in text
    assert "\x1b" not in text
