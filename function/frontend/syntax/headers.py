"""Where headers are looked for, and which missing ones a program can do without."""

from __future__ import annotations

import os
import re

from pycparser.c_lexer import Token

from function.options import Semantics

_OURS = os.path.join(os.path.dirname(__file__), "include")
_SYSTEM_INCLUDE = r"#[ \t]*include[ \t]*<([^<>\n\0]+)>"
_UNCONDITIONAL = r"#[ \t]*(?:(?:define|undef|pragma|ident|line)\b|[0-9]|$)"


def search_path(semantics: Semantics) -> list[str]:
    return [*map(os.path.abspath, semantics.include_dirs), _OURS]


def absent_headers(directives: list[Token], semantics: Semantics) -> list[tuple[Token, str]]:
    """Each `#include <name>` of a library that is not here, if the file can be read without it.

    The host's headers are never used, so this is common. The library's functions are then
    functions without a body, and its types and constants are errors. But `#if` would take a
    missing macro for 0 in silence, so nothing is left out where the user's code can hold one.
    """
    absent = []
    for directive in directives:
        if include := re.match(_SYSTEM_INCLUDE, directive.value):
            folders = search_path(semantics)
            home = next((f for f in folders if os.path.exists(os.path.join(f, include[1]))), None)
            if home is None:
                absent.append((directive, include[1]))
            elif home != _OURS:
                return []
        elif not re.match(_UNCONDITIONAL, directive.value):
            return []
    return absent
