"""The caller's memory, described for reports and drivers."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Set
from functools import partial

from function.frontend.cfg import instructions as op
from function.frontend.cfg.instructions import Contents, Lifetime
from function.frontend.cfg.pointers import Handle, Pointer
from function.frontend.memory import naming
from function.frontend.memory.cells import Objects
from function.frontend.memory.extents import Extent, Offsets
from function.frontend.memory.layout import Access, Field, address
from function.frontend.memory.model import Model
from function.frontend.memory.outside import INPUTS
from function.frontend.types import VOID, ArrayOf, Floating, PointerTo, Signature, Type, fixed_size
from function.ir.expr import Bounds, Const, const
from function.ir.interface import CType, Family, Kind, Member, Reference


class Families:
    """One for each site that holds inputs, and for each static object that they may point to."""

    def __init__(self, model: Model, c_type: Callable[[Type], CType]) -> None:
        self.model = model
        self.c_type = c_type
        pointers = model.pointers
        statics = {static for site in pointers.outside.sites.values() for static in site.statics}
        sites = [h for h, site in pointers.sites.items() if site.contents in INPUTS or h in statics]
        self._indices = {site: index for index, site in enumerate(sites)}

    def reference(self, pointer: Pointer) -> Reference:
        return Reference(
            *self.model.locate(pointer), self._of(self.model.pointers.targets(pointer))
        )

    def __iter__(self) -> Iterator[Family]:
        return map(self._family, self._indices)

    def _of(self, sites: Iterable[object]) -> tuple[int, ...]:
        among = set(sites)
        return tuple(index for site, index in self._indices.items() if site in among)

    def _family(self, handle: Handle) -> Family:
        model = self.model
        allocation, site = model.pointers.sites[handle], model.pointers.outside.sites.get(handle)
        home = model.layout.home_of[handle]
        objects, kind = model.objects[home], site.type if site else allocation.type or VOID
        is_declared = site is None and allocation.contents is not Contents.ARGUMENTS
        if isinstance(kind, ArrayOf) and allocation.contents is Contents.ARGUMENTS:
            kind = kind.element
        if allocation.lifetime is Lifetime.CODE:
            kind = Signature(VOID, None)
        fields = [
            field
            for field in (objects.storage if allocation.contents in INPUTS else ())
            if not isinstance(objects.storage[field].type, Floating)
            if any(handle in model.pointers.targets(load.source) for load in field.loads)
        ]
        return Family(
            site.text if site else model.cfg.name_of(handle),
            self.c_type(kind),
            is_declared,
            None if site and site.pooled else model.value(handle.object),
            model.layout.homes.index(home),
            objects.pooled,
            tuple(self._member(handle, objects, field, kind, is_declared) for field in fields),
            self._fixed(handle, kind),
            objects.before if site and objects.before else const(0),
            objects.size,
        )

    def _member(
        self, handle: Handle, objects: Objects, field: Field, owner: Type, is_declared: bool
    ) -> Member:
        storage, (low, high, (stride, first), width) = objects.storage[field], field.extent
        links = self.model.pointers.outside.links(handle, field.extent)
        views = tuple(dict.fromkeys(load.type for load in field.loads))
        is_code = any(isinstance(v, PointerTo) and isinstance(v.target, Signature) for v in views)
        constants = self.model.cfg.boundary.constant_members
        return Member(
            storage.variables,
            first,
            stride,
            width,
            Bounds(low, high),
            Kind.CODE if is_code else self.c_type(storage.type).kind,
            partial(_cell, field, owner, is_declared, constants),
            self._of(target for link in links for target in link.targets),
            storage.offsets,
        )

    def _fixed(self, handle: Handle, kind: Type) -> Bounds:
        """The model takes each access at a fixed offset to be valid."""
        pointers, ends = self.model.pointers, [0, fixed_size(kind) or 0]
        for step in self.model.program:
            if isinstance(step, Access):
                extent = pointers.extents(address(step), step.type).get(handle)
                if extent and not extent.starts.stride:
                    ends += [extent.starts.rest // 8, -(-(extent.starts.rest + extent.width) // 8)]
            elif isinstance(step, op.Fill) and isinstance(step.size, Const):
                for pointer in filter(None, (step.target, step.source)):
                    offsets = pointers.targets(pointer).get(handle)
                    if offsets and not offsets.stride:
                        ends += [offsets.rest, offsets.rest + step.size.value]
        return Bounds(min(ends), max(ends))


def _cell(
    field: Field, owner: Type, is_declared: bool, constants: Set[str | None], name: str, bit: int
) -> str | None:
    """C that can be assigned to, for the cell of `field` that starts at `bit`."""
    extent = Extent(bit, bit + field.extent.width, Offsets(0, bit), field.extent.width)
    spell = naming.in_variable if is_declared else naming.behind_pointer
    texts = (spell(name, owner, extent, load.type) for load in field.loads)
    text = next((text for text in texts if text and not text.startswith("*(")), None)
    return text if text and constants.isdisjoint(re.findall(r"[.>](\w+)", text)) else None
