"""The state of one lowering."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Protocol

from pycparser import c_ast

from function.errors import InputError, UnsupportedError
from function.frontend.cfg.builder import Builder
from function.frontend.cfg.instructions import Allocate, Refuse
from function.frontend.cfg.pointers import Handle, Pointer
from function.frontend.lowering.callgraph import CallGraph, Outline
from function.frontend.lowering.scopes import Cleanup, Label, Scope, Spot
from function.frontend.lowering.values import Place, Register, Value
from function.frontend.syntax.nodes import position_of
from function.frontend.types import DataModel, Type
from function.ir.expr import Bounds, Expr, Var
from function.ir.program import Event, Mark, Position
from function.options import Semantics
from function.tuples import NamedTuple


class Library(Protocol):
    """What a call of a function without a body does."""

    def call(self, cx: Context, name: str, node: c_ast.FuncCall) -> Value: ...

    def apply(self, cx: Context, name: str, values: Sequence[Value]) -> Value: ...

    def macro(self, cx: Context, node: c_ast.Node) -> Value | None:
        """The value of `node`, if one of the library's macros expands to it."""

    def after_unknown_code(self, cx: Context) -> None: ...


class Callee(NamedTuple):
    """What a caller must know of a function."""

    name: str  # of its graph
    parameters: tuple[tuple[str, Type], ...]
    variadic: bool
    result: Type
    reads: bool  # globals or memory
    writes: bool


class Omissions(NamedTuple):
    """What a translation of a part of a code base leaves out."""

    bodies: Container[str] = ()  # of these functions
    is_flat: bool = False  # whether the graphs are for the flat model of memory
    entered: Mapping[str, str] = {}  # of `bodies`, those that a call may also enter for good,
    # each with its shape if its address is taken
    earlier_calls: bool = False  # so `static` variables are as they were initialised
    stopping: Container[str] = ()  # of `bodies`, those that end the run or unwind the stack
    counts_bits: bool = False  # whether `ctz` and its kin are exact, rather than contracts
    end_of_input: int | None = None  # what callbacks may be taken to return in the end: `readers`


class Landing(NamedTuple):
    """Where a `setjmp` returns."""

    spot: Spot
    token: Var  # of the buffer that it set last, or 0
    result: Var
    position: Position


class Frame:
    """The state of lowering one function's body."""

    def __init__(
        self,
        function: str,
        outline: Outline | None = None,
        call_site: Position | None = None,
        model: str = "",
    ) -> None:
        self.function = function
        self.addressed = outline.addressed if outline else set()
        self.call_site = call_site  # stands for all positions in a model of the library
        self.model = model  # the library function that this is a model of
        self.variadic: Register | None = None  # points to the arguments for `...`
        self.result: Place | None = None
        self.cleanups: tuple[Cleanup, ...] = ()
        self.labels: dict[Label, Spot] = {}
        self.label_uses: dict[Label, Position] = {}
        self.label_addresses: dict[Label, Pointer] = {}
        self.gotos: list[tuple[Spot, Label]] = []
        self.computed_gotos: dict[tuple[Scope, int], tuple[Register, int]] = {}
        self.landings: list[Landing] = []
        self.throws: list[int] = []  # the blocks that end with a `longjmp` under way
        self.dispatches: list[tuple[Spot, Spot]] = []  # from a switch to one of its cases
        self.exit: Spot | None = None
        self.break_to: Spot | None = None
        self.continue_to: Spot | None = None
        self.cases: list[tuple[Bounds | None, Spot]] | None = None
        self.loops = 0  # around the current statement
        self.last_line = 0


