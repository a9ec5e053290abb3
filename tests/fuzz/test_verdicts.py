"""A short run of `scripts/fuzz-verdicts`."""

from tests.fuzz.campaign import case, trial, warm_up


def test_verdicts_agree_with_exhaustive_exploration():
    warm_up()
    trials = [trial(number, timeout=3) for number in range(24)]
    assert [done for done in trials if done.fault] == []
    assert {done.verdict for done in trials} >= {"true", "false"}


def test_a_number_names_one_program():
    assert case(7) == case(7)
    assert len({case(number)[0] for number in range(10)}) == 10
