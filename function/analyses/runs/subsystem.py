"""The subsystem in which an infinite run can lie: what leads to some components."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from function.analyses.simulation import Successors, Values, compile_cases
from function.analyses.syntax import leading_to
from function.ir.build import and_, between, not_
from function.ir.evaluate import Value
from function.ir.expr import FALSE, Bounds, Expr, Sort, Var, subterms
from function.ir.graph import reverse_postorder
from function.ir.system import Choice, Component, Location, Role, System, Transition
from function.tuples import NamedTuple


def limits(choice: Choice) -> Bounds | None:
    """The range of a constant input; for an array, that of its cells."""
    ranges = [r for r in (choice.bounds, choice.exact and choice.havoc.fits) if r]
    return Bounds(max(r.low for r in ranges), min(r.high for r in ranges)) if ranges else None


class OutgoingEdges:
    """A location with the transitions that are worth taking from it."""

    def __init__(self, system: System, location: Location, ways: Mapping[Transition, Expr]) -> None:
        self.location = location
        self.variables = system.points[location].variables
        self.steps = list(ways)
        self.guards = list(ways.values())
        self.choices = list({c.variable: c for step in ways for c in step.choices}.values())
        self.choice_variables = [choice.variable for choice in self.choices]
        self.inexact = [choice for choice in self.choices if not choice.exact]
        self.has_arrays = any(v.sort is Sort.ARRAY for v in self.variables)
        self.bounds = system.bounds(location)

    @cached_property
    def outcomes(self) -> Expr:
        """All that is known of the inexact choices."""
        return and_(_ranges(self.inexact), *[choice.havoc.where for choice in self.inexact])

    @cached_property
    def admissible(self) -> Expr:
        """What the values of all choices satisfy on a stem."""
        return and_(self.outcomes, _ranges(self.choices))

    @cached_property
    def nodes(self) -> list[Expr]:
        updates = (value for step in self.steps for value in step.updates.values())
        return subterms((*self.guards, *updates))

    @cached_property
    def successors(self) -> Successors:
        """From the values of variables and choices, the state after each step that is enabled."""
        cases = [
            (and_(guard, self.outcomes), list(step.updates.values()))
            for step, guard in zip(self.steps, self.guards, strict=True)
        ]
        return compile_cases([*self.variables, *self.choice_variables], cases)

    def named(self, state: Values, inputs: Values = ()) -> dict[Var, Value]:
        return dict(zip((*self.variables, *self.choice_variables), state + inputs, strict=False))


def _ranges(choices: Iterable[Choice]) -> Expr:
    integers = ((c.variable, limits(c)) for c in choices if c.variable.sort is Sort.INT)
    return and_(*[between(variable, *bounds) for variable, bounds in integers if bounds])


class Move(NamedTuple):
    """One transition of a run."""

    edges: OutgoingEdges
    state: Values
    inputs: Values  # of all the choices of `edges`; an inexact one has just some possible value
    way: int  # the index of the step

    @property
    def step(self) -> Transition:
        return self.edges.steps[self.way]

    def named(self) -> dict[Var, Value]:
        return self.edges.named(self.state, self.inputs)


class Subsystem:
    """The locations from which one of `components` can be reached.

    In an unfolded system no call is passed over whose results are read: the point of unfolding is
    to compute them.
    """

    def __init__(self, system: System, components: Sequence[Component], unfolding: int = 0) -> None:
        self.system = system
        self.unfolding = unfolding
        self.component = {at: c.name for c in components for at in c.locations}
        useful = {system.start, *leading_to(system, self.component)}
        self.outgoing: dict[Location, OutgoingEdges] = {}
        for location in filter(useful.__contains__, system.points):
            steps = (step for step in system.outgoing[location] if step.target in useful)
            guards = ((step, self._guard(step)) for step in steps)
            ways = {step: guard for step, guard in guards if guard is not FALSE}
            self.outgoing[location] = OutgoingEdges(system, location, ways)
        self.start = self.outgoing[system.start]

    @cached_property
    def heads(self) -> list[Location]:
        """Those of the loop in focus, or else of recursion, or else all in the components."""
        points = self.system.points
        focus = [at for at in self.component if points[at].is_focus]
        entries = [at for at in self.component if points[at].role is Role.ENTRY]
        return focus or entries or self.system.heads(self.component)

    @cached_property
    def beyond(self) -> set[Location]:
        """Where a run can be after it has left the loop in focus."""
        later = reverse_postorder(self.system.graph, self.component)
        return {at for at in later if self.system.points[at].is_exempt}

    def _guard(self, step: Transition) -> Expr:
        avoided = opaque_calls(step) if self.unfolding else []
        avoided += [call.guard for call in step.summaries if call.may_stop]
        return and_(step.guard, *map(not_, avoided))


def opaque_calls(step: Transition) -> list[Expr]:
    """The guards of the calls that `step` passes over although it depends on what they do."""
    results = {choice.variable for choice in step.choices if not choice.exact}
    return [c.guard for c in step.summaries if c.may_stop or results & set(c.binding.values())]
