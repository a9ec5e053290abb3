"""What the variables of the memory model mean in the source's terms, for reports."""

from __future__ import annotations

import re

from function.frontend.cfg.builder import TEMPORARY
from function.frontend.cfg.instructions import Load
from function.frontend.cfg.pointers import Handle, Pointer
from function.frontend.memory.cells import Objects
from function.frontend.memory.model import Model
from function.frontend.types import ArrayOf, Integer, PointerTo, fixed_size
from function.ir.expr import Expr, Sort, Var, const
from function.ir.program import Aspect, Indices, Meaning, Reading

_FIXED_PATH = re.compile(r"\*?(\w+)(?:(?:->|\.)\w+|\[\d+\])*")


def annotate(model: Model) -> None:
    symbols = model.cfg.symbols
    moving = {model.cfg.name_of(handle) for handle, at in model.offsets.items() if at.stride}
    homes = {home: str(index) for index, home in enumerate(model.layout.homes)}
    for handle, offsets in model.offsets.items():
        reached = model.homes(Pointer(handle))
        only = homes[reached[0]] if len(reached) == 1 else ""
        is_node = any(home.number is None for home in reached)
        for variable in handle:
            if meaning := symbols[variable].meaning:
                base = _base(model, handle, meaning.element, moving)
                meaning = meaning._replace(unit=offsets.stride, rest=offsets.rest, base=base)
                _set(model, variable, meaning._replace(home=only, is_node=is_node))
    for home, objects in model.objects.items():
        _annotate_objects(model, objects, homes[home])
    for step in model.program:
        if isinstance(step, Load) and (path := _FIXED_PATH.fullmatch(step.text)):
            _note_reading(model, step, path[1])


def _note_reading(model: Model, load: Load, name: str) -> None:
    """Record the text of a load that reaches one integer variable straight from `name`."""
    base, homes = load.source.base, model.homes(load.source)
    if base is None or model.cfg.name_of(base) != name or not isinstance(load.type, Integer):
        return
    if len(homes) != 1 or model.may_be_foreign(load.source) or load in model.layout.blurred:
        return
    objects, field = model.objects[homes[0]], homes[0].field_of.get(load)
    if field not in objects.storage or model.is_blurred(objects, field):
        return
    (cell, *_), kind, *_ = objects.storage[field]
    if cell.sort is Sort.INT and kind == load.type:
        reading = Reading(load.text, base.object, model.is_valid(load.source, const(kind.size)))
        symbol = model.cfg.symbols[cell]
        if reading not in symbol.readings:
            model.cfg.symbols[cell] = symbol._replace(readings=(*symbol.readings, reading))


def _set(model: Model, variable: Expr | None, meaning: Meaning) -> None:
    if isinstance(variable, Var):
        model.cfg.symbols[variable] = model.cfg.symbols[variable]._replace(meaning=meaning)


def _base(model: Model, handle: Handle, element: int, moving: set[str]) -> str:
    """A pointer to the same type, at the offset 0 of the only object that `handle` can reach."""
    sites = [s for s in model.pointers.targets(Pointer(handle)) if s in model.pointers.sites]
    if len(sites) != 1 or model.may_be_foreign(Pointer(handle)):
        return ""
    if site := model.pointers.outside.sites.get(sites[0]):
        if site.pooled or fixed_size(site.type) != element:
            return ""
        return f"\\old({site.text})" if site.text in moving else site.text
    kind, name = model.pointers.sites[sites[0]].type, model.cfg.name_of(sites[0])
    is_array = isinstance(kind, ArrayOf) and fixed_size(kind.element) == element
    return name if is_array and TEMPORARY not in name else ""


def _annotate_objects(model: Model, objects: Objects, home: str) -> None:
    for variable in (objects.count, objects.given, objects.before, objects.address):
        _set(model, variable, Meaning(Aspect.BOOKKEEPING, home=home))
    is_named = objects.inputs or objects.home.sites[0].type is not None
    name = objects.text if is_named and not objects.pooled else ""
    _set(model, objects.size, Meaning(Aspect.SIZE, name, home=home))
    for field, storage in objects.storage.items():
        text, (stride, first) = model.cfg.symbols[storage.variables[0]].text, field.extent.starts
        is_whole = stride == field.extent.width and not first  # or it is a part of each element
        cells = Meaning(Aspect.CELLS, text, stride // 8 * is_whole, home=home)
        meanings = [cells] if storage.variables[0].sort is Sort.ARRAY else []
        if isinstance(storage.type, PointerTo):
            subject, element = text.removeprefix("object(")[:-1], fixed_size(storage.type.target)
            parts = (Aspect.OBJECT, Aspect.OFFSET)
            meanings = [Meaning(part, subject, element or 0, *storage.offsets) for part in parts]
        indices = Indices(objects.pooled, bool(stride))
        for variable, meaning in zip(storage.variables, meanings, strict=False):
            _set(model, variable, meaning._replace(indices=indices))
