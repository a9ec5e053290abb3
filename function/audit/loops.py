"""Natural loops and recursive procedures, as sets of blocks."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from function.ir.graph import reverse_postorder, strong_components
from function.ir.program import Block, Call, Program, Statement
from function.ir.system import Location, Point, Role, System
from function.tuples import NamedTuple


class Loop(NamedTuple):
    """The head is `point.block`. The body of a recursion is all the procedures on its cycles."""

    location: Location
    point: Point
    body: frozenset[int]

    @property
    def recursive(self) -> bool:
        return self.point.role is Role.ENTRY


def blocks_of(program: Program) -> dict[int, Block]:
    return {n: block for p in program.procedures.values() for n, block in p.blocks.items()}


def statements_of(program: Program) -> Iterator[Statement]:
    return (s for block in blocks_of(program).values() for s in block.statements)


def with_blocks(program: Program, changed: Mapping[str, Mapping[int, Block]]) -> Program:
    """`program` with these blocks replaced or added, by procedure."""
    procedures = {
        name: procedure._replace(blocks={**procedure.blocks, **changed.get(name, {})})
        for name, procedure in program.procedures.items()
    }
    return program._replace(procedures=procedures)


def loop_at(system: System, location: Location) -> Loop:
    point, procedures = system.points[location], system.program.procedures
    head = point.block
    assert head is not None
    home = next(p for p in procedures.values() if head in p.blocks)
    if point.role is Role.ENTRY:
        calls = {name: _callees(p.blocks) for name, p in procedures.items()}
        cycle = next(c for c in strong_components(calls) if home.name in c)
        return Loop(location, point, frozenset(n for f in cycle for n in procedures[f].blocks))
    order = reverse_postorder({n: b.successors for n, b in home.blocks.items()}, [home.entry])
    later = {n: home.blocks[n].successors for n in order[order.index(head) :]}
    body = next(c for c in strong_components(later) if head in c)
    return Loop(location, point, frozenset(body))


def _callees(blocks: Mapping[int, Block]) -> list[str]:
    return [s.callee for b in blocks.values() for s in b.statements if isinstance(s, Call)]
