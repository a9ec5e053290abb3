"""Replaces the memory operations of a graph by statements over addresses and cells."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from function.frontend.cfg import instructions as op
from function.frontend.cfg.builder import Builder, Step
from function.frontend.cfg.instructions import Lifetime
from function.frontend.cfg.pointers import Handle, Pointer, exact_quotient, offset_of
from function.frontend.flat.cells import (
    Body,
    Cell,
    Cells,
    Site,
    Write,
    assigned,
    may_change,
    width,
)
from function.frontend.flat.effects import INPUT, Access
from function.frontend.lowering.elsewhere import THROUGH_POINTER
from function.frontend.types import Floating, Integer, PointerTo
from function.ir import build
from function.ir.expr import Expr, Var, const, variables
from function.ir.interface import LEFT
from function.ir.program import (
    Assign,
    Assume,
    Havoc,
    Origin,
    Position,
)
from function.ir.rewrite import substitute
from function.tuples import NamedTuple

_FIRST_ADDRESS = 4096


class Lemma(NamedTuple):
    """An assumption that is only of use if the value of one of its `subjects` is."""

    subjects: tuple[Var, ...]
    assume: Assume


class Reading(NamedTuple):
    """So many bytes at `source` are loaded. They decide the value of each of `holders`."""

    holders: tuple[Var, ...]
    source: Pointer
    size: int
    position: Position


class Writing(NamedTuple):
    target: Pointer
    position: Position


class Derivation(NamedTuple):
    """The next value of `target` is a `link` of the node at `base`, or else points into it."""

    target: Var
    base: Var
    member: str
    link: Access | None


class Mutation(NamedTuple):
    """Memory is written: perhaps in the node at `base`, and perhaps with a pointer."""

    access: Access
    base: Var | None
    value: Expr | None
    call: str | None  # that does it, if it is no store
    member: str | None  # that a store selects
    forgotten: tuple[Var, ...]  # the cells whose havocs follow


Encoded = Step | Lemma | Reading | Writing | Derivation | Mutation
Blocks = dict[int, list[Encoded]]


def _node(pointer: Pointer) -> Var | None:
    """The pointer that `pointer` equals, or of whose target it is a member."""
    start = pointer.window[0] if pointer.window else pointer.delta
    offset = pointer.part.offset if pointer.part else 0
    return pointer.base.offset if pointer.base and start is const(offset) else None


class Encoder:
    def __init__(self, cfg: Builder, cells: Cells, accesses: Mapping[Site, Access]) -> None:
        self._cfg = cfg
        self._cells = cells
        self._accesses = accesses
        self._dependents: dict[Var, list[Cell]] = {}
        for cell in cells.all.values():
            for variable in cell.needs:
                self._dependents.setdefault(variable, []).append(cell)
        self._spares: dict[Var, Var] = {}
        self._first: set[Var] = set()  # the inputs, which are set before all else

    def encode(self, body: Body) -> Blocks:
        blocks: Blocks = {}
        for number, block in body.items():
            steps = enumerate(block.steps)
            blocks[number] = [new for i, step in steps for new in self._step((number, i), step)]
        blocks[next(iter(body))][:0] = self._inputs()
        return blocks

    def _inputs(self) -> Iterator[Step]:
        """The cells that a precondition can speak of."""
        for cell in self._cells.all.values():
            if cell.is_spelt and self._first.issuperset(variables(cell.address)):
                self._first.add(cell.variable)
                symbol = self._cfg.symbols[cell.variable]
                if isinstance(cell.type, Integer) and symbol.declared:
                    text, fits = symbol.text, cell.type.range
                    yield Havoc(cell.variable, Origin.PARAMETER, symbol.declared, text, fits)

    def _step(self, site: Site, step: Step) -> Iterator[Encoded]:
        position = self._cfg.position = getattr(step, "position", self._cfg.position)
        target, known = assigned(step), self._cells.numbered.get(site)
        if write := self._cells.write(site, step):
            yield from self._write(write, step, position)
        elif target is None:
            is_cut = isinstance(step, Assume) and step.undefined is not None
            yield from () if is_cut or isinstance(step, op.Operation) else [step]
        elif isinstance(step, op.Load):
            yield from self._load(site, step, target)
        elif isinstance(step, op.Point):
            if (base := _node(step.value)) and step.value.part and step.value.part.record:
                yield Derivation(target, base, step.value.part.path, None)
            yield from self._set(Assign(target, offset_of(step.value)), known)
        elif isinstance(step, op.Distance):
            span = build.sub(offset_of(step.left), offset_of(step.right))
            yield from self._set(Assign(target, exact_quotient(span, step.unit)))
        elif isinstance(step, op.Locate):
            yield from self._set(Assign(target, offset_of(step.value)))
        elif isinstance(step, op.Receive):
            self._first.add(target)
            yield Havoc(target, Origin.PARAMETER, position, step.text)
        elif isinstance(step, op.Allocate):
            yield from self._allocate(step, target)
        elif isinstance(step, Assign | Havoc):
            yield from self._set(step, known)
        else:
            what = getattr(step, "what", "the size of an object")
            yield from self._set(Havoc(target, Origin.INEXACT, position, what))

    def _allocate(self, step: op.Allocate, target: Var) -> Iterator[Encoded]:
        """An allocation on the heap may fail."""
        least = const(0 if step.lifetime is Lifetime.DYNAMIC else _FIRST_ADDRESS)
        what = "the address of an object"
        placed = Havoc(target, Origin.INEXACT, step.position, what, where=build.ge(target, least))
        if step.lifetime in (Lifetime.AUTOMATIC, Lifetime.DYNAMIC):
            yield from self._set(placed)
        else:
            self._first.add(target)
            yield placed

    def _load(self, site: Site, step: op.Load, target: Var) -> Iterator[Encoded]:
        text, cell = step.text or "memory", self._cells.loaded.get(site)
        if site not in self._cells.repeated:
            holders: tuple[Var, ...] = (target, cell.variable) if cell else (target,)
            holders += tuple(c.variable for v in holders for c in self._dependents.get(v, ()))
            yield Reading(holders, step.source, width(step.type), step.position)
        if isinstance(step.target, Handle) and (base := _node(step.source)):
            member = step.source.part.path if step.source.part else ""
            yield Derivation(target, base, member, self._accesses[site])
        if cell:
            yield from self._set(Assign(target, cell.variable), cell.variable)
        elif isinstance(step.type, Floating):
            yield Assign(target, const(self._cfg.model.codes.high))
        else:
            yield from self._set(Havoc(target, Origin.INEXACT, step.position, f"`{text}`"))

    def _set(self, statement: Assign | Havoc, value: Expr | None = None) -> Iterator[Encoded]:
        """A cell whose address changes takes the value of the cell at the new one, if any."""
        images: dict[Var, Expr] = {} if value is None else {statement.target: value}
        lost = {statement.target} - images.keys()
        after: list[Encoded] = []
        for cell in self._dependents.get(statement.target, ()):
            source = None
            if lost.isdisjoint(cell.needs):
                source = self._cells.at(substitute(cell.address, images), cell.type)
            if source is None:
                lost.add(cell.variable)
                after.append(self._forget(cell, f"`{self._cfg.symbols[cell.variable].text}`"))
            else:
                images[cell.variable] = source.variable
                if cell.variable not in self._spares:
                    self._spares[cell.variable] = self._cfg.copy_of(cell.variable)
                yield Assign(self._spares[cell.variable], source.variable)
                after.append(Assign(cell.variable, self._spares[cell.variable]))
        yield statement
        yield from after

    def _forget(self, cell: Cell, what: str) -> Havoc:
        return Havoc(cell.variable, Origin.INEXACT, self._cfg.position, what)

    def _write(self, write: Write, step: Step, position: Position) -> Iterator[Encoded]:
        """A cell is forgotten if one in its address may change."""
        base = value = member = None
        if isinstance(step, op.Store):
            base = _node(step.target)
            value = offset_of(step.value) if isinstance(step.value, Pointer) else None
            member = step.target.part.path if step.target.part else None
            yield Writing(step.target, position)
        cause = step.what if isinstance(step, op.Escape | op.Fill) else "a store"
        cause = THROUGH_POINTER if cause.startswith("*") else cause
        hit = [cell for cell in self._cells.all.values() if may_change(write, cell)]
        changed = {cell.variable for cell in hit}
        lost = [cell for cell in self._cells.all.values() if not changed.isdisjoint(cell.needs)]
        stored = {c: self._stored(write, step, c) for c in hit if c not in lost}
        for cell, new in stored.items():  # the address of the write may name any of them
            if new is not None and not changed.isdisjoint(set(variables(new)) - {cell.variable}):
                stored[cell] = None
        stored |= dict.fromkeys(lost)
        forgotten = tuple(cell.variable for cell, new in stored.items() if new is None)
        call = cause if isinstance(step, op.Escape) else None
        yield Mutation(write.access, base, value, call, member, forgotten)
        for cell, new in stored.items():
            text = self._cfg.symbols[cell.variable].text
            if new is None:
                yield self._forget(cell, f"`{text}` after {cause}")
            else:
                yield Assign(cell.variable, new)
        if INPUT in write.access.keys:
            counters = (v for v in self._cfg.shared if self._cfg.symbols[v].text == LEFT)
            yield from (Havoc(counter, Origin.INEXACT, position, cause) for counter in counters)

    def _stored(self, write: Write, step: Step, cell: Cell) -> Expr | None:
        """The cell after a store of its own size, which either is to the cell or misses it."""
        if not isinstance(step, op.Store) or write.address is None or step.value is None:
            return None
        kind, value = step.type, step.value
        if isinstance(value, Pointer):
            new = offset_of(value) if isinstance(cell.type, PointerTo) else None
        elif kind == cell.type:
            new = value
        elif isinstance(kind, Integer) and isinstance(cell.type, Integer):
            is_whole = kind.width == cell.type.width == 8 * kind.size == 8 * cell.type.size
            is_whole &= kind.shift is None and cell.type.shift is None
            new = build.wrap(value, *cell.type.range) if is_whole else None
        else:
            new = None
        distance = build.sub(write.address, cell.address)
        if new is None or (not variables(distance) and distance is not const(0)):
            return None
        return build.ite(build.zero(distance), new, cell.variable)
