"""The state of one lowering."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from pycparser import c_ast

from function.errors import InputError
from function.frontend.draft import Draft
from function.frontend.operations import Allocate, Handle, Refuse
from function.frontend.scopes import Cleanup, Scope, Spot
from function.frontend.survey import Outline, Survey
from function.frontend.syntax.nodes import position_of
from function.frontend.types import INT, DataModel, Integer, Type
from function.frontend.values import Place, Register
from function.ir.expr import Bounds
from function.ir.program import Event, Mark, Position
from function.options import Semantics


class Frame:
    """One copy of a function's body."""

    def __init__(
        self, function: str, outline: Outline | None = None, call_site: Position | None = None
    ) -> None:
        self.function = function
        self.addressed = outline.addressed if outline else set()
        self.call_site = call_site  # stands for all positions in a model of the library
        self.result: Place | None = None
        self.scope: Scope | None = None  # the innermost one, while another frame is current
        self.cleanups: tuple[Cleanup, ...] = ()
        self.labels: dict[str, Spot] = {}
        self.gotos: list[tuple[Spot, c_ast.Goto]] = []
        self.dispatches: list[tuple[Spot, Spot]] = []  # from a switch to one of its cases
        self.exit: Spot | None = None
        self.break_to: Spot | None = None
        self.continue_to: Spot | None = None
        self.cases: list[tuple[Bounds | None, Spot]] | None = None
        self.loops = 0  # around the current statement
        self.last_line = 0


class Context:
    def __init__(self, survey: Survey, path: str, semantics: Semantics) -> None:
        self.survey = survey
        self.path = path
        self.semantics = semantics
        self.model = DataModel(semantics.data_model)
        self.draft = Draft()
        self.file_scope = self.scope = Scope(None)
        self.frame = Frame(semantics.entry)
        self.entry_frame: Frame | None = None  # if the current frame is inlined into it
        self.inlining: list[str] = []
        self.startup = 0  # the last block of those that set up static objects
        self.statics: dict[str | c_ast.Node, Place] = {}  # by name, or by their node
        self.allocations: dict[Handle, Allocate] = {}
        self.declared_again: set[Handle | None] = set()  # a jump leads back over the declaration
        self.external_types: dict[str, Type] = {}
        self.local_externals: dict[str, tuple[c_ast.Decl, Type]] = {}
        self.measuring: set[c_ast.Decl] = set()  # those whose type is being worked out
        self.ran_unknown_code = False
        self.channels: dict[str, tuple[list[Type], list[Register], Register]] = {}
        self.reads = self.writes = 0  # how many accesses to globals and memory were lowered
        self.goal: c_ast.Node | str | None = None  # an expression, or a label
        self.goal_was_seen = False

    @property
    def position(self) -> Position:
        """Of the node that is being lowered."""
        return self.draft.position

    @position.setter
    def position(self, position: Position) -> None:
        self.draft.position = position

    def bounds(self, kind: Integer) -> Bounds | None:
        """The range that values of the type are held in."""
        unbounded = kind.signed and kind.rank >= INT.rank and kind.shift is None
        return None if unbounded and self.semantics.signed_overflow != "wrap" else kind.range

    def position_of(self, node: c_ast.Node) -> Position:
        return self.frame.call_site or position_of(node) or self.position

    def locate(self, node: c_ast.Node) -> Position:
        """Make `node` the subject of the next positions and errors."""
        self.position = self.position_of(node)
        self.frame.last_line = max(self.frame.last_line, self.position.line)
        return self.position

    def mark(self, event: Event, position: Position, label: str = "") -> None:
        if self.frame.call_site is None:
            self.draft.emit(Mark(event, position, self.frame.function, label))

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.path, self.position.line)

    def refuse(self, construct: str) -> None:
        self.draft.emit(Refuse(construct, self.position.line))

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
        self.frame.scope = self.scope
        self.frame, self.scope = frame, scope
        yield
        self.frame, self.scope, self.position = saved

    @contextmanager
    def unevaluated(self) -> Iterator[None]:
        """Lower into a block that nothing reaches."""
        draft = self.draft
        saved = draft.current, self.reads, self.writes
        draft.current = draft.block()
        yield
        draft.current, self.reads, self.writes = saved

    @contextmanager
    def at_startup(self) -> Iterator[None]:
        """Lower into the code that runs before the entry function. This may be nested."""
        draft = self.draft
        resume = draft.current
        with self.unevaluated():
            first = draft.current
            yield
            last, draft.current = draft.current, self.startup
            draft.enter(first)
        self.startup, draft.current = last, resume
