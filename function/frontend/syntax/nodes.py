"""What the syntax tree holds beyond pycparser's own nodes.

Also particular to this tree: `a ?: b` is a `TernaryOp` without `iftrue`, a statement expression is
a `Compound` in the place of an expression, and the arguments of a built-in may be `Typename`s.
"""

from __future__ import annotations

from collections.abc import Iterator

from pycparser import c_ast
from pycparser.c_parser import Coord

from function.ir.program import Position


class Unsupported(c_ast.Node):  # type: ignore[misc]
    """A statement or expression that no analysis can follow. It matters only where it can run."""

    __slots__ = ("__weakref__", "construct", "coord")
    attr_names = ("construct",)

    def __init__(self, construct: str, coord: Coord) -> None:
        self.construct = construct
        self.coord = coord

    def children(self) -> tuple[()]:
        return ()

    def __iter__(self) -> Iterator[c_ast.Node]:
        return iter(())


class Range(c_ast.Node):  # type: ignore[misc]
    """`low ... high`, in a case label or an array designator."""

    __slots__ = ("__weakref__", "coord", "high", "low")
    attr_names = ()

    def __init__(self, low: c_ast.Node, high: c_ast.Node, coord: Coord | None) -> None:
        self.low = low
        self.high = high
        self.coord = coord

    def children(self) -> tuple[tuple[str, c_ast.Node], ...]:
        return (("low", self.low), ("high", self.high))

    def __iter__(self) -> Iterator[c_ast.Node]:
        return iter((self.low, self.high))


class CallCoord(Coord):  # type: ignore[misc]
    """Where a call starts, and where it ends."""

    __slots__ = ("close",)
    close: Position


def position_of(node: c_ast.Node) -> Position | None:
    """None for a node that the parser made up."""
    coord = node.coord
    return Position(coord.line, coord.column or 1) if coord is not None and coord.line else None


def closing_parenthesis(call: c_ast.FuncCall) -> Position:
    """The place by which witnesses name a call."""
    coord = call.coord
    return coord.close if isinstance(coord, CallCoord) else Position(coord.line, coord.column)


def attributes_of(node: c_ast.Node) -> dict[str, tuple[c_ast.Node, ...]]:
    """The attributes of a declaration or a type that can change behaviour, with their arguments.

    An assembler label counts as the attribute `asm`, and `#pragma pack` as `pack`.
    """
    found = getattr(node, "attributes", None) or ()
    return {attribute.name: attribute.arguments for attribute in found}
