"""Loop acceleration: many rounds of a counting loop as one transition.

It only finds the inputs of a long stem. The proof is then made from real moves.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from function.analyses.runs.subsystem import Move, Subsystem
from function.analyses.simulation import Values
from function.analyses.syntax import comparisons
from function.engines.nontermination.path_conditions import integer, path_of
from function.engines.nontermination.skolem import constant_inputs
from function.ir.build import add, and_, between, eq, mul, sub
from function.ir.expr import App, Bounds, Const, Expr, Op, Sort, Var, const, var
from function.ir.program import Havoc, Origin
from function.ir.rewrite import substitute, substitute_all
from function.ir.system import Choice, Transition
from function.tuples import NamedTuple

_ROUNDS = var("@rounds")
_RANGE = Bounds(0, 1 << 64)


class Leap(NamedTuple):
    sample: Move  # one round
    guard: Expr
    strides: dict[Var, int]


def leap_of(move: Move) -> Leap | None:
    """If `move` adds constants to the variables, and its tests are linear in them."""
    if move.step.target != move.step.source or move.edges.inexact:
        return None
    path = path_of(move).given(constant_inputs(move))
    tests, strides = list(path.literals), {}
    for variable, value in path.updates.items():
        match value:
            case App(Op.WRAP, (inner, Const(low), Const(high))):
                tests += between(inner, low, high).args
                value = inner
        if value is variable:
            continue
        if variable.sort is Sort.ARRAY:
            return None
        if isinstance(stride := sub(value, variable), Const):
            strides[variable] = stride.value
        else:
            tests.append(eq(variable, value))
    slacks = [test.args[0] for test in comparisons(tests)]
    changes = map(sub, substitute_all(slacks, _shifted(strides, const(1))), slacks)
    if not strides or not all(isinstance(change, Const) for change in changes):
        return None
    first = and_(*tests)
    last = substitute(first, _shifted(strides, sub(_ROUNDS, const(1))))
    return Leap(move, and_(first, last, between(_ROUNDS, 2, _RANGE.high)), strides)


def _shifted(strides: dict[Var, int], rounds: Expr) -> dict[Var, Expr]:
    return {v: add(v, mul(const(stride), rounds)) for v, stride in strides.items()}


class Accelerated:
    """A copy of `plain` that also has `leaps`."""

    def __init__(self, plain: Subsystem, leaps: Iterable[Leap]) -> None:
        self._plain = plain
        system = plain.system
        havoc = Havoc(_ROUNDS, Origin.INPUT, system.points[system.start].position, "rounds")
        self._leaps: dict[Transition, Leap] = {}
        for leap in leaps:
            step = replace(
                leap.sample.step,
                guard=leap.guard,
                updates={v: v for v in leap.sample.step.updates} | _shifted(leap.strides, _ROUNDS),
                choices=(Choice(_ROUNDS, havoc, _RANGE, None),),
                summaries=(),
            )
            self._leaps[step] = leap
        extended = replace(system, transitions=(*system.transitions, *self._leaps))
        components = [c for c in system.components if c.name in plain.component]
        self.subsystem = Subsystem(extended, components, plain.unfolding)

    def real_moves(self, moves: Sequence[Move], most: int) -> tuple[list[Move], int | None]:
        """`moves` in the plain subsystem, and the index of the first gap in them, if there is one.

        Of a leap of more than `most` rounds, only the first and the last few are given.
        """
        real: list[Move] = []
        gap = None
        for move in moves:
            edges = self._plain.outgoing[move.edges.location]
            values = move.named()
            if (leap := self._leaps.get(move.step)) is None:
                inputs = tuple(values[choice] for choice in edges.choice_variables)
                real.append(Move(edges, move.state, inputs, edges.steps.index(move.step)))
                continue
            rounds = range(integer(values[_ROUNDS]))
            shown = [*rounds[:3], *rounds[-3:]] if rounds[max(most, 6) :] else rounds
            if shown is not rounds and gap is None:
                gap = len(real)
            real += [leap.sample._replace(state=_after(move, leap, n)) for n in shown]
        return real, gap


def _after(move: Move, leap: Leap, rounds: int) -> Values:
    pairs = zip(move.edges.variables, move.state, strict=True)
    return tuple(
        integer(value) + rounds * leap.strides[v] if v in leap.strides else value
        for v, value in pairs
    )
