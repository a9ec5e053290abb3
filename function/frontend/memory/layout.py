"""How objects are numbered, and cut into the fields that the program reads and writes.

Sites that one pointer may reach, or whose pointers are compared, form a family, in which objects
have distinct numbers from 1 on. NULL is 0, and foreign objects have other numbers. If each site of
a family has at most one object at a time, each is a home of its own, with a fixed number. Otherwise
the family is a *pool*: one home, whose objects are numbered in the order of their allocation, after
those of the caller.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import product
from typing import TypeVar

from function.frontend.cfg import instructions as op
from function.frontend.cfg.builder import Bodies, Builder, Step, callees
from function.frontend.cfg.instructions import Lifetime
from function.frontend.cfg.pointers import Pointer
from function.frontend.memory.extents import START, Extent, Offsets, overlapping
from function.frontend.memory.points_to import PointsTo, Site
from function.frontend.types import Integer, Scalar
from function.ir.expr import Var
from function.ir.graph import cyclic_components, reverse_postorder

Node = TypeVar("Node", bound=Hashable)
Access = op.Load | op.Store


class Field:
    """Overlapping accesses of one representation: `regular` if any two coincide or lie apart.

    Fields of different representations may share bits, as the members of a union do.
    """

    def __init__(self, extents: Sequence[Extent], accesses: Sequence[Access]) -> None:
        self.extent = reduce(Extent.join, extents)
        self.accesses = accesses
        self.loads = [access for access in accesses if isinstance(access, op.Load)]
        self.regular = not 0 < self.extent.starts.stride < self.extent.width
        self.is_punned = False  # whether its bits are also read as another field


def _representation(kind: Scalar) -> tuple[type, int]:
    return type(kind), kind.width if isinstance(kind, Integer) else kind.size


class Home:
    """`number` is None for a pool. A `private` object is seen by one call of one procedure."""

    def __init__(self, sites: Sequence[op.Allocate], number: int | None, private: bool) -> None:
        self.sites = sites
        self.number = number
        self.private = private
        self.fields: list[Field] = []
        self.field_of: dict[Access, Field] = {}
        self.disturbed: dict[Access, dict[Field, None]] = {}  # the other fields that a store hits


class Layout:
    def __init__(self, cfg: Builder, bodies: Bodies, pointers: PointsTo) -> None:
        self.pointers = pointers
        self.homes: list[Home] = []
        private = set(pointers.sites) - _travelling(cfg, pointers)
        repeated = _repeated(bodies, private)
        repeated.update(handle for handle, site in pointers.outside.sites.items() if site.pooled)
        for family in _families(bodies, pointers):
            sites = [pointers.sites[site] for site in family]
            if repeated.intersection(family):
                self.homes.append(Home(sites, None, False))
            else:
                numbered = enumerate(sites, 1)
                self.homes += [Home([one], n, one.target in private) for n, one in numbered]
        self.home_of = {site.target: home for home in self.homes for site in home.sites}
        self.blurred: set[Access] = set()  # a pointer that these pass on is not followed
        accesses = [step for step in steps_of(bodies) if isinstance(step, Access)]
        self._cut(accesses)
        self._find_puns(accesses)

    def reach(self, access: Access) -> dict[Home, Extent]:
        found: dict[Home, Extent] = {}
        for site, extent in self.pointers.extents(address(access), access.type).items():
            home = self.home_of[site]
            found[home] = found.get(home, extent).join(extent)
        return found

    def offsets(self, pointer: Pointer) -> Offsets:
        """The offsets of `pointer`, into whichever object."""
        targets = self.pointers.targets(pointer).values()
        return reduce(Offsets.join, targets) if targets else START

    def _cut(self, accesses: Sequence[Access]) -> None:
        uses: dict[tuple[Home, object], dict[Extent, list[Access]]] = {}
        for access in accesses:
            for home, extent in self.reach(access).items():
                alike = uses.setdefault((home, _representation(access.type)), {})
                alike.setdefault(extent, []).append(access)
        for (home, _), by_extent in uses.items():
            for group in _groups(sorted(by_extent), overlapping(by_extent)):
                field = Field(group, [access for extent in group for access in by_extent[extent]])
                home.fields.append(field)
                home.field_of.update(dict.fromkeys(field.accesses, field))
                if field.loads and not field.regular:
                    self.blurred.update(field.accesses)

    def _find_puns(self, accesses: Sequence[Access]) -> None:
        """Pair each load with the accesses of other fields that may touch its bits."""
        uses: dict[Site, dict[Field, dict[Extent, list[Access]]]] = {}
        for access in accesses:
            for site, extent in self.pointers.extents(address(access), access.type).items():
                field = self.home_of[site].field_of[access]
                uses.setdefault(site, {}).setdefault(field, {}).setdefault(extent, []).append(
                    access
                )
        for site, fields in uses.items():
            if len({_representation(field.accesses[0].type) for field in fields}) == 1:
                continue
            for field, other in product([read for read in fields if read.loads], fields):
                if field is not other and field.extent.overlaps(other.extent):
                    for here, there in product(fields[field], fields[other]):
                        if here.overlaps(there):
                            self._pun(self.home_of[site], fields[field][here], fields[other][there])

    def _pun(self, home: Home, readers: Sequence[Access], others: Sequence[Access]) -> None:
        loads = [access for access in readers if isinstance(access, op.Load)]
        stores = [access for access in others if isinstance(access, op.Store)]
        field = home.field_of[readers[0]]
        field.is_punned |= bool(loads) and len(stores) < len(others)
        if loads and stores:
            self.blurred.update(loads, stores)
            for store in stores:
                home.disturbed.setdefault(store, {})[field] = None


def address(access: Access) -> Pointer:
    return access.source if isinstance(access, op.Load) else access.target


def steps_of(bodies: Bodies) -> list[Step]:
    return [step for body in bodies.values() for block in body.values() for step in block.steps]


def _groups(nodes: Iterable[Node], pairs: Iterable[tuple[Node, Node]]) -> Iterator[list[Node]]:
    """Those of `nodes` that `pairs` connect, perhaps through others, in their order."""
    order = {node: rank for rank, node in enumerate(nodes)}
    graph: dict[Node, list[Node]] = {node: [] for node in order}
    for one, other in pairs:
        graph.setdefault(one, []).append(other)
        graph.setdefault(other, []).append(one)
    seen: set[Node] = set()
    for node in order:
        if node not in seen:
            group = reverse_postorder(graph, [node])
            seen.update(group)
            yield sorted((member for member in group if member in order), key=order.__getitem__)


def _families(bodies: Bodies, pointers: PointsTo) -> Iterator[list[Site]]:
    handles = pointers.handles
    pairs = [(h, site) for h in handles for site in handles[h] if site in pointers.sites]
    for step in steps_of(bodies):
        if isinstance(step, op.Distance | op.Compare) and step.left.base and step.right.base:
            pairs.append((step.left.base, step.right.base))
    return _groups(pointers.sites, pairs)


def _travelling(cfg: Builder, pointers: PointsTo) -> set[Site]:
    """The sites whose objects another call may see."""
    passed: set[Var] = {v for r in cfg.routines.values() for v in (*r.inputs, *r.results)}
    passed |= cfg.shared
    holders = [targets for handle, targets in pointers.handles.items() if handle.object in passed]
    holders += [targets for cells in pointers.stored.values() for targets in cells.values()]
    return {*pointers.exposed, *(site for targets in holders for site in targets)}


def _repeated(bodies: Bodies, private: set[Site]) -> set[Site]:
    """The sites that may have several objects in sight at once."""
    calls = {name: callees(body) for name, body in bodies.items()}
    recursive = {name for cycle in cyclic_components(calls) for name in cycle}
    repeated = set()
    for index, (name, body) in enumerate(bodies.items()):
        graph = {number: block.successors for number, block in body.items()}
        looping = {number for cycle in cyclic_components(graph) for number in cycle}
        for number, block in body.items():
            for step in block.steps:
                match step:
                    case op.Allocate(site, _, Lifetime.DYNAMIC) if index or number in looping:
                        repeated.add(site)
                    case op.Allocate(site, _, Lifetime.AUTOMATIC) if name in recursive:
                        repeated.update({site} - private)
    return repeated
