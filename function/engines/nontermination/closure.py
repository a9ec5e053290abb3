"""Closed recurrent sets (Chen et al. 2014): weaken a union of conjunctions until it is closed.

Not `analyses.houdini`: the set gains parts on the way, and fails if it takes in a final state.
"""

from __future__ import annotations

import itertools
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from function.analyses.runs.subsystem import OutgoingEdges, Subsystem
from function.analyses.simulation import Values
from function.analyses.syntax import comparisons
from function.engines.nontermination.skolem import Inputs
from function.engines.nontermination.stems import Entry
from function.ir.build import and_, between, eq, linear_parts, not_, or_
from function.ir.evaluate import evaluate, integers_at
from function.ir.expr import FALSE, Expr, Op, Sort, Var, const
from function.ir.rewrite import substitute, substitute_all
from function.ir.system import Location
from function.solver.budget import ExhaustedError
from function.solver.smt import Decider, Model, Solver, UndecidedError

_SECOND_OPINION = 0.3  # work for the checker's procedures, where the plain solver fails
_LOOKAHEAD = 6  # concrete moves from each counterexample, which cost less than queries


class OpenSetError(Exception):
    """The set cannot be closed, or not within the budget."""


class Part:
    """A conjunction at one location, with the inputs for its states."""

    def __init__(self, edges: OutgoingEdges, claims: list[Expr], inputs: Inputs) -> None:
        self.edges = edges
        self.claims = claims
        self.inputs = inputs
        self.outcomes, *self.guards = substitute_all((edges.outcomes, *edges.guards), inputs)
        ranged = (c for c in edges.choices if c.exact and c.variable.sort is Sort.INT)
        self.in_range = and_(*[between(inputs[c.variable], *c.bounds) for c in ranged if c.bounds])
        self._later: dict[tuple[int, Expr], Expr] = {}

    def after(self, way: int, claims: Sequence[Expr]) -> Expr:
        fresh = [claim for claim in claims if (way, claim) not in self._later]
        images = substitute_all(fresh, self.edges.steps[way].updates)
        for claim, image in zip(fresh, substitute_all(images, self.inputs), strict=True):
            self._later[way, claim] = image
        return and_(*[self._later[way, claim] for claim in claims])

    def violated(self, state: Values, claims: Sequence[Expr]) -> list[Expr]:
        return [c for c, holds in integers_at(claims, self.edges.named(state)).items() if not holds]

    def admit(self, state: Values) -> bool:
        """Drop the claims that fail in `state`; true if there are any."""
        if violated := set(self.violated(state, self.claims)):
            self.claims = [claim for claim in self.claims if claim not in violated]
        return bool(violated)


# The part that is to take in a state at a location, which a state of the given part leads to.
Placement = Callable[[Part | None, OutgoingEdges, Values], Part]


