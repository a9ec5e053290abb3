"""Symbolic execution of the loop-free code that follows a cut point, merging paths as they meet."""

from __future__ import annotations

import heapq
from collections.abc import Collection, Iterator, Mapping
from itertools import zip_longest

from function.ir.build import add, and_, ite, not_, or_
from function.ir.expr import FALSE, TRUE, Expr, Var, const, var
from function.ir.program import (
    Assign,
    Assume,
    Block,
    Branch,
    Call,
    Event,
    Havoc,
    Jump,
    Leave,
    Mark,
    Origin,
    Symbol,
)
from function.ir.rewrite import substitute
from function.ir.system import Choice
from function.tuples import NamedTuple

STEPS = var("@steps")  # counts from 0 in each transition
_FAR_APART = 200  # tests; finding the shared prefix of such paths again and again is quadratic


class _Condition:
    """A path condition: `literal` and the parent's. Paths that split share their prefix."""

    __slots__ = ("depth", "folded", "literal", "parent")

    def __init__(self, parent: _Condition | None, literal: Expr) -> None:
        self.parent = parent
        self.literal = literal
        self.depth: int = parent.depth + 1 if parent else 0
        self.folded: _Condition | None = None if parent else self

    def fold(self) -> _Condition:
        """The same condition as one literal below the root. It shares its parent's formula."""
        pending, node = [], self
        while node.folded is None and node.parent:
            pending.append(node)
            node = node.parent
        done = node.folded or node
        for node in reversed(pending):
            done = node.folded = _Condition(done.parent or done, and_(done.literal, node.literal))
        return done

    def formula(self) -> Expr:
        literals = []
        node: _Condition | None = self
        while node:
            literals.append(node.literal)
            node = node.parent
        return and_(*literals)


class _Path(NamedTuple):
    condition: _Condition
    values: dict[Var, Expr]  # of the variables written so far


class Arrival(NamedTuple):
    """When control gets somewhere, and with which values."""

    guard: Expr
    values: Mapping[Var, Expr]


class CallSite(NamedTuple):
    call: Call  # with its arguments evaluated, and choices as its results
    arrival: Arrival
    order: int  # how many calls come before it


class Fragment(NamedTuple):
    """The effect of all paths from a cut point up to the next ones."""

    arrivals: dict[int | Leave, Arrival]
    calls: list[CallSite]
    choices: dict[Var, Choice]


