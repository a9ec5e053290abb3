"""Directed symbolic execution (Ma et al., SAS 2011): single paths, towards a repeated state.

Unlike bounded model checking it never merges locations, so constants fold and a long way through
other loops stays a small formula.
"""

from __future__ import annotations

import heapq
import itertools
from collections import Counter
from collections.abc import Iterator, Mapping

from function.analyses.runs.inputs import fitted
from function.analyses.runs.subsystem import OutgoingEdges, Subsystem, limits
from function.engines.nontermination.bmc import Script, observed
from function.ir.build import and_, eq, filled, or_
from function.ir.evaluate import evaluate
from function.ir.expr import FALSE, TRUE, Expr, Sort, Var, const, var
from function.ir.program import Aspect
from function.ir.rewrite import substitute_all
from function.ir.system import Choice, Location
from function.solver.budget import Budget
from function.solver.smt import Model, Solver
from function.tuples import NamedTuple

_PATIENCE = 0.15
_MOST_ROUNDS = 3  # that a path makes, unless they need no test
_MOST_MOVES = 1200
_CROWDING = 0.25  # what each earlier path through a location adds to the cost of the next


class _Path(NamedTuple):
    """`model` satisfies `condition`, but perhaps not `test`, which is that of the last move."""

    edges: OutgoingEdges
    state: Mapping[Var, Expr]
    condition: Expr
    test: Expr
    model: Model | None
    moves: tuple[tuple[OutgoingEdges, int], ...]
    rounds: tuple[tuple[Location, list[Expr]], ...]  # what was observed at the heads so far
    cost: int  # the moves that had a test


def scripts(subsystem: Subsystem, budget: Budget) -> Iterator[Script]:
    """Runs that come back to a head: in the same state if that can be, or else in any."""
    return _Execution(subsystem, budget).scripts()


class _Execution:
    def __init__(self, subsystem: Subsystem, budget: Budget) -> None:
        self.subsystem = subsystem
        self.budget = budget
        self.solver = Solver(budget, _PATIENCE, markup=1)
        self.distances = _distances(subsystem)
        self.crowds: Counter[Location] = Counter()

    def scripts(self) -> Iterator[Script]:
        numbers = itertools.count(1)
        queue = [(0.0, 0, _Path(self.subsystem.start, {}, TRUE, TRUE, None, (), (), 0))]
        while queue:
            self.budget.check()
            path = heapq.heappop(queue)[2]
            if (model := self._model(path)) is None:
                continue
            path = path._replace(condition=and_(path.condition, path.test), model=model)
            at = path.edges.location
            if at not in self.subsystem.component:
                path = path._replace(rounds=())
            elif at in self.subsystem.heads:
                now = substitute_all(observed(path.edges), path.state)
                if earlier := [seen for head, seen in path.rounds if head == at]:
                    same = or_(*[and_(*map(eq, seen, now)) for seen in earlier])
                    closed = None if same is FALSE else self.solver.find(path.condition, same)
                    yield self._script(path, model if closed is None else closed)
                if len(earlier) >= _MOST_ROUNDS:
                    continue
                rounds = path.rounds[: len(path.rounds) - (path.test is TRUE and bool(earlier))]
                cost = path.cost // 2 if earlier else path.cost  # the first round often differs
                path = path._replace(rounds=(*rounds, (at, now)), cost=cost)
            self.crowds[at] += path.test is not TRUE
            for longer in self._extensions(path) if len(path.moves) < _MOST_MOVES else ():
                heapq.heappush(queue, (self._promise(longer), next(numbers), longer))

    def _model(self, path: _Path) -> Model | None:
        if path.model is not None and (path.test is TRUE or evaluate(path.test, path.model)):
            return path.model
        return self.solver.find(path.condition, path.test)

    def _promise(self, path: _Path) -> float:
        """Lower is better."""
        at = path.edges.location
        return path.cost + self.distances[at] + _CROWDING * self.crowds[at]

    def _extensions(self, path: _Path) -> Iterator[_Path]:
        edges = path.edges
        roots = [edges.admissible, *edges.guards]
        roots += [value for step in edges.steps for value in step.updates.values()]
        values = substitute_all(roots, {**path.state, **self._inputs(path)})
        image = dict(zip(roots, values, strict=True))
        for way, (step, guard) in enumerate(zip(edges.steps, edges.guards, strict=True)):
            test = and_(image[guard], image[edges.admissible])
            if test is not FALSE and step.target in self.distances:
                yield path._replace(
                    edges=self.subsystem.outgoing[step.target],
                    state={v: image[value] for v, value in step.updates.items()},
                    test=test,
                    moves=(*path.moves, (edges, way)),
                    cost=path.cost + (test is not TRUE),
                )

    def _inputs(self, path: _Path) -> dict[Var, Expr]:
        return {c.variable: self._input(c, len(path.moves)) for c in path.edges.choices}

    def _input(self, choice: Choice, time: int) -> Expr:
        """The caller's objects are as large as can be, since their ends only cut runs off."""
        variable, bounds = choice.variable, limits(choice)
        symbol = self.subsystem.system.symbols.get(variable)
        is_size = symbol and symbol.meaning and symbol.meaning.aspect is Aspect.SIZE
        if bounds and choice.exact and (is_size or bounds.low == bounds.high):
            value = const(bounds.high)
            return filled(value) if variable.sort is Sort.ARRAY else value
        return var(f"{variable.name}@move{time}", variable.sort)

    def _script(self, path: _Path, model: Model) -> Script:
        return [
            (tuple(fitted(c, evaluate(self._input(c, time), model)) for c in edges.choices), way)
            for time, (edges, way) in enumerate(path.moves)
        ]


def _distances(subsystem: Subsystem) -> dict[Location, int]:
    """The fewest moves from each location to a head."""
    distances = dict.fromkeys(subsystem.heads, 0)
    pending = list(distances)
    for at in pending:
        for step in subsystem.system.incoming[at]:
            if step.source not in distances:
                distances[step.source] = distances[at] + 1
                pending.append(step.source)
    return distances
