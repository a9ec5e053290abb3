"""Which objects each pointer may point into, and at which offsets.

The analysis is by inclusion (Andersen 1994): it ignores the order of statements, and tells the
parts of an object apart. An object is named by the handle of its allocation, its *site*.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import product
from math import gcd

from function.frontend.cfg import instructions as op
from function.frontend.cfg.builder import Builder, Step
from function.frontend.cfg.instructions import Contents, Lifetime
from function.frontend.cfg.members import element
from function.frontend.cfg.pointers import Handle, Pointer
from function.frontend.memory.extents import ENDLESS, START, Extent, Offsets, offsets_of
from function.frontend.memory.outside import INPUTS, InputSite, Outside
from function.frontend.types import VOID, Integer, PointerTo, Scalar, Signature, Type, fixed_size
from function.ir import build
from function.ir.expr import App, Const, Expr, Op, Var, const, var
from function.ir.program import Assign, Havoc
from function.ir.rewrite import substitute

Site = Handle
Targets = dict[Site, Offsets]
NOWHERE = Site(var("@null"), var("@null"))
FOREIGN = Site(var("@foreign"), var("@foreign"))  # all objects that the program did not make
LOST = Site(
    var("@lost"), var("@lost")
)  # with FOREIGN: it may also be an exposed one of the caller's
_WHOLE = Extent(-ENDLESS, ENDLESS, Offsets(8, 0), 8)


class PointsTo:
    """`exposed` are the sites whose address may be known where it is not followed.

    `sentinels` are NULL and the small integers that the program casts to pointers, as `MAP_FAILED`
    does. A pointer from elsewhere may be any of them.
    """

    def __init__(self, steps: Sequence[Step], cfg: Builder) -> None:
        self.model = cfg.model
        self.outside = Outside(cfg)
        self.blurred: set[op.Load | op.Store] = set()  # accesses whose value is lost
        self._own = {step.target: step for step in steps if isinstance(step, op.Allocate)}
        self._globals: dict[Type, Targets] = {}  # those that are inputs and have an address
        for site, made in self._own.items():
            parts = cfg.addressed_globals.get(site, ()) if made.lifetime is Lifetime.STATIC else ()
            for kind in parts:
                places = self._places(made.type, kind)
                for known in (self._globals.setdefault(view, {}) for view in (kind, VOID)):
                    known[site] = known.get(site, places).join(places)
        self._constants = _constants(steps)
        self._deltas: dict[Expr, Expr] = {}
        self._steps = [step for step in steps if _moves_pointers(step)]
        self._numbers = [s for s in steps if isinstance(s, op.Load) and not _moves_pointers(s)]
        self.sentinels = reduce(Offsets.join, _sentinels(self._steps), START)
        self._code = {NOWHERE: self.sentinels, FOREIGN: START}  # a function pointer from outside
        self._changed = False
        self._start()

    def _start(self) -> None:
        self.sites: dict[Site, op.Allocate] = {}
        self.handles: dict[Handle, Targets] = {}
        self.stored: dict[Site, dict[Extent, Targets]] = {}
        self.exposed: dict[Site, None] = {}
        self.scrambled: dict[Site, set[Extent]] = {}  # where unknown bytes are written
        self.written_blindly = False
        self._copied: set[Site] = set()  # their pointers may turn up anywhere
        for allocation in self._own.values():
            self._register(allocation)

    def _register(self, allocation: op.Allocate) -> None:
        site = allocation.target
        if site not in self.sites:
            self.sites[site], self.handles[site], self.stored[site] = allocation, {site: START}, {}
            self.scrambled[site] = {_WHOLE} if allocation.contents is Contents.UNKNOWN else set()

    def is_outside(self, site: Site) -> bool:
        return site in self.sites and self.sites[site].lifetime is Lifetime.OUTSIDE

    def delta(self, pointer: Pointer) -> Expr:
        """The pointer's distance from its base, with its common factor in sight."""
        if pointer.delta not in self._deltas:
            self._deltas[pointer.delta] = _factored(substitute(pointer.delta, self._constants))
        return self._deltas[pointer.delta]

    def targets(self, pointer: Pointer) -> Targets:
        moved = offsets_of(self.delta(pointer))
        return {site: offsets.plus(moved) for site, offsets in self._bases(pointer).items()}

    def extents(self, pointer: Pointer, kind: Scalar) -> dict[Site, Extent]:
        """Where an access may touch each object of the program."""
        shift = kind.shift if isinstance(kind, Integer) else None
        width = kind.width if isinstance(kind, Integer) and shift is not None else 8 * kind.size
        found = {}
        for site, offsets in self.targets(pointer).items():
            if site in self.sites:
                extent = found[site] = Extent.at(offsets, shift or 0, width)
                base, window = self._bases(pointer)[site], self.window(pointer)
                if window and not base.stride:
                    low, high = (8 * (base.rest + end) for end in window)
                    found[site] = extent._replace(low=low, high=high)
                elif offsets.stride and self.is_outside(site):
                    found[site] = extent._replace(low=-ENDLESS)
        return found

    def window(self, pointer: Pointer) -> tuple[int, int] | None:
        """The deltas of the member array that is indexed by a variable here."""
        if pointer.window is None or isinstance(self.delta(pointer), Const):
            return None
        start, size = pointer.window
        return (start.value, start.value + size) if isinstance(start, Const) else None

    def solve(self) -> None:
        self._changed = True
        outside = self.outside
        while self._changed:
            self._changed = False
            for step in self._steps:
                self._follow(step)
            for load in self._numbers if outside.sites else ():
                self._expose_bits(load)
            for site in list(self.exposed):
                self._expose_contents(site)
                if self.written_blindly:
                    self._scramble(site, _WHOLE)
            if outside.merged:
                self._start()
            self._changed |= outside.merged or outside.grown
            outside.merged = outside.grown = False

    def runs_unknown_code(self, step: op.Escape) -> bool:
        """The caller may pass a function as a `void *`."""
        if step.callee is None:
            return True
        return any(site == FOREIGN or self.is_outside(site) for site in self._bases(step.callee))

    def _bases(self, pointer: Pointer) -> Targets:
        return {NOWHERE: START} if pointer.base is None else self.handles.get(pointer.base, {})

    def _follow(self, step: Step) -> None:
        if isinstance(step, op.Store | op.Fill) and LOST in self._bases(step.target):
            for site in filter(self.is_outside, self.exposed):
                self._scramble(site, _WHOLE)
        match step:
            case op.Point(target, value):
                self._add(self.handles.setdefault(target, {}), self.targets(value))
            case op.Forge(target, alignment):
                found = self._anything(alignment) if alignment else {}
                self._add(self.handles.setdefault(target, {}), found)
            case op.Load(Handle() as target):
                self._add(self.handles.setdefault(target, {}), self._loaded(step))
            case op.Store(target, Pointer() as value, kind):
                if step in self.blurred or FOREIGN in self._bases(target):
                    self._expose(self._bases(value))
                for site, extent in self.extents(target, kind).items():
                    self._add(self.stored[site].setdefault(extent, {}), self.targets(value))
            case op.Fill():
                self._fill(step)
            case op.Expose(value):
                self._expose(self._bases(value))
            case op.Receive(target, kind):
                is_code = isinstance(kind.target, Signature)
                found = self._code if is_code else self._input(self.outside.received(step))
                self._add(self.handles.setdefault(target, {}), found)
            case op.Compare() | op.Distance():
                self._compare(step)
            case op.Escape(arguments) if self.runs_unknown_code(step):
                self.written_blindly = True
                self._expose(site for argument in arguments for site in self._bases(argument))

    def _input(self, site: InputSite) -> Targets:
        self._register(site.allocation)
        for static, offsets in self._globals.get(
            site.type, {}
        ).items():  # the file may pass its own
            self.outside.may_be(site.allocation.target, static, offsets)
        return {NOWHERE: self.sentinels, **site.targets}

    def _compare(self, step: op.Compare | op.Distance) -> None:
        """What a pointer from elsewhere is compared with, it may be."""
        left, right = self.targets(step.left), self.targets(step.right)
        for ones, others in ((left, right), (right, left)):
            if FOREIGN in ones:
                self._expose(filter(self._is_static, others))
            for one, other in product(filter(self.is_outside, ones), others):
                gap, is_ordered = others[other].minus(ones[one]), isinstance(step, op.Distance)
                if self.is_outside(other):
                    self.outside.compared(one, other, gap, is_ordered)
                elif self._is_static(other) and (is_ordered or self.is_writable(other)):
                    given = self.outside.sites[self.outside.find(one)]
                    places = self._places(self.sites[other].type, given.type)
                    self.outside.may_be(one, other, gap.plus(places))
                elif self._is_static(other) or self._is_code(other):
                    self.outside.may_be(one, other, gap)

    def _places(self, whole: Type | None, part: Type) -> Offsets:
        """Where an object may have a part of this type."""
        if whole == part:
            return START
        is_row = whole is not None and element(whole) == part
        return Offsets((is_row and fixed_size(part)) or self.model.alignment(part), 0)

    def _loaded(self, step: op.Load) -> Targets:
        assert isinstance(step.type, PointerTo)
        found = {NOWHERE: START}
        anywhere = Offsets(self.model.alignment(step.type.target), 0)
        lost = step in self.blurred or FOREIGN in self._bases(step.source)
        for site, extent in self.extents(step.source, step.type).items():
            is_scrambled = any(map(extent.overlaps, self.scrambled[site]))
            if self.sites[site].contents not in INPUTS:
                lost |= is_scrambled
            elif isinstance(step.type.target, Signature):
                merge(found, self._code)
            else:
                child = self.outside.loaded(self.sites[site], extent, step)
                merge(found, self._input(child))
                if site in self.exposed or site in self._copied:
                    self._expose([child.allocation.target])
                if is_scrambled:  # a new object there is as separate as the old one
                    merge(found, self._anything(anywhere.stride, lost=False))
                    merge(found, {child.allocation.target: anywhere})
            for written, targets in self.stored[site].items():
                if extent.overlaps(written):
                    merge(found, targets)
        if lost:
            merge(found, self._anything(anywhere.stride))
        return found

    def _fill(self, step: op.Fill) -> None:
        for site in self._bases(step.source) if step.source else ():
            self._expose_contents(site)
            self._changed |= site not in self._copied
            self._copied.add(site)
        for site, offsets in self.targets(step.target).items() if step.byte != 0 else ():
            if isinstance(step.size, Const) and not offsets.stride:
                self._scramble(site, Extent.at(offsets, 0, 8 * step.size.value))
            else:
                self._scramble(site, _WHOLE)

    def _scramble(self, site: Site, extent: Extent) -> None:
        """Any pointer may turn up there."""
        if site in self.sites and extent not in self.scrambled[site] and self.is_writable(site):
            self.scrambled[site].add(extent)
            self._changed = True

    def _is_static(self, site: Site) -> bool:
        static = (Lifetime.STATIC, Lifetime.CONSTANT)
        return site in self.sites and self.sites[site].lifetime in static

    def _is_code(self, site: Site) -> bool:
        return site in self.sites and self.sites[site].lifetime is Lifetime.CODE

    def is_writable(self, site: Site) -> bool:
        return self.sites[site].lifetime not in (Lifetime.CONSTANT, Lifetime.CODE)

    def _anything(self, alignment: int, lost: bool = True) -> Targets:
        own = [site for site in self.exposed if not self.is_outside(site)]
        sites = [FOREIGN, *own, *([LOST] * lost)]
        return {NOWHERE: self.sentinels, **dict.fromkeys(sites, Offsets(alignment, 0))}

    def _expose(self, sites: Iterable[Site]) -> None:
        for site in sites:
            if site in self.sites and site not in self.exposed:
                self.exposed[site] = None
                self._changed = True

    def _expose_bits(self, load: op.Load) -> None:
        """A pointer of the caller's that is read as a number may come back as a pointer."""
        for site, extent in self.extents(load.source, load.type).items():
            self._expose(child.allocation.target for child in self.outside.links(site, extent))

    def _expose_contents(self, site: Site) -> None:
        self._expose(held for targets in self.stored.get(site, {}).values() for held in targets)

    def _add(self, targets: Targets, more: Targets) -> None:
        self._changed |= merge(targets, more)


