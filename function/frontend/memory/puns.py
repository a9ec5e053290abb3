"""What a store does to the fields that read the same bits with another type."""

from __future__ import annotations

from math import gcd

from function.frontend.cfg import instructions as op
from function.frontend.cfg.pointers import exact_quotient
from function.frontend.memory.cells import Storage, unscaled
from function.frontend.memory.extents import Extent
from function.frontend.memory.model import Model
from function.frontend.types import BOOL, Integer
from function.ir import build
from function.ir.expr import FALSE, Const, Expr, const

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
                    value = _spliced(model, step, extent.width, storage, cell.value, gap)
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


def _spliced(
    model: Model, step: op.Store, width: int, storage: Storage, old: Expr, gap: Expr
) -> Expr:
    """The new value of a cell that begins `gap` bits after the store. x86 is little-endian."""
    kind = storage.type
    if not (
        isinstance(step.value, Expr)
        and isinstance(kind, Integer)
        and kind.rank > BOOL.rank
        and isinstance(gap, Const)
    ):
        return model.unknown(_PUNNED, step.position, storage.bounds)
    low, high = max(0, -gap.value), min(kind.width, width - gap.value)
    new = build.div(model.value(step.value), const(1 << max(0, gap.value)))
    if high - low < kind.width:
        size = const(1 << high - low)
        replaced = build.mod(build.div(old, const(1 << low)), size)
        new = build.weighted_sum((1, old), (1 << low, build.sub(build.mod(new, size), replaced)))
    return build.wrap(new, *kind.range)
