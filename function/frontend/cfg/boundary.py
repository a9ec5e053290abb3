"""What lowering learns of the file's surroundings, for the description of its interface."""

from __future__ import annotations

from function.frontend.cfg.pointers import Pointer
from function.frontend.types import Type
from function.ir.expr import Expr
from function.tuples import NamedTuple


class Received(NamedTuple):
    """A parameter or a global that the caller sets. A struct is given by its address."""

    name: str
    type: Type
    value: Expr | Pointer | None


class Boundary:
    def __init__(self) -> None:
        self.has_caller = False  # or it is a `main` that takes nothing
        self.arguments: list[Received] = []
        self.globals: list[Received] = []
        self.unknown_functions: dict[str, Type] = {}  # with the types of their results
        self.constant_members: set[str | None] = set()  # the names of those that are `const`
