"""A printed precondition is C that means what was proved."""

import random
import subprocess

import pytest

import function
from function.ir import build
from function.ir.evaluate import evaluate
from function.ir.expr import Bounds, const, var
from function.report.machine_text import InexpressibleError, MachinePrinter

C_TYPES = {
    "signed char": Bounds(-128, 127),
    "unsigned short": Bounds(0, 2**16 - 1),
    "int": Bounds(-(2**31), 2**31 - 1),
    "unsigned": Bounds(0, 2**32 - 1),
    "long long": Bounds(-(2**63), 2**63 - 1),
    "unsigned long long": Bounds(0, 2**64 - 1),
}
DECLARED = {var(f"v{n}"): name for n, name in enumerate([*C_TYPES, "int", "unsigned"])}
TYPES = {variable: C_TYPES[name] for variable, name in DECLARED.items()}
CONSTANTS = [sign * (2**k + d) for k in (0, 2, 31, 32, 63, 64) for d in (-1, 0) for sign in (1, -1)]
ANY = "__VERIFIER_nondet_int()"


def conditional(source):
    return function.prove(source, entry="f", engine="trees", domain="polyhedra")


def term(chance, depth):
    if not depth:
        return chance.choice(list(DECLARED))
    left, right = term(chance, depth - 1), term(chance, chance.randrange(depth))
    divide = chance.choice([build.quot, build.rem, build.div, build.mod])
    return chance.choice(
        [
            build.weighted_sum((chance.randint(-3, 3), left), (chance.choice([1, -1]), right)),
            build.add(left, const(chance.choice(CONSTANTS))),
            build.mul(left, right),
            divide(left, const(chance.choice([2, 7, 2**32]))),
            build.wrap(left, *chance.choice(list(C_TYPES.values()))),
            build.ite(build.le(left, right), left, right),
        ]
    )


def comparison(chance):
    compare = chance.choice([build.le, build.lt, build.eq, build.ne])
    right = chance.choice([term(chance, 0), const(chance.choice(CONSTANTS))])
    return compare(term(chance, chance.randrange(3)), right)


def extreme(chance, bounds):
    low, high = bounds
    return chance.choice([low, low + 1, high, high - 1, high // 2 + 1, 0, 1, max(low, -1)])


@pytest.mark.parametrize("data_model", ["LP64", "ILP32"])
def test_gcc_gives_a_printed_condition_its_mathematical_value(tmp_path, data_model):
    chance, printer = random.Random(data_model), MachinePrinter(lambda v: v.name, TYPES, data_model)
    states = [{v: extreme(chance, TYPES[v]) for v in DECLARED} for _ in range(40)]
    texts = {}
    while len(texts) < 250:
        join = chance.choice([build.and_, build.or_])
        formula = join(*[comparison(chance) for _ in range(chance.choice([1, 1, 2]))])
        try:
            texts[formula] = printer(formula)
        except InexpressibleError:
            continue
    assert any("__int128" in text for text in texts.values()) == (data_model == "LP64")
    parameters = ", ".join(f"{kind} {v.name}" for v, kind in DECLARED.items())
    tests = "".join(f"putchar('0' + ({text}));\n" for text in texts.values())
    calls = "".join(f"f({', '.join(f'{n % 2**64}ull' for n in s.values())});\n" for s in states)
    source, binary = tmp_path / "p.c", tmp_path / "p"
    source.write_text(f"int putchar(int);\nvoid f({parameters}) {{{tests}}} int main() {{{calls}}}")
    sanitise = ["-fsanitize=undefined", "-fsanitize-undefined-trap-on-error"]
    subprocess.run(["gcc", "-w", *sanitise, "-o", binary, source], check=True)
    printed = subprocess.run([binary], capture_output=True, text=True, check=True).stdout
    cases = [(state, formula) for state in states for formula in texts]
    for digit, (state, formula) in zip(printed, cases, strict=True):
        assert int(digit) == evaluate(formula, state), (texts[formula], state)


@pytest.mark.parametrize(
    ("parameters", "test", "precondition"),
    [
        ("int a, int b", "a > b", "a <= b"),
        ("unsigned char a, short b", "a + b > 9", "a + b <= 9"),
        ("unsigned a, unsigned b", "(long)a + b > 4000000000", "(long long)a + b <= 4000000000"),
        ("int a, unsigned b", "a > (long)b", "(long long)a <= b"),
        ("unsigned a", "a > 7", "a <= 7"),
        ("int a", "a > 7 && a < 3000000000", "a <= 7"),
        ("int a", "a < 3000000000", None),
    ],
)
def test_casts_and_clauses_stand_only_where_they_are_needed(parameters, test, precondition):
    result = conditional(f"void f({parameters}) {{ while ({test}); }}")
    assert {attempt.ending for attempt in result.attempts} == {"finished"}
    assert result.precondition == precondition


def test_a_later_input_is_not_passed_off_as_a_value_at_the_entry():
    result = conditional(f"void f(int n) {{\nn = {ANY};\nwhile (n > 5); }}")
    assert result.precondition == "<n at line 2> <= 5"
    result = conditional(f"void f(void) {{\nint n = {ANY};\nwhile (n > 5); }}")
    assert "Every run ends if: n <= 5\n  where n is the input at line 2" in result.explanation


def test_a_global_that_a_parameter_hides_is_not_passed_off_as_it():
    source = "int n; void wait(void) { while (n > 5); }\nvoid f(int n) { wait(); }"
    assert conditional(source).precondition == "<the global n> <= 5"
