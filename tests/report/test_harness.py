"""The harness, compiled with its program."""

import shutil
import subprocess

import pytest

import function

pytestmark = pytest.mark.skipif(shutil.which("gcc") is None, reason="needs gcc")

DECLARATIONS = """
int __VERIFIER_nondet_int(void);
long __VERIFIER_nondet_long(void);
unsigned long __VERIFIER_nondet_ulong(void);
char __VERIFIER_nondet_char(void);
void __VERIFIER_assume(int);
"""
HANGING = {
    "stem": """
        int a = __VERIFIER_nondet_int(); int b = __VERIFIER_nondet_int();
        __VERIFIER_assume(a == 41);
        while (a + b == -700) WATCH;""",
    "cycle of inputs": """
        int last = 0;
        for (;;) {
            int next = __VERIFIER_nondet_int();
            if (next != (last + 1) % 3) break;
            last = next;
            WATCH;
        }""",
    "several types and their extremes": """
        long least = __VERIFIER_nondet_long();
        unsigned long most = __VERIFIER_nondet_ulong();
        while (least < -9223372036854775807L && most + 1 == 0 && __VERIFIER_nondet_char() == -3)
            WATCH;""",
    "an input that is not used": """
        __VERIFIER_nondet_int();
        int x = __VERIFIER_nondet_int();
        while (x == 9 && __VERIFIER_nondet_int() == 4) { __VERIFIER_nondet_int(); WATCH; }""",
    "calls that cease after many rounds": """
        for (long n = 0; __VERIFIER_nondet_int() == 6; n++) {
            if (n < 150 && __VERIFIER_nondet_int() != 7) break;
            WATCH;
        }""",
    "growth": """
        long x = __VERIFIER_nondet_int();
        while (x > 5 && __VERIFIER_nondet_int() == 2) { x += 3; WATCH; }""",
}
STILL_RUNNING = 42
WATCH = f"-DWATCH=({{ static long n; if (++n == 1000000) __builtin_exit({STILL_RUNNING}); }})"


def write_harness(folder, body, **options):
    program, harness = folder / "program.c", folder / "harness.c"
    program.write_text(f"{DECLARATIONS}int main(void) {{ {body}\nreturn 0; }}\n")
    function.prove(program, harness=harness, defines=["WATCH=0"], **options)
    return program, harness


def build(program, harness, watch):
    binary = program.with_suffix("")
    subprocess.run(["gcc", "-O0", "-fwrapv", watch, program, harness, "-o", binary], check=True)
    return binary


@pytest.mark.parametrize("body", HANGING.values(), ids=HANGING)
def test_the_program_is_still_in_its_loop_after_a_million_rounds(tmp_path, body):
    binary = build(*write_harness(tmp_path, body, engine="recurrent"), WATCH)
    assert subprocess.run([binary], timeout=60).returncode == STILL_RUNNING


def test_the_program_hangs(tmp_path):
    binary = build(*write_harness(tmp_path, HANGING["stem"]), "-DWATCH=0")
    with pytest.raises(subprocess.TimeoutExpired):
        subprocess.run([binary], timeout=0.3)


def test_it_names_the_values_that_it_cannot_set(tmp_path):
    _, harness = write_harness(tmp_path, "int fresh; while (fresh == 77) {}")
    assert "fresh (uninitialised) is 77" in harness.read_text()


def test_it_warns_of_growth_only_where_there_is_some(tmp_path):
    assert "overflows" in write_harness(tmp_path, HANGING["growth"])[1].read_text()
    assert "overflows" not in write_harness(tmp_path, HANGING["stem"])[1].read_text()


def test_a_program_that_ends_has_none(tmp_path):
    _, harness = write_harness(tmp_path, "for (int i = 0; i < 3; i++) {}")
    assert not harness.exists()