def merge(targets: Targets, more: Mapping[Site, Offsets]) -> bool:
    """Add `more` to `targets`; true if that changes them."""
    changed = False
    for site, offsets in more.items():
        old = targets.get(site)
        targets[site] = offsets if old is None else old.join(offsets)
        changed |= targets[site] != old
    return changed


def _moves_pointers(step: Step) -> bool:
    if isinstance(step, op.Load):
        return isinstance(step.type, PointerTo)
    return isinstance(
        step,
        op.Store
        | op.Point
        | op.Forge
        | op.Fill
        | op.Expose
        | op.Escape
        | op.Compare
        | op.Distance
        | op.Receive,
    )


def _sentinels(steps: Sequence[Step]) -> Iterator[Offsets]:
    for step in steps:
        if isinstance(step, op.Point | op.Store | op.Compare):
            plain = (part for part in step if isinstance(part, Pointer) and part.base is None)
            yield from (offsets_of(pointer.delta) for pointer in plain)


def _constants(steps: Sequence[Step]) -> dict[Var, Expr]:
    """The variables that are written in one place only, with a constant."""
    writers = Assign | Havoc | op.Load | op.Distance | op.Locate
    writes = Counter(step.target for step in steps if isinstance(step, writers))
    found: dict[Var, Expr] = {}
    for step in steps:
        if isinstance(step, Assign) and writes[step.target] == 1:
            value = found.get(step.value, step.value) if isinstance(step.value, Var) else step.value
            if isinstance(value, Const):
                found[step.target] = value
    return found


def _factored(expr: Expr) -> Expr:
    """`i * (4 * n)`, as in a row of a variable-length array, becomes `4 * (i * n)`."""
    terms, constant = build.linear_parts(expr)
    parts = []
    for term, weight in terms.items():
        if isinstance(term, App) and term.op is Op.MUL:
            product: Expr = const(1)
            for factor in map(_factored, term.args):
                inner, offset = build.linear_parts(factor)
                common = gcd(offset, *inner.values()) or 1
                reduced = [(k // common, part) for part, k in inner.items()]
                product = build.mul(
                    product, build.weighted_sum(*reduced, constant=offset // common)
                )
                weight *= common
            term = product
        parts.append((weight, term))
    return build.weighted_sum(*parts, constant=constant)
