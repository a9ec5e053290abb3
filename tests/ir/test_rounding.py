"""ROUND is IEEE 754's rounding, and what the solver and the domains are told of it is true."""

import random
import struct

import pytest

from function.domains import relax
from function.ir import build, smtlib
from function.ir.evaluate import evaluate
from function.ir.expr import const, var


def samples(precision):
    """Ties and their neighbours come up often."""
    chance = random.Random(precision)
    for _ in range(400):
        kept = chance.getrandbits(chance.choice([3, precision, precision + 1, precision + 9]))
        yield chance.choice([1, -1]) * ((kept << chance.randrange(20)) + chance.randint(-1, 1))


def test_it_agrees_with_the_machine():
    for value in samples(53):
        assert build.rounded(const(value), const(53)) is const(int(float(value)))
    for value in samples(24):
        [single] = struct.unpack("f", struct.pack("f", value))
        assert build.rounded(const(value), const(24)) is const(int(single))


@pytest.mark.parametrize("precision", [2, 24, 53, 64])
def test_the_lemmas_hold(precision):
    x = var("x")
    term = build.rounded(x, const(precision))
    relaxed = relax.restore(relax.lemmas(relax.relax(term)))
    facts = build.and_(relaxed, *smtlib.lemmas([term]))
    assert all(evaluate(facts, {x: value}) for value in samples(precision))
