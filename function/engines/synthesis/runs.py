"""States that short random runs of a system reach."""

from __future__ import annotations

import random

from function.engines.protocol import Deadline
from function.ir.evaluate import ArrayValue, Value, evaluate_nodes
from function.ir.expr import Expr, Sort, Var, subterms
from function.ir.system import Choice, Location, System

State = dict[Var, Value]

_LONGEST_RUN = 60
_LARGEST_VALUE = 1 << 400
_RANGES = ((-4, 4), (0, 12), (-30, 30), (1, 60), (1, 500))


def sample(system: System, runs: int, deadline: Deadline) -> dict[Location, list[State]]:
    """The distinct states at each location. A run ends where it would pass over a call."""
    generator = random.Random(0)
    nodes: dict[Location, list[Expr]] = {
        location: subterms(e for s in steps for e in (s.guard, s.facts, *s.updates.values()))
        for location, steps in system.outgoing.items()
    }
    seen: dict[Location, dict[tuple[Value, ...], State]] = {at: {} for at in system.points}
    for _ in range(runs):
        deadline.check()
        location, state = system.start, State()
        for _ in range(_LONGEST_RUN):
            steps = system.outgoing[location]
            inputs = {c.variable: _pick(generator, c) for step in steps for c in step.choices}
            values = evaluate_nodes(nodes[location], state | inputs)
            enabled = [s for s in steps if values[s.guard.serial] and values[s.facts.serial]]
            step = next((s for s in enabled if not s.summaries), None)
            if step is None:
                break
            location = step.target
            state = {v: values[value.serial] for v, value in step.updates.items()}
            if any(isinstance(v, int) and abs(v) > _LARGEST_VALUE for v in state.values()):
                break
            seen[location][tuple(state.values())] = state
    return {location: list(states.values()) for location, states in seen.items()}


def _pick(generator: random.Random, choice: Choice) -> Value:
    if choice.variable.sort is Sort.ARRAY:
        return ArrayValue(generator.randint(0, 3), {})
    value = generator.randint(*generator.choice(_RANGES))
    return min(max(value, choice.bounds.low), choice.bounds.high) if choice.bounds else value
