"""What names mean at a point of the program."""

from __future__ import annotations

from pycparser import c_ast

from function.errors import UnsupportedError
from function.frontend.lowering.values import Number, Place
from function.frontend.types import Type
from function.tuples import NamedTuple


class Alias(NamedTuple):
    """A typedef, or the reason why it may not be used."""

    type: Type | UnsupportedError
    volatile: bool = False
    constant: bool = False


class External(NamedTuple):
    """A function or an object of the file, which is looked at only once it is used."""

    name: str


Meaning = Place | Number | Alias | External


class Cleanup(NamedTuple):
    """A call that is due when `place` goes out of scope."""

    function: str
    place: Place
    node: c_ast.Node


class Scope:
    def __init__(self, parent: Scope | None) -> None:
        self.parent = parent
        self.names: dict[str, Meaning] = {}
        self.tags: dict[str, Type] = {}
        self.labels: set[str] = set()  # those that `__label__` confines to it
        self.definitions: dict[c_ast.Node, Type] = {}  # of structs, unions and enums
        self.skipped: set[int] = set()  # the variables that `prologue` sets
        self.variables: list[tuple[Place, c_ast.Node]] = []  # the automatic ones, in order
        self.prologue = 0  # a block that runs when the scope is entered at its top
        self.visible_outside: int = len(parent.variables) if parent else 0

    def meaning(self, name: str) -> Meaning | None:
        scope: Scope | None = self
        while scope is not None and name not in scope.names:
            scope = scope.parent
        return None if scope is None else scope.names[name]

    def tag(self, name: str) -> Type | None:
        scope: Scope | None = self
        while scope is not None and name not in scope.tags:
            scope = scope.parent
        return None if scope is None else scope.tags[name]

    def declared(self, count: int) -> dict[Scope, int]:
        """How many variables each scope has declared, where this one has declared `count`."""
        scope, counts = self, {self: count}
        while scope.parent is not None:
            counts[scope.parent] = scope.visible_outside
            scope = scope.parent
        return counts


class Label(NamedTuple):
    name: str
    scope: Scope | None  # None for a label of the whole function


class Spot(NamedTuple):
    """One end of a jump."""

    block: int
    scope: Scope
    declared: int  # how many variables of `scope` come before it
    cleanups: tuple[Cleanup, ...]
