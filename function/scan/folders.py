"""The files of a source tree that are scanned as translation units."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Iterator

from function.errors import InputError
from function.scan.database import read_regular
from function.scan.records import Failure, Note

_INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*["<]([^">\n]+)[">]', re.MULTILINE)
_BODY = re.compile(r"\)\s*(?:(?:/\*[^*]*\*/|//.*)\s*)?\{")
OTHER_LANGUAGES = (".cc", ".cpp", ".cxx", ".c++", ".C", ".hpp", ".m", ".mm", ".cu", ".s", ".S")


def walk(root: str, excluded: Callable[[str], bool]) -> Iterator[str | Failure | Note]:
    """Each `.c` file below `root`, and each header with code that none of them includes."""
    errors: list[OSError] = []
    paths = []
    for folder, below, names in os.walk(root, onerror=errors.append):
        kept = {name: os.path.normpath(os.path.join(folder, name)) for name in (*below, *names)}
        kept = {name: p for name, p in kept.items() if name[0] != "." and not excluded(p)}
        below[:] = sorted(name for name in below if name in kept)
        paths += sorted(kept[name] for name in names if name in kept)
        for path in (kept[name] for name in below if os.path.islink(kept[name])):
            yield Note(path, "left out: links to folders are not followed")
    for error in errors:
        yield Failure(error.filename, None, f"cannot be read: {str(error.strerror).lower()}")
    yield from (Note(p, "left out: it is not C") for p in paths if p.endswith(OTHER_LANGUAGES))
    sources = [path for path in paths if path.endswith(".c")]
    yield from sources
    yield from _lone_headers(sources, [path for path in paths if path.endswith(".h")])


def _lone_headers(sources: list[str], headers: list[str]) -> Iterator[str]:
    """Few headers compile alone, so one is reached through the file that includes it, if any."""
    if not headers:
        return
    includes, with_code = _include_graph(sources, headers)
    covered = _reached(sources, includes, set())
    inner = {target for header in headers for target in includes[header]}
    for header in sorted(headers, key=lambda header: header in inner):
        fresh = _reached([header], includes, covered)
        if fresh & with_code:
            covered |= fresh
            yield header


def _include_graph(sources: list[str], headers: list[str]) -> tuple[dict[str, list[str]], set[str]]:
    """What each file names in an `#include`, by its text alone; and which may define a function."""
    by_name: dict[str, set[str]] = {}
    for header in headers:
        by_name.setdefault(os.path.basename(header), set()).add(header)
    includes: dict[str, list[str]] = {path: [] for path in (*sources, *headers)}
    with_code = set()
    for path, targets in includes.items():
        try:
            text = read_regular(path)
        except InputError:
            with_code.add(path)  # the scan will tell why it cannot be read
            continue
        if _BODY.search(text):
            with_code.add(path)
        for name in _INCLUDE.findall(text):
            beside = os.path.normpath(os.path.join(os.path.dirname(path), name))
            named = by_name.get(os.path.basename(name), set())
            tail = "/" + name.rpartition("./")[2]
            targets += [beside] if beside in named else [h for h in named if f"/{h}".endswith(tail)]
    return includes, with_code


def _reached(start: Iterable[str], includes: dict[str, list[str]], known: set[str]) -> set[str]:
    found, waiting = set(), list(start)
    while waiting:
        if (path := waiting.pop()) not in found and path not in known:
            found.add(path)
            waiting += includes[path]
    return found
