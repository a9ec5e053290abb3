"""The operations on trees, held against their values at the points of a grid."""

from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from function.domains.linear import Constraint, Linear
from function.domains.numeric.backend import load_domain
from function.domains.trees import formulas, lattice
from function.domains.trees.affine import Affine
from function.domains.trees.cuts import cut_of
from function.domains.trees.evolving import evolve
from function.domains.trees.leaves import BOTTOM, ZERO, Ordinals, Rank
from function.domains.trees.transfer import Action, Transfer
from function.domains.trees.tree import Node, patchwork
from function.domains.trees.widening import dual_widen
from function.ir.evaluate import evaluate
from function.ir.expr import var

X, Y, PICK = var("x"), var("y"), var("pick")
GRID = [{X: x, Y: y} for x, y in product(range(5), repeat=2)]
quick = settings(max_examples=30)


def quadrant():
    return load_domain("polyhedra").of(Constraint(Linear.of({v: 1})) for v in (X, Y))


def forms(factors, constants):
    return st.builds(lambda a, b, c: Linear.of({X: a, Y: b}, c), factors, factors, constants)


CUTS = forms(st.integers(-1, 2), st.integers(-4, 2)).map(Constraint.nonneg).map(cut_of)
COEFFICIENTS = forms(st.integers(0, 2), st.integers(0, 3)).map(Affine)
LEAVES = st.lists(COEFFICIENTS, max_size=2).map(Rank.of) | st.just(BOTTOM)
TREES = st.lists(st.tuples(st.lists(CUTS, min_size=1, max_size=2), LEAVES), max_size=3).map(
    lambda fragments: patchwork(fragments, quadrant(), ZERO)
)


def value(tree, point):
    """The ordinal as its coefficients, highest first; None where the tree is undefined."""
    while isinstance(tree, Node):
        tree = tree.yes if tree.cut.constraint.holds(point) else tree.no
    if not isinstance(tree, Rank):
        return None
    coefficients = [tree.at(power) for power in (3, 2, 1, 0)]
    return tuple(Fraction(form.at(point), denominator) for form, denominator in coefficients)


@quick
@given(st.lists(CUTS, max_size=3), LEAVES)
def test_the_order_of_cuts_does_not_change_a_tree(cuts, leaf):
    one, other = (patchwork([(order, leaf)], quadrant(), ZERO) for order in (cuts, cuts[::-1]))
    assert one == other


@quick
@given(TREES, TREES)
def test_sum_least_and_stack(left, right):
    total, lower = (f(left, right, quadrant()) for f in (lattice.add, lattice.least))
    [stacked] = lattice.stack([(left, right, quadrant())])
    highest = max(filter(None, (value(left, point) for point in GRID)), default=())
    for point in GRID:
        one, other = value(left, point), value(right, point)
        both = one and other and tuple(a + b for a, b in zip(one, other, strict=True))
        assert value(total, point) == both
        assert value(lower, point) == min(filter(None, (one, other)), default=None)
        if one or not other:
            assert value(stacked, point) == one
        else:
            assert value(stacked, point) > highest


@quick
@given(TREES, TREES)
def test_orders_and_dual_widening(left, right):
    below = lattice.approximation_order(left, right, quadrant())
    earlier = lattice.computational_order(left, right, quadrant())
    shrunk = dual_widen(left, right, quadrant(), Ordinals(2, False))
    assert lattice.approximation_order(left, left, quadrant())
    assert lattice.computational_order(BOTTOM, left, quadrant())
    for point in GRID:
        one, other = value(left, point), value(right, point)
        assert not (below and other) or (one and one <= other)
        assert not (earlier and one) or (other and one <= other)
        assert (one and other) or not value(shrunk, point)


@quick
@given(TREES)
def test_formulas_say_what_the_tree_does(tree):
    defined, pieces = formulas.domain(tree, quadrant()), formulas.pieces(tree, quadrant())
    for point in GRID:
        found = [value(rank, point) for condition, rank in pieces if evaluate(condition, point)]
        assert found == list(filter(None, [value(tree, point)]))
        assert bool(evaluate(defined, point)) == bool(found)


@pytest.mark.parametrize(
    ("nodes", "precise", "rational"),
    [("boxes", False, False), ("octagons", True, False), ("polyhedra", True, True)],
)
@quick
@given(TREES, CUTS, forms(st.integers(0, 2), st.integers(0, 2)))
def test_a_step_back_is_above_every_successor(nodes, precise, rational, tree, test, form):
    transfer = Transfer(load_domain(nodes), Ordinals(2, rational), precise, lambda: None)
    pick = Linear.of({PICK: 1})
    options = [
        (Action((test,), (), 2), [(tree, {X: form, Y: Linear.of({X: 1})})]),
        (
            Action((cut_of(Constraint(pick)),), (PICK,), 1),
            [(tree, {X: Linear.of({X: 1}), Y: pick})],
        ),
    ]
    before = transfer.before(options, quadrant())
    for point in (point for point in GRID if value(before, point)):
        successors = [({X: point[X], Y: y}, 1) for y in (0, 1, 3, 40)]
        successors += [({X: form.at(point), Y: point[X]}, 2)] * test.constraint.holds(point)
        for successor, steps in successors:
            *infinite, finite = value(tree, successor)
            assert value(before, point) >= (*infinite, finite + steps)


def test_a_rotating_cut_evolves_to_its_limit():
    earlier, later = (Linear.of({X: 1, Y: turns}, -1) for turns in (1, 2))
    assert evolve(later, earlier) == Linear.of({Y: 2})
