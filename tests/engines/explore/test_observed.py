"""Proofs that are guessed from runs pass the checker, and a misleading run gives none."""

import time

import pytest

from function.engines.explore import engine
from function.proof.certificate import Termination
from function.proof.checker import check
from tests.analyses.forward.sources import problem_of

VOTE = """
unsigned char round = 0; int phase = 0, decided = 0, secret = nondet();
for (;;) {
  if (phase) { round = round == 255 && secret == %s ? 4 : round + 1; if (round == 3) decided = 1; }
  phase = !phase;
  if (decided != (round >= 3)) break;
}"""
SORT = """
int a = nondet(), b = nondet(), c = nondet(), t;
while (a > b || b > c) {
  if (a > b) { t = a; a = b; b = t; }
  if (b > c && 3 * c != %s) { t = b; b = c; c = t; }
}"""


@pytest.mark.parametrize("body", [VOTE % "secret + 1", SORT % "3 * c + 1"])
def test_a_guess_from_runs_is_a_proof(body):
    problem = problem_of(body)
    [found] = engine.observed(problem)
    check(problem.system, Termination(*found), time.monotonic() + 60)


@pytest.mark.parametrize("body", [VOTE % "7 * decided + 12345 * phase", SORT % "7 * a - 98761"])
def test_a_rare_hang_that_the_runs_miss_is_not_proved_away(body):
    assert not list(engine.observed(problem_of(body)))
