"""The tokens of a file after preprocessing, each at its place in the file as it is saved."""

from __future__ import annotations

import re

from pycparser.c_lexer import Token

from function.errors import InputError, UnsupportedError
from function.frontend.syntax import macros
from function.frontend.syntax.lexer import DIRECTIVE, tokenize
from function.options import Semantics

_LINE_MARKER = r"#[ \t]*(?:line[ \t]+)?[0-9]"
_INERT_DIRECTIVE = rf"{_LINE_MARKER}|#[ \t]*(?:pragma\b|ident\b|$)"


def preprocess(text: str, path: str, semantics: Semantics) -> list[Token]:
    """No process is started for a file in which there is nothing to replace."""
    tokens = tokenize(text, path)
    directives = _directives(tokens)
    if not (
        semantics.defines
        or ("\\" in text and re.search(r"\\[ \t]*\n", text))
        or not all(re.match(_INERT_DIRECTIVE, directive.value) for directive in directives)
        or not macros.NAMES.isdisjoint([token.value for token in tokens])
    ):
        return tokens

    from function.frontend.syntax.expand import expand
    from function.frontend.syntax.positions import restore_positions

    expanded = expand(_without(text, _line_markers(text, directives)), path, semantics)
    return restore_positions(tokenize(expanded, path), tokens)


def _directives(tokens: list[Token]) -> list[Token]:
    found = []
    for index in [index for index, token in enumerate(tokens) if token.type == DIRECTIVE]:
        token = tokens[index]
        if index == 0 or tokens[index - 1].lineno < token.lineno:
            found.append(token)
        elif re.match(_INERT_DIRECTIVE, token.value):
            raise InputError("stray '#'", token.filename, token.lineno)
    return found


def _line_markers(text: str, directives: list[Token]) -> list[Token]:
    """They are taken out, so that the markers in the preprocessor's output count physical lines."""
    markers = [token for token in directives if re.match(r"(?:#|%:)\s*(?:line\b|\d)", token.value)]
    if markers and "__LINE__" in text:
        raise UnsupportedError("__LINE__ in a file with #line", markers[0].lineno)
    return markers


def _without(text: str, directives: list[Token]) -> str:
    lines = text.split("\n")
    for directive in directives:
        first, count = directive.lineno - 1, directive.value.count("\n")
        lines[first : first + count + 1] = [lines[first][: directive.column - 1], *[""] * count]
    return "\n".join(lines) + "\n"
