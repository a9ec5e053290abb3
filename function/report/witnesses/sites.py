"""The loops and recursive functions of the source, and their copies in the program."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from function.ir.graph import cyclic_components, reverse, reverse_postorder
from function.ir.program import (
    GOAL_LABEL,
    Block,
    Call,
    Event,
    Jump,
    Mark,
    Position,
    Procedure,
    Program,
)
from function.report.source import Source
from function.tuples import NamedTuple


class Copy(NamedTuple):
    """A run visits the site when it starts `block`."""

    block: int
    loop: frozenset[int]  # the blocks of its loop; none for a function


class Site(NamedTuple):
    """A place that a run can pass again and again."""

    event: Event  # LOOP, LABEL or ENTRY; another if the cycle starts amid a statement
    position: Position
    function: str
    copies: tuple[Copy, ...]


def blocks_of(program: Program) -> dict[int, Block]:
    return {n: block for p in program.procedures.values() for n, block in p.blocks.items()}


def recursive(program: Program) -> set[str]:
    calls = {
        name: [s.callee for b in p.blocks.values() for s in b.statements if isinstance(s, Call)]
        for name, p in program.procedures.items()
    }
    return {name for cycle in cyclic_components(calls) for name in cycle}


def sites(program: Program) -> list[Site]:
    """Together they cut every cycle, but for those inside the C library."""
    copies: dict[Mark, list[Copy]] = defaultdict(list)
    cyclic = set()
    for procedure in program.procedures.values():
        for mark, copy, is_head in _landmarks(procedure):
            copies[mark].append(copy)
            cyclic |= {mark} if is_head else set()
    for procedure in map(program.procedures.__getitem__, recursive(program)):
        mark = Mark(Event.ENTRY, procedure.position, procedure.name)
        copies[mark].append(Copy(procedure.entry, frozenset()))
        cyclic.add(mark)
    found = (Site(*mark[:3], tuple(copies[mark])) for mark in copies if mark in cyclic)
    own = (site for site in found if site.event is not Event.LIBRARY)
    return sorted(own, key=lambda site: site.position[:2])


def _landmarks(procedure: Procedure) -> Iterator[tuple[Mark, Copy, bool]]:
    """Loops, labels and the other targets of back edges, each with whether it is such a target."""
    graph = {number: block.successors for number, block in procedure.blocks.items()}
    order = {n: rank for rank, n in enumerate(reverse_postorder(graph, [procedure.entry]))}
    predecessors = reverse({number: graph[number] for number in order})
    for head in order:
        loop, pending = {head}, [n for n in predecessors[head] if order[n] >= order[head]]
        is_head = bool(pending)
        while pending:
            if (number := pending.pop()) not in loop and order[number] > order[head]:
                loop.add(number)
                pending += predecessors[number]
        first = next(iter(procedure.blocks[head].statements), None)
        if isinstance(first, Mark) and first.event in (Event.LOOP, Event.LABEL, Event.LIBRARY):
            yield first, Copy(head, frozenset(loop)), is_head
        elif is_head:
            statements = (s for n in sorted(loop) for s in procedure.blocks[n].statements)
            unknown = Mark(Event.STEP, procedure.position, procedure.name)
            near = next((s for s in statements if isinstance(s, Mark)), unknown)
            yield near._replace(event=Event.STEP), Copy(head, frozenset(loop)), True


def at_tests(program: Program, loops: Sequence[Site], source: Source) -> tuple[Program, list[Site]]:
    """The program with a cut point before the test of each of these `do` loops, and those sites."""
    blocks = blocks_of(program)
    owners = {n: name for name, p in program.procedures.items() for n in p.blocks}
    tests: dict[Site, list[int]] = {}
    for site in loops:
        places = {word.position[:2] for word in source.condition(site.position)}
        for number in list(blocks):
            statements, end = blocks[number]
            if (index := _test_among(statements, places)) is not None:
                test = max(blocks) + 1
                cut = Mark(Event.LABEL, site.position, site.function, GOAL_LABEL)
                blocks[number] = Block(statements[:index], Jump(test))
                blocks[test], owners[test] = Block((cut, *statements[index:]), end), owners[number]
                tests.setdefault(site, []).append(test)
    procedures = {
        name: procedure._replace(blocks={n: b for n, b in blocks.items() if owners[n] == name})
        for name, procedure in program.procedures.items()
    }
    program = program._replace(procedures=procedures)
    return program, list(_moved(program, {site.position: found for site, found in tests.items()}))


def _test_among(statements: Sequence[object], places: set[tuple[int, int]]) -> int | None:
    marks = ((i, s) for i, s in enumerate(statements) if isinstance(s, Mark))
    return next((i for i, m in marks if m.event is Event.STEP and m.position[:2] in places), None)


def _moved(program: Program, tests: Mapping[Position, Sequence[int]]) -> Iterator[Site]:
    """Only those of which each copy has one test."""
    for site in sites(program):
        own = tests.get(site.position, ())
        moved = [[Copy(test, loop) for test in own if test in loop] for _, loop in site.copies]
        if len(own) == len(moved) and all(len(copies) == 1 for copies in moved):
            yield site._replace(copies=tuple(copies[0] for copies in moved))
