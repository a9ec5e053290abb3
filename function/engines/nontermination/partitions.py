"""Trace partitioning: the states of a run, sorted into the parts of a candidate recurrent set."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from function.analyses.runs.simulator import Simulator, Style
from function.analyses.runs.subsystem import Move, OutgoingEdges
from function.analyses.simulation import Values
from function.analyses.syntax import comparisons
from function.engines.nontermination.candidates import Vocabulary, strengthenings
from function.engines.nontermination.closure import OpenSetError, Part
from function.engines.nontermination.path_conditions import PathCondition, path_of
from function.engines.nontermination.skolem import Inputs, constant_inputs, following_inputs
from function.ir.build import not_, or_
from function.ir.evaluate import integers_at
from function.ir.expr import Expr, Sort, const, variables
from function.ir.rewrite import substitute

_MOST_SAMPLES = 10
_MOST_PARTS = 40
_MOST_SPLITS = 8
_MOST_STRENGTHENED = 8
_FEW_NODES = 150
_SCOUTING = Style(length=24)


def _spread(moves: Sequence[Move]) -> list[Values]:
    """A few states: early ones, for their small steps, and some from all over."""
    states = list(dict.fromkeys(move.state for move in moves))
    if len(states) <= _MOST_SAMPLES:
        return states
    return [*states[:4], *states[4 :: 1 + len(states) // (_MOST_SAMPLES - 4)], states[-1]]


def _inputs(moves: Sequence[Move], phase: int, period: int, follow: bool) -> Inputs:
    """The inputs for the moves of one phase, which are all at one location."""
    own = moves[phase::period]
    columns = zip(*(move.inputs for move in own), strict=True)
    choices = zip(own[0].edges.choice_variables, columns, strict=True)
    varying = [choice for choice, values in choices if len(set(values)) > 1]
    if follow and varying:
        return following_inputs(own[0], moves[phase + 1 :][:3], varying)
    return constant_inputs(own[-1])


def _used(path: PathCondition, inputs: Inputs) -> Inputs:
    """`inputs`, with zero for the integers that `path` does not read."""
    read = set(variables(*path.literals, *path.updates.values()))
    return {v: e if v in read or v.sort is Sort.ARRAY else const(0) for v, e in inputs.items()}


def _goes_on(edges: OutgoingEdges, inputs: Inputs) -> list[Expr]:
    """That some step is enabled, which is often a disjunction."""
    small = len(edges.nodes) <= _FEW_NODES
    return [substitute(or_(*edges.guards), inputs)] if small else []


class ByPhase:
    """One part for each position in a cycle of `period` moves."""

    def __init__(
        self, moves: Sequence[Move], period: int, vocabulary: Vocabulary, follow: bool
    ) -> None:
        inputs = [_inputs(moves, phase, period, follow) for phase in range(period)]
        paths = list(map(path_of, moves[:period]))
        inputs = list(map(_used, paths, inputs))
        cycle = list(map(PathCondition.given, paths, inputs))
        self.parts = []
        for phase, given in enumerate(inputs):
            edges = moves[phase].edges
            extra = _goes_on(edges, given)
            if period <= _MOST_STRENGTHENED:
                extra += strengthenings(cycle[phase:] + cycle[:phase])
            claims = vocabulary.candidates(edges, _spread(moves[phase::period]), extra)
            self.parts.append(Part(edges, claims, given))

    def place(self, source: Part | None, edges: OutgoingEdges, state: Values) -> Part:
        part = self.parts[(self.parts.index(source) + 1) % len(self.parts) if source else 0]
        if part.edges is not edges:
            raise OpenSetError
        return part


class ByCase:
    """One part for each location or, with `split`, for each outcome of the tests there.

    Parts are added where the run did not get to, so a loop of a billion rounds is no obstacle.
    """

    def __init__(
        self, moves: Sequence[Move], vocabulary: Vocabulary, simulator: Simulator, split: bool
    ) -> None:
        self.vocabulary = vocabulary
        self.simulator = simulator
        self.split = split
        self.parts: list[Part] = []
        self._cases: dict[Hashable, Part] = {}
        self._tests: dict[OutgoingEdges, Sequence[Expr]] = {}
        self._add(moves, [])

    def place(self, source: Part | None, edges: OutgoingEdges, state: Values) -> Part:
        case = self._case(edges, state)
        if case not in self._cases:
            run = self.simulator.walk(_SCOUTING, (edges, state))
            if run.ended:
                raise OpenSetError
            self.vocabulary.learn(list(map(path_of, run.moves[:6])))
            self._add(run.moves, source.claims if source else [])
        return self._cases[case]

    def _case(self, edges: OutgoingEdges, state: Values) -> tuple[OutgoingEdges, tuple[Expr, ...]]:
        if not self.split:
            return edges, ()
        if edges not in self._tests:
            scope = set(edges.variables)
            tests = (t for t in comparisons(edges.nodes) if scope.issuperset(variables(t)))
            self._tests[edges] = list(tests)[:_MOST_SPLITS]
        truth = integers_at(self._tests[edges], edges.named(state))
        return edges, tuple(test if holds else not_(test) for test, holds in truth.items())

    def _add(self, moves: Sequence[Move], inherited: Sequence[Expr]) -> None:
        groups: dict[tuple[OutgoingEdges, tuple[Expr, ...]], list[Move]] = {}
        for move in moves:
            if (case := self._case(move.edges, move.state)) not in self._cases:
                groups.setdefault(case, []).append(move)
        if len(self.parts) + len(groups) > _MOST_PARTS:
            raise OpenSetError
        for (edges, tests), group in groups.items():
            self.simulator.budget.check()
            inputs = constant_inputs(group[-1])
            extra = [*tests, *_goes_on(edges, inputs), *inherited]
            part = Part(edges, self.vocabulary.candidates(edges, _spread(group), extra), inputs)
            self._cases[edges, tests] = part
            self.parts.append(part)
