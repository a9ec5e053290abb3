"""Each method proves a loop that resists the plan without it, and the checker accepts the proof."""

import time

import pytest

from function.analyses.problem import Hint, Progress
from function.analyses.ranking.facts import Facts
from function.analyses.ranking.plans import Plan, Split
from function.engines.synthesis import engine
from function.engines.synthesis.polynomial_invariants import find_equations
from function.ir import build
from function.ir.evaluate import evaluate
from function.ir.expr import TRUE, const, variables
from function.proof.certificate import Termination
from function.proof.checker import check
from function.proof.termination import conjoin
from tests.analyses.forward.sources import loops, named, problem_of

LINEAR = Plan(phases=1)
INPUTS = "int x = nondet(), y = nondet(), z = nondet();\n"


def proof_of(problem, plan):
    """The checked proof, or None if a component is left."""
    invariants, arguments = {}, {}
    for finding in engine.run(problem, [plan]):
        if isinstance(finding, Progress):
            invariants = conjoin(invariants, finding.invariants)
            arguments |= finding.arguments
    if len(arguments) < len(problem.open):
        return None
    proof = Termination(invariants, arguments)
    check(problem.system, proof, time.monotonic() + 60)
    return proof


def splitting(*splits):
    return LINEAR._replace(splits=splits)


LEARNING = LINEAR._replace(learns=True)
METHODS = {
    "two phases": (Plan(phases=2), "while (x > 0) { x += y; y -= 2; }"),
    "three phases": (Plan(phases=3), "while (x > 0) { x += y; y += z; z -= 1; }"),
    "congruence": (
        LINEAR._replace(rich=True),
        "if (x < 0) return 0; x = 3 * x; while (x != 0) x -= 3;",
    ),
    "octagon": (
        LINEAR._replace(rich=True),
        "int a = 0, b = 1; while (x > 0) { x += a - b; if (nondet()) b += 2; b++; a++; }",
    ),
    "disjunctive invariant": (
        splitting(Split.SIGNS),
        "int d = nondet() ? 2 : -2; while (-50 < x && x < 50) x += d;",
    ),
    "phases by path": (splitting(Split.GUARDS), "while (x != 0) x += x > 0 ? -1 : 1;"),
    "phases by trend": (splitting(Split.TRENDS), "while (x > 0 && y != z && x < 99) x += y - z;"),
    "peeling": (splitting(Split.RESULTS), "while (x != 0 && x < 99) { x += y * z; y = 1; z = 2; }"),
    "composed iterations": (
        LINEAR._replace(stride=2),
        "while (x > 0) { x += y - 1; y = -y; }",
    ),
    "minimum by splitting": (
        splitting(Split.ORDERS),
        "while (x > 0 && y > 0) { z = (x < y ? x : y) - 2;"
        " if (nondet()) { x = z; y = nondet(); } else { y = z; x = nondet(); } }",
    ),
    "invariant solved with the rank": (
        splitting(Split.CONDITIONS),
        "y = 5; z = 2; while (x > 0) { x -= 3 * y - 7 * z; y += 5; z += nondet() ? 1 : 2; }",
    ),
    "under a condition, then outside it": (
        splitting(*[Split.CONDITIONS] * 6),  # which condition comes first is the solver's choice
        "while (x > 0) { x -= y; y++; }",
    ),
    "bound from runs": (
        LEARNING,
        "y = z = 2; while (x > 0) { x += y - 50; if (nondet()) y = 3 * z;"
        " if (nondet()) z = z < 10 ? z + 7 : 2; }",
    ),
    "learnt absolute values": (
        LEARNING,
        "while (x != 0) { x = x > 0 ? 1 - x : -1 - x; if (nondet()) x = -x; }",
    ),
    "learnt minimum": (
        LEARNING,
        "while (x > 0 && y > 0) { z = (x < y ? x : y) - 2;"
        " if (nondet()) { x = z; y = nondet(); } else { y = z; x = nondet(); } }",
    ),
    "learnt maximum": (
        LEARNING,
        "while (x > 0 || y > 0) { z = (x < y ? y : x) - 1; x = nondet(); y = nondet();"
        " if (x > z || y > z) break; }",
    ),
}


@pytest.mark.parametrize("method", METHODS)
def test_method_is_needed_and_suffices(method, monkeypatch):
    """Without the forward analysis, which can stand in for some."""
    monkeypatch.setattr(Facts, "add_forward", lambda *_: False)
    plan, body = METHODS[method]
    problem = problem_of(INPUTS + body)
    assert proof_of(problem, LINEAR) is None
    assert proof_of(problem, plan) is not None


@pytest.mark.parametrize("method", ["octagon", "invariant solved with the rank", "bound from runs"])
def test_the_forward_analysis_gives_invariants_that_plain_templates_lack(method):
    assert proof_of(problem_of(INPUTS + METHODS[method][1]), LINEAR) is not None


def only_rank(body, plan=LINEAR):
    """The rank and the invariant of a program's one loop, and its variables."""
    problem = problem_of(INPUTS + body)
    proof = proof_of(problem, plan)
    [loop] = loops(problem)
    [piece] = proof.arguments[loop].pieces[loop]
    return piece.rank, proof.invariants.get(loop, TRUE), named(problem, loop)


def test_lexicographic_rank_has_one_entry_for_each_counter():
    rank, invariant, v = only_rank(
        "while (x > 0 && y > 0 && z > 0) { if (nondet()) { x--; y = nondet(); z = nondet(); }"
        " else if (nondet()) { y--; z = nondet(); } else z--; }"
    )
    assert [variables(entry) for entry in rank] == [[v["x"]], [v["y"]], [v["z"]]]
    assert invariant is TRUE


def test_invariant_holds_only_what_the_rank_needs():
    _, invariant, v = only_rank("y = 1; z = 7; while (x > 0 && z != x) { x -= y; y++; z++; }")
    assert invariant is build.ge(v["y"], const(1))


def test_entries_for_unreachable_paths_are_pruned():
    rank, _, _ = only_rank(
        "x = y = z = 1; while (x * x * x != y * y * z + 5) {"
        " if (++x > 90) { x = 1; y++; } if (y > 90) { y = 1; z++; } if (z > 90) break; }"
    )
    assert len(rank) == 3


def test_unranked_cycle_is_a_hint():
    problem = problem_of(INPUTS + "while (x > 0) { if (x != 40) x--; }")
    [loop] = loops(problem)
    [hint] = engine.quick(problem)
    x = named(problem, loop)["x"]
    assert isinstance(hint, Hint) and hint.cycle == (loop,)
    assert [value for value in range(-5, 60) if evaluate(hint.condition, {x: value})] == [40]


def test_equation_is_guessed_from_runs():
    problem = problem_of(INPUTS + "y = z = 0; while (y * y - z + y < x) { z += 2 * y + 1; y++; }")
    [loop] = loops(problem)
    found = find_equations(problem)
    v = named(problem, loop)
    assert found[loop] is build.eq(v["z"], build.mul(v["y"], v["y"]))


def test_equation_that_fails_beyond_the_runs_is_dropped():
    body = "y = z = 0; while (y * y - z + y < x) { z += y == 5000 ? 0 : 2 * y + 1; y++; }"
    assert not find_equations(problem_of(INPUTS + body))
