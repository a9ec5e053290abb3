"""Concrete runs that try to go on: inputs are kept while they work, and sought when they do not."""

from __future__ import annotations

import random
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from function.engines.protocol import Deadline
from function.engines.recurrent.arena import Arena, Junction, Move, comparisons, limits
from function.engines.simulate import Values
from function.engines.smt import Solver
from function.ir.build import and_, linear_parts, or_
from function.ir.evaluate import ArrayValue, Value, as_expr
from function.ir.expr import FALSE, Bounds, Const, Expr, Sort
from function.ir.rewrite import substitute
from function.ir.system import Choice

_HUGE = 1 << 300  # a run whose values pass this is taken to go on
_MOST_CELLS = 1500  # likewise for an array, of which each state holds a copy
_DRAWS = 12  # random inputs that are tried before the solver is asked
_REMEMBERED = 8
_UNTYPED = Bounds(-(1 << 31), (1 << 31) - 1)
_PATIENCE = 0.2


class Run(NamedTuple):
    """If `repeat` is set, the last move leads back to the state of the move with that index."""

    moves: list[Move]
    ended: bool
    repeat: int | None = None


class Style(NamedTuple):
    """How a run picks its inputs."""

    length: int
    restless: int = 0  # for how many moves it changes inputs that still work
    extreme: bool = False  # whether it draws values from the whole range of their types


class Walker:
    """Seeded, so that the same program gets the same runs."""

    def __init__(self, arena: Arena, deadline: Deadline) -> None:
        self.arena = arena
        self.deadline = deadline
        self.queries = 0  # how often the solver may still be asked for inputs
        self._random = random.Random(0)
        self._solved: dict[Junction, list[Values]] = {}
        self._dead: set[tuple[Junction, Values]] = set()
        self._landmarks: dict[Junction, list[int]] = {}

    @cached_property
    def _solver(self) -> Solver:
        return Solver(self.deadline, _PATIENCE)

    def walk(
        self,
        style: Style,
        origin: tuple[Junction, Values] | None = None,
        script: Sequence[tuple[Values, int]] = (),
        period: int = 0,
    ) -> Run:
        """A run that follows `script` (inputs and ways), then repeats its last `period` moves."""
        junction, state = origin or (self.arena.start, ())
        moves: list[Move] = []
        seen: dict[tuple[Junction, Values], int] = {}
        habits: dict[Junction, Move] = {}
        for now in range(style.length):
            if now % 64 == 0:
                self.deadline.check()
            if (first := seen.setdefault((junction, state), now)) != now:
                return Run(moves, False, first)
            if now < len(script):
                habit: Move | None = Move(junction, state, *script[now])
            elif period and moves[-period].junction is junction:
                habit = moves[-period]
            elif now < style.restless and self._random.random() < 0.6:
                habit = None
            else:
                habit = habits.get(junction)
            taken = self._repeat(habit, state) if habit else None
            taken = taken or self._improvise(junction, state, style)
            if taken is None:
                return Run(moves, True)
            move, state = taken
            moves.append(move)
            habits[junction] = move
            junction = self.arena.junctions[move.step.target]
            if any(map(_is_huge, state)):
                break
        return Run(moves, False)

    def _repeat(self, habit: Move, state: Values) -> tuple[Move, Values] | None:
        if len(habit.inputs) != len(habit.junction.choices):  # the run has left its script
            return None
        return self._take(habit.junction, state, habit.inputs, habit.way)

    def _take(
        self, junction: Junction, state: Values, inputs: Values, way: int | None = None
    ) -> tuple[Move, Values] | None:
        results = junction.successors(*state, *inputs)
        if way is None or way >= len(results) or results[way] is None:
            ways = [index for index, result in enumerate(results) if result is not None]
            if not ways:
                return None
            way = self._random.choice(ways)
        following = results[way]
        assert following is not None
        return Move(junction, state, inputs, way), following

    def _improvise(
        self, junction: Junction, state: Values, style: Style
    ) -> tuple[Move, Values] | None:
        if not junction.choices:
            return self._take(junction, state, ())
        if (junction, state) in self._dead:
            return None
        for _ in range(_DRAWS):
            inputs = tuple([self._draw(c, junction, state, style) for c in junction.choices])
            if taken := self._take(junction, state, inputs):
                return taken
        solved = self._solved.setdefault(junction, [])
        for inputs in self._random.sample(solved, min(len(solved), _REMEMBERED)):
            if taken := self._take(junction, state, inputs):
                return taken
        if (found := self._solve(junction, state)) is None:
            return None
        solved.append(found)
        return self._take(junction, state, found)

    def _solve(self, junction: Junction, state: Values) -> Values | None:
        if self.queries <= 0:
            return None
        self.queries -= 1
        known = {variable: as_expr(value) for variable, value in junction.named(state).items()}
        enabled = substitute(and_(or_(*junction.guards), junction.admissible), known)
        model = None if enabled is FALSE else self._solver.find(enabled)
        if model is None:
            self._dead.add((junction, state))
            return None
        return tuple(fitted(choice, model[choice.variable]) for choice in junction.choices)

    def _draw(self, choice: Choice, junction: Junction, state: Values, style: Style) -> Value:
        generator, (low, high) = self._random, limits(choice) or _UNTYPED
        kind = generator.random()
        if high - low <= 1:
            value = high if kind < 0.7 else low
        elif kind < 0.4:
            value = generator.choice((0, 0, 1, 1, 1, -1, -1, 2, -2, 3))
        elif kind < 0.55:
            value = generator.randint(-12, 20)
        elif kind < 0.62 and state and isinstance(held := generator.choice(state), int):
            value = held + generator.choice((0, 0, 1, -1))
        elif kind < 0.8 and style.extreme:
            value = generator.choice((low, high, high, high // 2 + 1, generator.randint(low, high)))
        else:
            source = junction if generator.random() < 0.4 else generator.choice(self._junctions)
            value = generator.choice(self._constants(source)) + generator.choice((0, 0, 1, -1))
        if not low <= value <= high:
            value = (value - low) % (high - low + 1) + low
        return ArrayValue(value, {}) if choice.variable.sort is Sort.ARRAY else value

    @cached_property
    def _junctions(self) -> list[Junction]:
        return list(self.arena.junctions.values())

    def _constants(self, junction: Junction) -> list[int]:
        if junction not in self._landmarks:
            self._landmarks[junction] = _landmarks(junction.nodes)
        return self._landmarks[junction]


def _is_huge(value: Value) -> bool:
    return abs(value) > _HUGE if isinstance(value, int) else len(value.cells) > _MOST_CELLS


def _landmarks(nodes: Sequence[Expr]) -> list[int]:
    """The values at which comparisons turn, and the other constants."""
    found = {node.value: None for node in nodes if isinstance(node, Const)}
    for comparison in comparisons(nodes):
        terms, constant = linear_parts(comparison.args[0])
        found.update({-constant // factor: None for factor in terms.values()})
    return list(found) or [0]


def fitted(choice: Choice, value: Value) -> Value:
    """A solver's `value`, forced into the range of `choice`."""
    bounds = limits(choice)

    def clamp(cell: int) -> int:
        return min(max(cell, bounds.low), bounds.high) if bounds else cell

    if not isinstance(value, ArrayValue):
        return clamp(value)
    default = clamp(value.default)
    return ArrayValue(default, {i: clamp(v) for i, v in value.cells.items() if clamp(v) != default})
