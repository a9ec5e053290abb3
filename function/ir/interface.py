"""What the caller of the entry function provides, and what the file needs in order to link.

Expressions and variables have their values at the mark `Event.ENTRY`. No verdict rests on any of
this: reports and drivers are made from it.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum, IntEnum

from function.ir.expr import Bounds, Expr, Var
from function.tuples import NamedTuple

STUB = -1  # the number of the function that a driver passes as a callback
ROW = 1 << 64  # above every size, so that object and element make one index

# The `what` of the INPUT havocs by which streams are read; see `frontend/libc/streams.py`.
BYTE_READERS = ("getc", "fgetc", "getchar", "fgets")
BLOCK_READERS = ("read", "recv", "recvfrom", "fread", "getline", "getdelim")
SCANNERS = ("scanf", "fscanf")
LEFT = "bytes left in the input"
BYTE = "a byte of input"
NUMBER = "a number in the input"


class Token(IntEnum):
    """What a conversion of `scanf` finds."""

    END = 0
    NUMBER = 1
    LETTER = 2  # which stays in the stream
    SIGN = 3  # without digits


class Kind(Enum):
    INTEGER = "integer"
    CHARACTER = "character"  # plain `char`
    POINTER = "pointer"
    CODE = "code"  # a function
    STREAM = "stream"  # `FILE`
    OTHER = "other"


class CType(NamedTuple):
    text: str  # as it is written at the end of the file; "void" if it cannot be
    size: int  # in bytes; 0 if it is incomplete
    kind: Kind = Kind.OTHER


class Reference(NamedTuple):
    """A pointer: NULL, or `offset` bytes into the object `number` of one of the families."""

    number: Expr
    offset: Expr
    families: tuple[int, ...]  # indices into `Interface.families`


class Member(NamedTuple):
    """The cells of an object that one variable holds; for a pointer, its object and its offset.

    The cell `i` has `width` bits from bit `first + stride * i`. Without a stride there is one.
    """

    variables: tuple[Var, ...]
    first: int
    stride: int
    width: int
    within: Bounds  # the bits that the cells can have
    kind: Kind  # CODE for a pointer to a function
    name: Callable[[str, int], str | None]  # from a name of the object and a bit, C for the cell
    families: tuple[int, ...] = ()  # where a pointer leads
    offsets: tuple[int, int] = (0, 0)  # the factor and the addend that make its offset bytes


class Family(NamedTuple):
    """Objects of one type. The program declares it, or else the caller allocates them."""

    name: str  # of the declared object, or of a pointer to one of the others
    type: CType
    is_declared: bool
    number: Expr | None  # None if there are many
    numbering: int  # objects are the same if this and their numbers are
    is_pooled: bool  # whether its variables are arrays, which the object's number indexes
    members: tuple[Member, ...]
    fixed: Bounds  # the bytes from `low` up to `high` that its type and fixed accesses need
    before: Expr  # how many bytes lie below the offset 0
    size: Expr  # ... and from there on


class Given(NamedTuple):
    """A parameter or a global. `value` is None if no run can depend on it."""

    name: str
    type: CType
    value: Expr | Reference | None
    target: CType | None = None  # of a pointer


class Linkage(NamedTuple):
    names: frozenset[str]  # all that the file declares
    functions: tuple[tuple[str, CType], ...]  # without a body and a model, with their results
    objects: tuple[tuple[str, int], ...]  # that another file defines, with their sizes
    unreached: tuple[str, ...]  # without a definition, and used only by code that is not called
    inline: tuple[str, ...]  # functions with only an inline definition
    external: frozenset[str]  # the names that other files can use too


class Interface(NamedTuple):
    function: str
    arguments: tuple[Given, ...]
    globals: tuple[Given, ...]
    families: tuple[Family, ...]
    linkage: Linkage
