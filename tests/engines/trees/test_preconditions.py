"""Preconditions that reach back through other loops, and what the engine tells the others."""

import pytest

import function
from function.analyses.problem import Hint, Problem
from function.driver.translation import translate
from function.engines.trees import engine
from function.ir.evaluate import evaluate
from function.options import Semantics, Tuning
from function.solver.budget import Budget

COUNTDOWN = "int main(void) { int x = __VERIFIER_nondet_int(); %s while (x != 0) x--; }"


@pytest.mark.parametrize(
    ("before", "expected"),
    [
        ("", "x >= 0"),
        ("x = x - 7;", "x >= 7"),
        ("for (int i = __VERIFIER_nondet_int(); i > 0; i--) ;", "x >= 0"),
        ("while (x > 5) x--;", "x >= 0"),
        ("for (int i = 0; i < 3; i++) x -= __VERIFIER_nondet_int();", None),
    ],
)
def test_a_precondition_speaks_of_the_first_inputs(before, expected):
    result = function.prove(COUNTDOWN % before, engine="trees", domain="boxes")
    assert (result.verdict, result.precondition) == ("unknown", expected)
    assert not result.rejected and not result.crashes


def test_false_comes_with_the_precondition_of_an_entry():
    result = function.prove("void f(int x) { while (x != 0) x--; }", entry="f")
    assert (result.verdict, result.precondition) == ("false", "x >= 0")
    assert "2 * x + 1" in result.explanation


def test_the_hint_is_where_the_tree_is_undefined():
    system = translate(COUNTDOWN % "", "countdown.c", Semantics())
    problem = Problem(system, {}, system.components, (), Tuning(), Budget.of(60))
    [hint] = [finding for finding in engine.run(problem) if isinstance(finding, Hint)]
    [x] = system.points[hint.cycle[0]].variables
    assert [n for n in range(-3, 9) if evaluate(hint.condition, {x: n})] == [-3, -2, -1]


def test_a_liveness_report_says_that_assumptions_discard_runs():
    source = COUNTDOWN % "__VERIFIER_assume(x >= 0);"
    result = function.prove(source, engine="trees", domain="boxes", guarantee="x == 0")
    assert result.verdict == "true"
    assert any("__VERIFIER_assume" in assumption for assumption in result.assumptions)