class Closure:
    """`place` may add to `parts`. At most `queries` counterexamples are sought."""

    def __init__(
        self, subsystem: Subsystem, solver: Solver, parts: list[Part], queries: int
    ) -> None:
        self.subsystem = subsystem
        self.solver = solver
        self.parts = parts
        self.queries = queries

    def close(self, entry: Entry, place: Placement) -> None:
        """Weaken the parts until they hold `entry` and every successor of their states."""
        while (model := self._find(self._missed(entry))) is not None:
            state = tuple(evaluate(value, model) for value in entry.values)
            place(None, entry.edges, state).admit(state)
        checked: dict[Part, list[Expr]] = {}
        while part := next((p for p in self.parts if checked.get(p) is not p.claims), None):
            while (model := self._find(self._escape(part))) is not None:
                self._pursue(part, model, place)
            checked[part] = part.claims

    def shorten(self, entry: Entry) -> None:
        """Rebuild each closed part from nothing, with only the claims that turn out needed."""
        full = {part: part.claims for part in self.parts}
        for part in self.parts:
            part.claims = []
        try:
            self._regrow(full)
            self._prune(entry)
        except (OpenSetError, UndecidedError, ExhaustedError):
            self.parts[:] = full
            for part, claims in full.items():
                part.claims = claims

    def _regrow(self, full: dict[Part, list[Expr]]) -> None:
        waiting = deque(self.parts)
        while waiting:
            part = waiting.popleft()
            while (model := self._find(self._escape(part))) is not None:
                state = tuple(model[variable] for variable in part.edges.variables)
                violated = part.violated(state, full[part])
                if not violated or violated[0] in part.claims:
                    raise OpenSetError
                part.claims = [*part.claims, violated[0]]
                waiting += [p for p in self._before(part) if p not in waiting and p is not part]

    def _prune(self, entry: Entry) -> None:
        """Drop the claims that later ones made needless, and the parts that others cover."""
        for part in self.parts:
            for claim in part.claims[:-1]:
                kept, part.claims = part.claims, [c for c in part.claims if c is not claim]
                if not self.solver.refutes(self._escape(part)):
                    part.claims = kept
        for part in self.parts[::-1]:
            if len(self._at(part.edges.location)) > 1 or part.edges is not entry.edges:
                index = self.parts.index(part)
                del self.parts[index]
                escapes = [self._missed(entry), *map(self._escape, self._before(part))]
                if not all(map(self.solver.refutes, escapes)):
                    self.parts.insert(index, part)

    def _at(self, location: Location) -> list[Part]:
        return [part for part in self.parts if part.edges.location == location]

    def _before(self, part: Part) -> Iterable[Part]:
        here = part.edges.location
        return (p for p in self.parts if any(step.target == here for step in p.edges.steps))

    def _missed(self, entry: Entry) -> Expr:
        inside = or_(*[and_(*part.claims) for part in self._at(entry.edges.location)])
        return entry.outside(inside)

    def _escape(self, part: Part) -> Expr:
        stays = [
            and_(guard, or_(*[part.after(way, p.claims) for p in self._at(step.target)]))
            for way, (step, guard) in enumerate(zip(part.edges.steps, part.guards, strict=True))
            if guard is not FALSE
        ]
        goal = and_(part.in_range, or_(*stays))
        escape = and_(part.edges.bounds, part.outcomes, *part.claims, not_(goal))
        pinned = _pinned(part.claims)  # put in, these make many products linear
        return and_(substitute(escape, pinned), *itertools.starmap(eq, pinned.items()))

    def _find(self, formula: Expr) -> Model | None:
        if formula is FALSE:
            return None
        self.queries -= 1
        if self.queries < 0:
            raise OpenSetError
        with suppress(UndecidedError):
            if (model := self.solver.counterexample(formula)) is None or evaluate(formula, model):
                return model
        if Decider(self.solver.budget.at_most(_SECOND_OPINION)).satisfiable(formula) is False:
            return None
        raise UndecidedError

    def _pursue(self, part: Part, model: Model, place: Placement) -> None:
        """Take in the successor of a counterexample, and the next few."""
        state = tuple(model[variable] for variable in part.edges.variables)
        for distance in range(_LOOKAHEAD):
            edges = part.edges
            if distance and edges.inexact:
                return
            named = edges.named(state)
            inputs = (
                evaluate(part.inputs[v], named) if v in part.inputs else model[v]
                for v in edges.choice_variables
            )
            results = zip(edges.steps, edges.successors(*state, *inputs), strict=True)
            ways = [(step.target, after) for step, after in results if after is not None]
            if not ways or not evaluate(part.in_range, named):
                raise OpenSetError
            target, state = max(ways, key=lambda way: len(self._at(way[0])))
            count = len(self.parts)
            part = place(part, self.subsystem.outgoing[target], state)
            if not part.admit(state) and len(self.parts) == count:
                return


def _pinned(claims: Sequence[Expr]) -> dict[Expr, Expr]:
    """The variables that `claims` equate with constants."""
    values: dict[Expr, Expr] = {}
    for claim in comparisons(claims):
        terms, constant = linear_parts(claim.args[0])
        if claim.op is Op.ZERO and len(terms) == 1 and isinstance(term := next(iter(terms)), Var):
            values[term] = const(-constant)
    return values
