"""Operations on whole objects: allocation, release, filling, and writes by unknown code."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from function.frontend.cfg import instructions as op
from function.frontend.cfg.builder import TEMPORARY
from function.frontend.cfg.instructions import Contents, Note
from function.frontend.memory import inputs
from function.frontend.memory.accesses import check_writable
from function.frontend.memory.cells import Cell, Objects, Storage, is_freeable
from function.frontend.memory.extents import Extent, Offsets
from function.frontend.memory.layout import Field
from function.frontend.memory.model import MEMORY_SAFETY, Model
from function.frontend.memory.outside import INPUTS
from function.frontend.memory.points_to import LOST, Site
from function.frontend.types import Floating, Integer
from function.ir import build
from function.ir.expr import FALSE, TRUE, Bounds, Const, Expr, Sort, Var, const
from function.ir.interface import ROW
from function.ir.program import Assign, Assume, Havoc, Origin, Position, Undefined

_UNNAMED = (
    "A function that only a pointer names returns and calls nothing. "
    "It is one of this file's only if the file takes its address."
)
_FILLED_BY_CELL = 64  # a longer part of an array is filled inexactly


def _range(storage: Storage) -> Bounds | None:
    return storage.type.range if isinstance(storage.type, Integer) else None


def _begin(
    model: Model, objects: Objects, field: Field, contents: Contents, position: Position
) -> None:
    """A run may not choose two views of the same bits apart from each other."""
    storage = objects.storage[field]
    if field.is_punned and contents is not Contents.ZERO:
        contents = Contents.UNKNOWN
    if contents in INPUTS and isinstance(storage.type, Integer):
        inputs.choose_integer(model, storage, position)
    elif contents not in INPUTS or not inputs.choose_pointers(model, objects, field, position):
        what = objects.name if objects.pooled else model.cfg.symbols[storage.variables[0]].text
        _set(model, storage, contents, position, what)


def _set(model: Model, storage: Storage, contents: Contents, position: Position, what: str) -> None:
    """Give all of a field its contents. No run may choose a pointer that was never set."""
    is_chosen = contents is Contents.UNINITIALISED and isinstance(storage.type, Integer)
    for variable in storage.variables:
        if contents is Contents.ZERO:
            model.steps.append(Assign(variable, _everywhere(variable, const(0))))
        elif isinstance(storage.type, Floating):  # not every code is a value, so none is an input
            untracked = const(model.cfg.model.codes.high)
            model.steps.append(Assign(variable, _everywhere(variable, untracked)))
        else:
            origin = Origin.UNINITIALISED if is_chosen else Origin.INEXACT
            model.steps.append(Havoc(variable, origin, position, what, _range(storage)))


def _everywhere(variable: Var, value: Expr) -> Expr:
    return build.filled(value) if variable.sort is Sort.ARRAY else value


def _open_pool(model: Model, objects: Objects) -> None:
    """The cells of an object that is yet to come already hold its first contents."""
    assert objects.count is not None
    model.steps.append(Assign(objects.count, const(0)))
    _place(model, objects, objects.home.sites[0].position)
    if isinstance(objects.size, Var):
        model.steps.append(Assign(objects.size, build.filled(const(0))))
    for field in objects.storage:
        kinds = {site.contents for site in objects.home.sites if not _cleared(site, field)}
        if kinds.intersection(INPUTS):
            kinds = {Contents.PARAMETER, *kinds} - {Contents.UNINITIALISED, Contents.ARGUMENTS}
        contents = Contents.UNKNOWN if len(kinds) > 1 else next(iter(kinds), Contents.ZERO)
        _begin(model, objects, field, contents, objects.home.sites[0].position)


def open_homes(model: Model) -> None:
    """Before the program starts: the pools, and the objects of the caller."""
    for objects in model.objects.values():
        if objects.pooled:
            _open_pool(model, objects)
        if objects.inputs:
            inputs.open_home(model, objects)
    for objects in model.objects.values():
        for site in objects.inputs:
            if not objects.pooled:
                _place(model, objects, site.allocation.position)
                for field in objects.storage:
                    _begin(model, objects, field, Contents.PARAMETER, site.allocation.position)
            inputs.link(model, objects, site.allocation)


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
    for field in objects.storage:
        if not objects.pooled:
            _begin(model, objects, field, step.contents, step.position)
            continue
        for start in _cleared(step, field):
            cells = objects.cells(field, number, const(start))
            model.steps += [cell.assigned(const(0), TRUE) for cell in cells]
    if step.contents in INPUTS:
        inputs.link(model, objects, step)


def release(model: Model, step: op.Release) -> None:
    number, offset = model.locate(step.target)
    is_valid = model.is_valid(step.target, const(0))
    model.require(
        build.or_(build.zero(number), is_valid), "free what is not a live object", step.position
    )
    others = [build.not_(hit) for site, hit in model.sites(step.target) if not is_freeable(site)]
    homes = [model.objects[home] for home in model.homes(step.target)]
    given = [(o, build.and_(o.holds(number), o.is_input(number))) for o in homes if o.inputs]
    at_start = build.or_(build.zero(offset), *[hit for _, hit in given])
    model.may_trap(build.and_(at_start, *others), "free what was not allocated", step.position)
    for objects, hit in given:  # the caller's object may really begin elsewhere
        assert objects.before is not None
        is_whole = build.and_(
            build.zero(offset), build.zero(objects.before), *[FALSE] * _is_flat(objects)
        )
        model.spare_hangs(build.implies(hit, is_whole), "free()", step.position)
    for objects in homes:
        if isinstance(objects.size, Var) and any(map(is_freeable, objects.home.sites)):
            spared = objects.is_input(number) if _is_flat(objects) else FALSE
            hit = build.and_(objects.holds(number), build.not_(spared))
            model.steps.append(objects.size_cell(number).assigned(const(-1), hit))


def _is_flat(objects: Objects) -> bool:
    """Whether one object here may stand for several of the caller's."""
    return any(site.stride for site in objects.inputs)


