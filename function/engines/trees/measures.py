"""Lexicographic ranks whose entries are measures: forms that the loop tests, or that leaves hold.

A measure that no move raises is the coefficient of the highest power of omega. The moves that lower
it are then out of the way for as long as it is not negative, and the rest is ranked below it. This
sums a tree of many pieces up in one tuple, and stands in where the widening guesses no coefficient.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import combinations

from function.domains.linear import Constraint, Linear
from function.domains.numeric.region import Region
from function.domains.trees.cuts import Cut, cut_of, within
from function.engines.trees.flows import Command, Flow
from function.ir.build import ite, le
from function.ir.expr import TRUE, Expr, const
from function.ir.graph import strong_components
from function.ir.system import Location
from function.proof.certificate import Piece, Ranking
from function.solver.budget import Budget
from function.tuples import NamedTuple

Measure = tuple[Linear, ...]  # the least of these
Pieces = dict[Location, list[Piece]]  # a rank that is shorter than others lacks its last entries

_MOST_PAIRED = 6  # tests
_MOST_PHASES = 4


class _Move(NamedTuple):
    source: Location
    command: Command
    enabled: Region

    def lowers(self, measure: Measure, by: int) -> bool:
        """Whether the measure falls by at least so much."""
        later = [form.substitute(self.command.legs[0].updates) for form in measure]
        gaps = ([now.plus(then, -1).shifted(-by) for then in later] for now in measure)
        return all(any(map(self._entails, choices)) for choices in gaps)

    def _entails(self, form: Linear) -> bool:
        return self.enabled.entails(Constraint(form)) if form.terms else form.constant >= 0

    def least(self, measure: Measure) -> int | None:
        minima = [self.enabled.minimum(form) for form in measure]
        return None if None in minima else min(m for m in minima if m is not None)

    def only_if(self, cut: Cut) -> _Move | None:
        action = self.command.action._replace(guard=(*self.command.action.guard, cut))
        enabled = within(self.enabled, [cut])
        if enabled is None:
            return None
        return _Move(self.source, self.command._replace(action=action), enabled)


class Measures(NamedTuple):
    """`rest` may rank the cycles on which no measure falls. `leaves` are further measures."""

    budget: Budget
    leaves: Sequence[Linear] = ()
    rest: Callable[[Flow], Ranking | None] = lambda _: None

    def ranking(self, flow: Flow) -> Ranking | None:
        moves = [
            _Move(at, command, enabled)
            for at, region in flow.regions.items()
            for command in flow.moves[at]
            if (enabled := within(region, command.action.guard))
        ]
        found = self._rank(flow.regions, moves, _MOST_PHASES)
        if found is None:
            return None
        width = max(len(piece.rank) for pieces in found.values() for piece in pieces)
        zeros = (const(0),) * width
        return Ranking(
            {at: tuple(Piece(c, (*r, *zeros)[:width]) for c, r in found[at]) for at in flow.regions}
        )

    def _rank(
        self, regions: Mapping[Location, Region], moves: Sequence[_Move], phases: int
    ) -> Pieces | None:
        """The strongly connected parts in turn, each above those that it leads to."""
        parts = strong_components(_flow(regions, moves).graph())
        found: Pieces = {}
        for height, part in enumerate(reversed(parts)):
            inside = [m for m in moves if m.source in part and m.command.legs[0].target in part]
            pieces = self._cycles({at: regions[at] for at in part}, inside, phases)
            if pieces is None:
                return None
            found |= _under(const(height), pieces) if len(parts) > 1 else pieces
        return found

    def _cycles(
        self, regions: Mapping[Location, Region], moves: Sequence[_Move], phases: int
    ) -> Pieces | None:
        if not moves:
            return {at: [Piece(TRUE, ())] for at in regions}
        scope = set.intersection(*[set(region.space.variables) for region in regions.values()])

        def usable(forms: Iterable[Linear]) -> list[Linear]:
            known = (f for f in forms if f.terms and all(v in scope for v, _ in f.terms))
            return list(dict.fromkeys(Constraint.nonneg(form).form for form in known))

        guards = sorted({cut for move in moves for cut in move.command.action.guard})
        tests = usable(Linear(cut.constraint.form.terms) for cut in guards)
        pairs = list(combinations(tests[:_MOST_PAIRED], 2))
        bounds = (c for region in regions.values() for c in region.constraints() if not c.equality)
        others = [*self.leaves, *[a.plus(b) for a, b in pairs], *[c.form for c in bounds]]
        forms = usable(Linear(form.terms) for form in (*tests, *others))
        step = self._bounded([(form,) for form in forms], moves) or self._bounded(pairs, moves)
        if step is None and phases:
            phases -= 1
            step = self._phase(usable(_trends(tests, moves)), moves)
            if step is None and (found := self.rest(_flow(regions, moves))):
                return _aligned(found)
            signed = (Linear(((v, sign),)) for v in sorted(scope) for sign in (1, -1))
            step = step or self._phase(signed, moves)
        if step is None:
            return None
        below = self._rank(regions, step[1], phases)
        return below and _under(step[0], below)

    def _bounded(
        self, measures: Iterable[Measure], moves: Sequence[_Move]
    ) -> tuple[Expr, list[_Move]] | None:
        """The first of the measures that rank the most moves, and the moves that it leaves."""
        best, left = None, list(moves)
        for measure in measures:
            self.budget.check()
            if not all(move.lowers(measure, 0) for move in moves):
                continue
            minima = [move.least(measure) if move.lowers(measure, 1) else None for move in moves]
            if minima.count(None) < len(left):
                offset = -min(0, *[least for least in minima if least is not None])
                best = reduce(_minimum, [form.shifted(offset).to_expr() for form in measure])
                left = [move for move, least in zip(moves, minima, strict=True) if least is None]
            if not left:
                break
        return None if best is None else (best, left)

    def _phase(
        self, forms: Iterable[Linear], moves: Sequence[_Move]
    ) -> tuple[Expr, list[_Move]] | None:
        """A form that falls without a bound. Its moves are left only where it is negative."""
        for form in forms:
            self.budget.check()
            if all(move.lowers((form,), 0) for move in moves):
                spent = cut_of(Constraint(form)).opposite
                after = [m.only_if(spent) if m.lowers((form,), 1) else m for m in moves]
                left = [move for move in after if move is not None]
                if [move.enabled for move in left] != [move.enabled for move in moves]:
                    return form.to_expr(), left
        return None


def _trends(forms: Sequence[Linear], moves: Sequence[_Move]) -> Iterator[Linear]:
    """By how much a move changes each form, by how much it changes that, and so on."""
    for move in moves:
        for form in forms:
            for _ in range(3):
                form = form.substitute(move.command.legs[0].updates).plus(form, -1)
                yield form


def _flow(regions: Mapping[Location, Region], moves: Sequence[_Move]) -> Flow:
    return Flow(regions, {at: [m.command for m in moves if m.source == at] for at in regions})


def _minimum(left: Expr, right: Expr) -> Expr:
    return ite(le(left, right), left, right)


def _under(entry: Expr, found: Pieces) -> Pieces:
    return {at: [Piece(c, (entry, *rank)) for c, rank in pieces] for at, pieces in found.items()}


def _aligned(ranking: Ranking) -> Pieces:
    """In a certificate it is the first entries that a short rank lacks."""
    width = max(len(piece.rank) for pieces in ranking.pieces.values() for piece in pieces)
    return {
        at: [Piece(c, (*[const(0)] * (width - len(rank)), *rank)) for c, rank in pieces]
        for at, pieces in ranking.pieces.items()
    }
