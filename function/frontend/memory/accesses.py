"""Loads and stores."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from function.frontend.cfg import instructions as op
from function.frontend.cfg.pointers import OPEN_ENDED, Handle, Pointer
from function.frontend.memory import inputs
from function.frontend.memory.cells import Cell, Storage, scaled, unscaled
from function.frontend.memory.layout import Access, address
from function.frontend.memory.model import Model
from function.frontend.memory.puns import disturb
from function.frontend.types import Floating, Integer, Scalar
from function.ir import build
from function.ir.expr import TRUE, Bounds, Expr, Var, const
from function.ir.program import Assign, Assume, Position
from function.tuples import NamedTuple

_UNTRACKED = "memory that is foreign or misaligned"
_NO_ALIAS = "No pointer from outside leads to a variable whose address the file never takes."


class _Hit(NamedTuple):
    condition: Expr
    storage: Storage
    cells: Sequence[Cell]
    typed: Bounds | None  # what the cells of an array hold, which the array does not know
    is_blurred: bool


def _width(kind: Scalar) -> tuple[int, int]:
    """The first bit of a value, and the bytes that it touches."""
    if isinstance(kind, Integer) and kind.shift is not None:
        return kind.shift, (kind.shift + kind.width + 7) // 8
    return 0, kind.size


def _hits(model: Model, access: Access) -> Iterator[_Hit | None]:
    """Require the access to be valid, and list what it may touch: None if that is not tracked."""
    pointer = address(access)
    shift, length = _width(access.type)
    past = "read past" if isinstance(access, op.Load) else "write past"
    what = f"{past} {model.name_of(pointer)}"
    model.require(model.is_valid(pointer, const(length)), what, access.position)
    if window := model.pointers.window(pointer):
        delta = model.value(model.pointers.delta(pointer))
        what = f"{past} a member array of {model.name_of(pointer)}"
        model.require(build.ge(delta, const(window[0])), what, access.position)
        if window[1] - window[0] != OPEN_ENDED:
            model.require(build.le(delta, const(window[1] - length)), what, access.position)
    if model.may_be_foreign(pointer):
        yield None
    number, offset = model.locate(pointer)
    for home, extent in model.layout.reach(access).items():
        objects, field = model.objects[home], home.field_of[access]
        if field not in objects.storage:
            yield None
            continue
        start = build.weighted_sum((8, offset), constant=shift)
        cells = objects.cells(field, number, start if extent.starts.stride else const(extent.low))
        storage = objects.storage[field]
        typed = storage.bounds
        if not typed and objects.inputs and model.is_constant(objects, field):
            typed = getattr(storage.type, "range", None)
        yield _Hit(
            model.is_in(home, pointer), storage, cells, typed, model.is_blurred(objects, field)
        )


def check_writable(model: Model, target: Pointer, position: Position) -> None:
    """Only its initialiser, which names it directly, writes a constant."""
    if model.may_be_foreign(target):
        model.steps.append(op.Note(_NO_ALIAS))
    for site, is_hit in model.sites(target):
        if site.target != target.base and not model.pointers.is_writable(site.target):
            model.may_trap(build.not_(is_hit), "write to a constant", position)


def _converted(value: Expr, source: Scalar, target: Scalar) -> Expr:
    if isinstance(target, Floating):
        return value
    assert isinstance(source, Integer) and isinstance(target, Integer)
    return value if source.signed == target.signed else build.wrap(value, *target.range)


def load(model: Model, step: op.Load) -> None:
    found = list(_hits(model, step))
    if step.target is None:
        return
    bounds = model.cfg.model.bounds(step.type) if isinstance(step.type, Integer) else None
    cases = [(hit.condition, _read(model, hit, step.type)) for hit in found if hit]
    if (None in found or not found) and isinstance(step.type, Floating):
        cases.append((TRUE, [const(model.cfg.model.codes.high)]))
    elif None in found or not found:
        parts = range(1 + isinstance(step.target, Handle))
        cases.append((TRUE, [model.unknown(_UNTRACKED, step.position, bounds) for _ in parts]))
    values = cases[-1][1]
    for condition, earlier in reversed(cases[:-1]):
        values = [build.ite(condition, *pair) for pair in zip(earlier, values, strict=True)]
    if isinstance(step.target, Var):
        model.steps.append(Assign(step.target, values[0]))
    else:
        inputs.assume_acyclic(model, step, values[0])
        model.point(step.target, *values)


def _read(model: Model, hit: _Hit, kind: Scalar) -> list[Expr]:
    first = hit.cells[0]
    if isinstance(kind, Floating):  # an inexact write may have left any integer
        low, untracked = model.cfg.model.codes
        return [build.ite(build.between(first.value, low, -low), first.value, const(untracked))]
    if not isinstance(kind, Integer):
        return [first.value, unscaled(hit.cells[-1].value, hit.storage.offsets)]
    value = first.value
    if hit.typed and first.position is not None:
        is_typed = build.between(value, *hit.typed)
        if hit.is_blurred:  # an assumption about inexact contents would rule out every FALSE
            value = build.ite(is_typed, value, const(0))
        else:
            model.steps.append(Assume(build.implies(hit.condition, is_typed)))
    return [_converted(value, hit.storage.type, kind)]


def store(model: Model, step: op.Store) -> None:
    check_writable(model, step.target, step.position)
    for hit in filter(None, list(_hits(model, step))):
        if isinstance(step.value, Pointer):
            number, offset = model.locate(step.value)
            values = [number, scaled(offset, hit.storage.offsets)]
        else:
            assert step.value is not None
            values = [_converted(model.value(step.value), step.type, hit.storage.type)]
        pairs = zip(hit.cells, values, strict=False)
        model.steps += [cell.assigned(value, hit.condition) for cell, value in pairs]
    if not step.is_view:
        disturb(model, step)
