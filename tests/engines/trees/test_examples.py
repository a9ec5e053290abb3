"""The papers' examples. Where a bound is not the printed one, runs show that it is a bound."""

from itertools import product

import pytest

from tests.engines.trees.bounds import Example

SMALL = range(-2, 7)


@pytest.mark.parametrize("domain", ["boxes", "octagons", "polyhedra"])
def test_five_pieces(domain):
    example = Example("five_pieces", domain=domain, delay=6)
    printed = {-9: 1, -1: 1, 0: 5, 2: 5, 3: 9, 4: 7, 5: 7, 6: 3, 99: 3}
    assert example.result.verdict == "true"
    for x, steps in printed.items():
        assert example.bound(x=x) == (steps,) == (example.steps(x=x),)


def test_two_counters():
    """Example 10 of 2013 prints 2x + 2y + 3, where the `if` is no step of its own."""
    example = Example("two_counters", domain="boxes", delay=2)
    assert example.result.verdict == "true"
    for x, y in product(SMALL, SMALL):
        expected = 3 * x + 3 * y + 4 if min(x, y) >= 0 else 1
        assert example.longest(x=x, y=y) <= expected
        assert example.bound(x=x, y=y) == (expected,)
    assert example.longest(x=2, y=2) == 16


@pytest.mark.parametrize(("delay", "least"), [(2, 5), (6, 1)])
def test_doubling(delay, least):
    """Example 11 of 2013: a longer delay gives the weakest precondition."""
    example = Example("doubling", domain="boxes", delay=delay)
    assert example.result.verdict == "unknown"
    assert example.result.precondition in (f"x >= {least}", f"x > {least - 1}")
    printed = {1: 9, 2: 7, 3: 5, 4: 5, 5: 3, 9: 3, 10: 1, 50: 1}
    for x in (x for x in printed if x >= least):
        assert example.bound(x=x) == (printed[x],) == (example.steps(x=x),)


def test_subtraction():
    """Example 3 of 2014 prints 2x + 1. Ours is linear in x too."""
    example = Example("subtraction", delay=2)
    assert example.result.verdict == "true"
    for x, y in product(range(-2, 30), SMALL):
        [bound] = example.bound(x=x, y=y)
        assert example.steps(x=x, y=y) <= bound <= 4 * max(x, 0) + 1


def test_omega():
    """Example 6.4.4 prints ω·(x - 1) + 7x + 3y - 5. The checker accepts a smaller finite part."""
    example = Example("omega", domain="boxes")
    assert example.result.verdict == "true"
    for y in range(1, 6):
        assert (
            example.bound(x=1, y=y)
            == (3 * y + 2,)
            == (example.steps([0] * (y - 1) + [1, 0], x=1, y=y),)
        )
        assert [example.bound(x=x, y=y)[:-1] for x in (2, 3, 9)] == [(1,), (2,), (8,)]
    assert example.steps([1, 500, *[0] * 500], x=2, y=1) > 1500  # so no integer would do


def test_omega_squared():
    example = Example("omega_squared", domain="boxes")
    assert example.result.verdict == "true"
    assert example.bound(x=0, y=4) == example.bound(x=4, y=0) == (1,)
    assert example.bound(x=5, y=4)[:-1] == (4,)
    assert len(example.bound(x=-5, y=4)) == 3 and example.bound(x=-5, y=4)[0] == 1
    for x, y in product(SMALL, SMALL):
        *infinite, finite = example.bound(x=x, y=y)
        assert infinite or example.longest(x=x, y=y) <= finite


@pytest.mark.parametrize("options", [{"evolving": 1}, {"conflicts": 1}], ids=str)
def test_drift_terminates_conditionally(options):
    example = Example("drift", **options)
    assert example.result.verdict == "unknown"
    assert sorted(example.result.precondition.split(" || ")) == ["r <= 0", "x < y"]
    for r, x, y in product(range(-1, 12), range(-2, 2), range(-2, 2)):
        if example.admits(r=r, x=x, y=y):
            [bound] = example.bound(r=r, x=x, y=y)
            assert example.steps(r=r, x=x, y=y) <= bound


def test_the_costs_of_calls_add_up():
    example = Example("countdown_calls", domain="boxes")
    assert example.result.verdict == "true"
    for x in range(-2, 12):
        assert example.bound(x=x) == (example.steps(x=x),) == (4 * max(x, 0) + 4,)


def test_rational_leaves_follow_a_long_stride():
    whole, rational = (Example("long_stride", rational=flag) for flag in (False, True))
    for x in range(-2, 60):
        assert (whole.steps(x=x),) <= rational.bound(x=x)
        assert (whole.steps(x=x),) <= whole.bound(x=x)
    assert 2 * rational.bound(x=1000)[0] < whole.bound(x=1000)[0]


def test_sawtooth_guarantee():
    example = Example("sawtooth", guarantee="x == 3", domain="boxes")
    assert (example.result.verdict, example.result.precondition) == ("unknown", "x <= 3")
    for x in range(-9, 4):
        printed = 10 - 3 * x if x < 0 else 6 - 2 * x
        assert example.bound(x=x) == (printed,) == (example.steps(x=x),)
    assert example.steps(x=4) is None


def test_sawtooth_recurrence():
    example = Example("sawtooth", recurrence="x == 3", domain="boxes")
    assert (example.result.verdict, example.result.precondition) == ("unknown", "x < 0")
    for x in range(-9, 0):
        assert example.bound(x=x) == (10 - 3 * x,) == (example.steps(x=x),)


def test_growing_waits():
    example = Example("growing_waits", recurrence="x == 0", domain="boxes")
    assert example.result.verdict == "true"
    assert example.bound(x=7) == (5,) == (example.steps(x=7),)


def test_unbounded_waits():
    """Example 9.4.3 prints ω + 8."""
    example = Example("unbounded_waits", recurrence="x == 0", domain="boxes")
    assert example.result.verdict == "true"
    assert example.bound(x=7)[:-1] == (1,)
    assert example.steps([400], x=7) > 1200


@pytest.mark.parametrize("label", ["first_inside", "second_inside"])
def test_peterson(label):
    example = Example("peterson", recurrence=label, domain="boxes")
    assert example.result.verdict == "true"
    [bound] = example.bound()
    assert example.longest() <= bound
