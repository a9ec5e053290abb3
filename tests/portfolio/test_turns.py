"""Stages take turns by work: they are suspended and resumed, and go on while budget may help."""

import pytest

import function
from function.analyses.ranking.search import quick
from function.driver import api
from function.ir.work import RESOURCES_PER_UNIT, WORK
from function.portfolio import worker
from function.portfolio.stage import Stage

LOOP = "{ int x = __VERIFIER_nondet_int(); while (x > 0) x--; }\n"


@pytest.fixture
def race(monkeypatch):
    """The result on so many loops, from these engines in this order."""
    function.prove("int main() {}")  # the first call loads the real engines

    def run(loops, **engines):
        monkeypatch.setattr(api, "schedule", lambda *_: tuple(map(Stage, engines)))
        monkeypatch.setattr(worker, "load_engine", lambda stage: engines[stage.engine])
        return function.prove(f"int main() {{ {LOOP * loops} }}", timeout=30)

    return run


def spend(budget, units):
    for _ in range(10 * units):
        WORK.resources += RESOURCES_PER_UNIT / 10
        budget.check()


def first(problem, count):
    return quick(problem._replace(open=tuple(problem.pending())[:count]))


def test_a_stage_is_resumed_and_learns_what_others_closed(race):
    def slow(problem):
        assert len(list(problem.pending())) == 2  # a restart would find one
        spend(problem.budget, 50)
        assert len(list(problem.pending())) == 1
        yield from first(problem, 1)

    result = race(2, slow=slow, other=lambda problem: first(problem, 1))
    assert (result.verdict, result.engine, result.crashes) == ("true", "other+slow", 0)
    assert [attempt.name for attempt in result.attempts] == ["other", "slow"]


def test_a_stage_that_lacked_budget_gets_more(race):
    def costly(problem):
        spend(problem.budget.at_most(1), 30)
        yield from quick(problem)

    assert race(1, costly=costly).verdict == "true"


def test_a_stage_that_lacked_nothing_finishes_however_many_turns_it_took(race):
    def futile(problem):
        spend(problem.budget, 50)
        yield from ()

    result = race(1, one=futile, other=futile)
    assert [attempt.ending for attempt in result.attempts] == ["finished", "finished"]
    assert result.reason.startswith("no proof")


def steady(problem):
    while True:
        yield from first(problem, 3)
        spend(problem.budget, 3)


def test_a_stage_that_keeps_closing_loops_goes_on_before_the_others(race):
    result = race(12, steady=steady, other=quick)
    assert (result.verdict, result.engine) == ("true", "steady")


def test_it_waits_for_the_first_turn_of_the_search_for_a_hang(race):
    def recurrent(problem):
        yield from first(problem, 1)

    result = race(15, steady=steady, recurrent=recurrent, other=quick)
    assert result.verdict == "true"
    assert set(result.engine.split("+")) == {"steady", "recurrent"}


def test_the_search_for_a_hang_comes_early_in_the_slice_before_it(race):
    def slow(problem):
        spend(problem.budget, 1)
        yield from first(problem, 1)

    def recurrent(problem):
        yield from first(problem, 1)

    result = race(2, slow=slow, recurrent=recurrent, other=quick)
    assert result.verdict == "true"
    assert [attempt.name for attempt in result.attempts] == ["recurrent", "slow"]
