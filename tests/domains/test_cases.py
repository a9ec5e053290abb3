from hypothesis import given, settings

from function.analyses.paths import cases
from function.domains.linear import Linear
from function.domains.paths import case_at
from function.domains.relax import lemmas, meaning, relax, restore
from function.ir import build
from function.ir.evaluate import evaluate
from function.ir.expr import const, var, variables
from function.solver.budget import Budget
from function.solver.smt import Solver
from tests.ir.terms import formulas, integers, states


def with_atoms(state, *relaxed):
    atoms = [v for v in variables(*relaxed, lemmas(*relaxed)) if meaning(v) is not None]
    return state | {atom: evaluate(meaning(atom), state) for atom in atoms}


@settings(max_examples=300)
@given(integers | formulas, states)
def test_relaxing_admits_every_real_state(term, state):
    expr, value = term
    point = with_atoms(state, relax(expr))
    assert evaluate(lemmas(relax(expr)), point)
    assert evaluate(relax(expr), point) == evaluate(restore(relax(expr)), state) == value(state)


@given(formulas, integers, states, states)
def test_a_case_holds_its_point_and_implies_the_formula(formula, term, state, other):
    holding = relax(formula[0] if formula[1](state) else build.not_(formula[0]))
    value = relax(term[0])
    point, elsewhere = (with_atoms(s, holding, value) for s in (state, other))
    constraints, [form] = case_at(holding, [value], point)
    assert all(constraint.holds(point) for constraint in constraints)
    assert form.at(point) == term[1](state)
    if all(constraint.holds(elsewhere) for constraint in constraints):
        assert evaluate(holding, elsewhere) and form.at(elsewhere) == term[1](other)


def test_a_counter_that_wraps_has_two_cases():
    x = var("x")
    successor = build.wrap(build.add(x, const(1)), 0, 255)
    solver = Solver(Budget.of(60))
    found = cases(solver, build.between(x, 0, 255), [successor], limit=5)
    assert {case.values[0] for case in found} == {Linear(((x, 1),), 1), Linear(((x, 1),), -255)}
    assert cases(solver, build.between(x, 0, 255), [successor], limit=1) is None
