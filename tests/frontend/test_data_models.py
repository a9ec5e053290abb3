"""Layouts and constant expressions are gcc's, in both data models. Nothing needs to be linked."""

import random
import shutil
import subprocess

import pytest

from function.driver.translation import read_program
from function.ir.expr import var
from function.ir.interpreter import Machine
from function.options import Semantics
from tests.frontend.generator import CONSTANTS, TYPES

FLAGS = {"LP64": "-m64", "ILP32": "-m32"}
WIDTHS = {"char": 8, "unsigned short": 16, "int": 32, "unsigned long": 32, "long long": 64}
LITERALS = [*CONSTANTS.split(), "2147483648", "0xffffffffL", "4294967296", "1ul", "sizeof(long)"]


def records(chance, count):
    """The text of each struct or union, and expressions about its layout."""
    for n in range(count):
        members, questions = [], [f"sizeof(r{n})", f"_Alignof(r{n})"]
        for m in range(chance.randint(1, 6)):
            if m and chance.random() < 0.4:
                kind, most = chance.choice(list(WIDTHS.items()))
                width = chance.choice([0, 1, 3, most // 2 + 1, most])
                members.append(f"{kind} {f'm{m}' if width and m % 3 else ''} : {width};")
                continue
            kinds = [
                *TYPES,
                "void *",
                "float",
                "double",
                "long double",
                *[f"r{n - 1}"] * 3 * bool(n),
            ]
            members.append(f"{chance.choice(kinds)} m{m}{chance.choice(['', '', '[3]'])};")
            questions.append(f"__builtin_offsetof(r{n}, m{m})")
        tag = chance.choice(["struct", "struct", "union"])
        yield f"typedef {tag} {{ {' '.join(members)} }} r{n};", questions


def constant(chance, depth):
    if not depth:
        return f"({chance.choice(['', f'({chance.choice(TYPES)})'])}{chance.choice(LITERALS)})"
    a, b = constant(chance, depth - 1), constant(chance, chance.randrange(depth))
    operator = chance.choice(["+", "-", "*", "&", "|", "^", "<", "==", "? -1 :"])
    forms = [f"{a} {operator} {b}"] * 3 + [
        f"{a} / 7",
        f"{a} % 7L",
        f"{a} >> 3",
        f"sizeof({a} + {b})",
    ]
    return f"({chance.choice(['', '', '-', '~'])}({chance.choice(forms)}))"


def accepts(flag, source):
    command = ["gcc", flag, "-w", "-fwrapv", "-fsyntax-only", "-xc", "-"]
    return subprocess.run(command, input=source, text=True, capture_output=True)


@pytest.mark.parametrize("model", FLAGS)
@pytest.mark.parametrize("seed", range(3))
def test_constants_and_layouts(seed, model):
    if not shutil.which("gcc") or accepts(FLAGS[model], "int x;").returncode:
        pytest.skip("needs gcc for x86")
    chance = random.Random(seed)
    declarations, asked = zip(*records(chance, 40), strict=True)
    questions = [q for group in asked for q in group] + [constant(chance, 2) for _ in range(200)]
    prelude = "\n".join(declarations)
    answers = "".join(f"unsigned long long a{n} = {q};\n" for n, q in enumerate(questions))
    semantics = Semantics(data_model=model, signed_overflow="wrap")
    program = read_program(f"{prelude} int main() {{ {answers} }}", "p.c", semantics)
    machine = Machine(program, lambda *_: 0)
    list(machine.run())
    claims = "".join(
        f'_Static_assert({q} + 0ull == {machine.state[var(f"a{n}")]}ull, "");\n'
        for n, q in enumerate(questions)
    )
    verdict = accepts(FLAGS[model], f"{prelude}\n{claims}")
    assert verdict.returncode == 0, verdict.stderr
