"""Guarded commands: transitions as linear moves, the form in which the trees take them."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from functools import partial

from function.analyses.fixpoint import maximal
from function.analyses.paths import cases, without_type_limits
from function.analyses.problem import Problem
from function.analyses.slicing import control_slice
from function.analyses.syntax import linear_conjuncts
from function.domains.linear import Constraint, Linear
from function.domains.numeric.backend import load_domain
from function.domains.numeric.region import Region
from function.domains.numeric.space import connected, variables_of
from function.domains.paths import Case, only_case
from function.domains.trees.cuts import cuts_of, essential, within
from function.domains.trees.transfer import Action, Updates
from function.ir.build import and_, ite
from function.ir.expr import TRUE, Expr, Sort, Var, const
from function.ir.system import Location, Role, Transition
from function.solver.smt import Solver
from function.tuples import NamedTuple

_MOST_CASES = 200  # of one transition
_MOST_DIMENSIONS = 16


class TooComplexError(Exception):
    """The transitions have too many cases or variables for decision trees."""


class Leg(NamedTuple):
    target: Location
    updates: Updates


class Command(NamedTuple):
    """The first leg is the transition's own. The others are calls, whose cost is added to it."""

    action: Action
    legs: tuple[Leg, ...]

    def image(self, region: Region) -> Region | None:
        """Where the move takes the states of `region`, if it takes any."""
        enabled = within(region, self.action.guard)
        image = enabled and enabled.image(self.legs[0].updates)
        return None if image is None or image.is_empty() else image


class Flow(NamedTuple):
    """Some locations: their reachable states, and their moves, which may lead elsewhere."""

    regions: Mapping[Location, Region]
    moves: Mapping[Location, Sequence[Command]]

    def graph(self) -> dict[Location, list[Location]]:
        return {at: [leg.target for m in self.moves[at] for leg in m.legs] for at in self.regions}

    def only(self, locations: Iterable[Location]) -> Flow:
        return Flow({at: self.regions[at] for at in locations}, self.moves)

    def turns(self, head: Location) -> list[Command]:
        return [move for move in self.moves[head] if move.legs[0].target == head]


