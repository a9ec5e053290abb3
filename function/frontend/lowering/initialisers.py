"""Initialisers, with designators and left-out braces (C11 6.7.9)."""

from __future__ import annotations

from collections.abc import Iterator

from pycparser import c_ast

from function.frontend import types
from function.frontend.cfg.instructions import Fill
from function.frontend.cfg.pointers import moved
from function.frontend.lowering import copies, expressions, literals, storage
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Memory, Place, literal
from function.frontend.syntax.nodes import Range
from function.frontend.types import ArrayOf, Integer, Record, Type
from function.ir.expr import Const, const
from function.tuples import NamedTuple

_LONGEST_RANGE = 10_000


class Piece(NamedTuple):
    offset: int
    type: Type
    source: c_ast.Node | int | None  # None sets all of the piece to zero


class _Cursor:
    """A member of an aggregate."""

    def __init__(self, kind: Record | ArrayOf, offset: int) -> None:
        self.type = kind
        self.offset = offset
        self.index = 0

    def is_past_end(self) -> bool:
        if isinstance(self.type, Record):
            return self.index >= len(self.type.fields)
        return isinstance(self.type.length, Const) and self.index >= self.type.length.value

    def member(self) -> tuple[Type, int]:
        if isinstance(self.type, Record):
            field = self.type.fields[self.index]
            return field.type, self.offset + field.offset
        element = self.type.element
        return element, self.offset + self.index * (types.fixed_size(element) or 0)

    def advance(self) -> None:
        is_union = isinstance(self.type, Record) and self.type.is_union
        self.index += len(self.type.fields) if isinstance(self.type, Record) and is_union else 1


def completed(cx: Context, kind: Type, node: c_ast.Node | None) -> Type:
    """`kind`, with the length that the initialiser gives an array."""
    if node is None or not isinstance(kind, ArrayOf) or kind.length is not None:
        return kind
    return ArrayOf(kind.element, const(_collect(cx, kind, 0, node, [])))


def extent(cx: Context, kind: Type, node: c_ast.Node) -> int:
    """How many bytes the initialiser reaches."""
    pieces: list[Piece] = []
    _collect(cx, kind, 0, node, pieces)
    return max(offset + (types.fixed_size(part) or 0) for offset, part, _ in pieces)


def initialise(cx: Context, place: Place, node: c_ast.Node, is_zero: bool = False) -> None:
    """`is_zero` says that the place holds zeros already."""
    pieces: list[Piece] = []
    _collect(cx, place.type, 0, node, pieces)
    end = 0  # of the pieces so far
    is_automatic = not is_zero
    for offset, kind, source in pieces:
        part = place
        if isinstance(place, Memory) and kind is not place.type:
            part = Memory(moved(place.pointer, const(offset)), kind)
        if isinstance(source, c_ast.Node):
            expressions.store(cx, part, source)
        elif source is not None:
            storage.write(cx, part, literal(source))
        elif isinstance(part, Memory) and (not is_zero or offset < end):
            cx.cfg.emit(Fill(part.pointer, types.size_of(kind), 0, "an initialiser", cx.position))
            is_zero = True
        if source is not None:
            end = max(end, offset + (types.fixed_size(kind) or 0))
    if is_automatic and isinstance(place, Memory) and isinstance(node, c_ast.InitList):
        copies.blur_padding(cx, place.pointer, place.type)


