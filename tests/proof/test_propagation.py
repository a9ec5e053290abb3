"""Putting in the values that a premise fixes proves more, and nothing that is false."""

import time

import pytest

from function.ir.build import and_, bitand, eq, forall, ge, mul, ne, or_, sub
from function.ir.expr import FALSE, const, var
from function.proof.obligations import Prover, RefusalError

X, Y, K = var("x"), var("y"), var("@k")


def require(premise, conclusion):
    Prover(time.monotonic() + 60).require(premise, conclusion, "false")


def test_bits_of_fixed_values_are_computed():
    require(and_(eq(X, const(6)), eq(Y, const(-3))), eq(bitand(X, Y), const(4)))


@pytest.mark.parametrize(
    ("premise", "conclusion"),
    [
        (and_(eq(X, const(6)), eq(Y, const(-3))), eq(bitand(X, Y), const(0))),
        (eq(X, const(5)), eq(X, const(-5))),
        (eq(sub(const(5), X), const(0)), eq(X, const(-5))),
        (eq(mul(const(2), X), const(6)), eq(X, const(6))),
        (eq(sub(X, Y), const(1)), eq(X, const(1))),
        (or_(eq(X, const(1)), eq(Y, const(1))), eq(X, const(1))),
        (ne(X, const(0)), FALSE),
        (eq(K, const(1)), forall(K, ge(K, const(1)))),
        (eq(K, const(0)), forall(K, ge(K, const(0)))),
    ],
)
def test_false_claims_are_refuted(premise, conclusion):
    with pytest.raises(RefusalError) as refusal:
        require(premise, conclusion)
    assert refusal.value.refuted
