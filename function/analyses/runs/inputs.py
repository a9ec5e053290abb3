"""Random test inputs: values for the choices of a run."""

from __future__ import annotations

import random
from functools import cache

from function.analyses.runs.subsystem import OutgoingEdges, Subsystem, limits
from function.analyses.simulation import Values
from function.analyses.syntax import comparisons
from function.ir.build import linear_parts
from function.ir.evaluate import ArrayValue, Value
from function.ir.expr import Bounds, Const, Expr, Sort
from function.ir.system import Choice

_UNTYPED = Bounds(-(1 << 31), (1 << 31) - 1)
_SMALL = (0, 0, 1, 1, 1, -1, -1, 2, -2, 3)
_OFFSETS = (0, 0, 1, -1)
_RANGES = ((-4, 4), (0, 12), (-30, 30), (1, 60), (1, 500))


class Drawer:
    """Draws small numbers, values of the state, the program's constants and the limits of types."""

    def __init__(self, subsystem: Subsystem, generator: random.Random) -> None:
        self._outgoing = list(subsystem.outgoing.values())
        self._random = generator
        self._constants = cache(_landmarks)

    def draw(self, choice: Choice, edges: OutgoingEdges, state: Values, extreme: bool) -> Value:
        generator, (low, high) = self._random, limits(choice) or _UNTYPED
        own, kind = self._constants(edges).get(choice.variable), generator.random()
        if high - low <= 1:
            value = high if kind < 0.7 else low
        elif own and len(own) > 2 and generator.random() < 0.6:
            value = generator.choice(own)
        elif kind < 0.4:
            value = generator.choice(_SMALL)
        elif kind < 0.55:
            value = generator.randint(-12, 20)
        elif kind < 0.62 and state and isinstance(held := generator.choice(state), int):
            value = held + generator.choice(_OFFSETS)
        elif kind < 0.8 and extreme:
            value = generator.choice((low, high, high, high // 2 + 1, generator.randint(low, high)))
        else:
            source = edges if generator.random() < 0.4 else generator.choice(self._outgoing)
            value = generator.choice(self._constants(source)[None]) + generator.choice(_OFFSETS)
        value = (value - low) % (high - low + 1) + low
        return ArrayValue(value, {}) if choice.variable.sort is Sort.ARRAY else value

    def spread(self, choice: Choice) -> Value:
        value = self._random.randint(*self._random.choice(_RANGES))
        return fitted(
            choice, ArrayValue(value % 4, {}) if choice.variable.sort is Sort.ARRAY else value
        )


def _landmarks(edges: OutgoingEdges) -> dict[Expr | None, list[int]]:
    """For each term, the values at which comparisons turn. For None, these and all constants."""
    found: dict[Expr | None, set[int]] = {None: {0}}
    found[None].update(node.value for node in edges.nodes if isinstance(node, Const))
    for comparison in comparisons(edges.nodes):
        terms, constant = linear_parts(comparison.args[0])
        for term, factor in terms.items():
            for key in (term, None):
                found.setdefault(key, set()).add(-constant // factor)
    return {key: sorted(values) for key, values in found.items()}


def fitted(choice: Choice, value: Value) -> Value:
    """A solver's `value`, forced into the range of `choice`."""
    bounds = limits(choice)

    def clamp(cell: int) -> int:
        return min(max(cell, bounds.low), bounds.high) if bounds else cell

    if not isinstance(value, ArrayValue):
        return clamp(value)
    default = clamp(value.default)
    return ArrayValue(default, {i: clamp(v) for i, v in value.cells.items() if clamp(v) != default})
