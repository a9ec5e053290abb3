"""Random expressions, each with a plain Python function that says what it means."""

from fractions import Fraction
from math import trunc

from hypothesis import strategies as st

from function.ir import build
from function.ir.expr import const, var

NAMES = ("x", "y", "z")
LIMIT = 20
states = st.fixed_dictionaries({var(name): st.integers(-LIMIT, LIMIT) for name in NAMES})


def quot(a, b):
    return trunc(Fraction(a, b)) if b else 0


def mod(a, b):
    return a % abs(b) if b else a


BINARY = [
    (build.add, lambda a, b: a + b),
    (build.sub, lambda a, b: a - b),
    (build.mul, lambda a, b: a * b),
    (build.quot, quot),
    (build.rem, lambda a, b: a - b * quot(a, b)),
    (build.mod, mod),
    (build.div, lambda a, b: (a - mod(a, b)) // b if b else 0),
    (build.bitand, lambda a, b: a & b),
    (build.bitor, lambda a, b: a | b),
    (build.bitxor, lambda a, b: a ^ b),
    (lambda a, b: build.wrap(build.add(a, b), 0, 7), lambda a, b: (a + b) % 8),
    (lambda a, b: build.wrap(build.sub(a, b), -8, 7), lambda a, b: (a - b + 8) % 16 - 8),
    (
        lambda a, b: build.select(build.store(build.filled(const(3)), a, b), var("x")),
        None,
    ),
]
COMPARISONS = [
    (build.eq, lambda a, b: a == b),
    (build.ne, lambda a, b: a != b),
    (build.le, lambda a, b: a <= b),
    (build.gt, lambda a, b: a > b),
]
CONNECTIVES = [
    (build.and_, lambda a, b: a and b),
    (build.or_, lambda a, b: a or b),
    (build.implies, lambda a, b: not a or b),
]


def combine(operator, left, right):
    make, mean = operator
    if mean is None:
        return make(left[0], right[0]), lambda s: right[1](s) if left[1](s) == s[var("x")] else 3
    return make(left[0], right[0]), lambda s: mean(left[1](s), right[1](s))


def choose(test, then, otherwise):
    return build.ite(test[0], then[0], otherwise[0]), lambda s: (then, otherwise)[not test[1](s)][
        1
    ](s)


def formulas_over(terms):
    atoms = st.builds(combine, st.sampled_from(COMPARISONS), terms, terms)
    return atoms | st.builds(combine, st.sampled_from(CONNECTIVES), atoms, atoms)


leaves = st.integers(-9, 9).map(lambda n: (const(n), lambda _: n)) | st.sampled_from(NAMES).map(
    lambda name: (var(name), lambda state: state[var(name)])
)
integers = st.recursive(
    leaves,
    lambda inner: (
        st.builds(combine, st.sampled_from(BINARY), inner, inner)
        | st.builds(choose, formulas_over(inner), inner, inner)
    ),
    max_leaves=8,
)
formulas = formulas_over(integers)


def pinned(state):
    return build.and_(*[build.between(name, value, value) for name, value in state.items()])