class Translator:
    """Makes flows, each after those that it leads to, over the variables that matter to them.

    With `counting`, a move costs its steps and its calls. Otherwise each costs one. The `ignored`
    variables may have any value at any time.
    """

    def __init__(self, problem: Problem, counting: bool, ignored: Container[Var] = ()) -> None:
        self.system, self.invariants = problem.system, problem.invariants
        self.counting = counting
        self.ignored = ignored
        self.polyhedra = load_domain("polyhedra", problem.tuning.backend)
        self.solver = Solver(problem.budget)
        self.tracked: dict[Location, list[Var]] = {}
        self.regions: dict[Location, Region] = {}

    def flow(self, locations: Sequence[Location], steps: Sequence[Transition]) -> Flow:
        """`steps` are the transitions from `locations` that matter."""
        self._track(locations, steps)
        self.regions |= {at: self._region(at) for at in locations}
        moves: dict[Location, list[Command]] = {at: [] for at in locations}
        for step in steps:
            least = int(step.target in moves)  # a cycle costs something even if it runs nothing
            moves[step.source] += self._moves(step, least)
        moves = {at: maximal(moves[at], partial(_covers, self.regions[at])) for at in moves}
        return Flow({at: self.regions[at] for at in locations}, moves)

    def arrivals(self, flow: Flow) -> list[tuple[Location, Region]]:
        """Regions that hold all the states in which a run enters `flow`."""
        found = []
        for location, region in flow.regions.items():
            for step in self.system.incoming[location]:
                if step.source not in flow.regions:
                    found += [(location, part) for part in self._images(step, region)]
        return found

    def _images(self, step: Transition, region: Region) -> Iterator[Region]:
        tracked = self.tracked[step.target]
        values = [step.updates[variable] for variable in tracked]
        found = cases(self.solver, step.enabled(self.invariants), values, _MOST_CASES // 8)
        if found is None:
            yield region
        for constraints, forms in found or ():
            read = [variable for form in forms for variable, _ in form.terms]
            before = self._polyhedron(constraints, read)
            image = before.image(dict(zip(tracked, forms, strict=True)))
            if inside := within(region, cuts_of(image.constraints())):
                yield inside

    def _track(self, locations: Sequence[Location], steps: Sequence[Transition]) -> None:
        """What the guards and the later trees read, at once or after some moves."""
        wanted = [(step.source, step.steps) for step in steps]
        for step in (step for step in steps if step.target not in locations):
            wanted += [(step.source, step.updates[v]) for v in self.tracked.get(step.target, ())]
        read = control_slice(steps, wanted, arrays=False)
        for at in locations:
            self.tracked[at] = [v for v in self._integers(at) if v in read.get(at, ())]

    def _integers(self, location: Location) -> list[Var]:
        """The start has no variables: a precondition speaks of the first inputs."""
        found = list(self.system.points[location].variables)
        if location == self.system.start:
            choices = (c for step in self.system.outgoing[location] for c in step.choices)
            found = sorted({choice.variable for choice in choices if choice.exact})
        return [v for v in found if v.sort is Sort.INT and v not in self.ignored]

    def _region(self, location: Location) -> Region:
        tracked = self.tracked[location]
        known = and_(self.invariants.get(location, TRUE), self.system.bounds(location))
        constraints = linear_conjuncts(known)
        if location == self.system.start:
            first, *others = [linear_conjuncts(t.facts) for t in self.system.outgoing[location]]
            constraints = [c for c in first if all(c in other for other in others)]
        region = self._polyhedron(constraints, tracked).project(tracked)
        return self.polyhedra.top(tracked) if region.is_empty() else region

    def _polyhedron(self, constraints: Sequence[Constraint], wanted: Sequence[Var]) -> Region:
        """What `constraints` say of the `wanted` variables, or less if they involve too many."""
        if len(set(wanted)) > _MOST_DIMENSIONS:
            raise TooComplexError
        linked = connected(without_type_limits(constraints), wanted)
        if len(variables_of(linked)) > _MOST_DIMENSIONS * 2 // 3:
            linked = [c for c in linked if all(v in wanted for v, _ in c.form.terms)]
        return self.polyhedra.of(linked)

    def _moves(self, step: Transition, least: int) -> Iterator[Command]:
        parts = [step, *self._calls(step)]
        values: list[Expr] = [step.steps if self.counting else const(1)]
        for part in parts:
            values.append(const(1) if part is step else ite(part.guard, const(1), const(0)))
            values += [part.updates[variable] for variable in self.tracked.get(part.target, ())]
        for constraints, forms in self._cases(step, values):
            rest = iter(forms)
            cost, legs = max(next(rest).constant, least), []
            for part in parts:
                is_taken = next(rest).constant
                updates = {variable: next(rest) for variable in self.tracked.get(part.target, ())}
                legs += [Leg(part.target, updates)] if is_taken else []
            if action := self._action(step, constraints, legs, cost):
                yield Command(action, tuple(legs))

    def _cases(self, step: Transition, values: Sequence[Expr]) -> list[Case]:
        summaries = {call.exit: self.invariants.get(call.exit, TRUE) for call in step.summaries}
        context = self.invariants.get(step.source, TRUE)
        if only_case(context, ()) and (case := only_case(step.enabled(summaries), values)):
            return [case]
        found = cases(self.solver, step.enabled(summaries), values, _MOST_CASES, context)
        if found is None:
            raise TooComplexError
        return found

    def _calls(self, step: Transition) -> list[Transition]:
        """The calls that may have returned when `step` ends."""
        points, leaving = self.system.points, self.system.outgoing[step.source]
        calls = [t for t in leaving if self.counting and points[t.target].role is Role.ENTRY]
        return [t for t in calls if step not in calls or len(t.summaries) < len(step.summaries)]

    def _action(
        self, step: Transition, constraints: Sequence[Constraint], legs: Sequence[Leg], cost: int
    ) -> Action | None:
        """A move ends in reachable states, so the guard may as well say so."""
        tracked, region = self.tracked[step.source], self.regions[step.source]
        forms: list[Linear] = [form for leg in legs for form in leg.updates.values()]
        hidden = sorted({v for form in forms for v, _ in form.terms}.difference(tracked))
        tested = [*without_type_limits(constraints), *linear_conjuncts(step.guard)]
        constraints = connected(tested, [*tracked, *hidden])
        unused = [v for v in variables_of(constraints) if v not in tracked and v not in hidden]
        if len(unused) + len(hidden) + len(tracked) > _MOST_DIMENSIONS:
            raise TooComplexError
        if unused:
            constraints = self.polyhedra.of(constraints).forget(unused).constraints()
        arrives = [
            constraint.substitute(leg.updates)
            for leg in legs
            if leg.updates
            for constraint in self.regions[leg.target].constraints()
        ]
        guard = list(dict.fromkeys([*cuts_of(arrives), *sorted(cuts_of(constraints))[::-1]]))
        if within(region, guard) is None:
            return None
        return Action(tuple(sorted(essential(guard, region))), tuple(hidden), cost)


def _covers(region: Region, one: Command, other: Command) -> bool:
    """Whether `one` has the effect of `other`, and is enabled wherever that is."""
    if one.legs != other.legs or one.action.steps < other.action.steps:
        return False
    enabled = within(region, other.action.guard)
    return enabled is None or within(enabled, one.action.guard) is enabled
