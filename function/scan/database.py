"""Clang's JSON compilation database, `compile_commands.json`. Its commands are read, never run."""

from __future__ import annotations

import json
import os
import re
import shlex
from collections.abc import Iterator, Sequence
from typing import Any

from function.errors import InputError
from function.files import decode, read_bytes
from function.scan.compiler_flags import is_c, read_flags
from function.scan.records import Failure, Note, Unit

_MAX_RESPONSE_FILES = 100  # of one command; one that names itself would never end


def is_database(path: str) -> bool:
    return path.lower().endswith(".json")


def read_database(path: str) -> Iterator[Unit | Failure | Note]:
    """A unit for each entry that compiles C, and what there is to say about the others."""
    try:
        entries = json.loads(read_regular(path))
    except json.JSONDecodeError as error:
        raise InputError(f"is not valid JSON: {error.msg}", path, error.lineno) from None
    except (RecursionError, ValueError):
        raise InputError("is not a compilation database", path) from None
    if not isinstance(entries, list):
        raise InputError("is not a compilation database, which is a list of commands", path)
    for number, entry in enumerate(entries, 1):
        try:
            yield from _entry(entry, os.path.dirname(os.path.abspath(path)))
        except InputError as error:
            yield Failure(path, None, f"entry {number}: {error}")


def read_regular(path: str) -> str:
    """The text of a file that someone else named. A pipe or a device could keep us waiting."""
    require_regular(path)
    return decode(read_bytes(path), path)


def require_regular(path: str) -> None:
    if not os.path.exists(path):
        raise InputError("cannot be read: no such file or directory", path)
    if not os.path.isfile(path):
        raise InputError("cannot be read: it is not a regular file", path)


def _entry(entry: Any, home: str) -> Iterator[Unit | Note]:
    if not isinstance(entry, dict):
        raise InputError("is not an object")
    directory = os.path.join(home, _text(entry.get("directory", "."), "directory") or ".")
    if not (name := _text(entry.get("file", ""), "file")):
        raise InputError("names no `file`")
    path = _resolved(directory, name)
    if not (words := _words(entry)):
        raise InputError("has an empty command")
    if is_c(path, words):  # if not, its response files need not exist
        words = _with_response_files(words, directory)
    if not is_c(path, words):
        yield Note(path, "left out: it is not compiled as C")
        return
    flags, unmodelled = read_flags(words, lambda name: _resolved(directory, name))
    yield Unit(path, flags)
    for flag in unmodelled:
        yield Note(path, f"scanned without {flag}, which changes its meaning and is not modelled")


def _words(entry: dict[str, Any]) -> list[str]:
    if (arguments := entry.get("arguments")) is not None:
        if not isinstance(arguments, list):
            raise InputError("`arguments` is not a list")
        return [_text(word, "arguments") for word in arguments]
    if "command" not in entry:
        raise InputError("has neither `command` nor `arguments`")
    return _split(_text(entry["command"], "command"), "`command`")


def _with_response_files(words: Sequence[str], directory: str) -> list[str]:
    """As with gcc, `@FILE` stands for the words in that file."""
    done: list[str] = []
    waiting, opened = list(reversed(words)), 0
    while waiting:
        word = waiting.pop()
        if not word.startswith("@") or done[-1:] in (["-o"], ["-I"], ["-Xlinker"], ["-rpath"]):
            done.append(word)
        elif (opened := opened + 1) > _MAX_RESPONSE_FILES:
            raise InputError(f"its response files name one another without end, at {word}")
        else:
            path = _resolved(directory, word[1:])
            waiting += reversed(_split(_text(read_regular(path), word), path))
    return done


def _split(command: str, what: str) -> list[str]:
    if not re.search(r"""["'\\]""", command):  # shlex takes a character at a time
        return command.split()
    try:
        return shlex.split(command.replace("\\\n", ""))
    except ValueError as error:
        raise InputError(f"{what} cannot be split into words: {str(error).lower()}") from None


def _text(value: object, field: str) -> str:
    if not isinstance(value, str) or re.search("[\0\ud800-\udc7f\udd00-\udfff]", value):
        raise InputError(f"`{field}` is not text")
    return os.fsdecode(value.encode("utf-8", "surrogateescape"))  # the same bytes in any locale


def _resolved(directory: str, name: str) -> str:
    """A path that opens from the working directory, and is relative if it lies below that."""
    joined = os.path.join(directory, name)
    path = os.path.normpath(joined)
    if os.pardir in joined and os.path.realpath(path) != os.path.realpath(joined):
        path = os.path.realpath(joined)  # `..` has left a folder that a link leads to
    return path.removeprefix(os.path.join(os.getcwd(), ""))
