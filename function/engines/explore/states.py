"""The graph of reachable states, in which a value is either known or left open."""

from __future__ import annotations

from typing import NamedTuple

from function.engines.protocol import Problem
from function.engines.smt import Solver
from function.ir import build
from function.ir.evaluate import evaluate
from function.ir.expr import FALSE, TRUE, App, Const, Expr, Op, Sort, Var, const
from function.ir.rewrite import substitute_all
from function.ir.system import Location, Transition

MAX_STATES = 1200  # the checker's work grows with the square of this
_PATIENCE = 0.3


class State(NamedTuple):
    """The known values at a location: of integer variables, and of array cells."""

    location: Location
    known: tuple[tuple[Expr, int], ...]

    def substitution(self) -> dict[Var, Expr]:
        values: dict[Var, Expr] = {}
        for term, value in self.known:
            match term:
                case App(Op.SELECT, (Var() as array, index)):
                    values[array] = build.store(values.get(array, array), index, const(value))
                case Var():
                    values[term] = const(value)
        return values


Graph = dict[State, list[State]]


class Explorer:
    """Explicit-value analysis (Beyer and Löwe 2013), with open values split where they are few.

    A transition leads to at most `fanout` states. Terms that would exceed it are left open.
    """

    def __init__(self, problem: Problem, fanout: int) -> None:
        self.problem = problem
        self.fanout = fanout
        self.solver = Solver(problem.deadline, _PATIENCE)
        self.enabled = {t: t.enabled(problem.invariants) for t in problem.system.transitions}
        self.ignored: set[Expr] = set()
        self.unsplit: set[tuple[Transition, Expr]] = set()

    def explore(self) -> Graph:
        """A closed graph. While it grows too large, the most varied term is given up."""
        while True:
            start = State(self.problem.system.start, ())
            graph: Graph = {start: []}
            queue = [start]
            for state in queue:
                self.problem.deadline.check()
                for step in self.problem.system.outgoing[state.location]:
                    graph[state] += self._successors(state, step)
                fresh = [s for s in dict.fromkeys(graph[state]) if s not in graph]
                graph.update({successor: [] for successor in fresh})
                queue += fresh
                if len(graph) > MAX_STATES + len(self.problem.system.points):
                    self.ignored.add(_most_varied([dict(state.known) for state in graph]))
                    break
            else:
                return graph

    def _successors(self, state: State, step: Transition) -> list[State]:
        roots = (self.enabled[step], *step.updates.values())
        enabled, *updates = substitute_all(roots, state.substitution())
        if enabled is FALSE:
            return []
        terms = _terms(dict(zip(step.updates, updates, strict=True)))
        terms = {term: value for term, value in terms.items() if term not in self.ignored}
        fixed = {term: value.value for term, value in terms.items() if isinstance(value, Const)}
        varying = {term: value for term, value in terms.items() if term not in fixed}
        options = self._split(step, enabled, varying if self.fanout > 1 else {})
        return [State(step.target, tuple(sorted((fixed | extra).items()))) for extra in options]

    def _split(
        self, step: Transition, enabled: Expr, varying: dict[Expr, Expr]
    ) -> list[dict[Expr, int]]:
        """All combinations of values that the `varying` terms can take."""
        varying = {term: v for term, v in varying.items() if (step, term) not in self.unsplit}
        if not varying:
            return [{}] if enabled is TRUE or not self.solver.refutes(enabled) else []
        found: list[dict[Expr, int]] = []
        with self.solver.scope(enabled):
            wide = [term for term, value in varying.items() if self._is_wide(value)]
            while not wide and (satisfiable := self.solver.check()) is not False:
                if not satisfiable or len(found) == self.fanout:
                    wide = [_most_varied(found)] if found else list(varying)
                    break
                model = self.solver.model()
                found.append({t: _integer(evaluate(v, model)) for t, v in varying.items()})
                same = [build.eq(varying[term], const(value)) for term, value in found[-1].items()]
                self.solver.add(build.not_(build.and_(*same)))
        if wide:
            self.unsplit.update((step, term) for term in wide)
            return self._split(step, enabled, varying)
        return found

    def _is_wide(self, value: Expr) -> bool:
        """A cheap sign of many values: two of them lie far apart, with one more in between."""
        if not self.solver.check():
            return False
        first = _integer(evaluate(value, self.solver.model()))
        near = build.between(value, first - self.fanout, first + self.fanout)
        if (model := self.solver.find(build.not_(near))) is None:
            return False
        low, high = sorted((first, _integer(evaluate(value, model))))
        return self.solver.find(build.between(value, low + 2, high - 2)) is not None


def _integer(value: object) -> int:
    assert isinstance(value, int)
    return value


def _terms(updates: dict[Var, Expr]) -> dict[Expr, Expr]:
    """The new value of each integer, and of each array cell that is written at a fixed index."""
    terms: dict[Expr, Expr] = {}
    for variable, value in updates.items():
        if variable.sort is Sort.INT:
            terms[variable] = value
        while isinstance(value, App) and value.op is Op.STORE and isinstance(value.args[1], Const):
            terms.setdefault(build.select(variable, value.args[1]), value.args[2])
            value = value.args[0]
    return terms


def _most_varied(valuations: list[dict[Expr, int]]) -> Expr:
    seen: dict[Expr, set[int]] = {}
    for valuation in valuations:
        for term, value in valuation.items():
            seen.setdefault(term, set()).add(value)
    return max(seen, key=lambda term: len(seen[term]))
