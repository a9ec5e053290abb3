"""Property files (`.prp`): which function starts the program, and what is asked of it."""

from __future__ import annotations

import re

from function.errors import InputError
from function.files import read_text
from function.tuples import NamedTuple

TERMINATION = "CHECK( init(main()), LTL(F end) )"

# Matched against a line without its blanks. COVER lines are the goals of Test-Comp.
_LINE = r"(?:CHECK|COVER)\(init\(([A-Za-z_][\w.$]*)\(\)\),(.+)\)"


class Property(NamedTuple):
    """What a property file asks."""

    termination: bool  # whether it asks for termination and nothing else
    entry: str
    text: str  # on one line, as a witness or a message quotes it


def read_property(path: str) -> Property:
    """The property in `path`: one `CHECK( init(f()), LTL(...) )` per line."""
    entries, formulas, lines = [], [], []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        words = line.split()
        if not words:
            continue
        match = re.fullmatch(_LINE, "".join(words), re.ASCII)
        if not match:
            raise InputError(f"is not a property such as `{TERMINATION}`", path, number)
        entries.append(match[1])
        formulas.append(match[2])
        lines.append(" ".join(words))
        if match[1] != entries[0]:
            raise InputError("names a second entry function", path, number)
    if not lines:
        raise InputError("is empty", path)
    return Property(set(formulas) == {"LTL(Fend)"}, entries[0], " ".join(lines))
