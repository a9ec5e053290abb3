"""The search for defined runs: random testing first, then directed symbolic execution.

Where the solver gives up, a path counts as feasible. So doubt is evidence of a defined run.
Not `analyses.runs` or `analyses.paths`: a transition no longer tells which cuts a run has met.
"""

from __future__ import annotations

import random
from collections import Counter, deque
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import ExitStack, suppress
from functools import cache

from function.audit.cuts import cut_of
from function.audit.loops import Loop, blocks_of
from function.audit.paths import Prefix
from function.audit.queries import Queries, SpentError
from function.ir.build import and_, between, filled, not_, store
from function.ir.expr import FALSE, TRUE, Const, Expr, Sort, const, var, variables
from function.ir.graph import reverse
from function.ir.program import (
    GOAL_LABEL,
    Assign,
    Assume,
    Branch,
    Call,
    Havoc,
    Jump,
    Leave,
    Mark,
    Origin,
    Statement,
    Undefined,
)
from function.ir.system import Location, System
from function.solver.budget import Deadline

_SAMPLES = ((3,), (0, 1, 2, 5), (0, 1, 1, 2, 3, 4, 8, 12), (1,), (130,))  # inputs, for each test
_TEST_QUERIES = 60
_END_QUERIES = 80  # where only an end is missing, and only an exhaustive search would matter
_EXIT_QUERIES = 800
_MAX_LENGTH = 4000  # statements of one path
_MAX_STATEMENTS = 30_000  # of all paths
_MAX_BITS = 4096
_PERSISTENCE = 4  # how often a path takes the nearer side of one test before it tosses a coin


