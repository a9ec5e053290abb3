"""`scripts/check-csmith` tells agreement from wrong values, cuts and inexact values."""

import pytest

from function.driver.translation import read_program
from tests.fuzz.csmith import AGREES, DECLARATION, DISAGREES, WRAP, compare


@pytest.mark.parametrize(
    ("body", "expected", "outcome", "counts"),
    [
        ("SHOW(a[1]);", [2], AGREES, (1, 0)),
        ("SHOW(a[1]);", [3], DISAGREES, (0, 0)),
        ("int i = a[1]; a[i] = 0; SHOW(1);", [1], DISAGREES, (0, 0)),
        ("a[a[0]] = rand(); SHOW(a[0]); SHOW(a[1] + 1);", [1, 7], AGREES, (1, 1)),
        ("SHOW(rand());", [7], "has no exact value", (0, 1)),
        ("if (rand()) SHOW(1);", [1], "branches on an inexact value", (0, 0)),
    ],
)
def test_comparison(body, expected, outcome, counts):
    text = f"""{DECLARATION} int rand(void), a[2] = {{1, 2}};
        #define SHOW(value) (shown = (value), __VERIFIER_nondet_int())
        int main(void) {{ unsigned long long shown; {body} SHOW(0); }}"""
    result = compare(read_program(text, "p.c", WRAP), [*expected, 0])
    assert (result.outcome, (result.equal, result.inexact)) == (outcome, counts)
