"""The default schedule opens with the trees, on what is small, and passes on what they learn."""

import os

import pytest

import function
from function.analyses.problem import Hint
from function.driver import api
from function.ir.expr import TRUE
from function.portfolio import worker
from function.portfolio.papers import OPENING
from function.portfolio.stage import Stage


def program(body):
    inputs = "int x = __VERIFIER_nondet_int(), y = __VERIFIER_nondet_int();"
    return f"int main() {{ {inputs} {body} }}"


def names(result):
    return [attempt.name for attempt in result.attempts]


BOXES, POLYHEDRA = (stage.name for stage in OPENING)


@pytest.mark.parametrize(
    ("body", "stages"),
    [
        ("while (x > 0) x--;", [BOXES]),
        ("while (x > y) x--;", [POLYHEDRA]),
    ],
)
def test_intervals_go_first_where_they_can_say_the_tests(body, stages):
    result = function.prove(program(body))
    assert (result.verdict, result.engine) == ("true", "trees")
    assert result.backend in ("apron", "ppl")
    assert names(result) == stages


@pytest.mark.parametrize(
    "body",
    [
        "int a[9]; for (int i = 0; i < x && a[i]; i++) a[i] = 1;",
        "unsigned u = x; while (u > 7) u -= 2;",
    ],
)
def test_arrays_and_wrapping_are_left_to_the_other_engines(body):
    result = function.prove(program(body))
    assert result.verdict == "true" and not any("trees" in name for name in names(result))


@pytest.mark.parametrize(
    ("body", "precondition"),
    [
        ("while (x != 0) x--;", "x >= 0"),
        ("unsigned char u = 0; while (x > 5) u++, x += !u;", "x <= 5"),
    ],
)
def test_a_false_says_when_the_program_ends(body, precondition):
    result = function.prove(program(body))
    assert (result.verdict, result.precondition) == ("false", precondition)


def test_the_next_stage_inherits_the_process_and_what_was_learnt(monkeypatch):
    real, processes = worker.load_engine, []

    def heir(problem):
        assert processes == [os.getpid()]
        [hint] = problem.hints
        assert isinstance(hint, Hint) and hint.condition is not TRUE
        assert problem.invariants[hint.cycle[0]] is not TRUE
        yield from ()

    def load(stage):
        if stage.engine == "heir":
            return heir
        processes.append(os.getpid())
        return real(stage)

    monkeypatch.setattr(api, "schedule", lambda *_: (OPENING[1], Stage("heir")))
    monkeypatch.setattr(worker, "load_engine", load)
    result = function.prove(program("if (y >= 0) while (x > 0) x -= y;"))
    assert (names(result), result.crashes) == ([POLYHEDRA, "heir"], 0), result.attempts


def test_a_stage_shows_only_the_settings_that_it_reads():
    result = function.prove(program("while (x > 0);"), domain="octagons", retries=2)
    shown = [name for name in names(result) if "octagons" in name or "retries" in name]
    assert shown and all(name.startswith("trees") for name in shown)
    assert "recurrent.quick" in names(result)


def test_many_counting_loops_do_not_put_the_search_for_a_hang_first():
    loops = "".join(f"while (x > {k}) x--; x = __VERIFIER_nondet_int();" for k in range(400))
    result = function.prove(
        f"int main() {{ int x = __VERIFIER_nondet_int(); {loops} }}", timeout=60
    )
    assert (result.verdict, names(result)) == ("true", ["synthesis.quick"])
