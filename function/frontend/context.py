"""The state of one lowering."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from pycparser import c_ast

from function.errors import InputError
from function.frontend.draft import Draft
from function.frontend.operations import Handle, Refuse
from function.frontend.scopes import Cleanup, Scope, Spot
from function.frontend.survey import Survey
from function.frontend.types import INT, DataModel, Integer, Signature
from function.frontend.values import Number, Place
from function.ir.expr import Bounds
from function.ir.program import Event, Mark, Position
from function.options import Semantics


class Frame:
    """One copy of a function's body."""

    def __init__(self, function: str, result: Place | None = None) -> None:
        self.function = function
        self.result = result
        self.cleanups: tuple[Cleanup, ...] = ()
        self.labels: dict[str, Spot] = {}
        self.gotos: list[tuple[Spot, c_ast.Goto]] = []
        self.exit: Spot | None = None
        self.break_to: Spot | None = None
        self.continue_to: Spot | None = None
        self.cases: list[tuple[Number | None, Spot]] | None = None
        self.call_site: Position | None = None  # stands for all positions in a library model


class Context:
    def __init__(self, survey: Survey, text: str, path: str, semantics: Semantics) -> None:
        self.survey = survey
        self.lines = text.split("\n")
        self.path = path
        self.semantics = semantics
        self.model = DataModel(semantics.data_model)
        self.draft = Draft()
        self.file_scope = self.scope = Scope(None)
        self.frame = Frame(semantics.entry)
        self.position = Position(1)  # of the node that is being lowered
        self.startup = 0  # the last block of those that set up static objects
        self.statics: dict[str | c_ast.Node, Place] = {}  # by name, or by a local declaration
        self.code: dict[str, Handle] = {}  # the addresses of functions
        self.signatures: dict[str, Signature] = {}
        self.channels: dict[str, tuple[list[Place], Place | None]] = {}  # of procedures
        self.definitions: dict[c_ast.Node, object] = {}  # of structs and enums, in this frame
        self.reads = self.writes = 0  # how many accesses to globals and memory were lowered
        self.goal: c_ast.Node | str | None = None  # an expression, or a label
        self.goal_scope: Scope | None = None  # the entry function's, during a call from it
        self.goal_was_seen = False

    def bounds(self, kind: Integer) -> Bounds | None:
        """The range that values of the type are held in."""
        unbounded = kind.signed and kind.rank >= INT.rank and kind.width == 8 * kind.size
        return None if unbounded and self.semantics.signed_overflow != "wrap" else kind.range

    def locate(self, node: c_ast.Node) -> Position:
        """Make `node` the subject of the next positions and errors."""
        if self.frame.call_site is not None:
            self.position = self.frame.call_site
        elif node.coord is not None and node.coord.line:
            self.position = Position(node.coord.line, node.coord.column or 1)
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
    def unevaluated(self) -> Iterator[None]:
        """Lower into a block that nothing reaches."""
        draft = self.draft
        saved = draft.current, dict(draft.assumptions), self.reads, self.writes
        draft.current = draft.block()
        yield
        draft.current, draft.assumptions, self.reads, self.writes = saved

    @contextmanager
    def at_startup(self) -> Iterator[None]:
        """Lower into the code that runs before the entry function. This may be nested."""
        draft = self.draft
        resume, draft.current = draft.current, draft.block()
        first = draft.current
        yield
        last, draft.current = draft.current, self.startup
        draft.enter(first)
        self.startup, draft.current = last, resume
