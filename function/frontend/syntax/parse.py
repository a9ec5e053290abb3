"""The door of this package: text in, syntax tree out."""

from __future__ import annotations

import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from pycparser import c_ast
from pycparser.c_lexer import Token
from pycparser.c_parser import ParseError

from function.errors import InputError, UnsupportedError
from function.frontend.syntax.gnu import clean, demote_keywords
from function.frontend.syntax.grammar import Parser
from function.frontend.syntax.lexer import DIRECTIVE, tokenize
from function.frontend.syntax.limits import MAX_DEPTH
from function.frontend.syntax.preprocess import preprocess
from function.options import Semantics

_Tree = TypeVar("_Tree")
_FRAMES_PER_LEVEL = 10


def parse(text: str, path: str, semantics: Semantics) -> c_ast.FileAST:
    """The tree of the C file `path`, whose content is `text`. See `nodes` for its dialect."""
    collecting = gc.isenabled()
    gc.disable()  # nothing built here is garbage, and looking for some takes a third of the time
    try:
        tokens = preprocess(text, path, semantics)
        demote_keywords(tokens, semantics)
        with second_opinion(text, path, semantics):
            return _run(Parser.translation_unit, tokens)
    finally:
        if collecting:
            gc.enable()


@contextmanager
def second_opinion(text: str, path: str, semantics: Semantics) -> Iterator[None]:
    """Where we find fault with a line of a file that gcc accepts, the gap is ours: say UNKNOWN."""
    try:
        yield
    except InputError as error:
        from function.frontend.syntax.expand import gcc_accepts

        if error.line is None or "the limit of" in error.cause:
            raise
        if not gcc_accepts(text, path, semantics):
            raise
        construct = f"C that gcc accepts and that cannot be read ({error.cause})"
        raise UnsupportedError(construct, error.line, error.origin) from None


def parse_expression(text: str) -> c_ast.Node:
    """The tree of one expression from the command line. Macros are not expanded."""
    try:
        tokens = tokenize(text, "")
        if any(token.type == DIRECTIVE for token in tokens):
            raise InputError("stray '#'")
        return _run(Parser.whole_expression, tokens)
    except (InputError, UnsupportedError) as error:
        cause = error.cause if isinstance(error, InputError) else f"unsupported: {error.construct}"
        raise InputError(f"{text[:80]!r} is not a C expression: {cause}") from None


def _run(rule: Callable[[Parser], _Tree], tokens: list[Token]) -> _Tree:
    parser = Parser(clean(tokens))
    frames = sys.getrecursionlimit()
    sys.setrecursionlimit(max(frames, MAX_DEPTH * _FRAMES_PER_LEVEL))
    try:
        return rule(parser)
    except RecursionError:
        parser.refuse_depth()
    except (ParseError, AssertionError, AttributeError, IndexError):
        parser.unexpected()  # pycparser trips over some malformed declarations
    finally:
        sys.setrecursionlimit(frames)