def escape(model: Model, step: op.Escape) -> None:
    pointers = model.pointers
    if not pointers.runs_unknown_code(step):
        what = "call what is not a function"
        if step.callee and model.homes(step.callee):  # the functions had their cases before
            model.steps += [op.Note(MEMORY_SAFETY), Assume(FALSE, Undefined(step.position, what))]
        else:
            model.require(FALSE, what, step.position)
        return
    if step.callee is not None:
        model.steps.append(Note(_UNNAMED))
        if not model.may_be_foreign(step.callee):  # a diverging run passes data there, or NULL
            model.spare_hangs(FALSE, "a call through a pointer to data", step.position)
    _forget(model, filter(pointers.is_writable, pointers.exposed), step.what, step.position)


def stray(model: Model, step: op.Store | op.Fill) -> None:
    """A lost pointer may be one that the caller gave, if that got out.

    Then a write hits the member that it names, or some element of an array. Anything else would be
    a partial overlap, which the report says is ruled out.
    """
    pointers = model.pointers
    if LOST not in pointers.targets(step.target):
        return
    delta = pointers.delta(step.target)
    size = const(step.type.size) if isinstance(step, op.Store) else step.size
    named = None
    if isinstance(delta, Const) and isinstance(size, Const):
        named = Extent.at(Offsets(0, delta.value), 0, 8 * size.value)
    given = filter(pointers.is_outside, pointers.exposed)
    for home in dict.fromkeys(model.layout.home_of[site] for site in given):
        for field, storage in model.objects[home].storage.items():
            fits = isinstance(step, op.Fill) or step.type.size in (1, storage.type.size)
            if fits and (field.extent.starts.stride or (named and named.overlaps(field.extent))):
                _set(model, storage, Contents.UNKNOWN, step.position, "a lost pointer")


def _forget(model: Model, sites: Iterable[Site], what: str, position: Position) -> None:
    for home in dict.fromkeys(model.layout.home_of[site] for site in sites):
        for storage in model.objects[home].storage.values():
            _set(model, storage, Contents.UNKNOWN, position, what)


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
                last = FALSE if objects.inputs else last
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