class Executor:
    """Runs the fragments of one procedure. `order` numbers its blocks in reverse postorder."""

    def __init__(
        self,
        blocks: Mapping[int, Block],
        order: Mapping[int, int],
        cuts: Collection[int],
        symbols: Mapping[Var, Symbol],
        count_steps: bool,
    ) -> None:
        self.blocks = blocks
        self.order = order
        self.cuts = cuts
        self.symbols = symbols
        self.count_steps = count_steps
        self.names: dict[tuple[int, int, Var], Var] = {}
        self.counts: dict[Var, int] = {}

    def fragment(self, first: int, values: Mapping[Var, Expr]) -> Fragment:
        fragment = Fragment({}, [], {})
        start = {**values, STEPS: const(0)} if self.count_steps else dict(values)
        waiting = {first: [_Path(_Condition(None, TRUE), start)]}
        queue = [(self.order[first], first)]
        ended: dict[int | Leave, list[_Path]] = {}
        while queue:
            _, number = heapq.heappop(queue)
            for target, path in self._block(number, _merge(waiting.pop(number)), fragment):
                if isinstance(target, Leave) or target in self.cuts:
                    ended.setdefault(target, []).append(path)
                    continue
                if target not in waiting:
                    heapq.heappush(queue, (self.order[target], target))
                waiting.setdefault(target, []).append(path)
        for end, paths in ended.items():
            if end is not Leave.STOP or self.count_steps:
                merged = _merge(paths)
                fragment.arrivals[end] = Arrival(merged.condition.formula(), merged.values)
        return fragment

    def _block(
        self, number: int, path: _Path, fragment: Fragment
    ) -> Iterator[tuple[int | Leave, _Path]]:
        condition, values = path
        block = self.blocks[number]
        for index, statement in enumerate(block.statements):
            match statement:
                case Assign(target, value):
                    values[target] = substitute(value, values)
                case Assume(required):
                    literal = substitute(required, values)
                    if self.count_steps and literal is not TRUE:
                        yield Leave.STOP, _Path(_Condition(condition, not_(literal)), dict(values))
                    if literal is FALSE:
                        return
                    if literal is not TRUE:
                        condition = _Condition(condition, literal)
                case Havoc():
                    self._choose(statement, (number, index), values, fragment)
                case Call():
                    self._call(statement, (number, index), _Path(condition, values), fragment)
                case Mark(Event.STEP) if self.count_steps:
                    values[STEPS] = add(values[STEPS], const(1))
        match block.terminator:
            case Jump(successor):
                yield successor, _Path(condition, values)
            case Branch(test, then, otherwise):
                literal = substitute(test, values)
                if literal is TRUE or literal is FALSE:
                    yield then if literal is TRUE else otherwise, _Path(condition, values)
                else:
                    yield then, _Path(_Condition(condition, literal), dict(values))
                    yield otherwise, _Path(_Condition(condition, not_(literal)), values)
            case Leave():
                yield block.terminator, _Path(condition, values)

    def _choose(
        self, havoc: Havoc, site: tuple[int, int], values: dict[Var, Expr], fragment: Fragment
    ) -> Var:
        """Give the target a choice, named after it and the same in every fragment."""
        target = havoc.target
        chosen = self.names.get((*site, target))
        if chosen is None:
            count = self.counts[target] = self.counts.get(target, 0) + 1
            chosen = self.names[*site, target] = var(f"{target.name}?{count}", target.sort)
        values[target] = chosen
        symbol = self.symbols.get(target)
        havoc = havoc._replace(where=substitute(havoc.where, values))
        fragment.choices[chosen] = Choice(chosen, havoc, symbol.bounds if symbol else None, site)
        return chosen

    def _call(self, call: Call, site: tuple[int, int], path: _Path, fragment: Fragment) -> None:
        arguments = tuple(substitute(argument, path.values) for argument in call.arguments)
        before = {STEPS: path.values[STEPS]} if self.count_steps else {}
        what = f"the result of {call.callee}"
        results = tuple(
            self._choose(Havoc(v, Origin.INEXACT, call.position, what), site, path.values, fragment)
            for v in call.results
        )
        evaluated = call._replace(arguments=arguments, results=results)
        arrival = Arrival(path.condition.formula(), before)
        fragment.calls.append(CallSite(evaluated, arrival, len(fragment.calls)))


def _merge(paths: list[_Path]) -> _Path:
    """Join paths, which exclude each other, from the longest shared prefix outward."""
    if len(paths) == 1:
        return paths[0]
    if len(paths) == 2 and abs(paths[0].condition.depth - paths[1].condition.depth) > _FAR_APART:
        paths = [_Path(condition.fold(), values) for condition, values in paths]
    levels: dict[int, dict[_Condition, tuple[list[Expr], dict[Var, Expr]]]] = {}
    remaining = len(paths)

    def place(prefix: _Condition, rest: list[Expr], values: dict[Var, Expr]) -> None:
        nonlocal remaining
        level = levels.setdefault(prefix.depth, {})
        if prefix in level:
            first_rest, first_values = level[prefix]
            first, second = and_(*first_rest), and_(*rest)
            if first.height <= second.height:
                values = _either(first, first_values, values)
            else:
                values = _either(second, values, first_values)
            rest = [or_(first, second)]
            remaining -= 1
        level[prefix] = (rest, values)

    for condition, values in paths:
        place(condition, [], values)
    while remaining > 1:
        for prefix, (rest, values) in levels.pop(max(levels)).items():
            assert prefix.parent is not None
            place(prefix.parent, [*rest, prefix.literal], values)
    [(prefix, (rest, values))] = [item for level in levels.values() for item in level.items()]
    literal = and_(*rest)
    return _Path(prefix if literal is TRUE else _Condition(prefix, literal), values)


def _either(test: Expr, then: dict[Var, Expr], otherwise: dict[Var, Expr]) -> dict[Var, Expr]:
    """Both tables grew from copies of one, so most entries are equal and in the same place."""
    merged = then | otherwise
    pairs = zip_longest(then.items(), otherwise.items())
    for variable, _ in [entry for pair in pairs if pair[0] != pair[1] for entry in pair if entry]:
        first, second = then.get(variable, variable), otherwise.get(variable, variable)
        if first is not second:
            merged[variable] = ite(test, first, second)
    return merged
