"""Lexicographic ranks of one transition, chosen among candidates by counterexamples."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from function.analyses.problem import Problem
from function.analyses.ranking.guessing import artificiality
from function.analyses.syntax import applications, comparisons, roots, wraps, written
from function.engines.templates.invariants import before_calls
from function.engines.templates.readings import readings
from function.ir.build import add, and_, ite, neg, not_, sub, wrap
from function.ir.evaluate import Value, evaluate
from function.ir.expr import App, Expr, Op, Sort, Var, conjuncts, const, subterms, variables
from function.ir.program import Aspect
from function.ir.rewrite import substitute
from function.ir.system import System, Transition
from function.proof.termination import falls
from function.solver.smt import Model, Solver

_OPAQUE = (Op.WRAP, Op.MOD, Op.DIV, Op.QUOT, Op.REM, Op.BITAND, Op.ITE)
_MOST_SLACKS = 60
_MARGINS = (0, 1, 256)  # a test may come after the step that it guards, and read a byte


def tested_slacks(system: System, step: Transition) -> list[Expr]:
    """What the tests of a round say of the variables at its start; first those that all make."""
    live, changed = set(system.points[step.source].variables), written([step])
    required = set(conjuncts(step.guard))
    tests = comparisons(subterms(roots([step])))
    tests.sort(
        key=lambda t: (
            t not in required and not_(t) not in required,
            artificiality(t, system.symbols),
        )
    )
    earlier = before_calls(system, step)
    exact, rough = [], []
    for test in tests:
        value = substitute(test.args[0], earlier)
        if not changed.isdisjoint(read := variables(value)) and live.issuperset(read):
            exact += _signs(test, value, system)
        for part in readings(value, live):
            if not changed.isdisjoint(variables(part)):
                rough += _signs(test, part, system)
    counters = [sub(v, const(1)) for v in step.updates if v in changed and _low(system, v) == 0]
    numbers = [v for v in step.updates if v.sort is Sort.INT]
    ends = [v for v in numbers if (m := system.symbols[v].meaning) and m.aspect is Aspect.SIZE]
    scans = [sub(end, v) for end in ends for v in numbers if v in changed]
    plain = [slack for slack in exact if not applications(subterms([slack]), *_OPAQUE)]
    wider = [add(slack, const(margin)) for margin in _MARGINS for slack in (*exact, *rough)]
    loose = [add(counter, const(1)) for counter in counters]
    return list(dict.fromkeys([*plain, *counters, *loose, *exact, *rough, *scans, *wider]))[
        : 3 * _MOST_SLACKS
    ]


def _low(system: System, variable: Var) -> int | None:
    bounds = system.symbols[variable].bounds
    return bounds.low if bounds and variable.sort is Sort.INT else None


def _signs(test: App, value: Expr, system: System) -> list[Expr]:
    """An unsigned counter that must meet another gets there, if need be by wrapping around."""
    if test.op is Op.NONNEG:
        return [value, sub(const(-1), value)]
    ranges = {system.symbols[v].bounds for v in variables(value)}
    bounds = ranges.pop() if len(ranges) == 1 else None
    both = [value, neg(value)]
    around = [wrap(side, 0, bounds.high - bounds.low) for side in both] if bounds else []
    return [sub(side, const(1)) for side in both] + both + around


def limit_slacks(system: System, step: Transition) -> list[Expr]:
    """The room in the type of a variable or of a conversion, and tests that a round may spoil."""
    live, changed = set(system.points[step.source].variables), written([step])

    def moves(term: Expr) -> bool:
        return live.issuperset(read := variables(term)) and not changed.isdisjoint(read)

    ranges = ((v, system.symbols[v].bounds) for v in step.updates if v in changed)
    bounded: list[tuple[Expr, Sequence[Expr]]] = [
        (v, [*map(const, bounds)]) for v, bounds in ranges if bounds and v.sort is Sort.INT
    ]
    bounded += [(node, node.args[1:]) for node in wraps([step.guard]) if moves(node)]
    rooms = [room for term, (low, high) in bounded for room in (sub(high, term), sub(term, low))]
    sides = (side for t in applications(subterms([step.guard]), Op.ZERO) for side in (not_(t), t))
    tests = filter(moves, dict.fromkeys([*conjuncts(step.guard), *sides]))
    return [*rooms, *(ite(test, const(0), const(-1)) for test in tests)][:_MOST_SLACKS]


def lexicographic_rank(
    problem: Problem, step: Transition, slacks: Sequence[Expr], solver: Solver, most: int
) -> tuple[Expr, ...] | None:
    """Each entry rises in no round that the earlier ones leave, and falls in some."""
    entries: list[Expr] = []
    with solver.scope(and_(step.enabled(problem.invariants), problem.system.bounds(step.source))):
        while (sample := solver.counterexample()) is not None:
            slack = _entry(step, slacks, solver, [sample]) if len(entries) < most else None
            if slack is None or slack in entries:
                return None
            entries.append(slack)
            solver.add(not_(falls([slack], [step.after(slack)])))
    return tuple(entries)


def _entry(
    step: Transition, slacks: Sequence[Expr], solver: Solver, samples: list[Model]
) -> Expr | None:
    """One that falls in every round is better than one that falls in some."""
    states: list[dict[Var, Value]] = []

    def values(slack: Expr) -> Iterator[tuple[int, int]]:
        for sample in samples[len(states) :]:
            states.append({v: evaluate(value, sample) for v, value in step.updates.items()})
        for sample, state in zip(samples, states, strict=True):
            old, new = evaluate(slack, sample), evaluate(slack, state)
            assert isinstance(old, int) and isinstance(new, int)
            yield max(old, -1), max(new, -1)

    for slack in slacks:
        if all(new < old for old, new in values(slack)):
            sample = solver.counterexample(not_(falls([slack], [step.after(slack)])))
            if sample is None:
                return slack
            samples.append(sample)
    for slack in slacks:
        pairs = list(values(slack))
        if all(new <= old for old, new in pairs) and any(new < old for old, new in pairs):
            sample = solver.counterexample(
                not_(falls([slack, const(1)], [step.after(slack), const(0)]))
            )
            if sample is None:
                return slack
            samples.append(sample)
    return None