class Context:
    def __init__(
        self,
        callgraph: CallGraph,
        path: str,
        semantics: Semantics,
        library: Library,
        scale: int,
        omissions: Omissions,
    ) -> None:
        self.library = library
        self.callgraph = callgraph
        self.path = path
        self.semantics = semantics
        self.model = DataModel(semantics.data_model, semantics.signed_overflow == "wrap", scale)
        self.cfg = Builder(self.model)
        self.file_scope = self.scope = Scope(None)
        self.frame = Frame(semantics.entry)
        self.startup = 0  # the last block of those that set up static objects
        self.statics: dict[str | c_ast.Node, Place] = {}  # by name, or by their node
        self.allocations: dict[Handle, Allocate] = {}
        self.external_types: dict[str, Type] = {}
        self.local_externals: dict[str, tuple[c_ast.Decl, Type]] = {}
        self.measuring: set[c_ast.Decl] = set()  # those whose type is being worked out
        self.va_list: Type | None = None
        self.met_volatile = False  # in a type that the code lowered so far uses
        self.volatile: set[object] = set()  # the storage of variables whose type has that word
        self.alignments: dict[Place, int] = {}  # those that the declarations of locals ask for
        self.negated: set[Expr] = set()  # unsigned variables that were given a negative number
        self.needs_constant = False
        self.calls_indirectly = False
        self.ran_unknown_code = False
        self.callees: dict[str, Callee] = {}  # the functions that are lowered, or being lowered
        self.reads = self.writes = 0  # how many accesses to globals and memory were lowered
        self.jumping: set[str] = set()  # the graphs that a `longjmp` may leave
        self.flight: tuple[Var, ...] = ()  # they describe a `longjmp` that is under way
        self.setjmps = 0
        self.shares_buffers: bool | None = None  # whether unknown code may hold a `jmp_buf`
        self.goal: c_ast.Node | str | None = None  # an expression, or a label
        self.goal_was_seen = False
        self.heads: dict[c_ast.Node, list[int]] = {}  # the first blocks of loops and labels
        self.unchanging: set[Var] = set()  # in the flat model, the static scalars that never change
        self.calls_left: dict[str, Var] = {}  # of each callback that `readers` follows
        self.counts_bits = omissions.counts_bits or not semantics.modular
        self.elsewhere, self.is_flat = omissions.bodies, omissions.is_flat
        self.entered, self.is_first_call = omissions.entered, omissions.earlier_calls
        self.stopping, self.end_of_input = omissions.stopping, omissions.end_of_input
        self.cfg.only_refutes = self.is_first_call

    @property
    def follows_volatile(self) -> bool:
        """Whether a read of volatile memory gives any value. A scan may not take it for steady."""
        return self.is_flat or self.is_first_call

    @property
    def is_whole_program(self) -> bool:
        """Whether a run starts at `main`, with each static object as it is initialised."""
        return self.semantics.entry == "main" and not self.is_flat

    @property
    def position(self) -> Position:
        """Of the node that is being lowered."""
        return self.cfg.position

    @position.setter
    def position(self, position: Position) -> None:
        self.cfg.position = position

    def position_of(self, node: c_ast.Node) -> Position:
        return self.frame.call_site or position_of(node) or self.position

    def locate(self, node: c_ast.Node) -> Position:
        """Make `node` the subject of the next positions and errors."""
        self.position = self.position_of(node)
        self.frame.last_line = max(self.frame.last_line, self.position.line)
        return self.position

    def mark(self, event: Event, position: Position, label: str = "") -> None:
        if self.frame.call_site is None:
            self.cfg.emit(Mark(event, position, self.frame.function, label))
        elif event is Event.LOOP:
            self.cfg.emit(Mark(Event.LIBRARY, position, self.frame.function, self.frame.model))

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.path, self.position.line)

    def refuse(self, construct: str) -> None:
        self.cfg.emit(Refuse(construct, self.position))

    def unsupported(self, construct: str) -> UnsupportedError:
        """For what cannot wait until it is known whether a run gets there."""
        return UnsupportedError(construct, self.position.line, self.position.origin)

    def spot(self, block: int) -> Spot:
        return Spot(block, self.scope, len(self.scope.variables), self.frame.cleanups)

    @contextmanager
    def nested_scope(self) -> Iterator[None]:
        outer, self.scope = self.scope, Scope(self.scope)
        yield
        self.scope = outer

    @contextmanager
    def in_frame(self, frame: Frame, scope: Scope) -> Iterator[None]:
        saved = self.frame, self.scope, self.position
        self.frame, self.scope = frame, scope
        yield
        self.frame, self.scope, self.position = saved

    @contextmanager
    def unevaluated(self) -> Iterator[None]:
        """Lower into a block that nothing reaches."""
        cfg = self.cfg
        saved = cfg.current, self.reads, self.writes
        cfg.current = cfg.block()
        yield
        cfg.current, self.reads, self.writes = saved

    @contextmanager
    def at_startup(self) -> Iterator[None]:
        """Lower into the code that runs before the entry function. This may be nested."""
        cfg = self.cfg
        resume = cfg.current
        with self.unevaluated():
            first = cfg.current
            yield
            last, cfg.current = cfg.current, self.startup
            cfg.enter(first)
        self.startup, cfg.current = last, resume
