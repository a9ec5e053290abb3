"""The IR of a generated or sample program computes what gcc's executable does.

FUNCTION_PROVER_SEEDS sets how many programs are tried in each mode.
"""

import os
import random
import shutil
import subprocess
from itertools import islice
from pathlib import Path

import pytest

from function.driver.translation import read_program
from function.ir.evaluate import ArrayValue
from function.ir.expr import Sort, var
from function.ir.interpreter import Machine
from function.ir.program import Event, Mark, Origin
from function.options import Semantics
from tests.frontend.generator import Generator

SEEDS = int(os.environ.get("FUNCTION_PROVER_SEEDS", "25"))
LONGEST_RUN = 200_000
SAMPLES = sorted((Path(__file__).parent / "samples").glob("*.c"))
RECORDER = """
unsigned long long sum;
int __VERIFIER_nondet_int(void);
static void note(unsigned long long v) { sum = sum * 31 + v; }
"""
NATIVE = """
int printf(const char *, ...), scanf(const char *, ...);
int __VERIFIER_nondet_int(void) { int v; scanf("%d", &v); return v; }
int main(void) { run(); printf("%llu", sum); }
"""


def interpreted(source, overflow, inputs):
    """Whatever is uninitialised or inexact is rubbish, so it must not reach the result."""
    source += "int main(void) { run(); finished:; }"
    program = read_program(source, "p.c", Semantics(signed_overflow=overflow))
    pending = iter(inputs)

    def oracle(havoc, _):
        if havoc.origin is Origin.INPUT:
            return next(pending)
        return ArrayValue(1, {}) if havoc.target.sort is Sort.ARRAY else 1

    machine = Machine(program, oracle)
    for event in islice(machine.run(), LONGEST_RUN):
        if isinstance(event, Mark) and (event.event, event.label) == (Event.LABEL, "finished"):
            return machine.state[var("sum")]
    return "the run was cut short"


pytestmark = [
    pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc"),
    pytest.mark.parametrize("overflow", ["unbounded", "wrap"]),
]


@pytest.mark.parametrize("seed", range(SEEDS))
def test_generated_program(tmp_path, seed, overflow):
    compare(Generator(f"{seed} {overflow}", overflow == "wrap").program(), overflow, seed, tmp_path)


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_sample(tmp_path, sample, overflow):
    compare(RECORDER + sample.read_text(), overflow, 0, tmp_path)


def compare(source, overflow, seed, tmp_path):
    (tmp_path / "p.c").write_text(source + NATIVE)
    subprocess.run(["gcc", "-w", "-fwrapv", "p.c", "-o", "p", "-lm"], cwd=tmp_path, check=True)
    chance = random.Random(seed)
    inputs = [chance.randint(-(size := 2 ** chance.choice([3, 9, 31])), size - 1) for _ in range(6)]
    native = subprocess.check_output(tmp_path / "p", input=" ".join(map(str, inputs)), text=True)
    assert interpreted(source, overflow, inputs) == int(native)
