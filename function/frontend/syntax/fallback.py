"""Preprocessing with pcpp, for machines without gcc."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterator
from typing import Any

from pcpp import Preprocessor

from function import files
from function.errors import InputError
from function.frontend.syntax import macros
from function.frontend.syntax.expand import MAIN_FILE, missing_include
from function.frontend.syntax.limits import MAX_TOKENS

_IGNORED_DIRECTIVES = ("warning", "line", "ident")


def with_pcpp(text: str, path: str, definitions: list[str], folders: list[str]) -> str:
    """The same tokens and line markers as gcc would give."""
    preprocessor = _Pcpp(path)
    try:
        for definition in [*(f"{k}={v}" for k, v in macros.STANDARD.items()), *definitions]:
            name, equals, value = definition.partition("=")
            preprocessor.define(f"{name} {value if equals else 1}")
        preprocessor.path = folders
        preprocessor.parse(_spliced(text), preprocessor.main_file)
        return "".join(preprocessor.pieces())
    except InputError:
        raise
    except Exception:  # pcpp trips over malformed directives and endless inclusion
        raise InputError("the preprocessor, pcpp, failed", path, preprocessor.line) from None


def _spliced(text: str) -> str:
    """pcpp cannot continue a token on the next line. Later lines keep their numbers."""

    def joined(match: re.Match[str]) -> str:
        line, breaks = re.subn(r"\\[ \t]*\n", "", match[0])
        return line + "\n" * breaks

    return re.sub(r"(?m)^(?:.*\\[ \t]*\n)+.*", joined, text)


class _Pcpp(Preprocessor):  # type: ignore[misc]
    def __init__(self, path: str) -> None:
        super().__init__()
        self.user_path = path
        self.main_file = os.path.abspath(path)
        self.line = 1  # of the latest directive in the user's file
        self.rewrite_paths: list[tuple[str, str]] = []
        self.undef("__PCPP__")

    def pieces(self) -> Iterator[str]:
        place, end, included_at = None, None, 0
        for _ in range(2 * MAX_TOKENS):
            if (token := self.token()) is None:
                return
            if token.value.isspace():
                continue
            own = token.source == self.main_file
            if own and included_at:
                yield f'\n# {included_at + 1} "{MAIN_FILE}"'
            included_at = 0 if own else self.line
            if place != (token.source, token.lineno):
                place = (token.source, token.lineno)
                yield f'\n# {token.lineno} "{MAIN_FILE if own else "header"}"\n'
            yield token.value if token.lexpos == end else f" {token.value}"
            end = token.lexpos + len(token.value)
        raise InputError(f"expands past the limit of {MAX_TOKENS:,} tokens", self.user_path)

    def on_error(self, file: str, line: int, msg: str) -> None:
        own = file == self.main_file
        raise InputError(" ".join(msg.split())[:200], self.user_path, line if own else self.line)

    def on_file_open(self, is_system_include: bool, includepath: str) -> io.StringIO:
        if not os.path.isfile(includepath):
            raise FileNotFoundError(includepath)
        return io.StringIO(_spliced(files.read_text(includepath)))

    def on_include_not_found(self, malformed: bool, system: bool, folder: str, name: str) -> None:
        cause = "#include needs the name of a file" if malformed else missing_include(name)
        raise InputError(cause, self.user_path, self.line)

    def on_directive_handle(self, directive: Any, *_: Any) -> bool:
        self.lastdirective = directive
        if directive.source == self.main_file:
            self.line = directive.lineno
        return True

    def on_directive_unknown(self, directive: Any, words: list[Any], *_: Any) -> bool | None:
        """True drops the directive, and None keeps it."""
        if directive.value == "pragma":
            return None
        if directive.value in _IGNORED_DIRECTIVES or directive.value.isdigit():
            return True
        text = f"#{directive.value} {''.join(word.value for word in words)}"
        cause = text if directive.value == "error" else f"invalid directive #{directive.value}"
        raise InputError(cause.strip()[:200], self.user_path, self.line)
