"""Refuse a program that depends on a macro which the system's headers have and ours lack.

`lacking.txt` lists those macros by header; `scripts/list-lacking-macros` writes it.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator

from pycparser.c_lexer import Token

from function import files
from function.errors import InputError, UnsupportedError
from function.frontend.syntax.expand import MAIN_FILE, OWN_HEADERS, Expansion, shown_name
from function.frontend.syntax.lexer import DIRECTIVE, tokenize
from function.frontend.syntax.origins import read_marker, unsupported_error
from function.options import Semantics

TABLE = os.path.join(os.path.dirname(__file__), "lacking.txt")
_DIRECTIVE = r"(?:#|%:)\s*(\w+)(.*)"
_CONDITIONALS = ("if", "ifdef", "ifndef", "elif", "elifdef", "elifndef")
_NOT_CODE = r"""(?s)/\*.*?\*/|//[^\n]*|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)+'"""
_SEARCHES = ("__has_include", "__has_include_next")
_QUERIES = ("__has_attribute", "__has_builtin", "__has_c_attribute", "__has_cpp_attribute")


def require_known_macros(
    expansion: Expansion, tokens: list[Token], text: str, path: str, semantics: Semantics
) -> None:
    """Look at every conditional of the user's files, taken or not, and at the names in the code."""
    headers, entered, since = _inclusions(expansion.text)
    always = _lacking({semantics.data_model}, semantics) | {*_SEARCHES}
    always |= set(() if expansion.by_gcc else _QUERIES)
    later = _lacking(headers, semantics)
    given = {*semantics.undefines, *(_words(macro)[0] for macro in semantics.defines)}
    directives = {file: list(_directives(file, text, path)) for file in entered}
    bodies: dict[str, list[str]] = {}
    definitions = [rest for own in directives.values() for _, word, rest in own if word == "define"]
    for definition in (*definitions, *semantics.defines):
        if words := _words(definition):
            bodies.setdefault(words[0], []).extend([*words[1:], *["##"] * ("##" in definition)])
    for file, own in directives.items():
        for line, word, rest in own:
            if word not in _CONDITIONALS:
                continue
            doubtful = (always, later) if line >= since.get(file, line + 1) else (always,)
            for name in _tested(rest, word, bodies):
                if name not in given and any(name in names for names in doubtful):
                    construct = f"#{word} on {name} without the system's headers"
                    if file == MAIN_FILE:
                        raise UnsupportedError(construct, line)
                    raise UnsupportedError(construct, entered[file], (shown_name(file, path), line))
    for token in tokens:
        if (token.value in later or token.value in always) and token.value.isupper():
            raise unsupported_error(f"the macro {token.value} without the system's headers", token)


def _inclusions(expanded: str) -> tuple[set[str], dict[str, int], dict[str, int]]:
    """Our headers in use; the user's files, each with the line of the main file that includes it;
    and the line of each from which one of our headers has been read."""
    headers: set[str] = set()
    entered: dict[str, int] = {}
    since: dict[str, int] = {}
    waiting = []
    for marker in map(read_marker, re.findall(r"(?m)^# \d.*", expanded)):
        if marker is None or marker.file is None:
            continue
        if marker.file.startswith(OWN_HEADERS + os.sep):
            headers.add(os.path.relpath(marker.file, OWN_HEADERS))
            continue
        if marker.enters and marker.file not in entered:
            waiting.append(marker.file)
        if marker.file == MAIN_FILE:
            entered |= dict.fromkeys([MAIN_FILE, *waiting], max(marker.line - 1, 1))
            waiting = []
        if headers:
            since[marker.file] = min(marker.line, since.get(marker.file, marker.line))
    return headers, entered, since


def _lacking(headers: set[str], semantics: Semantics) -> set[str]:
    """A name after `?` is one that our header has, and the system's hides from strict ISO C."""
    names: set[str] = set()
    with open(TABLE, encoding="ascii") as table:
        for group in table.read().split("\n\n")[1:]:
            sources, _, listed = group.partition(":")
            if not headers.isdisjoint(sources.split()):
                names.update((listed.replace("?", "") if semantics.strict else listed).split())
    return names


def _directives(file: str, main_text: str, path: str) -> Iterator[tuple[int, str, str]]:
    """The line, the keyword and the rest of each directive."""
    text = main_text
    if file != MAIN_FILE:
        full = os.path.join(os.path.dirname(path), file)
        if not os.path.isfile(full):
            raise InputError("is included, and is not a regular file", full)
        text = files.decode(files.read_bytes(full), full)
    for token in tokenize(text, path):
        if token.type == DIRECTIVE:
            code = re.sub(_NOT_CODE, " ", re.sub(r"\\[ \t]*\n", "", token.value))
            if found := re.match(_DIRECTIVE, code):
                yield token.lineno, found[1], found[2]


def _words(code: str) -> list[str]:
    return re.findall(r"[\w$]+", code)


def _tested(condition: str, keyword: str, bodies: dict[str, list[str]]) -> Iterable[str]:
    """The names in `condition` and in the user's macros that it may expand, and their pastings."""
    names = dict.fromkeys(_words(condition))
    expands = re.sub(r"\bdefined\s*\(?\s*[\w$]+", "", condition) if keyword.endswith("if") else ""
    pending = _words(expands)
    while pending:
        fresh = [name for name in bodies.get(pending.pop(), ()) if name not in names]
        names |= dict.fromkeys(fresh)
        pending += fresh
    pasted = [first + second for first in names for second in names] if "##" in names else []
    return [*names, *pasted]
