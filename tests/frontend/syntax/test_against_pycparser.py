"""Differential test: where stock pycparser accepts a program too, the two trees are the same."""

import random
import re
from pathlib import Path

from pycparser import c_ast
from pycparser.c_parser import CParser, ParseError

from function import files
from function.errors import InputError, UnsupportedError
from function.frontend.syntax.lexer import DIRECTIVE
from function.frontend.syntax.parse import parse
from function.frontend.syntax.preprocess import preprocess
from function.options import Semantics
from tests.fuzz.generator import generate

TESTS = Path(__file__).parents[2]
BINARY = "+ - * / % << >> < <= == != & ^ | && || , = += <<=".split()  # noqa: SIM905
FORMS = """-@; !@; ~@; *@; &@; ++@; @--; (@); (T)@; (T *)@; (a)(@); sizeof @; sizeof(T); @[@]; @.m;
    @->T; f(@, @); @ ? @ : @; (T){@}; (struct s){.m = @, [1] = @}; _Alignof(T[2])""".split(";")  # noqa: SIM905


def shape(node):
    """Without places. A constant counts by its spelling, with adjacent literals joined as we do."""
    if isinstance(node, c_ast.Constant):
        return re.sub(r'" "(\w)', lambda digit: f"\\{ord(digit[1]):03o}", node.value)
    if isinstance(node, list | tuple):
        return [shape(item) for item in node] or None
    if not isinstance(node, c_ast.Node):
        return node
    fields = [name for name in node.__slots__ if name not in ("coord", "__weakref__")]
    return type(node).__name__, {name: shape(getattr(node, name)) for name in fields}


def compared(text, path="p.c"):
    """Whether both parsers accept `text`. Stock pycparser gets it after our preprocessing."""
    semantics = Semantics(own_headers=True)
    try:
        tokens = preprocess(text, path, semantics)
        if any(token.type in (DIRECTIVE, "ATTRIBUTE") for token in tokens):
            return False
        theirs = CParser().parse(" ".join(token.value for token in tokens))
        ours = parse(text, path, semantics)
    except (ParseError, InputError, UnsupportedError):
        return False
    assert shape(ours) == shape(theirs), f"{path}: {text}"
    return True


def expression(chance, depth):
    """With few parentheses, so that precedence and associativity decide."""
    if depth == 0:
        return chance.choice(["a", "b", "1", "0x1fUL", "1.5f", "'c'", '"s"'])
    form = chance.choice(FORMS) if chance.random() < 0.5 else f"@ {chance.choice(BINARY)} @"
    return re.sub("@", lambda _: f" {expression(chance, chance.randrange(depth))} ", form)


def test_the_programs_of_the_tests():
    paths = [str(path) for path in sorted(TESTS.rglob("*.c"))]
    assert sum(compared(files.read_text(path), path) for path in paths) > len(paths) * 0.7


def test_generated_programs():
    assert all(compared(generate(seed).text) for seed in range(40))


def test_generated_expressions():
    chance = random.Random(1)
    texts = [f"typedef int T; void g(void) {{ {expression(chance, 5)}; }}" for _ in range(600)]
    assert sum(map(compared, texts)) > 450
