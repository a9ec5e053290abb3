"""What a loop seems to expect of the state at its head, guessed from its tests and its steps."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from function.analyses.syntax import applications, comparisons, roots, written
from function.engines.templates.readings import readings
from function.ir.build import (
    add,
    ge,
    le,
    linear_parts,
    mod,
    mul,
    nonneg,
    not_,
    sub,
    weighted_sum,
    zero,
)
from function.ir.expr import App, Const, Expr, Op, Sort, Var, conjuncts, const, subterms, variables
from function.ir.system import Location, System

_SCALING = (Op.MUL, Op.DIV, Op.QUOT)


class Expectations:
    def __init__(self, system: System, head: Location) -> None:
        [component] = [c for c in system.components if head in c.locations]
        self._system = system
        self._steps = component.transitions
        self._live = {v for v in system.points[head].variables if v.sort is Sort.INT}
        self._moving = self._live & written(self._steps)
        self._fixed = self._live - self._moving
        self._tests = comparisons(subterms(roots(self._steps)))

    def of_counters(self) -> list[Expr]:
        """Each moves towards its bound, meets it, and has room in its type for the last step."""
        claims = [claim for test in self._tests for claim in self._of_test(test)]
        claims += [claim for counter in sorted(self._moving) for claim in self._of_steps(counter)]
        return list(dict.fromkeys(claims))

    def modes(self) -> list[Expr]:
        """Both outcomes of each test that no round changes, and that not every round passes."""
        required = {part for step in self._steps for part in conjuncts(step.guard)}
        tests = (test for test in self._tests if self._fixed.issuperset(variables(test)))
        sides = ((not_(test), test) for test in tests)
        return [side for pair in sides if required.isdisjoint(pair) for side in pair]

    def _of_test(self, test: App) -> Iterator[Expr]:
        terms, constant = linear_parts(test.args[0])
        moving = [term for term in terms if not self._fixed.issuperset(variables(term))]
        if len(moving) != 1 or abs(factor := terms.pop(moving[0])) != 1:
            return
        bound = mul(
            const(-factor), weighted_sum(*[(k, t) for t, k in terms.items()], constant=constant)
        )
        counters = self._moving.intersection(variables(moving[0]))
        if len(counters) != 1 or not self._live.issuperset(variables(moving[0])):
            return
        [counter] = counters
        value = next(readings(moving[0], self._live))
        values = [step.updates[counter] for step in self._steps if counter in step.updates]
        yield from self._of_scaling(counter, values)
        if linear_parts(value)[0].get(counter) != 1:
            return
        for after in dict.fromkeys(r for v in values for r in readings(v, self._live)):
            delta, limits = sub(after, counter), self._system.symbols[counter].bounds
            growth = linear_parts(after)[0].get(counter, 0)
            if growth > 1 and limits:
                yield le(mul(const(growth), bound), const(limits.high))
            if delta is const(0) or not self._fixed.issuperset(variables(delta)):
                continue
            parts, rest = linear_parts(delta)
            sign = 1 if next(iter(parts.values()), rest) > 0 else -1
            stride, ahead = mul(const(sign), delta), mul(const(sign), sub(bound, value))
            yield ge(stride, const(1))
            if test.op is Op.ZERO:
                yield nonneg(ahead)
                yield (
                    zero(mod(ahead, stride)) if isinstance(stride, Const) else le(stride, const(1))
                )
            elif limits:
                last = sub(bound, const(sign * (factor == sign)))  # with which a round begins
                end = limits.high if sign > 0 else limits.low
                yield nonneg(mul(const(sign), sub(const(end), add(last, delta))))

    def _of_steps(self, counter: Var) -> Iterator[Expr]:
        """Whatever tests it: a stride is positive, and so is what gets multiplied."""
        values = (step.updates[counter] for step in self._steps if counter in step.updates)
        for after in dict.fromkeys(r for value in values for r in readings(value, self._live)):
            terms = linear_parts(after)[0]
            if terms.get(counter, 0) > 1:
                yield ge(counter, const(1))
            elif terms.pop(counter, 0) == 1 and len(terms) == 1 and terms.keys() <= self._fixed:
                yield ge(next(iter(terms)), const(1))

    def _of_scaling(self, counter: Var, values: Sequence[Expr]) -> Iterator[Expr]:
        """What is multiplied or divided is positive, and its factor is more than 1."""
        for node in applications(subterms(values), *_SCALING, Op.BITAND):
            if counter in node.args and const(-1) not in node.args:
                yield ge(counter, const(node.op is Op.MUL))
                factors = (arg for arg in node.args if arg in self._fixed and node.op in _SCALING)
                yield from (ge(factor, const(2)) for factor in factors)
