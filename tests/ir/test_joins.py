"""Many guarded loops in sequence: the system stays small, and no join is shown as a loop."""

import re

import pytest

import function
from function.driver.translation import read_program, translate
from function.ir.cutpoints import build_system
from function.ir.system import Role
from function.options import Semantics
from tests.command import run
from tests.ir.test_cutpoints import replay

INPUT = "__VERIFIER_nondet_int()"


def guarded(count, before="", after=""):
    """The `if` and the `while` have a line each, so that a join is never on a loop's line."""
    loops = "".join(f"if ({INPUT})\n while (v > {-k}) v--;\n" for k in range(count))
    return f"int {INPUT};\nint main() {{ int v = {INPUT}, m = {INPUT};\n{before}\n{loops}{after} }}"


def joins(system):
    return [at for at, point in system.points.items() if point.role is Role.JOIN]


@pytest.mark.parametrize("around", [("", ""), ("while (m-- > 0) {", "}")])
def test_the_transitions_grow_linearly(around):
    small, large = (translate(guarded(n, *around), "p.c", Semantics()) for n in (20, 200))
    assert len(large.transitions) <= 11 * len(small.transitions)


def test_a_small_program_is_cut_at_its_loops_alone():
    assert not joins(translate(guarded(10), "p.c", Semantics()))


@pytest.mark.parametrize("count_steps", [False, True])
@pytest.mark.parametrize("around", [("", ""), ("while (m-- > 0) {", "}")])
def test_every_run_is_a_path(around, count_steps):
    program = read_program(guarded(20, *around), "p.c", Semantics())
    system = build_system(program, count_steps)
    assert joins(system)
    for seed in range(10):
        replay(program, system, seed)


@pytest.mark.parametrize(("step", "verdict"), [("m--;", "true"), ("", "false")])
def test_reports_show_loops_alone(step, verdict, tmp_path):
    source = tmp_path / "p.c"
    source.write_text(guarded(18, "while (m > 0) {", f"{step} }}"))
    assert joins(translate(source.read_text(), "p.c", Semantics()))
    outputs = {kind: tmp_path / kind for kind in ("html", "dot", "certificate", "harness")}
    result = function.prove(source, **outputs, witness=[tmp_path / "w.yml", tmp_path / "w.graphml"])
    assert result.verdict == verdict and "recursion" not in result.explanation
    shown = re.findall(r"loop at line (\d+)", result.explanation + outputs["html"].read_text())
    lines = source.read_text().splitlines()
    assert shown and all("while" in lines[int(number) - 1] for number in shown)
    assert run("check", source, outputs["certificate"]).stdout.endswith("\nVALID\n")
