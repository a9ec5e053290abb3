"""Printed expressions mean, as C, what they mean in the IR."""

import shutil
import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from function.ir import build
from function.ir.evaluate import evaluate
from function.ir.expr import Op, Sort, const, subterms, var
from function.proof.certificate import Piece
from function.report import decision_tree as trees
from function.report.expressions import c_text
from function.report.formulas import tidy
from tests.ir.terms import NAMES, formulas, integers, states

DIVISIONS = (Op.QUOT, Op.REM, Op.DIV, Op.MOD)
forms = st.sampled_from([var("x"), build.neg(var("x")), var("y"), build.sub(var("x"), var("y"))])
comparisons = st.sampled_from([build.le, build.ge, build.eq, build.ne])
atoms = st.builds(lambda c, form, n: c(form, const(n)), comparisons, forms, st.integers(-3, 3))
cases = st.lists(atoms, max_size=4).map(lambda parts: build.and_(*parts))
conditions = st.lists(cases, min_size=1, max_size=2).map(lambda parts: build.or_(*parts))
GRID = [{var("x"): x, var("y"): y} for x in range(-4, 5) for y in range(-4, 5)]


def is_defined_in_c(expr, state):
    nodes = subterms((expr,))
    divisors = [node.args[1] for node in nodes if getattr(node, "op", None) in DIVISIONS]
    no_arrays = all(node.sort is not Sort.ARRAY for node in nodes)
    return no_arrays and all(evaluate(divisor, state) for divisor in divisors)


@pytest.mark.skipif(shutil.which("gcc") is None, reason="needs gcc")
def test_gcc_computes_the_same_values(tmp_path):
    samples = []

    @settings(max_examples=250)
    @given(integers | formulas, states)
    def collect(term, state):
        for expr in (
            term[0],
            build.neg(term[0]) if term[0].sort is Sort.INT else build.not_(term[0]),
        ):
            if is_defined_in_c(expr, state):
                samples.append((c_text(expr, lambda v: v.name), state, int(evaluate(expr, state))))

    collect()
    blocks = [
        f"{{ long long {', '.join(f'{n} = {state[var(n)]}' for n in NAMES)};"
        f' printf("%lld\\n", (long long)({text})); }}'
        for text, state, _ in samples
    ]
    source = "#include <stdio.h>\nint main(void) {\n" + "\n".join(blocks) + "\n}"
    command = ["gcc", "-w", "-xc", "-", "-o", tmp_path / "values"]
    subprocess.run(command, input=source, text=True, check=True)
    printed = map(int, subprocess.check_output([tmp_path / "values"]).split())
    assert len(samples) > 200
    assert [s for s, value in zip(samples, printed, strict=True) if s[2] != value] == []


@given(conditions)
def test_tidying_keeps_the_meaning(formula):
    tidied = tidy(formula)
    assert all(evaluate(tidied, state) == evaluate(formula, state) for state in GRID)


@settings(max_examples=50)
@given(st.lists(conditions, max_size=3))
def test_a_decision_tree_leads_to_the_first_piece_that_applies(guards):
    tree = trees.decision_tree([Piece(guard, ()) for guard in guards])
    for state in GRID:
        node = tree
        while isinstance(node, trees.Test):
            node = node.then if evaluate(node.condition, state) else node.otherwise
        applying = (index for index, guard in enumerate(guards) if evaluate(guard, state))
        assert node in (next(applying, trees.Gap.UNDEFINED), trees.Gap.CUT)
