"""The statements of a graph that the IR does not have. Inlining and `memory` replace them."""

from __future__ import annotations

from enum import Enum

from function.frontend.cfg.members import Keys
from function.frontend.cfg.pointers import Handle, Pointer
from function.frontend.types import PointerTo, Scalar, Type
from function.ir.expr import Expr, Var
from function.ir.program import Origin, Position
from function.tuples import NamedTuple


class Lifetime(Enum):
    STATIC = "static"
    CONSTANT = "constant"  # static, and never written again
    AUTOMATIC = "automatic"  # each call has at most one such object at a time
    DYNAMIC = "dynamic"
    CODE = "code"  # a function
    OUTSIDE = "outside"  # the caller's


class Contents(Enum):
    ZERO = "zero"
    UNINITIALISED = "uninitialised"
    PARAMETER = "parameter"  # inputs; its pointers lead to objects of the caller
    ARGUMENTS = "arguments"  # likewise, but they are distinct and not NULL, as in `argv`
    UNKNOWN = "unknown"


class Allocate(NamedTuple):
    """`target`, which nothing else writes, points to a new object. It also names the site."""

    target: Handle
    size: Expr | None  # None if it is unknown
    lifetime: Lifetime
    contents: Contents
    position: Position
    type: Type | None  # the declared one


class Point(NamedTuple):
    target: Handle
    value: Pointer


class Forge(NamedTuple):
    """`target` gets a pointer of unknown provenance: a multiple of `alignment` into any object
    that is exposed. Without an alignment it is uninitialised, and may not be followed."""

    target: Handle
    alignment: int | None
    what: str
    position: Position


class Receive(NamedTuple):
    """`target` gets any pointer from the caller of the entry function, which `text` names."""

    target: Handle
    type: PointerTo
    text: str
    position: Position


class Load(NamedTuple):
    target: Var | Handle | None  # None for a floating type that is not tracked
    source: Pointer
    type: Scalar
    position: Position
    text: str  # how the source names the cell, or ""


class Store(NamedTuple):
    target: Pointer
    value: Expr | Pointer | None  # of a floating value, its code
    type: Scalar
    position: Position
    is_view: bool = False  # one of several that copy the same bits, which leave each other alone


class Fill(NamedTuple):
    """Set `size` bytes to `byte`. None stands for unknown bytes, or an unknown number."""

    target: Pointer
    size: Expr | None
    byte: int | None
    what: str
    position: Position
    source: Pointer | None = None  # where unknown bytes come from
    origin: Origin = Origin.INEXACT  # of unknown bytes; any other lets a run choose whole integers


class Release(NamedTuple):
    target: Pointer
    position: Position


class Expose(NamedTuple):
    """The pointer leaves our sight, and may come back through a `Forge`."""

    value: Pointer


class Escape(NamedTuple):
    """Unknown code runs and may write all that is exposed, `arguments` included.

    With a `callee`, that happens only if it may point to unknown code; otherwise the run ends.
    """

    arguments: tuple[Pointer, ...]
    what: str
    position: Position
    callee: Pointer | None = None
    read_only: tuple[tuple[int, Keys], ...] = ()  # `const` arguments, and what lies beyond each


class Distance(NamedTuple):
    """`target` is how many units `left` lies beyond `right`."""

    target: Var
    left: Pointer
    right: Pointer
    unit: Expr
    position: Position


class Compare(NamedTuple):
    """The program tests these pointers for equality. It has no effect."""

    left: Pointer
    right: Pointer


class Locate(NamedTuple):
    """`target` is the address that the pointer holds, as a number."""

    target: Var
    value: Pointer
    position: Position


class Measure(NamedTuple):
    """`target` is the size of the object that the pointer leads into, or 0 for NULL."""

    target: Var
    value: Pointer
    position: Position


class Invoke(NamedTuple):
    """A call, before it is decided whether to inline it. A struct travels by its address.

    `observer` is the first and the last block of a test that stands in for each `Observe` in the
    callee, if that is inlined.
    """

    callee: str
    arguments: tuple[Expr | Pointer | None, ...]
    result: Var | Handle | None
    position: Position
    observer: tuple[int, int] | None = None


class Observe(NamedTuple):
    """A liveness property that speaks of a caller's variables may have come to hold."""


class Refuse(NamedTuple):
    """The verdict is UNKNOWN if this is reachable."""

    construct: str
    position: Position


class Note(NamedTuple):
    """An assumption that the report names if this is reachable."""

    sentence: str


Operation = (
    Allocate
    | Point
    | Forge
    | Load
    | Store
    | Fill
    | Release
    | Expose
    | Escape
    | Distance
    | Receive
    | Compare
    | Locate
    | Measure
)
