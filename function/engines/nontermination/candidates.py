"""Candidate predicates for a recurrent set, the plainest first."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from math import gcd

from function.analyses.affine_hull import AffineHull
from function.analyses.runs.subsystem import OutgoingEdges
from function.analyses.simulation import Values
from function.analyses.slicing import backward_slice
from function.analyses.syntax import applications, comparisons
from function.engines.nontermination.path_conditions import PathCondition, integer
from function.ir import build
from function.ir.evaluate import evaluate_nodes
from function.ir.expr import FALSE, TRUE, Expr, Op, Sort, Var, const, subterms
from function.ir.rewrite import apply, substitute_all

_MOST_CELLS = 48
_MOST_PAIRED = 6
_MOST_AFFINE = 12
_MOST_TESTS = 120
_MOST_DERIVED = 16
_LAPS = 3
_TALLEST = 12


class Vocabulary:
    """What the paths of a run talk about."""

    def __init__(self, suggested: Iterable[Expr]) -> None:
        self.suggested = list(suggested)
        self.plain = False  # whether to stop at tests, signs and constants
        self.tests: list[Expr] = []
        self.cells: list[Expr] = []
        self.relevant: set[Expr] = set()  # what the tests depend on, at once or later

    def learn(self, paths: Sequence[PathCondition]) -> None:
        self.tests = list(dict.fromkeys([*self.tests, *(t for p in paths for t in p.literals)]))
        cells = dict.fromkeys([*self.cells, *(cell for path in paths for cell in path.cells)])
        self.cells = list(cells)[:_MOST_CELLS]
        steps = [("", "", path.updates) for path in paths]  # all as if at one location
        self.relevant.update(*backward_slice([("", test) for test in self.tests], steps).values())

    def candidates(
        self, edges: OutgoingEdges, states: Sequence[Values], extra: Sequence[Expr] = ()
    ) -> list[Expr]:
        """Formulas over the variables of `edges` that hold in all of `states`."""
        scope = set(edges.variables)
        tests = _within(scope, self.tests)
        others = _within(scope, comparisons(edges.nodes)[:_MOST_TESTS])
        integers = [v for v in edges.variables if v.sort is Sort.INT]
        integers.sort(key=lambda v: v not in self.relevant)
        few = len(integers) <= _MOST_PAIRED
        main: list[Expr] = [v for v in integers if few or v in self.relevant]
        reads = applications(subterms(tests), Op.SELECT)
        cells = list(dict.fromkeys(_within(scope, [*reads, *self.cells])))
        sides = [_without_constant(test.args[0]) for test in comparisons(tests[:_MOST_DERIVED])]
        pairs = list(itertools.combinations(main, 2)) if len(main) <= _MOST_PAIRED else []
        forms = [*main, *cells, *sides]
        forms += [f for a, b in pairs for f in (build.sub(a, b), build.add(a, b))]
        forms = list(dict.fromkeys(forms))
        table = _tabulate([*integers, *forms], edges, states)
        guesses = [
            *(guess for test in tests for guess in _readings(test)),
            *(sign for term in (*main, *cells) for sign in _signs(term)),
            *(build.eq(term, const(table[term][0])) for term in (*main, *cells, *integers)),
        ]
        if not self.plain:
            varying = [v for v in integers if len(set(table[v])) > 1]
            guesses += (guess for test in others for guess in (test, build.not_(test)))
            guesses += (sign for form in forms for sign in _signs(form))
            guesses += _within(scope, [*extra, *self.suggested])
            guesses += (guess for form in forms for guess in _congruences(form, table[form]))
            guesses += _equations(varying[:_MOST_AFFINE], table) if varying else ()
            guesses += (build.ge(form, const(min(table[form]))) for form in forms)
            guesses += (build.le(form, const(max(table[form]))) for form in forms)
        guesses = [guess for guess in dict.fromkeys(guesses) if guess not in (TRUE, FALSE)]
        truth = _tabulate(guesses, edges, states)
        wrapping = _containing(guesses, lambda node: getattr(node, "op", None) is Op.WRAP)
        return sorted((guess for guess in guesses if all(truth[guess])), key=wrapping.__contains__)


def _containing(formulas: Sequence[Expr], wanted: Callable[[Expr], bool]) -> set[Expr]:
    found: set[Expr] = set()
    for node in subterms(formulas):
        if wanted(node) or not found.isdisjoint(node.args):
            found.add(node)
    return found


def _within(scope: set[Var], formulas: Sequence[Expr]) -> list[Expr]:
    outside = _containing(formulas, lambda node: isinstance(node, Var) and node not in scope)
    return [formula for formula in formulas if formula not in outside]


def _tabulate(
    terms: Sequence[Expr], edges: OutgoingEdges, states: Sequence[Values]
) -> dict[Expr, list[int]]:
    nodes = subterms(terms)
    rows = [evaluate_nodes(nodes, edges.named(state)) for state in states]
    return {term: [integer(row[term.serial]) for row in rows] for term in terms}


def _without_constant(total: Expr) -> Expr:
    return build.sub(total, const(build.linear_parts(total)[1]))


def _readings(test: Expr) -> Iterator[Expr]:
    """A test, and the bounds that a counter has once it has reached that test's limit."""
    yield test
    for comparison in comparisons([test]):
        [total] = comparison.args
        yield build.ge(total, const(-1))
        yield build.le(total, const(0))
        yield build.lt(total, const(0))


def _signs(term: Expr) -> list[Expr]:
    return [test(term, const(0)) for test in (build.ge, build.le, build.gt, build.lt)]


def _congruences(term: Expr, values: Sequence[int]) -> Iterator[Expr]:
    """Wrap-around keeps only the power of two in a modulus."""
    modulus = gcd(*[value - values[0] for value in values])
    for divisor in (gcd(modulus, 2), modulus & -modulus, modulus) if modulus else (2,):
        if 1 < divisor < 1 << 64:
            yield build.eq(build.mod(term, const(divisor)), const(values[0] % divisor))


def _equations(terms: Sequence[Var], table: Mapping[Expr, Sequence[int]]) -> Iterator[Expr]:
    """The affine equations of the samples, unless these are so few that chance explains them."""
    points = [{v: table[v][row] for v in terms} for row in range(len(table[terms[0]]))]
    hull = AffineHull(terms, points[0])
    for point in points:
        hull.include(point)
    for found, form in enumerate(hull.equations):
        if max(terms.index(v) for v, _ in form.terms) - found + 2 < len(points):
            yield build.zero(form.to_expr())


def strengthenings(cycle: Sequence[PathCondition]) -> list[Expr]:
    """For the start of `cycle`: its tests on the next laps, and that their slack does not shrink.

    Differences of higher order give polynomial growth, later laps give geometric growth.
    """
    tests: list[Expr] = []
    lap: Mapping[Var, Expr] = {}
    for path in cycle:
        tests += substitute_all(path.literals, lap)
        lap = dict(zip(path.updates, substitute_all(path.updates.values(), lap), strict=True))
    found = list(dict.fromkeys(tests))
    later = changes = found[:_MOST_DERIVED]
    for _ in range(_LAPS):
        later = [test for test in substitute_all(later, lap) if test.height <= _TALLEST]
        tested = [test for test in comparisons(changes) if test.height <= _TALLEST]
        slacks = [test.args[0] for test in tested]
        differences = map(build.sub, substitute_all(slacks, lap), slacks)
        changes = [apply(t.op, [change]) for t, change in zip(tested, differences, strict=True)]
        found += [*changes, *later]
    return found