def _collect(cx: Context, kind: Type, offset: int, node: c_ast.Node, pieces: list[Piece]) -> int:
    """Add what `node` writes to `pieces`, and count the members that it covers."""
    items = node.exprs if isinstance(node, c_ast.InitList) else None
    if not isinstance(kind, Record | ArrayOf):
        if items:
            return _collect(cx, kind, offset, items[0], pieces)
        pieces.append(Piece(offset, kind, node if items is None else 0))
        return 1
    if isinstance(kind, ArrayOf) and _is_text(kind, items[0] if items else node):
        return _collect_text(kind, offset, items[0] if items else node, pieces)
    if items is None:
        if isinstance(kind, ArrayOf):
            raise cx.error("an array needs a list as its initialiser")
        pieces.append(Piece(offset, kind, node))
        return 1
    pieces.append(Piece(offset, kind, None))
    path = [_Cursor(kind, offset)]
    count = 0
    active: dict[tuple[int, Record], int] = {}  # the member that each union was last given
    copied: set[tuple[Type, int]] = set()  # the structs that were given a value as a whole
    for item in [single for entry in items for single in _without_ranges(cx, entry)]:
        if isinstance(item, c_ast.NamedInitializer):
            del path[1:]
            _designate(cx, path, item.name)
            item = item.expr
        if _find_member(cx, path, item):
            for cursor in path:
                whole, start = cursor.type, cursor.offset
                if (whole, start) in copied:
                    raise cx.unsupported("an initialiser that overrides a part of a copied value")
                if isinstance(whole, Record) and whole.is_union:
                    if active.get((start, whole)) != cursor.index:
                        pieces.append(Piece(start, whole, None))
                    active[start, whole] = cursor.index
            member = path[-1].member()
            if isinstance(member[0], Record) and not isinstance(item, c_ast.InitList):
                copied.add(member)
            _collect(cx, *member, item, pieces)
            count = max(count, path[0].index + 1)
            path[-1].advance()
    return count


def _without_ranges(cx: Context, item: c_ast.Node) -> Iterator[c_ast.Node]:
    """`[low ... high] = value` as one item per index."""
    designators = item.name if isinstance(item, c_ast.NamedInitializer) else []
    for depth, designator in enumerate(designators):
        if isinstance(designator, c_ast.ArrayDesignator) and isinstance(designator.expr, Range):
            low, high = expressions.span(cx, designator.expr)
            if cx.callgraph.has_effects(item.expr) or high - low > _LONGEST_RANGE:
                raise cx.unsupported("this range in an initialiser")
            for index in range(low, high + 1):
                single = c_ast.ArrayDesignator(c_ast.Constant("int", str(index)))
                names = [*designators[:depth], single, *designators[depth + 1 :]]
                yield from _without_ranges(cx, c_ast.NamedInitializer(names, item.expr))
            return
    yield item


def _is_text(kind: Type, node: c_ast.Node) -> bool:
    is_characters = isinstance(kind, ArrayOf) and isinstance(kind.element, Integer)
    return is_characters and literals.is_string(node)


def _collect_text(kind: ArrayOf, offset: int, node: c_ast.Constant, pieces: list[Piece]) -> int:
    codes = literals.characters(node.value)[1]
    room = kind.length.value if isinstance(kind.length, Const) else len(codes)
    size = types.fixed_size(kind.element) or 1
    sized = kind if kind.length else ArrayOf(kind.element, const(room + 1))
    pieces.append(Piece(offset, sized, None))
    pieces += [Piece(offset + i * size, kind.element, code) for i, code in enumerate(codes[:room])]
    return len(codes) + 1


def _find_member(cx: Context, path: list[_Cursor], item: c_ast.Node) -> bool:
    """Move to the member that `item` initialises. There is none for an excess item."""
    while True:
        while path[-1].is_past_end():
            if len(path) == 1:
                return False
            path.pop()
            path[-1].advance()
        kind, offset = path[-1].member()
        if not isinstance(kind, Record | ArrayOf) or isinstance(item, c_ast.InitList):
            return True
        if _is_text(kind, item) or expressions.type_of(cx, item) is kind:
            return True
        if types.fixed_size(kind) == 0:
            raise cx.error("an empty member needs braces in an initialiser")
        path.append(_Cursor(kind, offset))


def _designate(cx: Context, path: list[_Cursor], designators: list[c_ast.Node]) -> None:
    for depth, designator in enumerate(designators):
        if depth:
            _descend(cx, path)
        kind = path[-1].type
        indices: list[int] = []
        if isinstance(kind, ArrayOf) and isinstance(designator, c_ast.ArrayDesignator):
            indices = [expressions.constant(cx, designator.expr)]
        elif isinstance(kind, Record) and isinstance(designator, c_ast.ID):
            indices = kind.path(designator.name) or []
        for level, index in enumerate(indices):
            if level:
                _descend(cx, path)
            path[-1].index = index
        if not indices or indices[0] < 0 or path[-1].is_past_end():
            raise cx.error("a designator names no member")


def _descend(cx: Context, path: list[_Cursor]) -> None:
    kind, offset = path[-1].member()
    if not isinstance(kind, Record | ArrayOf):
        raise cx.error("a designator names no member")
    path.append(_Cursor(kind, offset))
