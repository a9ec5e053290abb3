"""From the paths on a command line to translation units."""

from __future__ import annotations

import fnmatch
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from function.errors import InputError
from function.options import Semantics
from function.scan.compiler_flags import with_flags
from function.scan.database import is_database, read_database, require_regular
from function.scan.folders import OTHER_LANGUAGES, walk
from function.scan.records import Failure, Note, Unit
from function.tuples import NamedTuple


class Inputs(NamedTuple):
    units: list[Unit]
    failures: list[Failure]
    notes: list[Note]


def collect(paths: Sequence[str], flags: Mapping[str, Any], exclude: Sequence[str] = ()) -> Inputs:
    """Each file once. `flags` are fields of `Semantics`, and come after those of a database."""
    units: dict[str, Unit] = {}
    failures, notes = [], []

    def excluded(path: str) -> bool:
        return any(_matches(path, pattern) for pattern in exclude)

    # A file that a database lists has its flags from there, however else it is named.
    for path in sorted(paths, key=lambda path: not is_database(path)):
        for found in _found(path, excluded):
            if excluded(found.path if isinstance(found, Unit) else found.file):
                continue
            if isinstance(found, Unit):
                unit = found._replace(flags=with_flags(found.flags, flags))
                first = units.setdefault(os.path.realpath(unit.path), unit)
                if first.flags != unit.flags and is_database(path):
                    notes.append(Note(first.path, "scanned with the first of its commands only"))
            elif isinstance(found, Failure):
                failures.append(found)
            else:
                notes.append(found)
    readable = []
    for unit in units.values():
        try:
            require_regular(unit.path)
            readable.append(unit)
        except InputError as error:
            failures.append(Failure(unit.path, None, error.cause))
    return Inputs(readable, list(dict.fromkeys(failures)), list(dict.fromkeys(notes)))


def _found(path: str, excluded: Callable[[str], bool]) -> Iterator[Unit | Failure | Note]:
    if os.path.isdir(path):
        for found in walk(path, excluded):
            yield Unit(found, Semantics()) if isinstance(found, str) else found
    elif is_database(path):
        try:
            yield from read_database(path)
        except InputError as error:
            yield Failure(path, error.line, error.cause)
    elif path.endswith(OTHER_LANGUAGES):
        yield Failure(path, None, "is not C")
    else:
        yield Unit(path, Semantics())


def _matches(path: str, pattern: str) -> bool:
    """Whether `pattern` fits whole parts of the path, as seen from the working directory."""
    shown = os.path.abspath(path)
    if not os.path.isabs(pattern):
        shown = shown.removeprefix(os.path.join(os.getcwd(), ""))
    return fnmatch.fnmatchcase(f"/{shown}/", f"*/{os.path.normpath(pattern).strip('/')}/*")
