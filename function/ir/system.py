"""Transition systems: a program reduced to its cut points. Engines and the checker work on these.

An infinite run of the program is an infinite path here. A call that is not inlined shows twice:
as a transition into the callee's entry, from which the path never returns, and as a `Summary` on
the transitions that pass over it. The invariant at a callee's exit is thus its summary, and a rank
that falls along transitions also falls along calls.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from function.ir.build import and_, between, implies
from function.ir.expr import TRUE, Bounds, Expr, Sort, Var
from function.ir.graph import cyclic_components
from function.ir.program import Havoc, Origin, Position, Program, Symbol
from function.ir.rewrite import substitute
from function.tuples import NamedTuple

Location = str
Invariants = Mapping[Location, Expr]  # a missing location has the invariant TRUE


class Role(Enum):
    START = "start"
    LOOP = "loop"
    JOIN = "join"  # where many paths meet; it only keeps the transitions few, and is no loop
    ENTRY = "entry"  # of a procedure
    EXIT = "exit"  # of a procedure: its variables are the arguments and the outputs
    GOAL = "goal"  # a state that a liveness property waits for
    END = "end"  # the end of the run, present only where steps are counted


class Point(NamedTuple):
    """A cut point. `variables` are those that later control flow depends on."""

    role: Role
    position: Position
    function: str  # the C function whose text this is
    variables: tuple[Var, ...]
    block: int | None = None  # the block of the program that starts here
    library: str = ""  # the function of the C library whose loop this is, called at `position`
    is_exempt: bool = False  # outside the program's focus, so its cycles need no argument
    is_focus: bool = False  # the head of that loop


class Choice(NamedTuple):
    """A value that is picked afresh each time a transition is taken."""

    variable: Var
    havoc: Havoc
    bounds: Bounds | None
    site: tuple[int, int] | None  # block and index of the statement; None if it was never set

    @property
    def exact(self) -> bool:
        """Whether the program can really take every value."""
        return self.havoc.origin is not Origin.INEXACT


class Summary(NamedTuple):
    """If `guard` holds, a call has returned, with the variables of `exit` as in `binding`."""

    exit: Location
    guard: Expr
    binding: Mapping[Var, Expr]
    may_stop: bool  # whether the callee can end the whole run


@dataclass(frozen=True, eq=False)
class Transition:
    """All loop-free paths from one cut point to another.

    The expressions are over the variables of `source` and the `choices`; transitions with the same
    source share their choices, and for fixed choices their guards exclude each other (but for
    entering a call and passing over it). `updates` gives every variable of `target` its value.
    """

    source: Location
    target: Location
    guard: Expr
    updates: Mapping[Var, Expr]
    choices: tuple[Choice, ...]
    facts: Expr  # always true: the bounds of variables and choices, and each `Havoc.where`
    summaries: tuple[Summary, ...]
    steps: Expr  # the source statements and tests that run, if they are counted; otherwise 1

    @property
    def premises(self) -> list[Location]:
        """The locations whose invariants `enabled` assumes: the source, then the exits passed."""
        return [self.source, *(call.exit for call in self.summaries)]

    @property
    def call_expressions(self) -> list[Expr]:
        """The guard and the bound values of each call that is passed."""
        return [part for call in self.summaries for part in (call.guard, *call.binding.values())]

    @property
    def conditions(self) -> list[Expr]:
        """The expressions that decide whether this transition is taken."""
        return [self.guard, *(c.havoc.where for c in self.choices), *self.call_expressions]

    def enabled(self, invariants: Invariants) -> Expr:
        """All that is known when this transition is taken, given invariants that hold."""
        returned = [
            implies(call.guard, substitute(invariants.get(call.exit, TRUE), call.binding))
            for call in self.summaries
        ]
        return and_(invariants.get(self.source, TRUE), self.facts, self.guard, *returned)

    def after(self, expr: Expr) -> Expr:
        """`expr`, which speaks of the target's variables, in terms of the state before."""
        return substitute(expr, self.updates)


class Component(NamedTuple):
    """A strongly connected set of locations with a cycle, and the transitions inside it."""

    locations: tuple[Location, ...]
    transitions: tuple[Transition, ...]

    @property
    def name(self) -> Location:
        return self.locations[0]


@dataclass(frozen=True, eq=False)
class System:
    """`points` is in reverse postorder. `start` has no variables and nothing leads to it."""

    program: Program
    start: Location
    points: Mapping[Location, Point]
    transitions: tuple[Transition, ...]
    symbols: Mapping[Var, Symbol]  # of the variables and the choices
    counts_steps: bool = False  # whether a bound on the steps is wanted

    def bounds(self, location: Location) -> Expr:
        """The ranges that the variables of `location` never leave."""
        integers = (v for v in self.points[location].variables if v.sort is Sort.INT)
        symbols = ((v, self.symbols.get(v)) for v in integers)
        return and_(*[between(v, *s.bounds) for v, s in symbols if s and s.bounds])

    def heads(self, locations: Iterable[Location]) -> list[Location]:
        """Those of `locations` that are no joins. Every cycle has one."""
        return [name for name in locations if self.points[name].role is not Role.JOIN]

    @cached_property
    def outgoing(self) -> Mapping[Location, list[Transition]]:
        table: dict[Location, list[Transition]] = {location: [] for location in self.points}
        for transition in self.transitions:
            table[transition.source].append(transition)
        return table

    @cached_property
    def incoming(self) -> Mapping[Location, list[Transition]]:
        table: dict[Location, list[Transition]] = {location: [] for location in self.points}
        for transition in self.transitions:
            table[transition.target].append(transition)
        return table

    @cached_property
    def graph(self) -> Mapping[Location, list[Location]]:
        return {name: [step.target for step in steps] for name, steps in self.outgoing.items()}

    @cached_property
    def components(self) -> tuple[Component, ...]:
        """What needs a termination argument, earlier ones first. GOAL locations break cycles."""
        waiting = [n for n, p in self.points.items() if p.role is not Role.GOAL and not p.is_exempt]
        successors = {name: self.graph[name] for name in waiting}
        found = []
        for locations in cyclic_components(successors):
            members, head = set(locations), self.heads(locations)[0]
            locations.sort(key=lambda name: name != head)
            leaving = (step for name in locations for step in self.outgoing[name])
            inside = tuple(step for step in leaving if step.target in members)
            found.append(Component(tuple(locations), inside))
        return tuple(found)
