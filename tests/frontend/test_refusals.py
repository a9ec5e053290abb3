"""What cannot be over-approximated is named with its line, and bad C is bad input."""

import pytest

import function
from function.errors import InputError

REFUSED = [
    ("pthread_create(0, 0, 0, 0);", "threads"),
    ("fork();", "threads"),
    ('__asm__ volatile ("jmp .");', "inline assembly"),
    ("atexit(main);", "a function that is passed to atexit"),
    ("raise(2);", "signals"),
    ("fesetround(0);", "rounding mode"),
    ("__builtin_apply_args();", "__builtin_apply_args"),
    ("int v __attribute__((vector_size(16)));", "vector_size"),
]
INVALID = [
    ("x = 1;", "'x' is not declared"),
    ("goto nowhere;", "'nowhere' is not defined"),
    ("goto *&&nowhere;", "'nowhere' is not defined"),
    ("break;", "outside every loop"),
    ("int n; n.member;", "no member"),
    ("int n; *n;", "a pointer is needed"),
    ("struct hidden s;", "incomplete type"),
    ("int a[2]; a = 0;", "cannot be assigned"),
]


def in_main(statement):
    return f"int main() {{\n\n    {statement}\n}}\n"


@pytest.mark.parametrize(("statement", "construct"), REFUSED)
def test_a_refusal_names_the_construct_and_its_line(statement, construct):
    result = function.prove(in_main(statement))
    assert result.verdict == "unknown"
    assert construct in result.reason and "line 3" in result.reason


@pytest.mark.parametrize(
    ("declarations", "verdict"),
    [
        ("int a[sizeof a];", "unknown"),
        ("struct { void *next; } a[] = { a + 1, 0 };", "unknown"),
        ("int a[3]; extern __typeof__(a) a;", "true"),
    ],
)
def test_a_type_that_mentions_its_own_variable_is_answered(declarations, verdict):
    assert function.prove(declarations + in_main("return sizeof a;")).verdict == verdict


@pytest.mark.parametrize(("statement", "cause"), INVALID)
def test_invalid_c_is_bad_input(statement, cause):
    with pytest.raises(InputError, match=f":3: .*{cause}"):
        function.prove(in_main(statement))


@pytest.mark.parametrize(
    ("statement", "assumption"),
    [
        ("char text[9], *p = text; while (*p) p++;", "Memory is used safely"),
        ("int n; 1 / n;", "No division by zero"),
        ("int n; 1 << n;", "Every shift"),
        ("int n = 1; n + clear(&n, 2);", "Operands are evaluated from the left"),
        ("elsewhere();", "elsewhere, which has no body"),
        ("nondet_int();", "nondet_int, which has no body"),
        ("int *get(); *get() = 1;", "No pointer from outside"),
    ],
)
def test_assumptions_are_reported(statement, assumption):
    recursive = "int clear(int *p, int n) { return n > 0 ? clear(p, n - 1) : (*p = 0); }"
    result = function.prove(recursive + in_main(statement))
    assert result.verdict == "true"
    assert any(assumption in sentence for sentence in result.assumptions)
