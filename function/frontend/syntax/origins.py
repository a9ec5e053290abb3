"""Source locations of included and preprocessed text, as line markers tell them."""

from __future__ import annotations

import re

from pycparser.c_lexer import Token

from function.errors import InputError, UnsupportedError
from function.ir.program import SourceLine
from function.tuples import NamedTuple

_MARKER = r'(?:#|%:)[ \t]*(?:line[ \t]+)?([0-9]{1,10})\b(?:[ \t]*"((?:[^"\\]|\\.)*)"([ \t1-4]*))?'


class Provenance(str):
    """The path of the user's file, with the place where one line of its code was written.

    It stands in `Token.filename`, which pycparser copies into the `coord` of every node.
    """

    origin: SourceLine
    system: bool  # whether that place is in a system header


def provenance(path: str, origin: SourceLine, system: bool) -> Provenance:
    made = Provenance(path)
    made.origin, made.system = origin, system
    return made


def origin_in(filename: str) -> SourceLine | None:
    return filename.origin if isinstance(filename, Provenance) else None


def input_error(cause: str, token: Token) -> InputError:
    return InputError(cause, str(token.filename), token.lineno, _plain_origin(token))


def unsupported_error(construct: str, token: Token) -> UnsupportedError:
    return UnsupportedError(construct, token.lineno, _plain_origin(token))


def _plain_origin(token: Token) -> tuple[str, int] | None:
    origin = origin_in(token.filename)
    return (origin.file, origin.line) if origin else None


class Marker(NamedTuple):
    """A line marker, `# 12 "util.h" 1 3` or `#line 12`. It numbers the line after it."""

    line: int
    file: str | None  # None: the same as before
    enters: bool  # an included file starts
    returns: bool  # an included file has ended
    system: bool  # gcc also says so of the user's lines where a system macro is expanded


def read_marker(directive: str) -> Marker | None:
    found = re.match(_MARKER, directive)
    if found is None:
        return None
    line, file, flags = found.groups()
    if file and "\\" in file:
        file = re.sub(r'\\([\\"])', r"\1", file)
    flags = flags or ""
    return Marker(int(line), file, "1" in flags, "2" in flags, "3" in flags)


def follow_markers(tokens: list[Token], directives: list[Token], path: str) -> None:
    """Give the tokens of the file itself the origins that its line markers claim."""
    pending = [(token, read_marker(token.value)) for token in reversed(directives)]
    file, shift, line, place = path, 0, 0, path
    system = [False]  # for each open file
    for token in tokens:
        if token.lineno != line:
            line = token.lineno
            while pending and pending[-1][0].lineno < line:
                directive, marker = pending.pop()
                if marker is None:
                    continue
                file = marker.file or file
                shift = marker.line - directive.lineno - directive.value.count("\n") - 1
                if marker.enters:
                    system.append(marker.system)
                elif marker.returns and len(system) > 1:
                    system.pop()
            moved = shift != 0 or file != path
            place = provenance(path, SourceLine(file, line + shift), system[-1]) if moved else path
        if not isinstance(token.filename, Provenance):
            token.filename = place
