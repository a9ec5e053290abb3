"""Scalar replacement: which cells of memory become variables, by value numbering of addresses.

The variable of a cell always holds what memory holds at the cell's address, for the present values
of the variables in that address. So `r->items->count` is a cell whose address names another cell.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass

from function.frontend.cfg import instructions as op
from function.frontend.cfg.builder import TEMPORARY, Builder, OpenBlock, Step
from function.frontend.cfg.members import record_name
from function.frontend.cfg.pointers import Handle, Pointer, offset_of
from function.frontend.flat.effects import Access
from function.frontend.types import Integer, PointerTo, Record, Scalar, fixed_size
from function.ir import build
from function.ir.expr import Expr, Var, variables
from function.ir.graph import natural_loops, reverse_postorder
from function.ir.program import Aspect, Assign, Meaning, Symbol
from function.ir.rewrite import substitute
from function.tuples import NamedTuple

Body = Mapping[int, OpenBlock]
Site = tuple[int, int]  # a block, and the index of a step in it
MEMORY = "memory"  # the home of all addresses
_DEEPEST = 6  # operators in a value that is worth numbering
_MOST_CELLS = 120
_MOST_BEFORE = 40  # ... that the code outside the loop may add


@dataclass(eq=False)
class Cell:
    variable: Var
    address: Expr
    type: Integer | PointerTo
    access: Access
    needs: frozenset[Var]  # the variables of the address, and those that their cells need
    is_spelt: bool  # whether its text is C in the names of those variables


class Write(NamedTuple):
    access: Access
    address: Expr | None = None
    size: int | None = None


class _Fact(NamedTuple):
    value: Expr
    needs: frozenset[Var]


def assigned(step: Step) -> Var | None:
    """The variable that a step sets. A pointer is its offset alone."""
    if isinstance(step, op.Store | op.Fill | op.Release):
        return None
    target = getattr(step, "target", None)
    return target.offset if isinstance(target, Handle) else target


def width(kind: Scalar) -> int:
    """In bytes."""
    if isinstance(kind, Integer) and kind.shift is not None:
        return (kind.shift + kind.width + 7) // 8
    return kind.size


def gap(write: Write, cell: Cell) -> int | None:
    """How far the write begins beyond the cell, if that is a constant."""
    if write.address is None:
        return None
    (terms, start), (others, own) = map(build.linear_parts, (write.address, cell.address))
    return start - own if terms == others else None


def may_change(write: Write, cell: Cell) -> bool:
    distance = gap(write, cell)
    if distance is None:
        return write.access.overlaps(cell.access)
    if write.size is None:
        return distance < width(cell.type) and write.access.overlaps(cell.access)
    return -write.size < distance < width(cell.type)


class Cells:
    """`accesses` has what each load may read and each other step may write.

    `numbered` gives the address of each access, and the value of each assignment, in the terms of
    the cells' addresses. `objects` are the addresses of variables, with their names.
    """

    def __init__(
        self,
        cfg: Builder,
        body: Body,
        accesses: Mapping[Site, Access],
        inside: Container[int],
        objects: Mapping[Var, str],
    ) -> None:
        self._cfg = cfg
        self._body = body
        self._accesses = accesses
        self._inside = inside
        self.all: dict[Var, Cell] = {}  # each after those in its address
        self.loaded: dict[Site, Cell] = {}
        self.numbered: dict[Site, Expr] = {}
        self.repeated: set[Site] = set()  # the loads from an address that was just read
        self.objects = objects
        self._by_address: dict[tuple[Expr, Integer | None], Cell] = {}
        self._number()

    def at(self, address: Expr, kind: Scalar) -> Cell | None:
        return self._by_address.get((address, kind if isinstance(kind, Integer) else None))

    def write(self, site: Site, step: Step) -> Write | None:
        if site not in self._accesses or isinstance(step, op.Load):
            return None
        size = width(step.type) if isinstance(step, op.Store) else None
        if isinstance(step, op.Fill):
            size = getattr(step.size, "value", None)
        return Write(self._accesses[site], self.numbered.get(site), size)

    def _number(self) -> None:
        """One pass: a loop keeps the facts that nothing in it disturbs."""
        graph = {number: block.successors for number, block in self._body.items()}
        entry = next(iter(graph))
        loops = natural_loops(graph, entry)
        arriving: dict[int, dict[Var, _Fact]] = {entry: {}}
        for number in reverse_postorder(graph, [entry]):
            facts = arriving[number]
            if number in loops:
                facts = self._lasting(facts, loops[number])
            for index, step in enumerate(self._body[number].steps):
                facts = self._step((number, index), step, facts)
            for successor in graph[number]:
                known = arriving.get(successor, facts)
                arriving[successor] = {v: f for v, f in known.items() if facts.get(v) == f}

    def _lasting(self, facts: dict[Var, _Fact], loop: set[int] | None) -> dict[Var, _Fact]:
        if loop is None:
            return {}
        steps = [((n, i), step) for n in loop for i, step in enumerate(self._body[n].steps)]
        changed = {variable for _, step in steps if (variable := assigned(step))}
        writes = {self._accesses[site] for site, step in steps if self.write(site, step)}
        changed.update(
            c.variable for c in self._cells(facts) for w in writes if w.overlaps(c.access)
        )
        return _without(facts, changed)

    def _cells(self, facts: Mapping[Var, _Fact]) -> Iterator[Cell]:
        needed = set[Var]().union(*(fact.needs for fact in facts.values()))
        return (self.all[variable] for variable in needed if variable in self.all)

    def _step(self, site: Site, step: Step, facts: dict[Var, _Fact]) -> dict[Var, _Fact]:
        def number(expr: Expr) -> Expr:
            known = {v: facts[v].value for v in variables(expr) if v in facts}
            self.numbered[site] = substitute(expr, known) if known else expr
            return self.numbered[site]

        value = None
        match step:
            case Assign(_, expr):
                value = number(expr)
            case op.Point(_, pointer):
                value = number(offset_of(pointer))
            case op.Store(pointer) | op.Fill(pointer):
                number(offset_of(pointer))
            case op.Load(_, pointer, Integer() | PointerTo() as kind):
                cell = self._cell(site, step, number(offset_of(pointer)), kind)
                value = cell.variable if cell else None
                if cell and cell.variable in facts:
                    self.repeated.add(site)
                elif cell:
                    facts = {**facts, cell.variable: _Fact(cell.variable, cell.needs)}
        if write := self.write(site, step):
            return _without(facts, {c.variable for c in self._cells(facts) if may_change(write, c)})
        if (target := assigned(step)) is not None:
            facts = _without(facts, {target})
            is_small = value is not None and value.height <= _DEEPEST
            if value is not None and is_small and target not in (needs := self._needs(value)):
                facts[target] = _Fact(value, needs)
        return facts

    def _needs(self, expr: Expr) -> frozenset[Var]:
        own = variables(expr)
        return frozenset(own).union(*(self.all[v].needs for v in own if v in self.all))

    def _cell(self, site: Site, step: op.Load, at: Expr, kind: Integer | PointerTo) -> Cell | None:
        cell, access = self.at(at, kind), self._accesses[site]
        if cell is None:
            if len(self.all) >= (_MOST_CELLS if site[0] in self._inside else _MOST_BEFORE):
                return None
            spelt = self._spelling(at, step.source, kind)
            symbol = self._symbol(spelt or step.text or TEMPORARY, kind)
            function = next((self._cfg.symbols[v].function for v in variables(at)), None)
            symbol = symbol._replace(declared=step.position, function=function)
            variable = self._cfg.variable("%cell", symbol)
            cell = Cell(variable, at, kind, access, self._needs(at), bool(spelt))
            self.all[variable] = cell
            self._by_address[at, kind if isinstance(kind, Integer) else None] = cell
        cell.access, self.loaded[site] = cell.access.join(access), cell
        return cell

    def _symbol(self, text: str, kind: Integer | PointerTo) -> Symbol:
        if isinstance(kind, PointerTo):
            size = fixed_size(kind.target) or 1
            return Symbol(text, meaning=Meaning(Aspect.OFFSET, text, size, 1, home=MEMORY))
        bounds = self._cfg.model.bounds(kind)
        return Symbol(text, bounds, fits=None if bounds else kind.range)

    def _spelling(self, address: Expr, source: Pointer, kind: Scalar) -> str | None:
        """C for a cell that is a variable, or that a variable or a cell points to; or a member."""
        part = source.part if source.part and source.part.record else None
        if part and not isinstance(part.type, Scalar):
            return None
        base = build.weighted_sum((1, address), constant=-part.offset if part else 0)
        if not isinstance(base, Var) or (base in self.all and not self.all[base].is_spelt):
            return None
        meaning = self._cfg.symbols[base].meaning
        text = self.objects.get(base) or (meaning.subject if meaning else TEMPORARY)
        if TEMPORARY in text or not text.lstrip("*")[:1].isidentifier() or "(" in text[1:]:
            return None
        held = self.all[base].type if base in self.all else None
        declared = held.target if isinstance(held, PointerTo) else self._cfg.pointees.get(base)
        if part is None:
            is_cast = isinstance(declared, Integer) and declared != kind
            cast = f"({kind.name} *)" if is_cast and isinstance(kind, Integer) else ""
            return text if base in self.objects else f"*{cast}{text}"
        is_ambiguous = isinstance(declared, Record) and declared.path(part.path.partition(".")[0])
        if is_ambiguous and isinstance(declared, Record) and record_name(declared) != part.record:
            text = f"(({str(part.record).partition('{')[0]} *){text})"
        text = f"({text})" if text.startswith("*") else text
        return f"{text}{'.' if base in self.objects else '->'}{part.path}"


def _without(facts: dict[Var, _Fact], changed: set[Var]) -> dict[Var, _Fact]:
    if not changed:
        return facts
    return {v: f for v, f in facts.items() if v not in changed and f.needs.isdisjoint(changed)}
