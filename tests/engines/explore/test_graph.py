"""Exploration on generated programs, whose verdicts an independent search knows."""

import pytest

from function.analyses.problem import Problem
from function.driver.translation import translate
from function.engines.explore.graph import explore, heights, invariants
from function.engines.explore.successors import Precision
from function.options import Semantics, Tuning
from function.proof.termination import check_argument, check_invariants
from function.solver.budget import Budget
from function.solver.smt import Decider
from tests.analyses.forward.sources import problem_of
from tests.fuzz.campaign import case

PRECISIONS = [Precision(60), Precision(60, tests=True), Precision(60, inputs=True)]


def ranked(problem, precision):
    """For each component whether it gets a rank. The checker sees all that is claimed."""
    graph = explore(problem, precision)
    found, prover = invariants(problem, graph), Decider(problem.budget)
    check_invariants(problem.system, {}, found, prover)
    ranks = {component: heights(graph, component) for component in problem.open}
    for component, rank in ranks.items():
        if rank is not None:
            check_argument(problem.system, found, component, rank, prover)
    return [rank is not None for rank in ranks.values()]


@pytest.mark.parametrize("precision", PRECISIONS)
@pytest.mark.parametrize("number", range(8))
def test_claims_pass_the_checker(number, precision):
    text, verdict = case(number)
    system = translate(text, "generated.c", Semantics())
    problem = Problem(system, {}, system.components, (), Tuning(), Budget.of(120))
    assert not all(ranked(problem, precision)) or verdict == "true"


def test_a_variable_with_too_many_values_is_given_up_and_the_others_are_kept():
    count = "int n = 6; for (int i = 0; i < 1000000; i++) if (nondet()) n = 7;"
    problem = problem_of(count + "\nwhile (n != 1) n = n % 2 ? 3 * n + 1 : n / 2;")
    assert ranked(problem, Precision(60)) == [False, True]


def test_tests_on_open_values_are_remembered():
    loop = "int up = nondet(), s = 1; while (s % 4) s += up > 0 ? 1 : -1;"
    assert ranked(problem_of(loop), Precision(60)) == [False]
    assert ranked(problem_of(loop), Precision(60, tests=True)) == [True]


def test_small_inputs_are_split():
    loop = "int n = nondet() & 7; while (n > 1) n = n % 2 ? 3 * n + 1 : n / 2;"
    assert ranked(problem_of(loop), Precision(60)) == [False]
    assert ranked(problem_of(loop), Precision(60, inputs=True)) == [True]
