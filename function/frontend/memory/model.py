"""The encoding of one program's memory: pointers as numbers, and the statements emitted so far."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from function.frontend.cfg import instructions as op
from function.frontend.cfg.builder import TEMPORARY, Builder, Step
from function.frontend.cfg.instructions import Note
from function.frontend.cfg.pointers import Handle, Pointer, object_of, offset_of
from function.frontend.memory.cells import Objects, is_freeable, scaled, unscaled
from function.frontend.memory.layout import Field, Home, Layout
from function.frontend.memory.points_to import FOREIGN
from function.ir import build
from function.ir.expr import FALSE, TRUE, Bounds, Const, Expr, Sort, Var, const
from function.ir.program import Assign, Assume, Havoc, Origin, Position, Symbol, Undefined
from function.ir.rewrite import substitute

MEMORY_SAFETY = "Memory is used safely: each access is inside a live object, by a valid pointer."


class Model:
    def __init__(self, cfg: Builder, layout: Layout, steps: Sequence[Step]) -> None:
        self.cfg = cfg
        self.layout = layout
        self.program = steps
        self.pointers = pointers = layout.pointers
        released = {s for f in steps if type(f) is op.Release for s in pointers.targets(f.target)}
        located = {s for f in steps if type(f) is op.Locate for s in pointers.targets(f.value)}
        self.objects = {
            home: Objects(
                cfg,
                layout,
                home,
                any(is_freeable(site) and site.target in released for site in home.sites),
                any(site.target in located for site in home.sites),
            )
            for home in layout.homes
        }
        self.offsets = {handle: layout.offsets(Pointer(handle)) for handle in pointers.handles}
        self._meanings = {h.offset: unscaled(h.offset, found) for h, found in self.offsets.items()}
        for site, home in layout.home_of.items():
            if home.number is not None:
                self._meanings[site.object] = const(home.number)
        self.steps: list[Step] = []
        self.anchored: set[Handle] = set()  # the caller's sites that have a pointer at offset 0
        self.locate = cache(self._locate)
        self.is_valid = cache(self._is_valid)
        self.is_constant = cache(self._is_constant)

    def value(self, expr: Expr) -> Expr:
        """An expression of the graphs, whose offsets are in bytes."""
        return substitute(expr, self._meanings)

    def _locate(self, pointer: Pointer) -> tuple[Expr, Expr]:
        """The number of the object, and the offset in bytes."""
        offset = offset_of(pointer._replace(delta=self.pointers.delta(pointer)))
        return self.value(object_of(pointer)), self.value(offset)

    def homes(self, pointer: Pointer) -> list[Home]:
        homes = map(self.layout.home_of.get, self.pointers.targets(pointer))
        return list(dict.fromkeys(filter(None, homes)))

    def may_be_foreign(self, pointer: Pointer) -> bool:
        return FOREIGN in self.pointers.targets(pointer)

    def is_blurred(self, objects: Objects, field: Field) -> bool:
        """Whether unknown bytes may be written into the field."""
        scrambled = (self.pointers.scrambled[site.target] for site in objects.home.sites)
        return any(field.extent.overlaps(extent) for extents in scrambled for extent in extents)

    def _is_constant(self, objects: Objects, field: Field) -> bool:
        """Whether the field keeps its first contents."""
        if len(field.loads) < len(field.accesses) or self.is_blurred(objects, field):
            return False
        filled = (
            s for f in self.program if type(f) is op.Fill for s in self.pointers.targets(f.target)
        )
        disturbed = any(field in fields for fields in objects.home.disturbed.values())
        return not disturbed and all(self.layout.home_of.get(s) is not objects.home for s in filled)

    def is_in(self, home: Home, pointer: Pointer) -> Expr:
        """Whether a valid `pointer` points into `home`."""
        if len(self.homes(pointer)) == 1 and not self.may_be_foreign(pointer):
            return TRUE
        return self.objects[home].holds(self.locate(pointer)[0])

    def _is_valid(self, pointer: Pointer, length: Expr) -> Expr:
        """Whether `length` bytes lie at `pointer`."""
        number, offset = self.locate(pointer)
        cases = []
        if self.may_be_foreign(pointer):  # whatever the model does not know is valid
            known = [self.objects[home].holds(number) for home in self.homes(pointer)]
            cases.append(build.not_(build.or_(build.zero(number), *known)))
        for home in self.homes(pointer):
            objects = self.objects[home]
            size = objects.size_of(number)
            fits = build.le(build.add(offset, length), size)
            inside = build.and_(build.nonneg(offset), fits)
            if objects.before is not None:  # the caller's objects are as large as members need
                is_fixed = isinstance(offset, Const) and isinstance(length, Const)
                loose = (
                    TRUE
                    if is_fixed
                    else build.and_(build.ge(offset, build.neg(objects.before)), fits)
                )
                alive = build.nonneg(size) if objects.freed else TRUE
                inside = build.ite(objects.is_input(number), build.and_(loose, alive), inside)
            cases.append(build.and_(objects.holds(number), inside))
        return build.or_(*cases)

    def require(self, condition: Expr, what: str, position: Position) -> None:
        """A run that breaks this has undefined behaviour. If all do, that proves nothing."""
        if condition is not TRUE:
            self.steps.append(Note(MEMORY_SAFETY))
        if condition is FALSE:
            self.may_trap(condition, what, position)
        elif condition is not TRUE:
            self.steps.append(Assume(condition, Undefined(position, what)))

    def may_trap(self, defined: Expr, what: str, position: Position) -> None:
        self.steps += self.cfg.may_trap(defined, what, position)

    def spare_hangs(self, condition: Expr, what: str, position: Position) -> None:
        """A run that breaks `condition` goes on, but may not be real, so FALSE cannot use it."""
        for step in self.cfg.may_trap(condition, what, position):
            self.steps.append(step._replace(undefined=None) if isinstance(step, Assume) else step)

    def name_of(self, pointer: Pointer) -> str:
        """What `pointer` leads to, in the program's names."""
        sites = [self.pointers.sites.get(site) for site in self.pointers.targets(pointer)]
        names = {self.cfg.name_of(s.target) if s and s.type else TEMPORARY for s in sites}
        if len(names) == 1 and TEMPORARY not in names:
            return f"`{names.pop()}`"
        text = self.cfg.name_of(pointer.base) if pointer.base else TEMPORARY
        given = [self.pointers.outside.sites.get(site.target) for site in sites if site]
        if len(given) == 1 and given[0] and not given[0].pooled:
            text = given[0].text
        return "an object" if TEMPORARY in text else f"the object at `{text}`"

    def sites(self, pointer: Pointer) -> list[tuple[op.Allocate, Expr]]:
        """The sites of one object each that `pointer` may reach, and when it does."""
        number = self.locate(pointer)[0]
        return [
            (self.pointers.sites[site], build.eq(number, self.value(site.object)))
            for site in self.pointers.targets(pointer)
            if site.object in self._meanings or site.object in self.cfg.shared
        ]

    def point(self, target: Handle, number: Expr, offset: Expr) -> None:
        if self.offsets[target].stride:  # first, since it may depend on the old object
            self.steps.append(Assign(target.offset, scaled(offset, self.offsets[target])))
        self.steps.append(Assign(target.object, number))

    def unknown(
        self, what: str, position: Position, bounds: Bounds | None = None, sort: Sort = Sort.INT
    ) -> Var:
        symbol = Symbol(what, bounds if sort is Sort.INT else None)
        variable = self.cfg.variable(TEMPORARY, symbol, sort)
        self.steps.append(Havoc(variable, Origin.INEXACT, position, what, bounds))
        return variable
