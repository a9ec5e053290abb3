"""The tokens of a file after preprocessing, each at its place in the file as it is saved."""

from __future__ import annotations

import re

from pycparser.c_lexer import Token

from function.errors import InputError, UnsupportedError
from function.frontend.syntax import macros
from function.frontend.syntax.lexer import DIRECTIVE, END, tokenize
from function.frontend.syntax.origins import follow_markers
from function.options import Semantics

_LINE_MARKER = r"#[ \t]*(?:line[ \t]+)?[0-9]"
_INERT_DIRECTIVE = rf"{_LINE_MARKER}|#[ \t]*(?:pragma\b|ident\b|$)"
_PREDEFINED = rf"(?!__(?:PRETTY_)?FUNCTION__)__[A-Z0-9_]+__|{macros.IRREGULAR}"
_STAND_IN = "#pragma function_prover_line"


def preprocess(text: str, path: str, semantics: Semantics) -> list[Token]:
    """No process is started for a file in which there is nothing to replace."""
    if path.endswith(".i"):  # there, `unix` is a name that a preprocessor has left alone
        semantics = semantics._replace(undefines=(*macros.UNRESERVED, *semantics.undefines))
    tokens = tokenize(_pruned(text, semantics), path)
    if tokens[0].type == END and not semantics.includes:
        raise InputError("is empty: it holds no C code", path)
    directives = _directives(tokens)
    if not _needs_preprocessor(text, tokens, directives, semantics):
        if directives:
            follow_markers(tokens, directives, path)
        return tokens

    from function.frontend.syntax.expand import expand
    from function.frontend.syntax.positions import restore_positions

    markers = _line_markers(text, directives)
    expansion = expand(_without(text, markers), path, semantics)
    expanded = tokenize(_pruned(expansion.text, semantics), path)
    tokens = restore_positions(expanded, tokens, path)
    if markers:
        obeyed = {token.lineno for token in tokens if token.value == _STAND_IN}
        follow_markers(tokens, [marker for marker in markers if marker.lineno in obeyed], path)
    if expansion.own_headers:
        from function.frontend.syntax.lacking import require_known_macros

        require_known_macros(expansion, tokens, text, path, semantics)
    return tokens


def _pruned(text: str, semantics: Semantics) -> str:
    if '" 1 3' not in text:  # no system header starts
        return text
    from function.frontend.syntax.pruning import prune

    return prune(text, filter(None, (semantics.entry, semantics.guarantee, semantics.recurrence)))


def _needs_preprocessor(
    text: str, tokens: list[Token], directives: list[Token], semantics: Semantics
) -> bool:
    if (
        semantics.defines
        or semantics.includes
        or ("\\" in text and re.search(r"\\[ \t]*\n", text))
        or (semantics.strict and ("??" in text or semantics.edition == "89"))
        or not all(re.match(_INERT_DIRECTIVE, directive.value) for directive in directives)
    ):
        return True
    words = {token.value for token in tokens}
    if not words.isdisjoint(macros.UNRESERVED.difference(semantics.undefines)):
        return True
    return any(re.fullmatch(_PREDEFINED, word) for word in words if word[:1] == "_")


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
    """A pragma stands in for each, so that the preprocessor's markers count physical lines."""
    markers = [token for token in directives if re.match(r"(?:#|%:)\s*(?:line\b|\d)", token.value)]
    if markers and "__LINE__" in text:
        raise UnsupportedError("__LINE__ in a file with #line", markers[0].lineno)
    return markers


def _without(text: str, directives: list[Token]) -> str:
    lines = text.split("\n")
    for directive in directives:
        first, count = directive.lineno - 1, directive.value.count("\n")
        lines[first : first + count + 1] = [
            lines[first][: directive.column - 1] + _STAND_IN,
            *[""] * count,
        ]
    return "\n".join(lines) + "\n"
