"""The variables that hold a home's objects."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from function.frontend.cfg import instructions as op
from function.frontend.cfg.builder import TEMPORARY, Builder
from function.frontend.cfg.instructions import Lifetime
from function.frontend.cfg.pointers import Handle, Pointer, exact_quotient
from function.frontend.memory import naming
from function.frontend.memory.extents import START, Offsets
from function.frontend.memory.layout import Field, Home, Layout
from function.frontend.types import (
    Floating,
    Integer,
    Scalar,
)
from function.ir import build
from function.ir.expr import FALSE, TRUE, Bounds, Const, Expr, Sort, Var, const
from function.ir.interface import ROW
from function.ir.program import Assign, Symbol
from function.tuples import NamedTuple

_PAGE = 4096  # no object lies in the first page or the last


class Cell(NamedTuple):
    """A variable, or an element of one."""

    variable: Var
    position: Expr | None = None

    @property
    def value(self) -> Expr:
        return (
            self.variable if self.position is None else build.select(self.variable, self.position)
        )

    def assigned(self, value: Expr, condition: Expr) -> Assign:
        if self.position is not None:
            value = build.ite(condition, value, self.value)
            return Assign(self.variable, build.store(self.variable, self.position, value))
        return Assign(self.variable, build.ite(condition, value, self.variable))


def scaled(offset: Expr, offsets: Offsets) -> Expr:
    """Which of `offsets` it is. So a pointer into an array counts elements, not bytes."""
    return exact_quotient(build.sub(offset, const(offsets.rest)), const(offsets.stride))


def unscaled(count: Expr, offsets: Offsets) -> Expr:
    return build.weighted_sum((offsets.stride, count), constant=offsets.rest)


class Storage(NamedTuple):
    """A number has one variable. A pointer has its object, and its offset if that varies."""

    variables: tuple[Var, ...]
    type: Scalar
    bounds: Bounds | None
    offsets: Offsets


class Objects:
    """`size` is in bytes, and -1 once an object is freed. `count` is a pool's last number.

    `address` says where the objects lie, in units of their alignment, if the program asks. The
    caller's objects begin `before` bytes below their offset 0, and a pool starts with `given` ones.
    """

    def __init__(
        self, cfg: Builder, layout: Layout, home: Home, freed: bool, located: bool
    ) -> None:
        self.cfg = cfg
        self.home = home
        self.pooled = home.number is None
        symbol = cfg.symbols[home.sites[0].target.object]
        self.name = home.sites[0].target.object.name[1:].split(".")[0]
        inputs = (layout.pointers.outside.sites.get(site.target) for site in home.sites)
        self.inputs = [site for site in inputs if site]  # the caller's
        self.text = self.inputs[0].text if self.inputs else self.name
        self.freed = freed
        self.function = symbol.function if home.private else None
        self.count = self._variable("count", f"count({self.name})", False) if self.pooled else None
        sizes = {site.size for site in home.sites}
        self.size: Const | Var
        if len(sizes) == 1 and isinstance(size := sizes.pop(), Const) and not freed:
            self.size = size
        else:
            self.size = self._variable("size", f"size({self.text})", self.pooled)
        self.address = (
            self._variable("address", f"address({self.name})", self.pooled) if located else None
        )
        self.before = self.given = None
        if self.inputs:
            self.before = self._variable("before", f"before({self.text})", False)
        if any(site.pooled for site in self.inputs):
            self.given = self._variable("given", f"given({self.text})", False)
        self.storage = {
            field: self._storage(layout, field, self._type(field))
            for field in home.fields
            if field.regular and field.loads
        }

    def holds(self, number: Expr) -> Expr:
        """Whether the object with this number is one of these."""
        if self.count is None:
            return build.eq(number, const(self.home.number or 0))
        return build.and_(build.le(const(1), number), build.le(number, self.count))

    def is_input(self, number: Expr) -> Expr:
        """Whether the object with this number, which is one of these, is the caller's."""
        if len(self.inputs) == len(self.home.sites) or not self.inputs:
            return TRUE if self.inputs else FALSE
        singles = [
            build.eq(number, s.allocation.target.object) for s in self.inputs if not s.pooled
        ]
        return build.or_(build.le(number, self.given) if self.given else FALSE, *singles)

    def address_of(self, number: Expr) -> Expr:
        assert self.address is not None
        model = self.cfg.model
        unit = min(model.alignment(site.type) if site.type else 1 for site in self.home.sites)
        place = Cell(self.address, number if self.pooled else None).value
        margin = 1 if self.inputs else _PAGE  # the caller may pass any integer as a pointer
        first, last = -(-margin // unit), (model.size.range.high + 1 - margin) // unit
        return build.weighted_sum((unit, build.wrap(place, first, last)))

    def size_of(self, number: Expr) -> Expr:
        return self.size if isinstance(self.size, Const) else self.size_cell(number).value

    def size_cell(self, number: Expr) -> Cell:
        assert isinstance(self.size, Var)
        return Cell(self.size, number if self.pooled else None)

    def cells(self, field: Field, number: Expr, start: Expr) -> Sequence[Cell]:
        """Those of the value that begins at bit `start` of the object."""
        starts = field.extent.starts
        position = scaled(start, starts) if starts.stride else None
        if self.pooled:
            position = build.weighted_sum((ROW, number), (1, position)) if position else number
        return [Cell(variable, position) for variable in self.storage[field].variables]

    def _type(self, field: Field) -> Scalar:
        """Of a signed and an unsigned view, the one that loses no value."""
        kinds = [access.type for access in field.accesses]
        return min(
            kinds, key=lambda kind: isinstance(kind, Integer) and bool(self.cfg.model.bounds(kind))
        )

    def _storage(self, layout: Layout, field: Field, kind: Scalar) -> Storage:
        starts = field.extent.starts
        place = (
            f"{starts.rest // 8}.{starts.rest % 8}" if starts.rest % 8 else f"{starts.rest // 8}"
        )
        text, is_array = self._text(field, place, kind), self.pooled or bool(starts.stride)
        if isinstance(kind, Integer):
            bounds = self.cfg.model.bounds(kind)
            variable = self._variable(place, text, is_array)
            if not is_array:
                fits = None if bounds else kind.range
                self.cfg.symbols[variable] = Symbol(text, bounds, self.function, None, fits)
            return Storage((variable,), kind, bounds, START)
        if isinstance(kind, Floating):
            variable = self._variable(place, self.cfg.model.code_text(text), is_array)
            return Storage((variable,), kind, None, START)
        held = [Pointer(a.target) if isinstance(a.target, Handle) else a[1] for a in field.accesses]
        offsets = reduce(Offsets.join, [layout.offsets(p) for p in held if type(p) is Pointer])
        parts = Handle._fields[: 1 + bool(offsets.stride)]
        variables = [self._variable(f"{place}.{p}", f"{p}({text})", is_array) for p in parts]
        return Storage(tuple(variables), kind, None, offsets)

    def _text(self, field: Field, place: str, kind: Scalar) -> str:
        starts, width = field.extent.starts, field.extent.width
        declared, text = self.home.sites[0].type, None
        if self.inputs and not self.pooled:
            text = naming.behind_pointer(self.text, self.inputs[0].type, field.extent, kind)
        elif declared is not None and not self.pooled and not self.name.startswith(TEMPORARY):
            text = naming.in_variable(self.name, declared, field.extent, kind)
        if text and (not starts.stride or field.extent.low <= starts.rest):  # indices count from 0
            return text
        if (self.inputs or declared) and not self.pooled and not starts.stride:
            return f"{self.name}_{place}"
        texts = [load.text for load in field.loads if load.text and "[" not in load.text]
        members = [text.replace("->", ".").split(".")[-1] for text in texts if text[0] != "*"]
        if self.pooled and members:
            return members[0]
        if texts and not self.pooled and not starts.stride:
            return texts[0]
        is_all = len(self.home.fields) == 1 and starts in (START, Offsets(width, 0))
        return self.name if is_all else f"{self.name}_{place}"

    def _variable(self, part: str, text: str, is_array: bool) -> Var:
        sort = Sort.ARRAY if is_array else Sort.INT
        symbol = Symbol(text, function=self.function)
        variable = self.cfg.variable(f"{self.name}.{part}", symbol, sort)
        if not self.home.private:
            self.cfg.shared.add(variable)
        return variable


def is_freeable(site: op.Allocate) -> bool:
    return site.lifetime in (Lifetime.DYNAMIC, Lifetime.OUTSIDE)
