"""The formula for a finite set of states holds of exactly those."""

import itertools
import random

import pytest

from function.engines.nontermination.listing import exactly
from function.ir.evaluate import evaluate
from function.ir.expr import subterms, var

TERMS = [var("x"), var("y"), var("z")]


@pytest.mark.parametrize("seed", range(20))
def test_lines_and_stray_points(seed):
    draw = random.Random(seed)
    points = {tuple(draw.randint(-4, 4) for _ in TERMS) for _ in range(draw.randint(0, 3))}
    for _ in range(draw.randint(1, 2)):
        step = [draw.randint(-1, 1) for _ in TERMS]
        start = [draw.randint(-1, 1) for _ in TERMS]
        points |= {tuple(x + k * d for x, d in zip(start, step, strict=True)) for k in range(-3, 3)}
    formula = exactly(TERMS, points, ranged=seed % 2)
    cube = itertools.product(range(-5, 6), repeat=3)
    assert {p for p in cube if evaluate(formula, dict(zip(TERMS, p, strict=True)))} == points


def test_a_counter_in_two_phases_stays_small():
    points = [(n, phase, 2 * n) for n in range(256) for phase in (0, 1)]
    assert len(subterms([exactly(TERMS, points, ranged=False)])) < 40
