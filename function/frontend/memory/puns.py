"""What a store does to the fields that read the same bits with another type."""

from __future__ import annotations

from math import gcd

from function.frontend.cfg import instructions as op
from function.frontend.cfg.pointers import exact_quotient
from function.frontend.memory.cells import Storage, unscaled
from function.frontend.memory.extents import Extent
from function.frontend.memory.model import Model
from function.frontend.types import BOOL, CHAR, Integer, unsigned
from function.ir import build
from function.ir.expr import FALSE, Const, Expr, const

_MOST_GAPS = 8
_PUNNED = "memory that is written with one type and read with another"


def disturb(model: Model, step: op.Store) -> None:
    """Only the cells that the store really overlaps change, so a union's last member is exact."""
    number, offset = model.locate(step.target)
    shift = step.type.shift if isinstance(step.type, Integer) else None
    start = build.weighted_sum((8, offset), constant=shift or 0)
    for home, extent in model.layout.reach(step).items():
        objects, is_hit = model.objects[home], model.is_in(home, step.target)
        for field in filter(objects.storage.__contains__, home.disturbed.get(step, ())):
            storage = objects.storage[field]
            for begin in _neighbours(start, extent, field.extent):
                gap = build.sub(begin, start)
                overlaps = build.between(gap, 1 - field.extent.width, extent.width - 1)
                if (touched := build.and_(is_hit, overlaps)) is FALSE:
                    continue
                for cell in objects.cells(field, number, begin):
                    value = _overwritten(
                        model, step, extent, field.extent, storage, cell.value, gap
                    )
                    model.steps.append(cell.assigned(value, touched))


def _neighbours(start: Expr, written: Extent, read: Extent) -> list[Expr]:
    """Where the cells of `read` begin that may overlap what is written at `start`."""
    stride, rest = read.starts
    if not stride:
        return [const(rest)]
    grain = gcd(*written.starts, written.width, stride, rest, read.width)
    lowest = build.add(start, const(stride - read.width - rest))
    first = exact_quotient(lowest, const(stride))
    count = (written.width + read.width - 2 * grain) // stride + 1
    return [unscaled(build.add(first, const(n)), read.starts) for n in range(count)]


def _overwritten(
    model: Model,
    step: op.Store,
    written: Extent,
    read: Extent,
    storage: Storage,
    old: Expr,
    gap: Expr,
) -> Expr:
    """The new value of a cell that begins `gap` bits after the store, by cases if that varies."""
    kind, grain = storage.type, gcd(*written.starts, *read.starts, written.width, read.width)
    gaps = (
        [gap.value] if isinstance(gap, Const) else range(grain - read.width, written.width, grain)
    )
    is_integer = isinstance(kind, Integer) and isinstance(step.type, Integer)
    if not (is_integer and isinstance(step.value, Expr) and len(gaps) <= _MOST_GAPS):
        return model.unknown(_PUNNED, step.position, storage.bounds)
    assert isinstance(kind, Integer)
    stored, byte = model.value(step.value), kind if kind != BOOL else unsigned(CHAR)
    width = written.width
    value = _spliced(stored, width, byte, old, gaps[-1])
    for case in gaps[:-1]:
        value = build.ite(
            build.eq(gap, const(case)), _spliced(stored, width, byte, old, case), value
        )
    if kind != BOOL:
        return value
    other = model.unknown(_PUNNED, step.position, storage.bounds)
    return build.ite(build.le(value, const(1)), value, other)


def _spliced(stored: Expr, width: int, kind: Integer, old: Expr, gap: int) -> Expr:
    """`old` with the bits that `stored`, which begins `gap` bits earlier, covers. Little-endian."""
    low, high = max(0, -gap), min(kind.width, width - gap)
    new = build.div(stored, const(1 << max(0, gap)))
    if high - low < kind.width:
        size = const(1 << high - low)
        replaced = build.mod(build.div(old, const(1 << low)), size)
        new = build.weighted_sum((1, old), (1 << low, build.sub(build.mod(new, size), replaced)))
    return build.wrap(new, *kind.range)
