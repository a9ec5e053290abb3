"""Every operation against enumerated points, and the back ends against each other."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from function.domains.linear import NEVER, Constraint, Linear
from function.domains.numeric.backend import BACKENDS, DOMAINS, load_domain
from function.ir.expr import var
from tests.domains.numeric.backends import require

X, Y, Z = VARIABLES = tuple(var(f"region.{name}") for name in "xyz")
POINTS = [dict(zip(VARIABLES, p, strict=True)) for p in itertools.product(range(-2, 3), repeat=3)]
UNCHANGED = {v: Linear(((v, 1),)) for v in VARIABLES}  # `image` keeps only the keys it is given
CUBE = [Constraint(Linear(((v, sign),), 2)) for v in VARIABLES for sign in (1, -1)]

quick = settings(max_examples=40, derandomize=True, deadline=None, database=None)
coefficients = st.dictionaries(st.sampled_from(VARIABLES), st.sampled_from([1, -1, 1, -1, 2, -3]))
forms = st.builds(Linear.of, coefficients, st.integers(-3, 4))
constraints = st.builds(
    lambda form, kind: kind(form),
    forms,
    st.sampled_from([Constraint.nonneg] * 4 + [Constraint.zero]),
)
systems = st.lists(constraints, max_size=4)
updates = st.dictionaries(st.sampled_from(VARIABLES), forms)


@pytest.fixture(scope="module", params=itertools.product(DOMAINS, BACKENDS), ids="-".join)
def domain(request):
    name, backend = request.param
    return load_domain(name, require(backend))


def at_least(bound, **weights):
    named = {var(f"region.{name}"): k for name, k in weights.items()}
    return Constraint.nonneg(Linear.of(named, -bound))


def solutions(system):
    return [point for point in POINTS if all(c.holds(point) for c in system)]


def contains(region, points):
    return all(c.holds(point) for c in region.constraints() for point in points)


@quick
@given(systems, forms, constraints)
def test_meet_and_queries(domain, system, form, question):
    region, points = domain.of(system), solutions(system)
    assert contains(region, points)
    if all(map(domain.represents, system)):
        assert solutions(region.constraints()) == points
    assert all(map(domain.represents, region.constraints()))
    assert not (region.is_empty() and points)
    low, high = region.bounds(form)
    assert low is None or all(low <= form.at(point) for point in points)
    assert high is None or all(form.at(point) <= high for point in points)
    assert not region.entails(question) or all(map(question.holds, points))


@quick
@given(systems, systems, systems)
def test_join_and_widening_are_upper_bounds(domain, first, second, thresholds):
    left, right = domain.of(first), domain.of(second)
    joined, widened = left.join(right), left.widen(right, thresholds)
    for bound in (joined, widened):
        assert contains(bound, solutions(first) + solutions(second))
        assert bound.includes(left) and bound.includes(right)
    assert not left.includes(right) or contains(left, solutions(second))
    for threshold in filter(domain.represents, thresholds):
        assert widened.entails(threshold) or not joined.entails(threshold)


@quick
@given(systems, updates)
def test_assignment_and_its_inverse(domain, system, values):
    def moved(point):
        return point | {variable: form.at(point) for variable, form in values.items()}

    region = domain.of(system)
    images = [moved(point) for point in solutions(system)]
    assert contains(region.image(UNCHANGED | values), images)
    assert contains(region.image(values), images)
    assert all(v in values for c in region.image(values).constraints() for v, _ in c.form.terms)
    sources = [point for point in POINTS if all(c.holds(moved(point)) for c in system)]
    assert contains(region.substitute(values), sources)


@quick
@given(systems)
def test_forgetting_frees_one_variable_only(domain, system):
    region = domain.of(system)
    for result in (region.forget([Y]), region.project([X, Z])):
        assert contains(result, [point | {Y: 99} for point in solutions(system)])
        least, kept = region.minimum(Linear(((X, 1),))), result.minimum(Linear(((X, 1),)))
        assert least is None or result.is_empty() or kept >= least


@pytest.mark.parametrize("name", DOMAINS)
@settings(quick, max_examples=100)
@given(systems, systems, updates, forms, st.booleans())
def test_back_ends_agree(name, first, second, values, form, bounded):
    def observe(backend):
        domain = load_domain(name, require(backend))
        top = domain.top(VARIABLES).meet(*CUBE if bounded else ())
        left, right = top.meet(*first), top.meet(*second)
        regions = (left, left.join(right), left.forget([X]))
        seen = [(r.is_empty(), r.bounds(form), solutions(r.constraints())) for r in regions]
        return seen, solutions(left.image(UNCHANGED | values).constraints())

    assert observe("apron") == observe("ppl")


def test_widening_converges_to_the_threshold(domain):
    step = {X: Linear(((X, 1),), 1), Y: Linear(((Y, 1),), 1)}
    region = domain.of(Constraint.zero(Linear(((v, 1),))) for v in (X, Y))
    for _ in range(3):
        region = region.widen(region.meet(at_least(-99, x=-1)).image(step), [at_least(-100, x=-1)])
    assert region.includes(region.meet(at_least(-99, x=-1)).image(step))
    assert region.bounds(Linear(((X, 1),))) == (0, 100)
    assert region.entails(at_least(0, x=1, y=-1)) == (domain.name != "boxes")


def test_widening_ends_where_closing_octagons_would_not(domain):
    """The diverging chain of Miné 2006."""

    def element(i):
        bounds = (({Y: 1, X: -1}, i + 1), ({Z: 1, X: -1}, i + 1), ({Z: 1, Y: -1}, 1))
        return domain.of(
            Constraint(Linear.of(d).scaled(s).shifted(k)) for d, k in bounds for s in (1, -1)
        )

    region = element(0).meet(at_least(0, x=1, y=-1))
    for i in range(1, 8):
        region = region.widen(element(i))
    assert region.includes(element(1000))


def test_assignment_is_parallel(domain):
    region = domain.of([at_least(1, x=1), at_least(5, y=1)])
    swapped = region.image({X: Linear(((Y, 1),)), Y: Linear(((X, 1),))})
    assert set(swapped.constraints()) == {at_least(5, x=1), at_least(1, y=1)}


@pytest.mark.parametrize("size", [2**63 - 1, 2**63, -(2**64), 2**64 + 1, -(3**200)])
def test_numbers_are_exact_at_any_size(domain, size):
    region = domain.of([at_least(size, x=1)])
    assert region.constraints() == (at_least(size, x=1),)
    assert region.minimum(Linear(((X, abs(size)),))) == size * abs(size)


def test_top_and_bottom(domain):
    assert domain.top().constraints() == () and not domain.top().is_empty()
    assert domain.bottom.constraints() == (NEVER,) and domain.bottom.entails(at_least(1, x=1))
    assert domain.top().join(domain.top([X])).bounds(Linear((), 3)) == (3, 3)
    assert domain.bottom.image({X: Linear()}).is_empty() and domain.bottom.project([X]).is_empty()
