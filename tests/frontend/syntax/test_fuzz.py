"""Damaged input ends in a refusal or a program, never in another exception."""

import random
import re

import pytest

from function.driver.translation import read_program
from function.errors import InputError, UnsupportedError
from function.options import Semantics
from tests.frontend.syntax.test_dialects import DIALECTS, main

SEEDS = [declarations + main(expression) for declarations, expression, _ in DIALECTS.values()]
GOALS = ["x > 0 && y[1] != -x", "(long)x << 2 == sizeof(int)", "x ? *y : s.a", "done", "!(x % 2)"]
WATCHED = "int x, y[2]; struct { int a; } s; int main(void) { while (x) x--; done: return 0; }"
ODD = [
    "\\",
    "'",
    '"',
    "/*",
    "@",
    "1e",
    "0x",
    "''",
    "1.5",
    "é",
    "_Alignas",
    "_Generic",
    "enum",
    "void",
]


def words(text):
    return re.findall(r"\w+|\n|\.\.\.|[<:%>=!&|]+|\S", text)


def mutants(texts, count, seed):
    chance = random.Random(seed)
    vocabulary = sorted({word for text in texts for word in words(text)} - {"#"}) + ODD
    for _ in range(count):
        tokens = words(chance.choice(texts))
        for _ in range(chance.choice((1, 1, 2, 4))):
            at = chance.randint(0, len(tokens))
            new = chance.choice([[], [chance.choice(vocabulary)], tokens[at : at + 3] * 2])
            tokens[at : at + chance.choice((0, 1, 1, 3))] = new
        yield " ".join(tokens)


def is_accepted(text, semantics):
    try:
        read_program(text, "p.c", semantics)
    except (InputError, UnsupportedError) as refusal:
        assert "\n" not in str(refusal)
        return False
    except Exception as error:
        pytest.fail(f"{error!r} for {text!r} with {semantics.guarantee!r}")
    return True


def test_damaged_programs(monkeypatch):
    monkeypatch.setenv("PATH", "")  # or gcc would be asked about each
    texts = [text for text in SEEDS if "#" not in text]
    outcomes = [is_accepted(text, Semantics()) for text in mutants(texts, 2500, seed=1)]
    assert 50 < sum(outcomes) < 2000


def test_damaged_programs_with_directives():
    texts = [text for text in SEEDS if "#" in text]
    outcomes = [is_accepted(text, Semantics()) for text in mutants(texts, 300, seed=2)]
    assert 5 < sum(outcomes) < 280


def test_damaged_properties():
    goals = mutants(GOALS, 800, seed=3)
    outcomes = [is_accepted(WATCHED, Semantics(guarantee=goal)) for goal in goals]
    assert 30 < sum(outcomes) < 700
