"""Preprocessing with pcpp, for machines without gcc."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterator
from typing import Any

from pcpp import Preprocessor

from function import files
from function.errors import InputError, UnsupportedError
from function.frontend.syntax import macros
from function.frontend.syntax.expand import (
    MAIN_FILE,
    forced_includes,
    missing_include,
    shown_name,
    system_folders,
)
from function.frontend.syntax.limits import MAX_TOKENS
from function.options import Semantics

_IGNORED_DIRECTIVES = ("warning", "line", "ident")
_WEDGE = "\udc00"  # pcpp always replaces trigraphs, but not with this in them; no file holds it


def with_pcpp(text: str, path: str, semantics: Semantics) -> str:
    """The same tokens and line markers as gcc would give."""
    preprocessor = _Pcpp(path, semantics)
    try:
        for definition in (*macros.standard(semantics), *macros.predefined(semantics)):
            preprocessor.define(definition.replace("=", " ", 1))
        for name in semantics.undefines:
            preprocessor.undef(name)
        for definition in semantics.defines:
            name, equals, value = definition.partition("=")
            preprocessor.define(f"{name} {value if equals else 1}")
        preprocessor.parser = preprocessor.read_all(text, forced_includes(semantics))
        return "".join(preprocessor.pieces()).replace(_WEDGE, "")
    except (InputError, UnsupportedError):
        raise
    except Exception:  # pcpp trips over malformed directives and endless inclusion
        raise InputError("the preprocessor, pcpp, failed", path, preprocessor.line) from None


def _spliced(text: str) -> str:
    """pcpp cannot continue a token on the next line. Later lines keep their numbers."""

    def joined(match: re.Match[str]) -> str:
        line, breaks = re.subn(r"\\[ \t]*\n", "", match[0])
        return line + "\n" * breaks

    return re.sub(r"(?m)^(?:.*\\[ \t]*\n)+.*", joined, text)


def _marker(line: int, file: str, flags: str = "") -> str:
    quoted = re.sub(r'[\\"]', r"\\\g<0>", file)
    return f'\n# {line} "{quoted}"{flags}\n'


class _Pcpp(Preprocessor):  # type: ignore[misc]
    def __init__(self, path: str, semantics: Semantics) -> None:
        super().__init__()
        self.user_path = path
        self.trigraphs = semantics.strict
        self.main_file = os.path.abspath(path)
        self.system_folders = system_folders(semantics, own_headers=True)
        self.path = [*map(os.path.abspath, semantics.include_dirs), *self.system_folders]
        self.temp_path = [os.path.dirname(self.main_file)]
        self.open_files: list[tuple[str, int]] = []  # each with the line of its latest directive
        self.markers: list[str] = []  # of the files entered and left since the last token
        self.rewrite_paths: list[tuple[str, str]] = []
        self.ignore: dict[str, None] = {}
        self.undef("__PCPP__")

    @property
    def line(self) -> int:
        return max(self.open_files[0][1], 1) if self.open_files else 1

    @property
    def origin(self) -> tuple[str, int] | None:
        if len(self.open_files) < 2:
            return None
        file, line = self.open_files[-1]
        return shown_name(file, self.user_path), line

    def read_all(self, text: str, first: list[str]) -> Iterator[Any]:
        self.open_files.append((MAIN_FILE, 0))
        for file in first:
            yield from self.include(self.tokenize(f'"{file}"'), [])
        yield from super().parsegen(self._prepared(text), self.main_file, self.main_file)

    def parsegen(self, text: str, name: str, file: str) -> Iterator[Any]:
        """pcpp calls this for each included file."""
        system = file.startswith(tuple(os.path.join(folder, "") for folder in self.system_folders))
        self.open_files.append((file, 0))
        self.markers.append(_marker(1, file, " 1 3" if system else " 1"))
        yield from super().parsegen(text, name, file)
        self.open_files.pop()
        outer, line = self.open_files[-1]
        self.markers.append(_marker(line + 1, outer, " 2"))

    def pieces(self) -> Iterator[str]:
        yield _marker(1, MAIN_FILE)
        line, end = None, None
        for _ in range(2 * MAX_TOKENS):
            token = self.token()
            if self.markers:
                yield from self.markers
                self.markers, line = [], None
            if token is None:
                return
            if token.value.isspace():
                continue
            if line != token.lineno:
                line = token.lineno
                yield _marker(line, self.open_files[-1][0])
            yield token.value if token.lexpos == end else f" {token.value}"
            end = token.lexpos + len(token.value)
        raise InputError(f"expands past the limit of {MAX_TOKENS:,} tokens", self.user_path)

    def _prepared(self, text: str) -> str:
        if not self.trigraphs:
            text = re.sub(r"\?(?=\?[-=/'()!<>])", "?" + _WEDGE, text)
        return _spliced(text)

    def on_error(self, file: str, line: int, msg: str) -> None:
        cause = " ".join(msg.split())[:200]
        if file == self.main_file:
            raise InputError(cause, self.user_path, line)
        raise InputError(cause, self.user_path, self.line, self.origin)

    def on_file_open(self, is_system_include: bool, includepath: str) -> io.StringIO:
        if not os.path.isfile(includepath):
            raise FileNotFoundError(includepath)
        return io.StringIO(self._prepared(files.decode(files.read_bytes(includepath), includepath)))

    def on_include_not_found(self, malformed: bool, system: bool, folder: str, name: str) -> None:
        place = self.user_path, self.line, self.origin
        if malformed:
            raise InputError("#include needs the name of a file", *place)
        raise missing_include(name.removeprefix("./"), *place, own_headers=True)

    def on_directive_handle(self, directive: Any, *_: Any) -> bool:
        self.lastdirective = directive
        self.open_files[-1] = self.open_files[-1][0], directive.lineno
        return True

    def on_directive_unknown(self, directive: Any, words: list[Any], *_: Any) -> bool | None:
        """True drops the directive, and None keeps it."""
        if directive.value == "pragma":
            return None
        if directive.value in _IGNORED_DIRECTIVES or directive.value.isdigit():
            return True
        text = f"#{directive.value} {''.join(word.value for word in words)}"
        cause = text if directive.value == "error" else f"invalid directive #{directive.value}"
        raise InputError(cause.strip()[:200], self.user_path, self.line, self.origin)
