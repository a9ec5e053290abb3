"""Linear ranks by Farkas' lemma, against enumeration."""

import itertools
import random

from function.domains.linear import Constraint, Linear
from function.ir.expr import var
from function.solver.budget import Budget
from function.solver.farkas import linear_rank

X, Y = var("x"), var("y")


def test_rank_is_exact_where_floats_would_round():
    huge = 10**30
    guard = [Constraint.nonneg(Linear.of({X: huge + 1, Y: -huge}))]
    updates = {X: Linear.of({X: 1}, -1), Y: Linear.of({Y: 1}, -1)}
    rank = linear_rank(guard, updates, Budget.of(60))
    assert rank.coefficient(X) * huge == -rank.coefficient(Y) * (huge + 1) > 0


def test_loop_with_a_fixed_point_has_no_rank():
    guard = [Constraint.nonneg(Linear.of({X: 1}))]
    assert linear_rank(guard, {X: Linear.of({X: -1}, 10)}, Budget.of(60)) is None


def test_every_rank_found_is_bounded_and_falls():
    generator = random.Random(0)

    def form():
        factors = {v: generator.randint(-1, 1) for v in (X, Y)}
        return Linear.of(factors, generator.randint(-3, 3))

    steps = 0
    for _ in range(60):
        guard = [Constraint.nonneg(form()) for _ in range(2)]
        updates = {X: form(), Y: form()}
        rank = linear_rank(guard, updates, Budget.of(60))
        for x, y in itertools.product(range(-6, 7), repeat=2):
            state = {X: x, Y: y}
            if rank is not None and all(test.holds(state) for test in guard):
                later = {v: value.at(state) for v, value in updates.items()}
                assert rank.at(state) >= 0 and rank.at(later) < rank.at(state)
                steps += 1
    assert steps > 200
