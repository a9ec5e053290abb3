"""The caller's memory: the sites that the pointers which it passes in lead to.

Sites are made as the points-to analysis loads pointers, one for each access path (lazy
initialisation, Khurshid, Păsăreanu and Visser 2003). Two sites are taken to be separate, which the
report says. Where the program could see that they are not, they become one:

- A site that stands for many objects, such as the nodes of a list, is `pooled`.
- Pointers that the program compares may lie at any distance in one object, a multiple of `stride`.
  That also covers different objects, which together can be seen as one.

A pointer from outside has the offset 0, and its object extends to both sides of it.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import gcd

from function.frontend.cfg import instructions as op
from function.frontend.cfg.builder import Builder
from function.frontend.cfg.instructions import Contents, Lifetime
from function.frontend.cfg.pointers import Handle
from function.frontend.memory import naming
from function.frontend.memory.extents import Extent, Offsets
from function.frontend.types import VOID, PointerTo, Record, Type, fixed_size
from function.ir.program import Position, Symbol

INPUTS = (Contents.PARAMETER, Contents.ARGUMENTS)
_MOST_SITES = 64  # beyond this, the paths through one load share a site
_MOST_NAMES = 8  # more than a sentence spells out


class InputSite:
    """`text` is C for a pointer that leads here, and `type` what that points to."""

    def __init__(self, allocation: op.Allocate, text: str, kind: Type, origin: object) -> None:
        self.allocation = allocation
        self.text = text
        self.type = kind
        self.origin = origin  # the step that first met it
        self.parent: Handle | None = None
        self.sources = [(text, kind)]  # the parameters and cells that point here
        self.cells: list[tuple[InputSite, Extent, PointerTo]] = []  # those in the caller's objects
        self.pooled = False
        self.stride = 0
        self.unit = fixed_size(kind) or 1  # divides the distance of any two pointers that lead here
        self.statics: dict[Handle, Offsets] = {}  # the program's objects that it may be instead

    @property
    def targets(self) -> dict[Handle, Offsets]:
        return {self.allocation.target: Offsets(self.stride, 0), **self.statics}


class Outside:
    """`merged` tells the analysis to start again, and `grown` to go on."""

    def __init__(self, cfg: Builder) -> None:
        self.cfg = cfg
        self.sites: dict[Handle, InputSite] = {}
        self.merged = self.grown = False
        self._into: dict[Handle, Handle] = {}
        self._received: dict[Handle, Handle] = {}
        self._links: dict[Handle, dict[Extent, Handle]] = {}  # where an object's pointers lead

    def find(self, site: Handle) -> Handle:
        while site in self._into:
            site = self._into[site]
        return site

    def get(self, site: Handle) -> InputSite | None:
        return self.sites.get(self.find(site))

    def names(self, site: InputSite, within: tuple[InputSite, ...] = ()) -> dict[str, Type]:
        """C for the pointers that lead to `site`. If `s` and `t` share a site, so do `s->p` and
        `t->p`."""
        found = dict(site.sources)
        for owner, extent, kind in site.cells:
            parent = self.sites[self.find(owner.allocation.target)]
            if parent is site or parent in within or len(found) > _MOST_NAMES:
                continue
            for name, target in self.names(parent, (*within, site)).items():
                text = naming.behind_pointer(name, target, extent, kind)
                if text and target == owner.type:
                    found.setdefault(_with_index(text, extent), kind.target)
        return found

    def received(self, step: op.Receive) -> InputSite:
        if step.target not in self._received:
            self._received[step.target] = self._new(step.text, step.type, step.position, step)
        return self.sites[self.find(self._received[step.target])]

    def links(self, parent: Handle, extent: Extent) -> Iterator[InputSite]:
        """Where the pointers that first lie in `extent` of `parent` lead."""
        for known, child in self._links.get(parent, {}).items():
            if known.overlaps(extent):
                yield self.sites[self.find(child)]

    def cells(self, parent: Handle, extent: Extent) -> list[Extent]:
        """The single cells of `parent` within `extent` from which pointers are loaded."""
        links = self._links.get(parent, {})
        if any(known.starts.stride and known.overlaps(extent) for known in links):
            return []
        return [known for known in links if known.overlaps(extent)]

    def loaded(self, parent: op.Allocate, extent: Extent, step: op.Load) -> InputSite:
        """The site of the pointer that `step` finds in an object that holds inputs."""
        owner = self.get(parent.target)
        links = self._links.setdefault(self.find(parent.target), {})
        overlapping = {known: child for known, child in links.items() if known.overlaps(extent)}
        if not overlapping:
            overlapping[extent] = links[extent] = self._child(parent, extent, step)
        first, *others = overlapping.values()
        links.setdefault(extent, first)
        for other in others:
            self._merge(first, other)
        is_one_cell = list(overlapping) == [extent] and not extent.starts.stride
        if not is_one_cell or (owner and owner.pooled):
            self._pool(first)
        return self.sites[self.find(first)]

    def compared(self, left: Handle, right: Handle, gap: Offsets, ordered: bool) -> None:
        """The program compares pointers into these sites, whose offsets differ by `gap`."""
        one, other = self.sites[self.find(left)], self.sites[self.find(right)]
        if one is other and not one.pooled and len(one.sources) == 1:
            return
        stride = gcd(*gap)
        site = self._merge(left, right)
        if ordered or stride or site.stride:
            stride = gcd(stride, site.unit)
        if not stride and not site.stride:
            self._pool(left)
        elif (stride := gcd(stride, site.stride)) != site.stride:
            site.stride, self.grown = stride, True

    def may_be(self, site: Handle, static: Handle, offsets: Offsets) -> None:
        """The program compares a pointer into `site` with one into its own static object."""
        self._pool(site)
        statics = self.sites[self.find(site)].statics
        joined = statics.get(static, offsets).join(offsets)
        self.grown |= statics.get(static) != joined
        statics[static] = joined

    def _new(self, text: str, kind: PointerTo, position: Position, origin: object) -> Handle:
        name = "".join(letter if letter.isalnum() else "_" for letter in text)
        handle = self.cfg.handle(f"&{name}", Symbol(text, declared=position))
        self.cfg.shared.update(handle)
        allocation = op.Allocate(handle, None, Lifetime.OUTSIDE, Contents.PARAMETER, position, None)
        self.sites[handle] = InputSite(allocation, text, kind.target, origin)
        self.grown = True
        if any(
            site.pooled and _is_same_record(site.type, kind.target) for site in self.sites.values()
        ):
            self._pool(handle)
        return handle

    def _child(self, parent: op.Allocate, extent: Extent, step: op.Load) -> Handle:
        assert isinstance(step.type, PointerTo)
        crowded = len(self.sites) > _MOST_SITES
        for site in list(self.sites.values()) if crowded else self._ancestors(parent.target):
            if site.origin is step or _is_same_record(site.type, step.type.target):
                self._pool(site.allocation.target)
                return site.allocation.target
        if owner := self.get(parent.target):
            text = naming.behind_pointer(owner.text, owner.type, extent, step.type)
        else:
            name = self.cfg.name_of(parent.target)
            text = naming.in_variable(name, parent.type or VOID, extent, step.type)
        text = text and _with_index(text, extent)
        child = self._new(
            text or step.text or "a pointer in memory", step.type, step.position, step
        )
        if child in self.sites:
            self.sites[child].parent = parent.target
            self.sites[child].cells += [(owner, extent, step.type)] if owner else []
        return child

    def _ancestors(self, handle: Handle) -> list[InputSite]:
        found: list[InputSite] = []
        site = self.get(handle)
        while site is not None and site not in found:
            found.append(site)
            site = site.parent and self.get(site.parent)
        return found

    def _pool(self, handle: Handle) -> None:
        """Any pointer to the type of a linked node may lead to one of the nodes."""
        site = self.sites[self.find(handle)]
        if not site.pooled:
            site.pooled = self.grown = True
            for other in [h for h, s in self.sites.items() if _is_same_record(s.type, site.type)]:
                self._merge(handle, other)

    def _merge(self, left: Handle, right: Handle) -> InputSite:
        """The older site takes in the younger one."""
        order = list(self.sites)
        left, right = sorted((self.find(left), self.find(right)), key=order.index)
        site = self.sites[left]
        if left != right:
            other = self.sites.pop(right)
            self._into[right], self.merged = left, True
            site.sources += other.sources
            site.cells += other.cells
            site.pooled |= other.pooled
            site.unit = gcd(site.unit, other.unit)
            site.stride = gcd(site.stride, other.stride)
            site.stride = site.stride and gcd(site.stride, site.unit)
            for static, offsets in other.statics.items():
                site.statics[static] = site.statics.get(static, offsets).join(offsets)
            links = self._links.setdefault(left, {})
            clashes = [(links.setdefault(e, c), c) for e, c in self._links.pop(right, {}).items()]
            for pair in clashes:
                if pair[0] != pair[1]:
                    self._merge(*pair)
                    self._pool(pair[0])
        return self.sites[self.find(left)]


def _with_index(text: str, extent: Extent) -> str:
    return f"{text}[]" if extent.starts.stride and "[]" not in text else text


def _is_same_record(one: Type, other: Type) -> bool:
    return one is other and isinstance(one, Record)
