"""Operations on whole objects: allocation, release, filling, and writes by unknown code."""

from __future__ import annotations

from collections.abc import Sequence

from function.frontend.cfg import instructions as op
from function.frontend.cfg.builder import TEMPORARY
from function.frontend.cfg.instructions import Contents, Note
from function.frontend.memory.accesses import check_writable
from function.frontend.memory.cells import ROW, Cell, Objects, Storage, is_freeable
from function.frontend.memory.layout import Field
from function.frontend.memory.model import Model
from function.frontend.types import Floating, Integer
from function.ir import build
from function.ir.expr import FALSE, TRUE, Bounds, Const, Expr, Sort, Var, const
from function.ir.program import Assign, Havoc, Origin, Position

_ORIGINS = {Contents.UNINITIALISED: Origin.UNINITIALISED, Contents.PARAMETER: Origin.PARAMETER}
_FILLED_BY_CELL = 64  # a longer part of an array is filled inexactly


def _range(storage: Storage) -> Bounds | None:
    return storage.type.range if isinstance(storage.type, Integer) else None


def _first(field: Field, contents: Contents) -> Contents:
    """A run may not choose two views of the same bits apart from each other."""
    return Contents.UNKNOWN if field.is_punned and contents is not Contents.ZERO else contents


def _set(model: Model, storage: Storage, contents: Contents, position: Position, what: str) -> None:
    """Give all of a field its contents. No run may choose a pointer."""
    for variable in storage.variables:
        if contents is Contents.ZERO:
            model.steps.append(Assign(variable, _everywhere(variable, const(0))))
        elif isinstance(storage.type, Floating):  # not every code is a value, so none is an input
            untracked = const(model.cfg.model.codes.high)
            model.steps.append(Assign(variable, _everywhere(variable, untracked)))
        else:
            origin = _ORIGINS.get(contents) if isinstance(storage.type, Integer) else None
            havoc = Havoc(variable, origin or Origin.INEXACT, position, what, _range(storage))
            model.steps.append(havoc)


def _everywhere(variable: Var, value: Expr) -> Expr:
    return build.filled(value) if variable.sort is Sort.ARRAY else value


def open_pool(model: Model, objects: Objects) -> None:
    """The cells of an object that is yet to come already hold its first contents."""
    assert objects.count is not None
    model.steps.append(Assign(objects.count, const(0)))
    _place(model, objects, objects.home.sites[0].position)
    if isinstance(objects.size, Var):
        model.steps.append(Assign(objects.size, build.filled(const(0))))
    for field, storage in objects.storage.items():
        kinds = {site.contents for site in objects.home.sites if not _cleared(site, field)}
        contents = Contents.UNKNOWN if len(kinds) > 1 else next(iter(kinds), Contents.ZERO)
        _set(model, storage, _first(field, contents), objects.home.sites[0].position, objects.name)


def _place(model: Model, objects: Objects, position: Position) -> None:
    if objects.address is not None:
        model.steps.append(Havoc(objects.address, Origin.INEXACT, position, "an object's address"))


def _cleared(site: op.Allocate, field: Field) -> Sequence[int]:
    """The first bits of the cells that are set to zero one by one, in an object of a pool."""
    if site.contents is not Contents.ZERO:
        return ()
    if not field.extent.starts.stride:
        return (field.extent.low,)
    starts = _starts(field, 0, 8 * site.size.value) if isinstance(site.size, Const) else range(0)
    return () if starts[_FILLED_BY_CELL:] else starts


def _starts(field: Field, first: int, end: int) -> range:
    """Where those elements of an array begin that have a bit from `first` up to `end`."""
    low, high, (stride, rest), width = field.extent
    lowest = max(low, first - width + 1)
    return range(lowest + (rest - lowest) % stride, min(high, end), stride)


def allocate(model: Model, step: op.Allocate) -> None:
    objects = model.objects[model.layout.home_of[step.target]]
    number = step.target.object
    if objects.count is not None:
        if step.target in model.cfg.declared_again:  # it would wrongly become another object
            construct = (
                "a jump back over the declaration of an object that pointers mix with others"
            )
            model.steps.append(op.Refuse(construct, step.position))
        model.steps.append(Assign(objects.count, build.add(objects.count, const(1))))
        model.steps.append(Assign(number, objects.count))
    else:
        _place(model, objects, step.position)
    if isinstance(objects.size, Var):
        unknown = "the size of an object of another file"
        size = model.value(step.size) if step.size else model.unknown(unknown, step.position)
        if objects.pooled:
            model.require(
                build.lt(size, const(ROW)), "allocate more than all memory", step.position
            )
        model.steps.append(objects.size_cell(number).assigned(size, TRUE))
    for field, storage in objects.storage.items():
        if not objects.pooled:
            text = model.cfg.symbols[storage.variables[0]].text
            _set(model, storage, _first(field, step.contents), step.position, text)
            continue
        for start in _cleared(step, field):
            cells = objects.cells(field, number, const(start))
            model.steps += [cell.assigned(const(0), TRUE) for cell in cells]


