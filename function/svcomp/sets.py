"""Set files (`.set`): one pattern of task files per line."""

from __future__ import annotations

import glob
import os

from function.errors import InputError
from function.files import read_text


def read_set(path: str) -> list[str]:
    """The files that the set names, each once, sorted within each line.

    A line that matches nothing is an error: a figure must not silently cover fewer tasks.
    """
    folder = os.path.dirname(path)
    files: dict[str, None] = {}
    for number, line in enumerate(read_text(path).split("\n"), 1):
        pattern = line.strip()
        if not pattern or pattern.startswith("#"):
            continue
        found = expand(pattern, folder)
        if not found:
            raise InputError(f"{pattern!r} matches no file", path, number)
        files.update(dict.fromkeys(found))
    return list(files)


def expand(pattern: str, folder: str) -> list[str]:
    """The file `pattern` of `folder` if there is one, and else the files that it matches."""
    literal = os.path.join(folder, pattern)
    if os.path.isfile(literal):
        return [literal]
    matches = glob.glob(os.path.join(glob.escape(folder), pattern))
    return sorted(filter(os.path.isfile, matches))
