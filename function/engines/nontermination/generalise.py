"""Generalisation of a run that goes on to a recurrent set, which proves that it always will."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import partial

from function.analyses.runs.simulator import Run, Simulator
from function.analyses.runs.subsystem import Move, OutgoingEdges
from function.analyses.syntax import applications, comparisons, conjunction
from function.engines.nontermination.candidates import Vocabulary
from function.engines.nontermination.closure import Closure, OpenSetError
from function.engines.nontermination.listing import exactly
from function.engines.nontermination.partitions import ByCase, ByPhase
from function.engines.nontermination.path_conditions import PathCondition, integer, path_of
from function.engines.nontermination.skolem import Inputs, plain_inputs
from function.engines.nontermination.stems import Stem, listed
from function.ir.build import or_
from function.ir.evaluate import evaluate, integers_at
from function.ir.expr import FALSE, Expr, Op, Sort, Var, subterms, variables
from function.ir.system import Location, Role
from function.proof.certificate import NonTermination, RecurrentPiece
from function.proof.nontermination import check_nontermination
from function.proof.obligations import RefusalError
from function.solver.budget import METER, ExhaustedError
from function.solver.smt import Decider, Solver, UndecidedError

_PATIENCE = 0.45
_QUERIES = 60  # for one guess, and `_QUERIES_PER_PART` more for each of its first parts
_QUERIES_PER_PART = 12
_LONGEST_WINDOW = 240
_INSPECTED = 24  # moves whose paths are worked out
_LONGEST_PERIOD = 12
_MOST_LISTED = 1500  # states in a set that just lists them
_LARGEST_TIDIED = 12_000  # nodes round a cycle
_ATTEMPT_WORK = 0.7  # at least
_TIDYING_WORK = 0.4

Regions = dict[Location, tuple[RecurrentPiece, ...]]
Paths = Sequence[PathCondition]
Guess = Callable[[], ByCase | ByPhase]


class Generaliser:
    """Runs that take the same paths get `tries` attempts. If `thorough`, these are longer."""

    def __init__(self, simulator: Simulator, suggested: Sequence[Expr], thorough: bool) -> None:
        self.subsystem = simulator.subsystem
        self.simulator = simulator
        self.budget = simulator.budget
        self.suggested = suggested
        self.thorough = thorough
        self.tries = 1
        self.tidies = True  # whether it seeks a shorter set than the list of a cycle's states
        self.attempts: Counter[Hashable] = Counter()
        self._solver = Solver(self.budget, _PATIENCE)

    def prove(self, run: Run, period: int = 0) -> NonTermination | None:
        """With `period`, the run is known to be promising in its last three laps of that length."""
        if run.repeat is not None:
            is_spared = self._is_spared(run.moves[run.repeat :])
            return None if is_spared else self._repeating(run.moves, run.repeat)
        moves = run.moves
        first = len(moves) - 3 * period if period else max(1, len(moves) // 2)
        window = moves[first:][:_LONGEST_WINDOW]
        if not window or window[-1].edges.location not in self.subsystem.component:
            return None
        if self._is_spared(window):
            return None
        paths = self._paths(window)
        kind = frozenset(literal for path in paths for literal in path.literals)
        lap = period or _period(window, paths)
        doomed = bool(lap) and not period and _runs_out(window, paths, lap)
        key = (window[-1].edges, kind, doomed, period)
        if (doomed and not self.thorough) or not self._may_try(key):
            return None
        stem = Stem(moves[: first + 1], self._solver)
        return self._close(stem, window, paths, lap * (not doomed))

    def _is_spared(self, cycle: Sequence[Move]) -> bool:
        """Whether it passes a goal, or is a cycle of another loop than the one in focus."""
        locations = {move.edges.location for move in cycle}
        if self.subsystem.system.program.has_focus:
            is_inside = locations <= self.subsystem.component.keys()
            return not is_inside or locations.isdisjoint(self.subsystem.heads)
        return self._has_goal(locations)

    def _has_goal(self, locations: Iterable[Location]) -> bool:
        return any(self.subsystem.system.points[at].role is Role.GOAL for at in locations)

    def _may_try(self, kind: Hashable) -> bool:
        allowed = self.attempts[kind] < self.tries
        self.attempts[kind] += allowed
        return allowed

    def prove_across(self, moves: Sequence[Move], gap: int) -> NonTermination | None:
        """For a run of which, from index `gap` on, only some moves are known."""
        window = moves[gap:][:_LONGEST_WINDOW]
        return self._close(Stem(moves[: gap + 1], self._solver), window, self._paths(window), 0)

    def _paths(self, window: Sequence[Move]) -> Paths:
        paths = []
        for move in window[:_INSPECTED]:
            paths.append(path_of(move))
            if not self.budget.affords():  # a proof that is at hand is still to be returned
                break
        return paths

    def _repeating(self, moves: Sequence[Move], first: int) -> NonTermination | None:
        cycle = moves[first:]
        if not self._may_try(tuple(move.step for move in moves)):
            return None
        stem = Stem(moves[: first + 1], self._solver)
        plain = None
        if stem.length == first and len(cycle) <= _MOST_LISTED * METER.effort:
            plain = self._checked(stem, _listing(cycle))
        is_large = sum(len(move.edges.nodes) for move in cycle) > _LARGEST_TIDIED
        if plain and (is_large or not self.tidies):
            return plain
        period = len(cycle) if len(cycle) <= _LONGEST_PERIOD else 0
        work = min(_TIDYING_WORK, self.budget.remaining / 2) if plain else 0
        tidy = self._close(stem, cycle, self._paths(cycle), period, work)
        return min(filter(None, (tidy, plain)), key=_size, default=None)

    def _close(
        self, stem: Stem, window: Sequence[Move], paths: Paths, period: int, work: float = 0
    ) -> NonTermination | None:
        """One hard guess must not use up the budget of all other runs."""
        least = self.budget.at_most(work or _ATTEMPT_WORK)
        self._solver.budget = least if work else max(least, self.budget.share(0.2))
        try:
            return self._try_guesses(stem, window, paths, period)
        except ExhaustedError:
            return None
        finally:
            self._solver.budget = self.budget

    def _try_guesses(
        self, stem: Stem, window: Sequence[Move], paths: Paths, period: int
    ) -> NonTermination | None:
        if approach := stem.moves[stem.length : -1][:_LONGEST_WINDOW]:
            window, paths, period = [*approach, *window], [*self._paths(approach), *paths], 0
        vocabulary = Vocabulary(self.suggested)
        vocabulary.learn(paths)
        for make in self._guesses(window, period, vocabulary):
            for plain in (False, True):
                vocabulary.plain = plain
                try:
                    if proof := self._checked(stem, self._closed(make(), stem)):
                        return proof
                except UndecidedError:
                    continue
                except OpenSetError:
                    pass
                break
        return None

    def _closed(self, guess: ByCase | ByPhase, stem: Stem) -> Regions:
        entry = stem.entry(stem.length)
        queries = _QUERIES + _QUERIES_PER_PART * len(guess.parts)
        closure = Closure(self.subsystem, self._solver, guess.parts, queries)
        closure.close(entry, guess.place)
        closure.queries = 3 * queries
        closure.shorten(entry)
        self._solver.budget = self.budget  # the set is closed, so it is worth finishing
        return _regions((p.edges, conjunction(p.claims), p.inputs) for p in closure.parts)

    def _guesses(
        self, window: Sequence[Move], period: int, vocabulary: Vocabulary
    ) -> Iterator[Guess]:
        by_phase = partial(ByPhase, window, vocabulary=vocabulary, follow=False)
        by_case = partial(ByCase, window, vocabulary, self.simulator)
        if period != 1:
            yield partial(by_case, split=False)
        if period:
            yield partial(by_phase, period=period)
            if any(a.inputs != b.inputs for a, b in zip(window, window[period:], strict=False)):
                yield partial(by_phase, period=period, follow=True)
        if not self.thorough:
            return
        if period == 1:
            yield partial(by_case, split=False)
        if 0 < 4 * period <= len(window) and period <= _LONGEST_PERIOD // 2:
            yield partial(by_phase, period=2 * period)
        yield partial(by_case, split=True)

    def _checked(self, stem: Stem, regions: Regions) -> NonTermination | None:
        """The proof with the shortest stem. It is tested where it may be invalid as it is made."""
        if self._has_goal(regions) or not self.subsystem.beyond.isdisjoint(regions):
            return None
        members = {at: or_(*[region.condition for region in rs]) for at, rs in regions.items()}

        def inside(index: int) -> bool:
            move = stem.moves[index]
            at = move.edges.location
            if at not in members or not evaluate(members[at], move.named()):
                return False
            outside = stem.entry(index).outside(members[at])
            return outside is FALSE or self._solver.refutes(outside)

        length = next(filter(inside, range(1, stem.length)), stem.length)
        proof = NonTermination(stem.steps(length), regions, self.subsystem.unfolding)
        visited = {move.edges for move in stem.moves[:length]}
        visited.update(self.subsystem.outgoing[at] for at in regions)
        inputs = [value for rs in regions.values() for r in rs for value in r.inputs.values()]
        if variables(*inputs) or any(j.inexact or j.has_arrays for j in visited):
            try:
                check_nontermination(self.subsystem.system, proof, Decider(self.budget.share(0.5)))
            except RefusalError:
                return None
        return proof


def _size(proof: NonTermination) -> int:
    return len(subterms(r.condition for regions in proof.regions.values() for r in regions))


def _period(window: Sequence[Move], paths: Paths) -> int:
    """The length of the cycle of paths that the window goes round, or 0."""
    steps = [move.step for move in window]
    tests = [path.literals for path in paths]
    for period in range(1, min(_LONGEST_PERIOD, len(paths) // 2) + 1):
        if steps[period:] == steps[:-period] and tests[period:] == tests[:-period]:
            return period
    return 0


def _runs_out(window: Sequence[Move], paths: Paths, period: int) -> bool:
    """Whether the slack of some test shrinks from lap to lap, and no slower than before."""
    for phase, path in enumerate(paths[:period]):
        states = [move.named() for move in window[phase::period][-3:]]
        for test in comparisons(path.literals) if len(states) == 3 else ():
            a, b, c = (integer(evaluate(test.args[0], state)) for state in states)
            if test.op is Op.NONNEG and c - b <= b - a < 0:
                return True
    return False


def _listing(cycle: Sequence[Move]) -> Regions:
    """Just the states of a cycle. Of an array, only the cells that are read count."""
    with_arrays = [m for m in cycle if m.edges.has_arrays]
    cells = list(dict.fromkeys(cell for move in with_arrays for cell in path_of(move).cells))
    alike: dict[tuple[OutgoingEdges, tuple[tuple[Var, Expr], ...]], list[Move]] = {}
    for move in cycle:
        alike.setdefault((move.edges, tuple(plain_inputs(move).items())), []).append(move)
    parts = []
    for (edges, inputs), moves in alike.items():
        terms: list[Expr] = [v for v in edges.variables if v.sort is Sort.INT]
        terms += [cell for cell in cells if cell.args[0] in edges.variables]
        points = [tuple(integers_at(terms, move.named()).values()) for move in moves]
        on_bits = bool(applications(edges.nodes, Op.BITAND))
        parts.append((edges, exactly(terms, points, on_bits), dict(inputs)))
    return _regions(parts)


def _regions(parts: Iterable[tuple[OutgoingEdges, Expr, Inputs]]) -> Regions:
    """Parts with the same inputs make one region."""
    table: dict[Location, dict[tuple[tuple[Var, Expr], ...], list[Expr]]] = {}
    for edges, condition, inputs in parts:
        groups = table.setdefault(edges.location, {})
        groups.setdefault(tuple(listed(inputs).items()), []).append(condition)
    return {
        at: tuple(RecurrentPiece(or_(*cases), dict(inputs)) for inputs, cases in groups.items())
        for at, groups in table.items()
    }
