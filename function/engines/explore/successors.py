"""The abstract post operator: states that cover all successors along one transition."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache

from function.analyses.houdini import weaken
from function.analyses.problem import Problem
from function.analyses.syntax import applications
from function.engines.explore.predicates import simple_tests
from function.engines.explore.states import AbstractState, Slot, Values, variety
from function.ir.build import and_, between, eq, not_
from function.ir.evaluate import ArrayValue, Value, evaluate_nodes, integers_at
from function.ir.expr import FALSE, TRUE, App, Const, Expr, Op, Sort, Var, const, subterms
from function.ir.interpreter import State as Zeros
from function.ir.rewrite import substitute_all
from function.ir.system import Transition
from function.solver.smt import Model, Solver, UndecidedError
from function.tuples import NamedTuple

_PATIENCE = 0.5
_FEW_VALUES = 256  # those of a byte
_MAX_SUCCESSORS = 300


class Precision(NamedTuple):
    states: int  # how many there may be; the checker's work grows with the square of this
    tests: bool = False  # whether a state records the outcomes of tests on its open values
    inputs: bool = False  # whether an open value with a small range is split into all its values


class TooVariedError(Exception):
    """Exploration must start again without the values of `variable`."""

    def __init__(self, valuations: Sequence[Values]) -> None:
        counts = variety(valuations)
        self.variable = max(counts, key=counts.__getitem__, default=None)


class Successors:
    """Explicit values (Beyer and Löwe 2013) with Cartesian predicate abstraction.

    The solver names one successor after another, so paths that end alike cost nothing.
    """

    def __init__(self, problem: Problem, precision: Precision) -> None:
        self.problem = problem
        self.precision = precision
        self.solver = Solver(problem.budget, _PATIENCE)
        self.ignored: set[Var] = set()
        self._wide: set[tuple[Transition, Var]] = set()
        self._enabled = cache(lambda step: step.enabled(problem.invariants))
        self._tests = simple_tests(problem) if precision.tests else {}

    def of(self, state: AbstractState, step: Transition) -> list[AbstractState]:
        roots = (and_(self._enabled(step), *state.tests), *step.updates.values())
        enabled, *values = substitute_all(roots, state.substitution())
        if enabled is FALSE:
            return []
        updates = dict(zip(step.updates, values, strict=True))
        tracked = {v: value for v, value in updates.items() if v not in self.ignored}
        nodes = subterms(tracked.values())
        if enabled is TRUE and self._is_certain(nodes, updates):
            return [AbstractState(step.target, _determined(tracked, nodes, Zeros(), ()))]
        with self.solver.scope(enabled):
            return self._enumerate(step, updates, tracked, nodes)

    def _is_certain(self, nodes: Sequence[Expr], updates: Mapping[Var, Expr]) -> bool:
        """Whether there is one successor, and nothing for the solver to say about it."""
        if self.precision.tests or self.precision.inputs:
            return all(isinstance(value, Const) for value in updates.values())
        choosing = applications(nodes, Op.ITE, Op.SELECT, Op.STORE)  # a branch or a cell
        return all(isinstance(node.args[node.op is not Op.ITE], Const) for node in choosing)

    def _enumerate(
        self,
        step: Transition,
        updates: Mapping[Var, Expr],
        tracked: Mapping[Var, Expr],
        nodes: Sequence[Expr],
    ) -> list[AbstractState]:
        found: dict[Values, AbstractState] = {}
        narrow = None
        while satisfiable := self.solver.check():
            model = self.solver.model()
            narrow = self._narrow(step, tracked, model) if narrow is None else narrow
            values = _determined(tracked, nodes, model, narrow)
            if values in found or len(found) == _MAX_SUCCESSORS:  # a model may be spurious
                raise TooVariedError(list(found))
            same = and_(*[eq(slot.within(updates[slot.variable]), const(k)) for slot, k in values])
            state = AbstractState(step.target, values)
            found[values] = state._replace(tests=self._decided(state, updates, same, model))
            if same is TRUE:
                return list(found.values())
            self.solver.add(not_(same))
        return list(found.values()) if satisfiable is False else [AbstractState(step.target)]

    def _narrow(self, step: Transition, tracked: Mapping[Var, Expr], model: Model) -> list[Var]:
        """The integers whose new values all lie near that in `model`."""
        found = []
        for variable, value in tracked.items() if self.precision.inputs else ():
            if variable.sort is Sort.ARRAY or isinstance(value, Const):
                continue
            if (step, variable) not in self._wide:
                near = integers_at([value], model)[value]
                close = between(value, near - _FEW_VALUES, near + _FEW_VALUES)
                if self.solver.refutes(not_(close)):
                    found.append(variable)
                else:
                    self._wide.add((step, variable))
        return found

    def _decided(
        self, state: AbstractState, updates: Mapping[Var, Expr], same: Expr, model: Model
    ) -> tuple[Expr, ...]:
        """The tests that come out as in `model` on every way into `state`."""
        tests = self._tests.get(state.location)
        if not tests:
            return ()
        known = {slot.variable for slot, _ in state.values if slot.cell is None}
        open_ = [test for test, reads in tests.items() if not reads <= known]
        claims = dict(zip(open_, substitute_all(open_, updates), strict=True))
        claims |= {not_(test): not_(image) for test, image in claims.items()}

        def admit(point: Model) -> None:
            truth = integers_at(claims.values(), point)
            for test in [test for test, image in claims.items() if not truth[image]]:
                del claims[test]

        admit(model)
        with self.solver.scope(same), suppress(UndecidedError):
            weaken(self.solver, lambda: not_(and_(*claims.values())), admit)
            return tuple(sorted(claims, key=lambda test: min(test, not_(test))))
        return ()


def _determined(
    updates: Mapping[Var, Expr],
    nodes: Sequence[Expr],
    point: Mapping[Var, Value],
    also: Sequence[Var],
) -> Values:
    """The new values at `point` that come from constants, given its branches and indices."""
    values = evaluate_nodes(nodes, point)
    fixed: set[Expr] = set()
    cells: dict[Expr, frozenset[Value]] = {}
    for node in nodes:
        known = isinstance(node, Const)
        match node:
            case App(Op.ITE, (test, then, otherwise)):
                arm = then if values[test.serial] else otherwise
                known, cells[node] = arm in fixed, cells.get(arm, frozenset())
            case App(Op.STORE, (array, index, value)):
                before, cell = cells.get(array, frozenset()), {values[index.serial]}
                cells[node] = before | cell if value in fixed else before - cell
            case App(Op.SELECT, (array, index)):
                known = values[index.serial] in cells.get(array, ())
            case App(_, args):
                known = node.sort is Sort.INT and fixed.issuperset(args)
        if known:
            fixed.add(node)
    found: list[tuple[Slot, int]] = []
    for variable, value in updates.items():
        content = values[value.serial]
        if isinstance(content, ArrayValue):
            indices = sorted(i for i in cells.get(value, ()) if isinstance(i, int))
            found += [(Slot(variable, index), content.read(index)) for index in indices]
        elif value in fixed or variable in also:
            found.append((Slot(variable), content))
    return tuple(found)
