"""Random simulation that tries to go on: inputs are kept while they work, and else sought."""

from __future__ import annotations

import random
from collections import deque
from collections.abc import Hashable, Iterator, Sequence
from functools import partial

from function.analyses.runs.inputs import Drawer, fitted
from function.analyses.runs.subsystem import Move, OutgoingEdges, Subsystem
from function.analyses.simulation import Values
from function.ir.build import and_, or_
from function.ir.evaluate import Value, as_expr
from function.ir.expr import FALSE
from function.ir.rewrite import substitute
from function.ir.system import Location
from function.ir.work import WORK
from function.solver.budget import Budget
from function.solver.smt import Solver
from function.tuples import NamedTuple

_HUGE = 1 << 300  # a run whose values pass this is taken to go on
_MOST_CELLS = 1500  # likewise for an array, of which each state holds a copy
_CELL_PRICE = 4  # in nodes, for copying and hashing it
_DRAWS = 12  # random inputs that are tried before the solver is asked
_REMEMBERED = 8
_LARGEST_MODE = 32
_PATIENCE = 0.2


class Run(NamedTuple):
    """If `repeat` is set, the last move leads back to the state of the move with that index."""

    moves: list[Move]
    ended: bool
    repeat: int | None = None


class Style(NamedTuple):
    """How a run picks its inputs."""

    length: int
    resample_steps: int = 0  # for how many moves it changes inputs that still work
    extreme: bool = False  # whether it draws values from the whole range of their types
    retreats: int = 0  # how often it may take back a move that led to the end
    spread: bool = False  # whether it draws evenly from moderate ranges instead


class Simulator:
    """Seeded, so that the same program gets the same runs."""

    def __init__(self, subsystem: Subsystem, budget: Budget, seed: int = 0) -> None:
        self.subsystem = subsystem
        self.budget = budget
        self.queries = 0  # how often the solver may still be asked for inputs
        self._solver = Solver(budget, _PATIENCE)
        self._random = random.Random(seed)
        self._drawer = Drawer(subsystem, self._random)
        self._useful = {e: deque[Values](maxlen=_REMEMBERED) for e in subsystem.outgoing.values()}
        self._dead: set[tuple[OutgoingEdges, Values]] = set()  # no step is enabled in these states
        self._doomed: set[tuple[Location, Values]] = set()  # the current run retreated from these

    def walk(
        self,
        style: Style,
        origin: tuple[OutgoingEdges, Values] | None = None,
        script: Sequence[tuple[Values, int]] = (),
        period: int = 0,
    ) -> Run:
        """A run that follows `script` (inputs and ways), then repeats its last `period` moves."""
        edges, state = origin or (self.subsystem.start, ())
        moves: list[Move] = []
        seen: dict[tuple[OutgoingEdges, Values], int] = {}
        habits: dict[Hashable, Move] = {}
        self._doomed.clear()
        while (now := len(moves)) < style.length:
            self.budget.check()
            if (first := seen.setdefault((edges, state), now)) != now:
                return Run(moves, False, first)
            situation = (edges, _outline(state)) if style.retreats else edges
            if now < len(script):
                habit: Move | None = Move(edges, state, *script[now])
            elif period and moves[-period].edges is edges:
                habit = moves[-period]
            elif now < style.resample_steps and self._random.random() < 0.6:
                habit = None
            else:
                habit = habits.get(situation)
            taken = None
            if habit and len(habit.inputs) == len(habit.edges.choices):  # or it has left its script
                taken = self._take(habit.edges, state, habit.inputs, habit.way)
            taken = taken or self._improvise(edges, state, style)
            if taken is None:
                if not moves or len(self._doomed) >= style.retreats:
                    return Run(moves, True)
                self._doomed.add((edges.location, state))
                del seen[edges, state]
                edges, state, _, _ = moves.pop()
                continue
            move, state = taken
            moves.append(move)
            habits[situation] = move
            edges = self.subsystem.outgoing[move.step.target]
            if any(map(_is_huge, state)):
                break
        return Run(moves, False)

    def _take(
        self, edges: OutgoingEdges, state: Values, inputs: Values, way: int = -1
    ) -> tuple[Move, Values] | None:
        """The move with these inputs, by `way` if that is open."""
        WORK.moves += 1 + len(inputs)
        cells = (len(value.cells) for value in state if not isinstance(value, int))
        WORK.compiled += len(edges.nodes) + (_CELL_PRICE * sum(cells) if edges.has_arrays else 0)
        results = {
            index: after
            for index, after in enumerate(edges.successors(*state, *inputs))
            if after is not None
            and not (self._doomed and (edges.steps[index].target, after) in self._doomed)
        }
        if not results:
            return None
        way = way if way in results else self._random.choice(list(results))
        return Move(edges, state, inputs, way), results[way]

    def _improvise(
        self, edges: OutgoingEdges, state: Values, style: Style
    ) -> tuple[Move, Values] | None:
        if (edges, state) in self._dead:
            return None
        tried = set()
        for inputs in self._ideas(edges, state, style):
            if inputs not in tried and (taken := self._take(edges, state, inputs)):
                if edges.choices and inputs not in self._useful[edges]:
                    self._useful[edges].append(inputs)
                return taken
            tried.add(inputs)
        return None

    def _ideas(self, edges: OutgoingEdges, state: Values, style: Style) -> Iterator[Values]:
        """Random inputs, then those that have worked here before, then the solver's."""
        if not edges.choices:
            yield ()
            return
        draw = partial(self._drawer.draw, edges=edges, state=state, extreme=style.extreme)
        for _ in range(_DRAWS):
            yield tuple(map(self._drawer.spread if style.spread else draw, edges.choices))
        yield from self._random.sample(self._useful[edges], len(self._useful[edges]))
        if (found := self._solve(edges, state)) is not None:
            yield found

    def _solve(self, edges: OutgoingEdges, state: Values) -> Values | None:
        if self.queries <= 0:
            return None
        self.queries -= 1
        known = {variable: as_expr(value) for variable, value in edges.named(state).items()}
        enabled = substitute(and_(or_(*edges.guards), edges.admissible), known)
        model = None if enabled is FALSE else self._solver.find(enabled)
        if model is None:
            self._dead.add((edges, state))
            return None
        return tuple(fitted(choice, model[choice.variable]) for choice in edges.choices)


def _outline(state: Values) -> tuple[int, ...]:
    """Small values are likely to stand for modes of control. Of others only the sign counts."""
    integers = (value for value in state if isinstance(value, int))
    return tuple([min(max(value, -_LARGEST_MODE), _LARGEST_MODE) for value in integers])


def _is_huge(value: Value) -> bool:
    return abs(value) > _HUGE if isinstance(value, int) else len(value.cells) > _MOST_CELLS
