"""Programs: procedures of basic blocks, as the front end produces them.

A program is deterministic but for its `Havoc` statements. There are no globals and no memory:
the front end turns memory into integer and array variables, and passes what a procedure reads and
writes as its parameters and outputs. Variable names and block numbers are unique in a program.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from enum import Enum
from typing import TYPE_CHECKING

from function.ir.expr import TRUE, Bounds, Expr, Var
from function.tuples import NamedTuple

if TYPE_CHECKING:
    from function.ir.interface import Interface


class SourceLine(NamedTuple):
    file: str
    line: int


class Position(NamedTuple):
    """A place in the user's file, counted from 1."""

    line: int
    column: int = 1
    origin: SourceLine | None = None  # where included or preprocessed text was written

    @property
    def shown(self) -> str:
        """As in `line 3` or `line 3 (util.h:12)`."""
        origin = f" ({self.origin.file}:{self.origin.line})" if self.origin else ""
        return f"line {self.line}{origin}"


class Assign(NamedTuple):
    target: Var
    value: Expr


class Undefined(NamedTuple):
    """Undefined behaviour that a run would have.

    If the run `may_go_on`, the statement before is an inexact `Havoc` that is 0 when it does and 1
    when it traps. So no verdict rests on either outcome.
    """

    position: Position
    what: str  # completes "it would", in the program's names: "read past `cells`"
    may_go_on: bool = False
    leaves_member: bool = False  # an array in a struct, rather than its whole object


class Assume(NamedTuple):
    """The run ends here unless `condition` holds. With `undefined`, that is a *cut*."""

    condition: Expr
    undefined: Undefined | None = None


class InRange(NamedTuple):
    """Under `guard`, C overflows if the mathematical `value` is outside `bounds`. No effect."""

    value: Expr
    bounds: Bounds
    position: Position
    guard: Expr = TRUE


class Origin(Enum):
    """Where an arbitrary value comes from."""

    INPUT = "input"  # a call of a nondet function
    UNINITIALISED = "uninitialised"
    PARAMETER = "parameter"  # a parameter or global of the entry function
    LAYOUT = "layout"  # which objects the caller's pointers lead to, where, and their sizes
    HYPOTHESIS = "hypothesis"  # 1 if the world is as its `what` says, such as "the input is finite"
    INEXACT = "inexact"  # an over-approximation: a diverging run may not pick its value


class Havoc(NamedTuple):
    """`target` gets any value within the bounds of its symbol.

    `fits` is the range of the C type (of the elements, for an array), which the inputs of a
    diverging run respect. `where` narrows an INEXACT value: it is a formula over the state after
    the statement that the real value satisfies, and that some value satisfies in every state.
    """

    target: Var
    origin: Origin
    position: Position  # of the closing parenthesis, for a call
    what: str  # the nondet function's name, or the construct that is approximated
    fits: Bounds | None = None
    where: Expr = TRUE


class Call(NamedTuple):
    """`arguments` and `results` line up with the callee's `parameters` and `outputs`."""

    callee: str
    arguments: tuple[Expr, ...]
    results: tuple[Var, ...]
    position: Position


class Event(Enum):
    STEP = "step"  # an expression statement, initialiser or test comes; `--count-steps` counts it
    LOOP = "loop"  # first in the head block of a loop statement, placed at its keyword
    LIBRARY = "library"  # likewise for a loop in the library's function `label`, placed at the call
    LABEL = "label"
    ENTRY = "entry"  # the caller has set everything up, and calls the entry function
    THEN = "then"  # the whole condition of the `if` or loop at this keyword held
    ELSE = "else"  # ... or failed


GOAL_LABEL = "<goal>"  # marks a block whose first state is a goal of a liveness property
END_OF_RUN = "<end>"  # the function of the loop in which an ended run waits for a goal in vain


class Mark(NamedTuple):
    """Ties a run to the source. It has no effect."""

    event: Event
    position: Position
    function: str  # the C function whose text this is
    label: str = ""


Statement = Assign | Assume | Havoc | Call | Mark | InRange


class Jump(NamedTuple):
    target: int


class Branch(NamedTuple):
    condition: Expr
    then: int
    otherwise: int


class Leave(Enum):
    RETURN = "return"  # to the caller
    STOP = "stop"  # the whole run ends


Terminator = Jump | Branch | Leave


class Block(NamedTuple):
    statements: tuple[Statement, ...]
    terminator: Terminator

    @property
    def successors(self) -> tuple[int, ...]:
        match self.terminator:
            case Jump(target):
                return (target,)
            case Branch(_, then, otherwise):
                return (then, otherwise)
        return ()


class Procedure(NamedTuple):
    """No block jumps to `entry`. A variable is not both a parameter and an output."""

    name: str
    position: Position
    parameters: tuple[Var, ...]
    outputs: tuple[Var, ...]
    entry: int
    blocks: Mapping[int, Block]


class Aspect(Enum):
    """What a variable of the model says of its subject."""

    OBJECT = "object"  # the number of the object that a pointer leads into
    OFFSET = "offset"  # where in that object it points
    PRESENT = "present"  # 0 if a pointer from the caller is NULL
    SIZE = "size"  # of an object, in bytes
    CELLS = "cells"  # the elements of an array, or one member of all objects of a pool
    HYPOTHESIS = "hypothesis"
    BOOKKEEPING = "bookkeeping"  # nothing that the program could name


class Indices(NamedTuple):
    """What selects a cell of an array variable."""

    by_object: bool = False
    by_element: bool = False


class Meaning(NamedTuple):
    """How a variable of the model relates to the source."""

    aspect: Aspect
    subject: str = ""  # C for the pointer, the object or the member
    element: int = 0  # the size of what the pointer points to, or the distance between the cells
    unit: int = 0  # the bytes that an offset counts as 1
    rest: int = 0  # the bytes at which its 0 lies
    home: str = ""  # the same for an object's variables and the pointers that lead only there
    base: str = ""  # C for a pointer to the offset 0 there, if there is any
    is_node: bool = False  # whether the pointer can lead to any number of objects
    indices: Indices = Indices()


class Reading(NamedTuple):
    """C that reads a variable which lives in memory, such as `*p` or `s.lo`."""

    text: str
    root: Var  # the OBJECT of the pointer or of the declared object that `text` names
    valid: Expr  # when the access is inside a live object


class Symbol(NamedTuple):
    """What is known of a variable."""

    text: str  # how to show it: its C name, or an expression such as `*p` or `s.lo`
    bounds: Bounds | None = None  # every assignment keeps it inside; None: any integer
    function: str | None = None  # None for a global
    scope: tuple[Position, Position] | None = None  # where the source can name it
    fits: Bounds | None = None  # the range of its C type, where the variable is not held to it
    declared: Position | None = None  # where the source declares or computes it
    meaning: Meaning | None = None  # where `text` is not C
    readings: tuple[Reading, ...] = ()


class Program(NamedTuple):
    """A run starts in `entry`, a procedure without parameters that nothing calls."""

    procedures: Mapping[str, Procedure]
    entry: str
    symbols: Mapping[Var, Symbol]
    assumptions: tuple[str, ...] = ()  # sentences for the report
    nondet_functions: tuple[tuple[str, str], ...] = ()  # each one's name and C return type
    unknown_functions: tuple[str, ...] = ()  # those that have no body and no model
    interface: Callable[[], Interface] | None = None  # if the entry function has a caller
    has_focus: bool = False  # whether it is asked about one loop alone: see `focus`
