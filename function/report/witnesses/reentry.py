"""Whether a run can come back to a site in a way that its ranks do not cover.

A transition invariant relates a visit to every earlier one. A rank falls only along the cycles of
one copy, and starts afresh in another copy or in a later call. A ghost variable that counts up
between such visits tells them apart.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence

from function.ir.graph import reverse, reverse_postorder
from function.ir.program import Call, Event, Leave, Mark, Position, Program
from function.report.witnesses.sites import Copy, Site, blocks_of, recursive
from function.report.witnesses.statements import Statement, Statements
from function.tuples import NamedTuple

_MOST_TRIED = 6  # statements beside a loop


class Update(NamedTuple):
    """A statement at which the ghost variable goes up."""

    statement: Statement
    function: str


class _Ahead(NamedTuple):
    """What a run can meet next, before any update."""

    copies: set[int]
    callees: set[str]
    returns: bool


class Reentry:
    def __init__(self, program: Program, statements: Statements) -> None:
        self._program = program
        self._statements = statements
        self._blocks = blocks_of(program)
        self._owners = {n: name for name, p in program.procedures.items() for n in p.blocks}
        self._calls = [
            (number, index, statement.callee)
            for number, block in self._blocks.items()
            for index, statement in enumerate(block.statements)
            if isinstance(statement, Call)
        ]

    def counters(self, site: Site) -> Iterator[Sequence[Update]]:
        """Places to count at: one statement beside the loop, or all that call its function.

        They are such that it does not matter whether an update comes before or after its statement.
        """
        inside = {number for copy in site.copies for number in copy.loop}
        steps = [
            (number, mark)
            for number, block in self._blocks.items()
            for mark in block.statements
            if isinstance(mark, Mark) and mark.event is Event.STEP
        ]
        own = {m.position for _, m in steps if m.function == site.function}
        own -= {mark.position for number, mark in steps if number in inside}
        near = sorted(own, key=lambda at: (at[:2] > site.position[:2], _distance(at, site), at[:2]))
        found = (self._statements.simple(position) for position in near if inside)
        plain = dict.fromkeys(s for s in found if s and not _callees(s))
        yield from ([Update(s, site.function)] for s in list(plain)[:_MOST_TRIED])

        repeating = recursive(self._program)
        callers: dict[Statement, Update] = {}
        nested = set()
        for number, mark in steps:
            statement = self._statements.simple(mark.position)
            if statement and _callees(statement) == [site.function]:
                callers[statement] = Update(statement, mark.function)
                nested |= {statement} if self._owners[number] in repeating else set()
        updates = [update for statement, update in callers.items() if statement not in nested]
        if updates and self._program.entry not in self._exposed(site, _places(updates))[0]:
            yield updates

    def is_covered(self, site: Site, updates: Sequence[Update], in_loop: bool) -> bool:
        """Whether two visits without an update in between are joined by a path of the transition
        system from one copy to itself, which stays in the loop if `in_loop`."""
        places = _places(updates)
        entered, left = self._exposed(site, places)

        def meets(starts: Sequence[tuple[int, int]], own: Copy | None = None) -> bool:
            ahead = self._ahead(site, starts, places)
            may_descend = own is not None and not in_loop and len(site.copies) == 1
            calls = set() if may_descend else ahead.callees & entered
            return bool(calls or ahead.copies - {own.block if own else None})

        for copy in site.copies:
            successors = (n for inner in copy.loop for n in self._blocks[inner].successors)
            exits = [(number, 0) for number in successors if number not in copy.loop]
            if meets([(copy.block, -1)], copy) or (in_loop and meets(exits)):
                return False
        returns = [(number, index + 1) for number, index, callee in self._calls if callee in left]
        return not meets(returns)

    def _exposed(self, site: Site, places: Container[object]) -> tuple[set[str], set[str]]:
        """The procedures that can visit the site before any update, and those that can return
        after a visit without one."""
        procedures = self._program.procedures
        callees: dict[str, list[str]] = {name: [] for name in procedures}
        for number, _, callee in self._calls:
            callees[self._owners[number]].append(callee)
        homes = [self._owners[copy.block] for copy in site.copies]
        reaching = reverse_postorder(reverse(callees), homes)
        first = {
            name: self._ahead(site, [(procedures[name].entry, 0)], places) for name in reaching
        }
        graph = reverse({name: list(ahead.callees) for name, ahead in first.items()})
        entered = reverse_postorder(graph, [name for name in reaching if first[name].copies])

        left: set[str] = set()
        starts = [(copy.block, -1) for copy in site.copies]
        for number, index in starts:
            name = self._owners[number]
            if name not in left and self._ahead(site, [(number, index)], places).returns:
                left.add(name)
                starts += [(n, i + 1) for n, i, callee in self._calls if callee == name]
        return set(entered), left

    def _ahead(
        self, site: Site, starts: Sequence[tuple[int, int]], places: Container[object]
    ) -> _Ahead:
        """A start is a block and the index of a statement, or -1 for just after the visit."""
        visits = {copy.block for copy in site.copies}
        copies, callees, returns = set(), set(), False
        pending, seen = list(starts), set(starts)
        while pending:
            number, index = pending.pop()
            block = self._blocks[number]
            if index == 0 and number in visits:
                copies.add(number)
                continue
            for statement in block.statements[max(index, 0) :]:
                if isinstance(statement, Call):
                    callees.add(statement.callee)
                elif isinstance(statement, Mark) and _step(statement) in places:
                    break
            else:
                returns |= block.terminator is Leave.RETURN
                new = {(successor, 0) for successor in block.successors} - seen
                seen |= new
                pending += new
        return _Ahead(copies, callees, returns)


def _step(mark: Mark) -> tuple[int, int] | None:
    return mark.position[:2] if mark.event is Event.STEP else None


def _places(updates: Sequence[Update]) -> set[tuple[int, int]]:
    return {word.position[:2] for update in updates for word in update.statement.words}


def _callees(statement: Statement) -> list[str]:
    return [name for name in statement.callees if not name.startswith("__VERIFIER_nondet")]


def _distance(position: Position, site: Site) -> int:
    return abs(position.line - site.position.line)