def release(model: Model, step: op.Release) -> None:
    number, offset = model.locate(step.target)
    is_valid = model.is_valid(step.target, const(0))
    model.require(
        build.or_(build.zero(number), is_valid), "free what is not a live object", step.position
    )
    others = [build.not_(hit) for site, hit in model.sites(step.target) if not is_freeable(site)]
    is_allocated = build.and_(build.zero(offset), *others)
    model.may_trap(is_allocated, "free what was not allocated", step.position)
    for home in model.homes(step.target):
        objects = model.objects[home]
        if isinstance(objects.size, Var) and any(map(is_freeable, home.sites)):
            model.steps.append(objects.size_cell(number).assigned(const(-1), objects.holds(number)))


def escape(model: Model, step: op.Escape) -> None:
    pointers = model.pointers
    if not pointers.runs_unknown_code(step):
        model.require(FALSE, "call what is not a function", step.position)
        return
    if step.callee is not None:
        model.steps.append(Note("A function that only a pointer names returns and calls nothing."))
    writable = filter(pointers.is_writable, pointers.exposed)
    for home in dict.fromkeys(model.layout.home_of[site] for site in writable):
        for storage in model.objects[home].storage.values():
            _set(model, storage, Contents.UNKNOWN, step.position, step.what)


def fill(model: Model, step: op.Fill) -> None:
    number, offset = model.locate(step.target)
    size = model.value(step.size) if step.size else model.unknown(step.what, step.position)
    if step.size:
        fits = build.or_(build.zero(size), model.is_valid(step.target, size))
        model.require(fits, f"write past {model.name_of(step.target)}", step.position)
    check_writable(model, step.target, step.position)
    first, end = build.mul(const(8), offset), build.mul(const(8), build.add(offset, size))
    for home in model.homes(step.target):
        objects, hit = model.objects[home], model.is_in(home, step.target)
        for field, storage in objects.storage.items():
            for cells, low, high in _pieces(objects, field, number, first, end):
                apart = build.or_(build.le(end, low), build.le(high, first), build.zero(size))
                if (touched := build.and_(hit, build.not_(apart))) is FALSE:
                    continue
                last = build.le(build.mul(const(8), objects.size_of(number)), end)
                covered = build.and_(build.le(first, low), build.or_(build.le(high, end), last))
                if objects.pooled and cells[0].position is None:  # other objects share the array
                    covered = FALSE
                for cell in cells:
                    value = _filling(model, step, field, storage, cell, covered)
                    model.steps.append(cell.assigned(value, touched))


def _pieces(
    objects: Objects, field: Field, number: Expr, first: Expr, end: Expr
) -> list[tuple[Sequence[Cell], Expr, Expr]]:
    """The field as cells or as whole arrays, each with its first bit and its end."""
    low, high, (stride, _), width = field.extent
    starts = range(low, low + 1)
    if stride and isinstance(first, Const) and isinstance(end, Const):
        starts = _starts(field, first.value, end.value)
        whole = first.value <= low and objects.size is const(end.value // 8) and not objects.pooled
        stride = stride if whole or starts[_FILLED_BY_CELL:] else 0
    if stride:
        return [([Cell(v) for v in objects.storage[field].variables], const(low), const(high))]
    return [(objects.cells(field, number, const(s)), const(s), const(s + width)) for s in starts]


def _filling(
    model: Model, step: op.Fill, field: Field, storage: Storage, cell: Cell, covered: Expr
) -> Expr:
    kind, sort = storage.type, cell.value.sort
    known: Expr | None = const(0) if step.byte == 0 else None
    if step.byte and isinstance(kind, Integer) and kind.width == 8 * kind.size:
        known = build.wrap(const(int.from_bytes(bytes([step.byte] * kind.size))), *kind.range)
    if known is not None and sort is Sort.ARRAY:
        known = build.filled(known)
    if step.origin is not Origin.INEXACT and isinstance(kind, Integer) and not field.is_punned:
        symbol = model.cfg.symbols[cell.variable]._replace(declared=step.position)
        known = model.cfg.variable(TEMPORARY, symbol, sort)
        model.steps.append(Havoc(known, step.origin, step.position, step.what, kind.range))
    if known is not None and covered is TRUE:
        return known
    unknown = model.unknown(step.what, step.position, storage.bounds, sort)
    return unknown if known is None else build.ite(covered, known, unknown)
