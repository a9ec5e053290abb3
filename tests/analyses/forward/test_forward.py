"""What the forward analysis finds. The checker holds every result to be inductive."""

import random

import pytest

from function.analyses.forward.guided import infer
from function.domains.numeric.backend import BACKENDS, DOMAINS
from function.ir.build import add, and_, between, eq, ge, ite, le, mul, ne, not_, sub
from function.ir.expr import FALSE, TRUE, const
from function.proof.termination import check_invariants
from function.solver.budget import Budget
from function.solver.smt import Decider, Solver
from tests.analyses.forward.sources import loops, named, problem_of
from tests.domains.numeric.backends import require


def checked(problem, disjuncts=1):
    found = infer(problem, disjuncts)
    check_invariants(problem.system, problem.invariants, found, Decider(problem.budget))
    return found


def at_last_loop(problem, disjuncts=1):
    location = loops(problem)[-1]
    return checked(problem, disjuncts).get(location, TRUE), named(problem, location)


def implies(premise, conclusion):
    return Solver(Budget.of(60)).refutes(premise, not_(conclusion))


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("domain", DOMAINS)
def test_each_domain_finds_what_it_can_express(domain, backend):
    body = """int i = 0, j = 0, k = 0;
              while (i < 100 && j < 500 && k < 900) { i++; j++; k += 2; }"""
    invariant, v = at_last_loop(problem_of(body, domain=domain, backend=require(backend)))
    assert implies(invariant, between(v["i"], 0, 100))
    assert implies(invariant, eq(v["i"], v["j"])) == (domain != "boxes")
    assert implies(invariant, eq(v["k"], mul(const(2), v["i"]))) == (domain == "polyhedra")


def test_a_threshold_holds_a_bound_that_narrowing_cannot_recover():
    invariant, v = at_last_loop(problem_of("int i = 0; while (i != 1000) if (nondet()) i++;"))
    assert implies(invariant, between(v["i"], 0, 1000))


def test_narrowing_finds_a_bound_that_is_no_threshold():
    invariant, v = at_last_loop(problem_of("int i = 0; while (i < 1000) i += 7;"))
    assert implies(invariant, between(v["i"], 0, 1006))


@pytest.mark.parametrize(("delay", "bounded"), [(0, False), (8, True)])
def test_the_delay_lets_a_short_chain_converge(delay, bounded):
    body = "int a = 0; while (nondet() > a) a = (a + 100) / 2;"
    invariant, v = at_last_loop(problem_of(body, domain="boxes", delay=delay))
    assert implies(invariant, le(v["a"], const(100))) == bounded


def test_an_inner_loop_keeps_the_bounds_of_the_outer():
    body = """for (int i = 0; i < 1000; i += 7)
                for (int j = 0; j < i; j++) ;"""
    invariant, v = at_last_loop(problem_of(body))
    assert implies(invariant, and_(between(v["i"], 0, 999), between(v["j"], 0, 999)))


def test_a_loop_that_is_never_reached_has_the_invariant_false():
    body = """int x = nondet(), y = x;
              while (x > 0) { x--; y--; }
              if (x != y) while (1) ;"""
    assert at_last_loop(problem_of(body))[0] is FALSE


def test_disjuncts_keep_the_ways_into_a_loop_apart():
    problem = problem_of("int x = nondet(), d = nondet() ? 1 : -1; while (x * x < 99) x += d;")
    for disjuncts, expected in ((1, False), (4, True)):
        invariant, v = at_last_loop(problem, disjuncts)
        assert implies(invariant, ne(v["d"], const(0))) == expected


def test_the_summary_of_mccarthy_91_is_exact():
    procedure = "int f(int n) { return n > 100 ? n - 10 : f(f(n + 11)); }"
    problem = problem_of("f(nondet());", procedure)
    at_exit = named(problem, "f:exit")
    n, result = at_exit["\\old(n)"], at_exit["f()"]
    value = ite(le(n, const(100)), const(91), sub(n, const(10)))
    assert implies(checked(problem)["f:exit"], eq(result, value))


def test_a_summary_carries_facts_over_a_call():
    procedure = "int twice(int n) { return n <= 0 ? 0 : twice(n - 1) + 2; }"
    body = "int x = nondet(), y = twice(x); while (x < y) x++;"
    invariant, v = at_last_loop(problem_of(body, procedure))
    assert implies(invariant, ge(v["y"], v["x"]))


def test_known_invariants_are_built_on():
    problem = problem_of("int x = 0, y = 0; while (y < 99 || x < 9) { y += x; x++; }")
    (location,) = loops(problem)
    v = named(problem, location)
    found = checked(problem._replace(invariants={location: ge(v["x"], const(0))}))
    assert implies(found[location], ge(v["y"], const(0)))


def test_many_variables_and_paths():
    """2 ** 24 paths over 48 variables, which are related in pairs."""
    numbers = range(24)
    declarations = "".join(f"int a{n} = 0, b{n} = {n};" for n in numbers)
    steps = "".join(f"if (nondet()) {{ if (a{n} > b{n}) break; a{n}++; b{n}++; }}" for n in numbers)
    invariant, v = at_last_loop(problem_of(f"{declarations} while (nondet()) {{ {steps} }}"))
    assert implies(invariant, and_(*[eq(v[f"b{n}"], add(v[f"a{n}"], const(n))) for n in numbers]))


def test_nothing_is_claimed_after_the_deadline():
    problem = problem_of("int i = 0; while (i < 10) i++;")
    assert infer(problem)
    assert not infer(problem._replace(budget=Budget.of(0)))


def random_block(rng, depth):
    def term():
        left, right = rng.choices("abcu", k=2)
        shapes = [f"{left} + {rng.randint(-3, 3)}", f"{left} - {right}", str(rng.randint(-2, 9))]
        rare = [f"{left} / 2", f"{left} % 3", f"{left} * {right}", "nondet()"]
        return rng.choice(shapes * 3 + rare)

    def statement():
        kind = rng.choice(["=", "=", "if", "while"]) if depth else "="
        if kind == "=":
            return f"{rng.choice('abcu')} = {term()};"
        test = f"{rng.choice('abcu')} {rng.choice(['<', '>=', '!=', '=='])} {term()}"
        return f"{kind} ({test}) {{ {random_block(rng, depth - 1)} }}"

    return " ".join(statement() for _ in range(rng.randint(1, 3)))


@pytest.mark.parametrize("seed", range(24))
def test_invariants_of_random_programs_are_inductive(seed):
    rng = random.Random(seed)
    body = f"""int a = 0, b = nondet(), c = 5, n = 0; unsigned char u = 1;
               while (a < b || n < 1) {{ n++; {random_block(rng, 2)} }}"""
    problem = problem_of(body, domain=DOMAINS[seed % 3])
    first = loops(problem)[0]
    found = checked(problem, disjuncts=1 + seed % 2)
    assert implies(found[first], ge(named(problem, first)["n"], const(0)))
