"""The arguments, globals and objects with which a run starts, as C would name them."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from function.ir.evaluate import ArrayValue
from function.ir.expr import Expr
from function.ir.interface import ROW, CType, Family, Given, Interface, Kind, Member, Reference
from function.ir.interpreter import State
from function.report.examples.trial import UNKNOWN, Trial
from function.tuples import NamedTuple

_MOST_LISTED = 8  # equal cells that are set one by one
_MOST_SPELLED = 512  # bytes in a literal


@dataclass(eq=False)
class Object:
    """It has the bytes from `low` up to `high`, counted from where its name points."""

    name: str
    type: CType
    is_declared: bool
    is_global: bool
    low: int
    high: int
    data: bytes | None = None  # all of it, if it is a short sequence of bytes
    cells: list[Cell] = field(default_factory=list)  # the rest is 0, unless it is global


class Address(NamedTuple):
    target: Object
    offset: int


Datum = int | Address | Kind | None  # Kind.CODE for a function that returns 0; None for NULL


class Cell(NamedTuple):
    """`count` cells with one value, each `member.stride` bits after the last."""

    text: str | None  # C for the first
    member: Member
    bit: int
    value: Datum
    count_: int = 1


class EntryState(NamedTuple):
    interface: Interface
    arguments: list[tuple[Given, Datum]]
    globals: list[tuple[Given, Datum]]
    objects: list[Object]


def entry_state(interface: Interface, machine: Trial, state: State) -> EntryState:
    """Only the objects that the arguments and the globals lead to."""
    machine.state = state
    builder = _Builder(interface, machine)
    arguments = [(given, builder.argument(given)) for given in interface.arguments]
    deciding = [g for g in interface.globals if g.target or g.name in builder.deciding]
    variables = [(given, builder.argument(given)) for given in deciding]
    for index, family in enumerate(interface.families):
        if family.is_declared and family.members and family.number is not None:
            builder.address(builder.integer(family.number), 0, (index,), family.name)
    builder.fill()
    return EntryState(interface, arguments, variables, builder.objects)


class _Builder:
    def __init__(self, interface: Interface, machine: Trial) -> None:
        self.families = interface.families
        self.declared = interface.linkage.names
        self.machine = machine
        self.deciding = {havoc.what for havoc in machine.deciding}
        self.objects: list[Object] = []
        self._known: dict[tuple[int, int], Object] = {}
        self._waiting: list[tuple[Object, Family, int]] = []
        self._parameters = {given.name for given in interface.arguments}
        givens = (*interface.arguments, *interface.globals)
        kinds = [*(f.type for f in self.families), *(g.target or g.type for g in givens)]
        words = (re.findall(r"(?<!struct )(?<!union )\b\w+", kind.text) for kind in kinds)
        self._taken = {"main", interface.function, *itertools.chain(*words)}
        self._taken |= {given.name for given in interface.globals}
        self._taken |= {f.name for f in self.families if f.is_declared and f.name in self.declared}

    def integer(self, expr: Expr) -> int:
        return _settled(self.machine.value(expr))

    def argument(self, given: Given) -> Datum:
        value, target = given.value, given.target
        if target is not None and target.kind is Kind.CODE:
            return Kind.CODE
        if isinstance(value, Reference) and value.families:
            number, offset = self.integer(value.number), self.integer(value.offset)
            return self.address(number, offset, value.families, given.name, target is None)
        if target is not None:  # nothing depends on it
            size = max(target.size, 1)
            self.objects.append(Object(self._name(given.name), target, False, False, 0, size))
            return Address(self.objects[-1], 0)
        return self.integer(value) if isinstance(value, Expr) else 0

    def address(
        self, number: int, offset: int, among: tuple[int, ...], hint: str, is_copy: bool = False
    ) -> Address | None:
        families = [self.families[index] for index in among]
        single = [f for f in families if f.number is not None and self.integer(f.number) == number]
        family = next(iter(single or [f for f in families if f.number is None]), None)
        if family is None or number == 0:
            return None
        found = self._known.get((family.numbering, number))
        if found is None:
            is_global = family.is_declared and not is_copy and family.name in self.declared
            name = family.name if is_global else self._name(hint)
            found = Object(name, family.type, is_global or is_copy, is_global, 0, 0)
            self._known[family.numbering, number] = found
            self.objects.append(found)
        size = self.machine.value(family.size)
        size = _settled(size.read(number) if isinstance(size, ArrayValue) else size)
        found.low = min(found.low, -self.integer(family.before), family.fixed.low, offset)
        found.high = max(found.high, size, family.fixed.high, offset, 1)
        if (found, family, number) not in self._waiting:
            self._waiting.append((found, family, number))
        return Address(found, offset)

    def _name(self, hint: str) -> str:
        numbered = (f"{hint}{'_' * hint[-1:].isdigit()}{n}" for n in itertools.count(2))
        name = next(
            n for n in itertools.chain([hint or "unnamed"], numbered) if n not in self._taken
        )
        self._taken.add(name)
        return name

    def fill(self) -> None:
        self._taken |= self._parameters
        for found, family, number in self._waiting:
            # A row of function pointers may stand for any place in the object, so it goes below.
            for member in sorted(family.members, key=lambda m: not _is_row_of_code(m)):
                found.cells += self._cells(found, family, number, member)
        for found in self.objects:
            _spell(found)

    def _cells(self, found: Object, family: Family, number: int, member: Member) -> Iterator[Cell]:
        """Later ones go over earlier ones."""
        parts = [self.machine.value(variable) for variable in member.variables]
        row = (ROW * number if member.stride else number) if family.is_pooled else 0

        def cell(index: int, values: list[Any], count: int = 1) -> Cell:
            bit = member.first + member.stride * index
            text = member.name(found.name, bit) if family.type == found.type else None
            return Cell(text, member, bit, self._datum(member, values, text or found.name), count)

        def at(index: int) -> list[Any]:
            return [p.read(row + index) if isinstance(p, ArrayValue) else p for p in parts]

        if not member.stride:
            only, text = cell(0, at(0)), self.machine.program.symbols[member.variables[0]].text
            if only.value or text in self.deciding or only.value is None or found.is_global:
                yield only
            return
        low = max(member.within.low, 8 * found.low) - member.first
        high = min(member.within.high, 8 * found.high) - member.first - member.width
        indices = range(-(-low // member.stride), high // member.stride + 1)
        arrays = [part for part in parts if isinstance(part, ArrayValue)]
        listed = {
            index - row for array in arrays for index in array.cells if index - row in indices
        }
        default = [part.default if isinstance(part, ArrayValue) else part for part in parts]
        if indices and (found.is_global or member.kind is Kind.CODE or _settled(default[0])):
            if indices[_MOST_LISTED:]:
                yield cell(indices.start, default, indices.stop - indices.start)
            else:
                listed.update(indices)
        yield from (cell(index, at(index)) for index in sorted(listed))

    def _datum(self, member: Member, values: list[Any], text: str) -> Datum:
        if member.kind not in (Kind.POINTER, Kind.CODE):
            return _settled(values[0])
        if member.kind is Kind.CODE and values[0] is UNKNOWN:
            return Kind.CODE
        number, (unit, rest) = _settled(values[0]), member.offsets
        offset = unit * _settled(values[-1]) + rest
        name = re.findall(r"[^\W\d]\w*", text)[-1]
        hint = name + "".join(re.findall(r"\[(\d+)\]$", text))
        if member.kind is Kind.CODE and number:
            own = [i for i in member.families if self.families[i].is_declared]
            return self.address(number, offset, tuple(own), hint) or Kind.CODE
        return self.address(number, offset, member.families, hint)


def _is_row_of_code(member: Member) -> bool:
    return member.kind is Kind.CODE and member.stride != 0


def _settled(value: Any) -> int:
    return value if isinstance(value, int) else 0


def _spell(found: Object) -> None:
    """A string gets a terminator, since a run that is safe in an object is so in a larger one."""
    is_bytes = found.type.size <= 1 and found.type.kind is not Kind.STREAM and not found.is_declared
    if not is_bytes or found.low or any(cell.member.width != 8 for cell in found.cells):
        return
    if found.high > _MOST_SPELLED:
        found.high += found.type.kind is Kind.CHARACTER
        return
    data = bytearray(found.high)
    for cell in found.cells:
        for index in range(cell.count_):
            data[(cell.bit + cell.member.stride * index) // 8] = _settled(cell.value) % 256
    if found.type.kind is Kind.CHARACTER and data[-1]:
        data.append(0)
    found.data, found.high, found.cells = bytes(data), len(data), []
