"""The examples of Chawdhary, Cook, Gulwani, Sagiv and Yang, "Ranking Abstractions" (2008).

The paper's guards are over the reals, so it prints the bound `x >= 0` for `x > 0`. Over the
integers the best bound, which its Theorem 2 asks for, is `x >= 1`.
"""

import pytest

from function.domains.numeric.backend import BACKENDS
from function.engines.relations.abstraction import Precision
from function.engines.relations.closure import transition_invariant
from function.ir.build import and_, eq, ge, lt, not_, or_
from function.ir.expr import const
from function.options import Tuning
from function.proof.certificate import earlier
from function.proof.termination import check_argument
from function.solver.smt import Decider, Solver
from tests.analyses.forward.sources import loops, named, problem_of
from tests.domains.numeric.backends import require

START = "int x = nondet(), y = nondet();"
SECTION_2 = "while (x > 0 && y > 0) if (nondet()) { x--; y = nondet(); } else y--;"
EXAMPLE_1 = "while (x > 0 && y > 0) if (nondet()) x--; else y--;"


def analyse(loop, precision, backend=None):
    problem = problem_of(START + loop)
    (component,) = problem.open
    problem = problem._replace(tuning=Tuning(backend=backend and require(backend)))
    argument = transition_invariant(problem, component, [precision])
    if argument is not None:
        check_argument(problem.system, {}, component, argument, Decider(problem.budget))
    return problem, argument


def assert_relation(problem, argument, expected):
    (head,) = loops(problem)
    found, expected = argument.relations[head, head], expected(**named(problem, head))
    solver = Solver(problem.budget)
    assert solver.refutes(found, not_(expected)) and solver.refutes(expected, not_(found))


def falls(variable):
    return and_(ge(earlier(variable), const(1)), lt(variable, earlier(variable)))


@pytest.mark.parametrize("backend", BACKENDS)
def test_section_2(backend):
    problem, argument = analyse(SECTION_2, Precision.EQUALITIES, backend)
    assert_relation(
        problem, argument, lambda x, y: or_(falls(x), and_(falls(y), eq(x, earlier(x))))
    )


def test_section_2_needs_the_unchanged_variables():
    assert analyse(SECTION_2, Precision.RANKS)[1] is None


@pytest.mark.parametrize("backend", BACKENDS)
def test_example_1(backend):
    problem, argument = analyse(EXAMPLE_1, Precision.RANKS, backend)
    assert_relation(problem, argument, lambda x, y: or_(falls(x), falls(y)))


def test_nested_loops_have_a_head_each_the_outer_first():
    loop = "while (x > 0) {\n y = 0; while (y < x) { y++; if (nondet()) x--; }\n x--; }"
    problem, argument = analyse(loop, Precision.EQUALITIES)
    assert list(argument.ranks) == loops(problem)


def test_predicates_go_beyond_the_paper():
    loop = "while (x > 0) { x += y; y--; }"
    assert analyse(loop, Precision.EQUALITIES)[1] is None
    assert analyse(loop, Precision.PREDICATES)[1] is not None


@pytest.mark.parametrize("precision", Precision)
def test_ranked_paths_that_diverge_together_get_no_argument(precision):
    loop = "while (x > 0 && y > 0) if (nondet()) { x--; y++; } else { x++; y--; }"
    assert analyse(loop, precision)[1] is None
