"""On a diverging run, only an input that is read for ever may outgrow its type."""

import time
from pathlib import Path

import pytest

import function
from function.driver.translation import translate
from function.ir import build as b
from function.ir.expr import TRUE, const
from function.options import Semantics
from function.proof.certificate import NonTermination, RecurrentPiece, Step
from function.proof.checker import check
from function.proof.nontermination import outgrowing_inputs
from function.proof.obligations import Prover, RefusalError
from tests.command import run

REFUSED = Path(__file__).parent / "refused"
PROGRAM = """
int __VERIFIER_nondet_int(void); long __VERIFIER_nondet_long(void);
void wait(long n) {{ if (n) wait(n); }}
int main(void) {{ long lim = __VERIFIER_nondet_long(), i = 0;
  {}
}}"""
READ = "if (__VERIFIER_nondet_int() != lim) return 0;"


def following(body, first, most=None):
    """The proof in which `lim` starts as `first`, and each later input is `lim`."""
    system = translate(PROGRAM.format(body), "p.c", Semantics())
    [step, *_] = system.outgoing[system.start]
    regions = {}
    for at, point in system.points.items():
        named = {system.symbols[v].text: v for v in point.variables}
        if point.function == "main" and at != system.start:
            lim = named.get("lim", const(0))
            inputs = {c.variable: lim for t in system.outgoing[at] for c in t.choices if c.exact}
            condition = TRUE if most is None else b.between(lim, 0, most)
            regions[at] = (RecurrentPiece(condition, inputs),)
    stem = (Step(step.target, {c.variable: const(first) for c in step.choices}),)
    return system, NonTermination(stem, regions)


@pytest.mark.parametrize(
    "body",
    [
        f"for (; i < 2; i++) {READ}\n for (;;);",
        f"for (;;) if (i < 2) {{ i++; {READ} }}",
        f"for (;;) {{ {READ}\n while (i < lim); }}",
        f"for (;;) {{ {READ} wait(lim); }}",
    ],
)
def test_an_input_that_is_read_finitely_often_must_fit(body):
    check(*following(body, 5, most=2**31 - 1), time.monotonic() + 60)
    with pytest.raises(RefusalError, match="may not fit its type"):
        check(*following(body, 3_000_000_000), time.monotonic() + 60)


@pytest.mark.parametrize(
    "body",
    [
        f"for (;;) {{ {READ} lim++; }}",
        f"for (;;) {{ {READ} lim++;\n for (i = 0; i < lim; i++); }}",
        f"for (;;) if (i < 9) i++; else {{ {READ} lim++; i = 0; }}",
    ],
)
def test_an_input_that_is_read_for_ever_may_grow_and_is_named(body):
    system, proof = following(body, 5)
    check(system, proof, time.monotonic() + 60)
    [choice] = outgrowing_inputs(system, proof, Prover(time.monotonic() + 60))
    assert choice.havoc.what == "__VERIFIER_nondet_int"


def test_an_input_that_fits_is_not_named():
    system, proof = following(f"for (;;) {READ}", 5, most=9)
    assert outgrowing_inputs(system, proof, Prover(time.monotonic() + 60)) == []


@pytest.mark.parametrize(
    "body",
    [
        f"for (; i < 1000; i++) {READ}\n for (;;);",
        f"for (;;) {{ {READ} lim++; }}",
    ],
)
def test_the_prover_finds_such_runs(body):
    assert function.prove(PROGRAM.format(body)).verdict == "false"


def test_check_refuses_an_input_out_of_range_before_the_cycle():
    source = REFUSED / "check_input_range.c"
    done = run("check", source, source.with_suffix(".json"), "--timeout", "4")
    assert done.returncode == 1 and "may not fit its type" in done.stdout
