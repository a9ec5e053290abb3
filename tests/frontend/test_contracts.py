"""A contract allows what the exact model computes, which the samples hold against gcc."""

from itertools import product

import pytest

from function.driver.translation import read_program
from function.ir.evaluate import ArrayValue
from function.ir.expr import Sort, var
from function.ir.interpreter import Machine
from function.ir.program import Mark, Origin
from function.options import Semantics

WORDS = ["", "a", "ab", "ba", "A\x7f"]
PROGRAM = """
#include <stdlib.h>
#include <string.h>
long result;
int __VERIFIER_nondet_int(void);
long at(char *found, char *text) { return found ? found - text : -1; }
int sign(int n) { return (n > 0) - (n < 0); }
int main(void) {
    char s[8], t[3];
    s[0] = NEXT, s[1] = NEXT, s[2] = 0, t[0] = NEXT, t[1] = NEXT, t[2] = 0;
    result = %s;
    finished:;
}
""".replace("NEXT", "__VERIFIER_nondet_int()")
CALLS = [
    "strlen(s)",
    "strnlen(s, 1)",
    *(f"{name}(s, {members})" for name in ("strspn", "strcspn") for members in ("t", '"bA"', '""')),
    *(f"at(strpbrk(s, {members}), s)" for members in ("t", '"b"')),
    *(f"at({name}(s, *t), s)" for name in ("strchr", "strrchr", "__builtin_strchrnul")),
    *(f"at(__builtin_{name}(s, *t, 2), s)" for name in ("memchr", "memrchr")),
    *(f"sign(__builtin_{name}(s, t))" for name in ("strcmp", "strcasecmp")),
    *(f"sign(__builtin_{name}(s, t, 2))" for name in ("strncmp", "strncasecmp", "memcmp")),
    "at(strstr(s, t), s)",
    "at(__builtin_stpcpy(s, t), s) + 10 * *s",
    "*strncpy(s, t, 2)",
    "*strdup(t)",
]


def results(program, characters, guesses=()):
    """Those of all runs whose inexact numbers are small."""
    inputs, pending = iter(characters), iter(guesses)

    def oracle(havoc, _):
        if havoc.origin is Origin.INPUT:
            return next(inputs)
        if havoc.target.sort is Sort.ARRAY:
            return ArrayValue(1, {})
        is_guess = havoc.origin is Origin.INEXACT and havoc.fits and havoc.fits.high >= 2**62
        if is_guess and (value := next(pending, None)) is None:
            raise LookupError
        return value if is_guess else 1

    machine = Machine(program, oracle)
    try:
        ends = (e for e in machine.run() if isinstance(e, Mark) and e.label == "finished")
        return {machine.state[var("result")] for _ in ends}
    except LookupError:
        return set().union(*(results(program, characters, (*guesses, n)) for n in range(3)))


@pytest.mark.parametrize("call", CALLS)
def test_contract_allows_the_real_result(call):
    exact, modular = (
        read_program(PROGRAM % call, "p.c", Semantics(modular=flag)) for flag in (False, True)
    )
    for words in product(WORDS, repeat=2):
        characters = [ord(letter) for word in words for letter in word.ljust(2, "\0")]
        (real,) = results(exact, characters)
        assert real in results(modular, characters), words
