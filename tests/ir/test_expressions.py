import z3
from hypothesis import assume, given, settings

from function.ir import bitvectors, build, smtlib
from function.ir.evaluate import evaluate
from function.ir.expr import const, var
from function.ir.rewrite import substitute
from tests.ir.terms import LIMIT, formulas, integers, pinned, states


def satisfiable(script):
    solver = z3.Solver()
    solver.from_string(script)
    return solver.check() == z3.sat


@settings(max_examples=300)
@given(integers | formulas, states)
def test_normal_forms_keep_the_meaning(term, state):
    expr, meaning = term
    assert evaluate(expr, state) == meaning(state)


@given(integers, states)
def test_substituting_constants_folds_to_the_value(term, state):
    expr, meaning = term
    assert substitute(expr, {v: const(n) for v, n in state.items()}) is const(meaning(state))


@given(integers, states)
def test_the_smt_text_admits_the_real_value(term, state):
    expr, meaning = term
    right = build.eq(expr, const(meaning(state)))
    assert satisfiable(smtlib.script(build.and_(pinned(state), right)))
    script = smtlib.script(build.and_(pinned(state), build.not_(right)))
    assert "bitand" in script or not satisfiable(script)


@settings(max_examples=150)
@given(integers, states)
def test_the_bit_vector_text_is_exact(term, state):
    expr, meaning = term
    ranges = [build.between(v, -LIMIT, LIMIT) for v in state]
    here = build.and_(*ranges, *[build.eq(v, const(n)) for v, n in state.items()])
    right = build.eq(expr, const(meaning(state)))
    scripts = [bitvectors.script(build.and_(here, f)) for f in (right, build.not_(right))]
    assume(None not in scripts)
    assert list(map(satisfiable, scripts)) == [True, False]


def test_an_unbounded_variable_has_no_bit_vector_text():
    assert bitvectors.script(build.nonneg(build.bitand(var("x"), var("y")))) is None
