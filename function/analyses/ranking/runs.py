"""States that short random runs of a system reach."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from function.ir.evaluate import ArrayValue, Value, evaluate_nodes
from function.ir.expr import Expr, Sort, Var, subterms
from function.ir.system import Choice, Location, System, Transition
from function.solver.budget import Deadline

State = dict[Var, Value]

_LONGEST_RUN = 60
_LARGEST_VALUE = 1 << 400
_RANGES = ((-4, 4), (0, 12), (-30, 30), (1, 60), (1, 500))


class Move(NamedTuple):
    step: Transition
    before: State  # with the values of the choices
    after: State


def states(taken: Iterable[Move]) -> dict[Location, list[State]]:
    """The distinct states that the moves reach, by location."""
    seen: dict[Location, dict[tuple[Value, ...], State]] = {}
    for step, _, state in taken:
        seen.setdefault(step.target, {})[tuple(state.values())] = state
    return {location: list(found.values()) for location, found in seen.items()}


def moves(system: System, runs: int, deadline: Deadline) -> Iterator[Move]:
    """The steps of so many runs. A run ends where it would pass over a call."""
    generator = random.Random(0)
    nodes: dict[Location, list[Expr]] = {
        location: subterms(e for s in steps for e in (s.guard, s.facts, *s.updates.values()))
        for location, steps in system.outgoing.items()
    }
    for _ in range(runs):
        deadline.check()
        location, state = system.start, State()
        for _ in range(_LONGEST_RUN):
            steps = system.outgoing[location]
            inputs = {c.variable: _pick(generator, c) for step in steps for c in step.choices}
            before = state | inputs
            values = evaluate_nodes(nodes[location], before)
            enabled = [s for s in steps if values[s.guard.serial] and values[s.facts.serial]]
            step = next((s for s in enabled if not s.summaries), None)
            if step is None:
                break
            location = step.target
            state = {v: values[value.serial] for v, value in step.updates.items()}
            if any(isinstance(v, int) and abs(v) > _LARGEST_VALUE for v in state.values()):
                break
            yield Move(step, before, state)


def _pick(generator: random.Random, choice: Choice) -> Value:
    if choice.variable.sort is Sort.ARRAY:
        return ArrayValue(generator.randint(0, 3), {})
    value = generator.randint(*generator.choice(_RANGES))
    return min(max(value, choice.bounds.low), choice.bounds.high) if choice.bounds else value
