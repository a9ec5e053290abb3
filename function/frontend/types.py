"""The types of C, with gcc's sizes and layouts on x86."""

from __future__ import annotations

from collections.abc import Sequence

from function.ir import build
from function.ir.expr import Bounds, Const, Expr, const
from function.tuples import NamedTuple


class Integer(NamedTuple):
    name: str
    size: int  # in bytes
    width: int  # in bits; less than the size holds for `_Bool` and bit-fields
    signed: bool
    rank: int
    shift: int | None = None  # a bit-field starts at this bit of its first byte

    @property
    def range(self) -> Bounds:
        low = -(1 << self.width - 1) if self.signed else 0
        return Bounds(low, low + (1 << self.width) - 1)


class Floating(NamedTuple):
    name: str
    size: int
    parts: int = 1  # 2 for a complex type


class Void(NamedTuple):
    name: str = "void"


class PointerTo(NamedTuple):
    target: Type
    size: int


class ArrayOf(NamedTuple):
    element: Type
    length: Expr | None  # None while it is unknown


class Signature(NamedTuple):
    result: Type
    parameters: tuple[Type, ...] | None  # None without a prototype
    variadic: bool = False
    read_only: frozenset[int] = frozenset()  # the parameters that point to something `const`


class Field(NamedTuple):
    name: str | None  # None for an anonymous struct or union
    type: Type
    offset: int
    alignment: int = 1


class Record:
    """A struct or a union. It is incomplete until it is laid out."""

    def __init__(self, name: str, is_union: bool) -> None:
        self.name = name
        self.is_union = is_union
        self.fields: list[Field] = []
        self.size: int | None = None
        self.alignment = 1
        self.volatile: set[str | None] = set()  # the members whose types have that qualifier
        self.obstacle: Exception | None = None  # why it could not be laid out

    def path(self, name: str) -> list[int] | None:
        """The indices of the fields that lead to `name`, through anonymous members."""
        for index, field in enumerate(self.fields):
            if field.name == name:
                return [index]
            if field.name is None and isinstance(field.type, Record):
                inner = field.type.path(name)
                if inner is not None:
                    return [index, *inner]
        return None


Scalar = Integer | Floating | PointerTo
Type = Scalar | Void | ArrayOf | Signature | Record

VOID = Void()
BOOL = Integer("_Bool", 1, 1, False, 0)
CHAR = Integer("char", 1, 8, True, 1)
SHORT = Integer("short", 2, 16, True, 2)
INT = Integer("int", 4, 32, True, 3)
LONG_LONG = Integer("long long", 8, 64, True, 5)
INT128 = Integer("__int128", 16, 128, True, 6)
FLOAT = Floating("float", 4)
DOUBLE = Floating("double", 8)


class Member(NamedTuple):
    """A member as it is declared."""

    name: str | None
    type: Type
    width: int | None  # of a bit-field
    alignment: int
    packed: bool = False  # a bit-field then starts at the next free bit


class DataModel:
    """What depends on the size of a word, and on whether signed integers wrap.

    A floating value is held as one of the `codes`, with `scale` bits of fraction: see `floating`.
    """

    def __init__(self, name: str, wraps: bool = False, scale: int = 0) -> None:
        self.wraps = wraps
        self.scale = scale
        infinity = 1 << scale + 192
        self.codes = Bounds(-infinity, infinity + 1) if scale else Bounds(-(1 << 54), 1 << 55)
        self.lost_fractions = False  # whether a finer scale would have tracked more
        self.word = 4 if name == "ILP32" else 8
        self.long = Integer("long", self.word, 8 * self.word, True, 4)
        self.long_double = Floating("long double", 12 if self.word == 4 else 16)
        self.ptrdiff = INT if self.word == 4 else self.long
        self.size = unsigned(self.ptrdiff)

    def bounds(self, kind: Integer) -> Bounds | None:
        """The range that values of the type are held in."""
        unbounded = kind.signed and kind.rank >= INT.rank and kind.shift is None
        return None if unbounded and not self.wraps else kind.range

    def code_text(self, text: str) -> str:
        """C for the code of the floating value `text`."""
        return f"({text} * 0x1p{self.scale})" if self.scale else text

    def pointer(self, target: Type) -> PointerTo:
        return PointerTo(target, self.word)

    def alignment(self, kind: Type) -> int:
        if isinstance(kind, ArrayOf):
            return self.alignment(kind.element)
        if isinstance(kind, Record):
            return kind.alignment
        if isinstance(kind, Scalar):
            size = kind.size // kind.parts if isinstance(kind, Floating) else kind.size
            return min(size, 4) if self.word == 4 else size
        return 1


def unsigned(kind: Integer) -> Integer:
    return kind._replace(name=f"unsigned {kind.name}", signed=False) if kind.signed else kind


def promoted(kind: Integer) -> Integer:
    if kind.width < INT.width:
        return INT
    if kind.width == INT.width and kind.size > INT.size:  # a bit-field, as gcc has it
        return INT if kind.signed else unsigned(INT)
    return kind if kind.shift is None else kind._replace(shift=None)


def common(left: Integer, right: Integer) -> Integer:
    """The usual arithmetic conversions (C11 6.3.1.8)."""
    left, right = promoted(left), promoted(right)
    if left.signed == right.signed:
        return max(left, right, key=lambda kind: (kind.width, kind.rank))
    signed, other = (left, right) if left.signed else (right, left)
    if signed.width > other.width:
        return signed
    return other if other.rank >= signed.rank else unsigned(signed)


def size_of(kind: Type) -> Expr | None:
    """None for an incomplete type. As in GNU C, `void` and functions take one byte."""
    if isinstance(kind, ArrayOf):
        element = size_of(kind.element)
        return None if element is None or kind.length is None else build.mul(element, kind.length)
    if isinstance(kind, Void | Signature):
        return const(1)
    return None if kind.size is None else const(kind.size)


def fixed_size(kind: Type) -> int | None:
    size = size_of(kind)
    return size.value if isinstance(size, Const) else None


def is_flexible(kind: Type) -> bool:
    """Whether an object of the type may go on beyond its size."""
    if isinstance(kind, Record):
        return any(is_flexible(f.type) for f in kind.fields[0 if kind.is_union else -1 :])
    return isinstance(kind, ArrayOf) and not fixed_size(kind)


def lay_out(record: Record, members: Sequence[Member]) -> None:
    """Place the members by the System V rules. Positions are counted in bits."""
    end = 0
    for member in members:
        start = 0 if record.is_union else end
        kind, unit = member.type, 8 * member.alignment
        if member.width is None or not isinstance(kind, Integer):
            start, width = _round_up(start, unit), 8 * (fixed_size(kind) or 0)
        else:
            width = member.width
            if width == 0 or (start % unit + width > 8 * kind.size and not member.packed):
                start = _round_up(start, unit)
            kind = kind._replace(width=width, shift=start % 8)
        if member.name is not None or member.width is None:
            record.fields.append(Field(member.name, kind, start // 8, member.alignment))
            record.alignment = max(record.alignment, member.alignment)
        end = max(end, start + width)
    record.size = _round_up(end, 8 * record.alignment) // 8


def _round_up(value: int, unit: int) -> int:
    return -(-value // unit) * unit
