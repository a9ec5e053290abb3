"""What the recurrent sets look like, and the use of hints."""

import time

import pytest

from function.analyses.problem import Hint, Problem
from function.driver.translation import translate
from function.engines.nontermination import engine
from function.ir import build
from function.ir.expr import const
from function.options import Semantics, Tuning
from function.proof.checker import check
from function.solver.budget import Budget


def system_of(body):
    text = f"int __VERIFIER_nondet_int(void);\nint main(void) {{\n{body}\n}}\n"
    return translate(text, "program.c", Semantics())


def variables_at(system, location):
    return {system.symbols[v].text: v for v in system.points[location].variables}


def proof_for(system, hints=()):
    problem = Problem(system, {}, system.components, hints, Tuning(), Budget.of(60))
    proof = next(engine.run(problem))
    check(system, proof, time.monotonic() + 60)
    return proof


@pytest.mark.parametrize(
    ("loop", "expected"),
    [
        ("while (x > 4) { x += 2; y = x + y; if (y == 3) y++; }", lambda x: build.gt(x, const(4))),
        ("while (x < 0) { x = 3 * x; if (y > x) y--; }", lambda x: build.lt(x, const(0))),
    ],
)
def test_the_set_has_only_what_is_needed_and_the_stem_is_short(loop, expected):
    system = system_of(f"int x = __VERIFIER_nondet_int(), y = __VERIFIER_nondet_int();\n{loop}")
    proof = proof_for(system)
    [(location, [region])] = proof.regions.items()
    assert region.condition is expected(variables_at(system, location)["x"])
    assert len(proof.stem) == 1


def test_a_hint_supplies_a_formula_that_no_template_has():
    system = system_of(
        """long i = 0, sum = 0;
        while (i < 1000000) { sum += i; i++; }
        while (sum == 499999500000 && i > 0) {}"""
    )
    first = system.components[0].name
    i, total = (variables_at(system, first)[name] for name in ("i", "sum"))
    triangle = build.eq(build.add(total, total, i), build.mul(i, i))
    proof = proof_for(system, (Hint((first,), triangle),))
    assert set(proof.regions) == {component.name for component in system.components}
