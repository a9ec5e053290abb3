"""What the syntax tree holds beyond pycparser's own nodes.

Also particular to this tree: `a ?: b` is a `TernaryOp` without `iftrue`, a statement expression is
a `Compound` in the place of an expression, and the arguments of a built-in may be `Typename`s.
Adjacent string literals are one `Constant`, spelt as one literal.
"""

from __future__ import annotations

from collections.abc import Iterator

from pycparser import c_ast
from pycparser.c_parser import Coord

from function.frontend.syntax.origins import Provenance, origin_in
from function.ir.program import Position
from function.tuples import NamedTuple


class Unsupported(c_ast.Node):  # type: ignore[misc]
    """A statement or expression that no analysis can follow. It matters only where it can run."""

    __slots__ = ("__weakref__", "construct", "coord")
    attr_names = ("construct",)

    def __init__(self, construct: str, coord: Coord) -> None:
        self.construct = construct
        self.coord = coord

    def children(self) -> tuple[tuple[str, c_ast.Node], ...]:
        return tuple((f"operands[{index}]", child) for index, child in enumerate(self))

    def __iter__(self) -> Iterator[c_ast.Node]:
        return iter(())


class Operand(NamedTuple):
    """`[name] "constraint" (expression)` in inline assembly."""

    name: str | None
    constraint: str  # such as "=r" or "+m"
    expression: c_ast.Node


class Assembly(Unsupported):
    """An `asm` statement. Its texts are as spelt between the quotes, with their escapes.

    One without instructions, operands and labels is an `EmptyStatement` instead.
    """

    __slots__ = ("clobbers", "goto", "inputs", "labels", "outputs", "template", "volatile")

    def __init__(self, template: str, qualifiers: set[str], coord: Coord) -> None:
        super().__init__("inline assembly", coord)
        self.template = template
        self.volatile = "volatile" in qualifiers  # as written; gcc implies it without outputs
        self.goto = "goto" in qualifiers
        self.outputs: tuple[Operand, ...] = ()
        self.inputs: tuple[Operand, ...] = ()
        self.clobbers: tuple[str, ...] = ()
        self.labels: tuple[str, ...] = ()

    def __iter__(self) -> Iterator[c_ast.Node]:
        return (operand.expression for operand in (*self.outputs, *self.inputs))


class ComplexPart(Unsupported):
    """`__real__ operand` or `__imag__ operand`."""

    __slots__ = ("operand",)

    def __init__(self, operand: c_ast.Node, coord: Coord) -> None:
        super().__init__("complex numbers", coord)
        self.operand = operand

    def __iter__(self) -> Iterator[c_ast.Node]:
        return iter((self.operand,))


class LabelAddress(Unsupported):
    """The expression `&&label`."""

    __slots__ = ("label",)

    def __init__(self, label: str, coord: Coord) -> None:
        super().__init__("the address of a label", coord)
        self.label = label


class ComputedGoto(Unsupported):
    """The statement `goto *target;`."""

    __slots__ = ("target",)

    def __init__(self, target: c_ast.Node, coord: Coord) -> None:
        super().__init__("computed goto", coord)
        self.target = target

    def __iter__(self) -> Iterator[c_ast.Node]:
        return iter((self.target,))


class LocalLabels(Unsupported):
    """`__label__ a, b;`, which confines these labels to the block that it stands in."""

    __slots__ = ("labels",)

    def __init__(self, labels: tuple[str, ...], coord: Coord) -> None:
        super().__init__("a local label", coord)
        self.labels = labels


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
    if coord is None or not coord.line:
        return None
    return Position(coord.line, coord.column or 1, origin_in(coord.file))


def in_system_header(node: c_ast.Node) -> bool:
    """Whether `node` was written in a header of the system, of `-isystem`, or of our own.

    What a system macro expands to belongs to the file that names the macro.
    """
    file = node.coord.file if node.coord is not None else None
    return isinstance(file, Provenance) and file.system


def closing_parenthesis(call: c_ast.FuncCall) -> Position:
    """The place by which witnesses name a call."""
    coord = call.coord
    if isinstance(coord, CallCoord):
        return coord.close
    return Position(coord.line, coord.column, origin_in(coord.file))


def attributes_of(node: c_ast.Node) -> dict[str, tuple[c_ast.Node, ...]]:
    """The attributes of a declaration or a type that can change behaviour, with their arguments.

    An assembler label counts as the attribute `asm`, and `#pragma pack` as `pack`.
    """
    found = getattr(node, "attributes", None) or ()
    return {attribute.name: attribute.arguments for attribute in found}
