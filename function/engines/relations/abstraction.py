"""The operator RFS: from a convex relation between two visits of a head to ranking relations.

A relation is a region over the head's variables and their `earlier` copies.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import Enum

from function.analyses.paths import Path
from function.domains.linear import Constraint, Linear
from function.domains.numeric.region import Region
from function.ir.expr import Var
from function.proof.certificate import earlier
from function.solver.budget import Budget
from function.solver.farkas import linear_rank
from function.tuples import NamedTuple

_MAX_FORMS = 32
_MAX_RANKS = 16
_MAX_PHASES = 4
_DRIFT_DEPTH = 2


class Precision(Enum):
    """What is kept of a relation beside its rank."""

    RANKS = "nothing"  # RFS of the paper's section 3.4
    EQUALITIES = "the unchanged variables"  # its RFS'
    PREDICATES = "the sign and the direction of each variable, guard and rank"


class Ranked(NamedTuple):
    """A well-founded relation: in `relation`, `rank` was not negative and has fallen."""

    rank: Linear
    relation: Region


class Abstraction:
    """RFS at one head. It remembers the ranks that it has found, and tries those first."""

    def __init__(
        self,
        variables: Sequence[Var],
        leaving: Sequence[Path],
        precision: Precision,
        budget: Budget,
    ) -> None:
        self.precision = precision
        self.budget = budget
        self.units = {variable: Linear.unit(variable) for variable in variables}
        self.past = {variable: Linear(((earlier(variable), 1),)) for variable in variables}
        self.scope = (*variables, *map(earlier, variables))
        self.ranks: list[Linear] = []
        self.forms = self._candidates(leaving)
        self.predicates: dict[Constraint, None] = {}
        if precision is not Precision.RANKS:
            self.predicates = {Constraint.zero(self._fall(u)): None for u in self.units.values()}
        for form in self.forms:
            self._track(form)

    def _candidates(self, leaving: Sequence[Path]) -> list[Linear]:
        """Guards, variables, and the amounts by which a path moves these: likely ranks."""
        tests = [half.form for p in leaving for c in p.constraints for half in c.inequalities()]
        signed = [unit.scaled(sign) for unit in self.units.values() for sign in (1, -1)]
        forms = latest = self._usable([*tests, *signed])
        for _ in range(_DRIFT_DEPTH):
            moves = (
                form.substitute(path.updates).plus(form, -1)
                for form in latest
                for path in leaving
                if all(variable in path.updates for variable, _ in form.terms)
            )
            latest = self._usable(moves)
            forms = self._usable([*forms, *latest])
        return forms

    def _usable(self, forms: Iterable[Linear]) -> list[Linear]:
        own = (f for f in forms if f.terms and all(v in self.units for v, _ in f.terms))
        return list(dict.fromkeys(Constraint.nonneg(form).form for form in own))[:_MAX_FORMS]

    def _track(self, form: Linear) -> None:
        if self.precision is Precision.PREDICATES:
            fall = self._fall(form)
            for test in (form, form.substitute(self.past), fall, fall.shifted(-1)):
                holds = Constraint.nonneg(test)
                self.predicates.update({holds: None, holds.negated(): None})

    def _fall(self, form: Linear) -> Linear:
        return form.substitute(self.past).plus(form, -1)

    def _descent(self, rank: Linear) -> tuple[Constraint, Constraint]:
        """The paper's T_e."""
        bounded = Constraint.nonneg(rank.substitute(self.past))
        return bounded, Constraint.nonneg(self._fall(rank).shifted(-1))

    def abstract(self, relation: Region) -> list[Ranked] | None:
        """Well-founded relations that cover `relation`; None is the paper's ⊤."""
        found: list[Ranked] = []
        while not relation.is_empty():
            if (rank := self._rank(relation)) is not None:
                return [*found, self._keep(rank, relation)]
            phase = self._phase(relation) if len(found) < _MAX_PHASES else None
            if phase is None:
                return None
            rank, missing = phase
            found.append(self._keep(rank, relation.meet(missing)))
            relation = relation.meet(missing.negated())
        return found

    def _keep(self, rank: Linear, relation: Region) -> Ranked:
        if rank not in self.ranks:
            self.ranks.append(rank)
            self._track(rank)
        kept = filter(relation.entails, self.predicates)
        return Ranked(rank, relation.domain.top(self.scope).meet(*self._descent(rank), *kept))

    def _rank(self, relation: Region) -> Linear | None:
        """LINEARRANKSYN, with the best bound. Likely forms are tried before Farkas' lemma."""
        for rank in self.ranks:
            if all(map(relation.entails, self._descent(rank))):
                return rank
        if len(self.ranks) >= _MAX_RANKS:
            return None
        for form in self.forms:
            if (found := self._bounded(form, relation)) is not None:
                return found
        step = {earlier(variable): unit for variable, unit in self.units.items()}
        solution = linear_rank(relation.constraints(), step, self.budget)
        if solution is None or not solution.terms:
            return None
        return self._bounded(Constraint.nonneg(solution.substitute(step)).form, relation)

    def _bounded(self, form: Linear, relation: Region) -> Linear | None:
        least = relation.minimum(form.substitute(self.past))
        if least is None or not relation.entails(self._descent(form)[1]):
            return None
        return form.shifted(-least)

    def _phase(self, relation: Region) -> tuple[Linear, Constraint] | None:
        """A form that is bounded or that falls, and the other half of being a rank.

        It ranks the part of `relation` where that half holds too.
        """
        if self.precision is not Precision.PREDICATES:
            return None
        for given in (1, 0):
            for form in (*self.ranks, *self.forms):
                halves = self._descent(form)
                missing = halves[1 - given]
                if relation.entails(halves[given]) and not relation.entails(missing.negated()):
                    return form, missing
        return None