class Evidence:
    """What the runs that were tried have shown. They all satisfy the precondition."""

    def __init__(
        self,
        system: System,
        precondition: Expr,
        loops: Sequence[Loop],
        suspects: Collection[Undefined],
        deadline: Deadline,
    ) -> None:
        self.ended = False  # whether a defined run came to its end
        self.left: set[Location] = set()  # the loops that a defined run left after a round
        self.stopped: Counter[Undefined] = Counter()  # the paths that could not pass each cut
        self.violated: set[Undefined] = set()  # the suspects at which some run is cut
        self.exhaustive = False  # whether every path was followed to its end
        self.unfinished = False  # whether a path was too long to follow
        self._program = system.program
        self._precondition = precondition
        self._loops = loops
        self._suspects = suspects
        self._deadline = deadline
        self._queries = Queries(deadline, 0)
        self._random = random.Random(0)
        self._statements = 0
        self._scope = ExitStack()
        self._asserted = 0  # how much of the current path's condition the solver holds
        named = set(variables(precondition))
        choices = (c for step in system.outgoing[system.start] for c in step.choices)
        self._first = {c.site: c.variable for c in choices if c.variable in named}
        self._blocks = blocks_of(self._program)
        self._distances = cache(self._distances_to)

    @property
    def complete(self) -> bool:
        return self.ended and len(self.left) == len(self._loops)

    def _missing(self) -> list[Loop]:
        return [loop for loop in self._loops if loop.location not in self.left]

    def test(self) -> None:
        """Follow a few runs on small inputs."""
        for sample in _SAMPLES:
            self._queries = Queries(self._deadline, _TEST_QUERIES)
            path = Prefix(self._program, self._precondition)
            with suppress(SpentError):
                self._follow(path, sample, deque())
            if self.complete or self.unfinished or not path.reads:
                return

    def search(self) -> None:
        """Follow paths with open inputs, towards what has not been shown yet."""
        if self.complete or (self.unfinished and not self._missing()):
            return
        self._queries = Queries(self._deadline, _EXIT_QUERIES if self._missing() else _END_QUERIES)
        waiting = deque([Prefix(self._program, self._precondition)])
        with suppress(SpentError):
            while waiting and not self.complete and self._statements < _MAX_STATEMENTS:
                newest = self._random.random() < 0.6
                self._follow(waiting.pop() if newest else waiting.popleft(), (), waiting)
            self.exhaustive = not waiting and not self.unfinished

    def _follow(self, path: Prefix, sample: Sequence[int], waiting: deque[Prefix]) -> None:
        """Run `path` to its end. Inputs come from `sample`, or without one stay open."""
        limit = self._statements + _MAX_LENGTH
        self._asserted = 0
        with self._scope:
            while self._statements < limit and not self.complete:
                self._deadline.check()
                block = self._blocks[path.block]
                if path.index < len(block.statements):
                    statement = block.statements[path.index]
                    path.index += 1
                    self._statements += isinstance(statement, Assign | Assume | Call)
                    if not self._execute(path, statement, sample):
                        return
                elif not self._transfer(path, waiting):
                    return
        self.unfinished |= not self.complete

    def _execute(self, path: Prefix, statement: Statement, sample: Sequence[int]) -> bool:
        """Whether the path goes on."""
        match statement:
            case Assign(target, value):
                result = path.values[target] = path.value(value)
                if isinstance(result, Const) and result.value.bit_length() > _MAX_BITS:
                    self.unfinished = True
                    return False
            case Havoc():
                self._choose(path, statement, sample)
            case Call(callee):
                path.call(statement, self._program.procedures[callee])
            case Assume(condition):
                return self._pass(path, path.value(condition), cut_of(statement))
            case Mark() if statement.label == GOAL_LABEL:
                self._leave_all(path)
                self.ended = True
        return True

    def _choose(self, path: Prefix, havoc: Havoc, sample: Sequence[int]) -> None:
        target, site = havoc.target, (path.block, path.index - 1)
        count = path.reads[site] = path.reads.get(site, 0) + 1
        symbol = self._program.symbols.get(target)
        bounds = (symbol and symbol.bounds) or havoc.fits
        value: Expr = var(f"%input{site[0]}.{site[1]}.{count}", target.sort)
        if count == 1 and site in self._first:
            value = self._first[site]
        elif sample and havoc.origin is not Origin.INEXACT:
            number = self._random.choice(sample)
            value = const(min(max(number, bounds.low), bounds.high) if bounds else number)
            if target.sort is Sort.ARRAY:
                value = store(filled(value), const(max(sample) - 1), const(0))
        path.values[target] = value
        typed = between(value, *bounds) if bounds and target.sort is Sort.INT else TRUE
        path.condition[and_(typed, path.value(havoc.where))] = None

    def _pass(self, path: Prefix, condition: Expr, cut: Undefined | None) -> bool:
        is_open = cut in self._suspects and cut not in self.violated
        if cut and is_open and self._allows(path, not_(condition)):
            self.violated.add(cut)
        if self._allows(path, condition):
            path.condition[condition] = None
            return True
        if cut:
            self.stopped[cut] += 1
        else:  # the program's own assumption is one of the ways out of a loop
            self._leave_all(path)
        return False

    def _allows(self, path: Prefix, formula: Expr) -> bool:
        if formula is TRUE or formula in path.condition:
            return True
        if formula is FALSE or not_(formula) in path.condition:
            return False
        if not self._asserted:
            self._scope.enter_context(self._queries.solver.scope())
        if fresh := list(path.condition)[self._asserted :]:
            self._queries.solver.add(and_(*fresh))
            self._asserted = len(path.condition)
        return not self._queries.refutes(formula)

    def _transfer(self, path: Prefix, waiting: deque[Prefix]) -> bool:
        """Take the terminator of the block. Whether the path goes on."""
        self._statements += 1
        match self._blocks[path.block].terminator:
            case Jump(target):
                self._enter(path, target)
            case Branch(test, then, otherwise):
                test = path.value(test)
                sides = [(test, then), (not_(test), otherwise)]
                if self._allows(path, test):
                    sides = sides if self._allows(path, not_(test)) else sides[:1]
                else:
                    sides = sides[1:]
                self._order(path, sides)
                for other in sides[1:]:
                    waiting.append(self._branch(path.copy(), *other))
                self._branch(path, *sides[0])
            case Leave.RETURN if path.callers:
                self._leave_recursion(path)
                path.return_()
            case _:
                self._leave_all(path)
                self.ended = True
                return False
        return True

    def _branch(self, path: Prefix, test: Expr, target: int) -> Prefix:
        path.condition[test] = None
        self._enter(path, target)
        return path

    def _enter(self, path: Prefix, target: int) -> None:
        for location, point, body in self._loops:
            if path.block in body and target == point.block:
                path.rounds |= {target}
            elif point.block in path.rounds and target not in body:
                path.rounds -= {point.block}
                self.left.add(location)
        path.block, path.index = target, 0

    def _leave_recursion(self, path: Prefix) -> None:
        for loop in self._loops:
            if loop.recursive and self._has_gone_round(path, loop):
                self.left.add(loop.location)

    def _leave_all(self, path: Prefix) -> None:
        self.left.update(loop.location for loop in self._loops if self._has_gone_round(path, loop))

    def _has_gone_round(self, path: Prefix, loop: Loop) -> bool:
        if loop.recursive:
            return path.block in loop.body and any(c.block in loop.body for c in path.callers)
        head = loop.point.block
        return head in path.rounds or any(head in caller.rounds for caller in path.callers)

    def _order(self, path: Prefix, sides: list[tuple[Expr, int]]) -> None:
        """Put first the side that is nearer to the next thing to be shown."""
        if len(sides) < 2:
            return
        count = path.forks[path.block] = path.forks.get(path.block, 0) + 1
        if count > _PERSISTENCE:
            self._random.shuffle(sides)
            return
        distances = self._distances(frozenset(self._aims(path)))
        to_end = self._distances(frozenset(self._ends()))
        far = len(self._blocks)
        sides.sort(key=lambda side: (distances.get(side[1], far), to_end.get(side[1], far)))

    def _aims(self, path: Prefix) -> Iterable[int]:
        missing = self._missing()
        for loop in reversed(missing):
            if self._has_gone_round(path, loop):
                return self._ends() if loop.recursive else self._blocks.keys() - loop.body
        return [loop.point.block or 0 for loop in missing]

    def _ends(self) -> list[int]:
        return [n for n, block in self._blocks.items() if isinstance(block.terminator, Leave)]

    def _distances_to(self, aims: frozenset[int]) -> Mapping[int, int]:
        entries = {name: p.entry for name, p in self._program.procedures.items()}
        graph = {
            n: [*b.successors, *(entries[s.callee] for s in b.statements if isinstance(s, Call))]
            for n, b in self._blocks.items()
        }
        predecessors, queue = reverse(graph), list(aims)
        distances = dict.fromkeys(queue, 0)
        for number in queue:
            for before in predecessors[number]:
                if before not in distances:
                    distances[before] = distances[number] + 1
                    queue.append(before)
        return distances
