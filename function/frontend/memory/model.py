"""The encoding of one program's memory: pointers as numbers, and the statements emitted so far."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from function.frontend.cfg import instructions as op
from function.frontend.cfg.builder import TEMPORARY, Builder, Step
from function.frontend.cfg.instructions import Note
from function.frontend.cfg.pointers import Handle, Pointer, object_of, offset_of
from function.frontend.memory.cells import Objects, is_freeable, scaled, unscaled
from function.frontend.memory.layout import Home, Layout
from function.frontend.memory.points_to import FOREIGN
from function.ir import build
from function.ir.expr import FALSE, TRUE, Bounds, Expr, Sort, Var, const
from function.ir.program import Assign, Assume, Havoc, Origin, Position, Symbol, Undefined
from function.ir.rewrite import substitute

MEMORY_SAFETY = "Memory is used safely: each access is inside a live object, by a valid pointer."


class Model:
    def __init__(self, cfg: Builder, layout: Layout, steps: Sequence[Step]) -> None:
        self.cfg = cfg
        self.layout = layout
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
        self.locate = cache(self._locate)
        self.is_valid = cache(self._is_valid)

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
            inside = build.le(build.add(offset, length), objects.size_of(number))
            cases.append(build.and_(objects.holds(number), build.nonneg(offset), inside))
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

    def name_of(self, pointer: Pointer) -> str:
        """What `pointer` leads to, in the program's names."""
        symbols = self.cfg.symbols
        sites = [self.pointers.sites.get(site) for site in self.pointers.targets(pointer)]
        names = {symbols[s.target.object].text[7:-1] if s and s.type else TEMPORARY for s in sites}
        if len(names) == 1 and TEMPORARY not in names:
            return f"`{names.pop()}`"
        text = symbols[pointer.base.object].text[7:-1] if pointer.base else TEMPORARY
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
