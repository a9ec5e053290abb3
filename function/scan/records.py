"""The plain values of a scan: what is read, and what is found."""

from __future__ import annotations

from function.options import Semantics
from function.tuples import NamedTuple

ENDS, ENDS_IF, HANGS, OPEN = "ends", "ends-if", "hangs", "open"
INTERNAL_ERROR = "internal error"  # the cause of an entry whose analysis crashed


class Unit(NamedTuple):
    """A translation unit. `path` opens from the working directory, as do the paths in `flags`."""

    path: str
    flags: Semantics  # the preprocessor's, the data model and the meaning of signed overflow


class Failure(NamedTuple):
    """A file that could not be read."""

    file: str
    line: int | None
    cause: str


class Note(NamedTuple):
    """A file that was left out on purpose, or scanned otherwise than it is compiled."""

    file: str
    text: str


class Line(NamedTuple):
    file: str
    line: int


class Hang(NamedTuple):
    """A run that does not end."""

    entry: str  # the function that is called from outside
    called_at: Line  # where that is defined
    inputs: tuple[str, ...]  # sentences, such as `json = "/"`
    round: tuple[Line, ...]  # the statements of one round
    driver: str  # C text; its first comment says how to compile it
    is_recursion: bool = False


class Entry(NamedTuple):
    """The status of a loop or of a function."""

    file: str
    line: int
    function: str
    status: str
    reason: str  # one line
    column: int = 1
    last_line: int = 0  # of its text
    condition: str | None = None
    assumptions: tuple[str, ...] = ()
    cause: str | None = None  # of `open`: a few words that many entries share
    rank: str | None = None
    bound: str | None = None  # on the rounds, in the values with which the loop is entered
    hang: Hang | None = None
    certificates: tuple[tuple[str, str], ...] = ()  # each one's C file for `check`, and JSON text
    inherited: bool = False  # whether the status only follows from an inner loop's or a callee's

    @property
    def checked(self) -> bool:
        return self.status != OPEN
