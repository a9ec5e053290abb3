"""First guesses at a recurrent set: the states of a run, sorted into parts in one of three ways."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from function.analyses.simulation import Values
from function.engines.recurrent.arena import Junction, Move, comparisons
from function.engines.recurrent.candidates import Vocabulary, strengthenings
from function.engines.recurrent.closure import OpenSetError, Part
from function.engines.recurrent.paths import Path, path_of
from function.engines.recurrent.runs import Style, Walker
from function.engines.recurrent.strategy import Inputs, constant_inputs, following_inputs
from function.ir.build import not_, or_
from function.ir.evaluate import evaluate_nodes
from function.ir.expr import Expr, Sort, const, subterms, variables
from function.ir.rewrite import substitute

_MOST_SAMPLES = 10
_MOST_PARTS = 40
_MOST_SPLITS = 8
_MOST_STRENGTHENED = 8
_SMALL_JUNCTION = 150
_SCOUTING = Style(length=24)


def _spread(moves: Sequence[Move]) -> list[Values]:
    """A few states: early ones, for their small steps, and some from all over."""
    states = list(dict.fromkeys(move.state for move in moves))
    if len(states) <= _MOST_SAMPLES:
        return states
    return [*states[:4], *states[4 :: 1 + len(states) // (_MOST_SAMPLES - 4)], states[-1]]


def _inputs(moves: Sequence[Move], indices: Sequence[int], follow: bool) -> Inputs:
    """The inputs for the moves at `indices`, which are all at one junction."""
    first, last = moves[indices[0]], moves[indices[-1]]
    columns = zip(*(moves[index].inputs for index in indices), strict=True)
    choices = zip(first.junction.choice_variables, columns, strict=True)
    varying = [choice for choice, values in choices if len(set(values)) > 1]
    if follow and varying:
        return following_inputs(first, moves[indices[0] + 1 :][:3], varying)
    return constant_inputs(last)


def _used(path: Path, inputs: Inputs) -> Inputs:
    """`inputs`, with zero for the integers that `path` does not read."""
    read = set(variables(*path.literals, *path.updates.values()))
    return {v: e if v in read or v.sort is Sort.ARRAY else const(0) for v, e in inputs.items()}


def _goes_on(junction: Junction, inputs: Inputs) -> list[Expr]:
    """That some step is enabled, which is often a disjunction."""
    small = len(junction.nodes) <= _SMALL_JUNCTION
    return [substitute(or_(*junction.guards), inputs)] if small else []


class ByPhase:
    """One part for each position in a cycle of `period` moves."""

    def __init__(
        self, moves: Sequence[Move], period: int, vocabulary: Vocabulary, follow: bool
    ) -> None:
        phases = [range(phase, len(moves), period) for phase in range(period)]
        inputs = [_inputs(moves, indices, follow) for indices in phases]
        paths = list(map(path_of, moves[:period]))
        inputs = list(map(_used, paths, inputs))
        cycle = list(map(Path.given, paths, inputs))
        self.parts = []
        for phase, given in enumerate(inputs):
            junction = moves[phase].junction
            extra = _goes_on(junction, given)
            if period <= _MOST_STRENGTHENED:
                extra += strengthenings(cycle[phase:] + cycle[:phase])
            claims = vocabulary.candidates(junction, _spread(moves[phase::period]), extra)
            self.parts.append(Part(junction, claims, given))

    def place(self, source: Part | None, junction: Junction, state: Values) -> Part:
        part = self.parts[(self.parts.index(source) + 1) % len(self.parts) if source else 0]
        if part.junction is not junction:
            raise OpenSetError
        return part


class ByCase:
    """One part for each location or, with `split`, for each outcome of the tests there.

    Parts are added where the run did not get to, so a loop of a billion rounds is no obstacle.
    """

    def __init__(
        self, moves: Sequence[Move], vocabulary: Vocabulary, walker: Walker, split: bool
    ) -> None:
        self.vocabulary = vocabulary
        self.walker = walker
        self.split = split
        self.parts: list[Part] = []
        self._cases: dict[Hashable, Part] = {}
        self._tests: dict[Junction, tuple[Sequence[Expr], list[Expr]]] = {}
        self._add(moves, [])

    def place(self, source: Part | None, junction: Junction, state: Values) -> Part:
        case = self._case(junction, state)
        if case not in self._cases:
            run = self.walker.walk(_SCOUTING, (junction, state))
            if run.ended:
                raise OpenSetError
            self.vocabulary.learn(list(map(path_of, run.moves[:6])))
            self._add(run.moves, source.claims if source else [])
        return self._cases[case]

    def _case(self, junction: Junction, state: Values) -> tuple[Junction, tuple[Expr, ...]]:
        if not self.split:
            return junction, ()
        if junction not in self._tests:
            scope = set(junction.variables)
            tests = (t for t in comparisons(junction.nodes) if scope.issuperset(variables(t)))
            chosen = list(tests)[:_MOST_SPLITS]
            self._tests[junction] = chosen, subterms(chosen)
        splits, nodes = self._tests[junction]
        truth = evaluate_nodes(nodes, junction.named(state))
        return junction, tuple(test if truth[test.serial] else not_(test) for test in splits)

    def _add(self, moves: Sequence[Move], inherited: Sequence[Expr]) -> None:
        groups: dict[tuple[Junction, tuple[Expr, ...]], list[int]] = {}
        for index, move in enumerate(moves):
            if (case := self._case(move.junction, move.state)) not in self._cases:
                groups.setdefault(case, []).append(index)
        if len(self.parts) + len(groups) > _MOST_PARTS:
            raise OpenSetError
        for (junction, tests), indices in groups.items():
            self.walker.deadline.check()
            inputs = _inputs(moves, indices, follow=False)
            extra = [*tests, *_goes_on(junction, inputs), *inherited]
            states = _spread([moves[index] for index in indices])
            part = Part(junction, self.vocabulary.candidates(junction, states, extra), inputs)
            self._cases[junction, tests] = part
            self.parts.append(part)
