"""Bounded model checking: all runs of a bounded length as one formula, with lassos among them.

Not `ir.unroll`: this one crosses components, feeds an incremental solver and reads runs back.
"""

from __future__ import annotations

from collections.abc import Mapping

from function.analyses.runs.inputs import fitted
from function.analyses.runs.subsystem import OutgoingEdges, Subsystem
from function.analyses.simulation import Values
from function.analyses.syntax import applications
from function.ir.build import and_, eq, implies, ite, or_
from function.ir.evaluate import as_expr
from function.ir.expr import FALSE, Const, Expr, Op, Sort, Var, const, var, variables
from function.ir.rewrite import substitute_all
from function.ir.system import Transition
from function.solver.budget import Budget
from function.solver.smt import Model, Solver
from function.tuples import NamedTuple

_PATIENCE = 0.4
_MOST_CELLS = 12
_SAVED_PLACE = var("@saved")

Script = list[tuple[Values, int]]


class Layer(NamedTuple):
    """The locations that runs of one length can end at, each with its state and next choices."""

    place: Var  # the number of the location
    way: Var  # the index of the step that is taken next
    values: Mapping[OutgoingEdges, Mapping[Var, Expr]]


class Unrolling:
    """The solver holds the runs of `depth` moves from `origin`."""

    def __init__(
        self, subsystem: Subsystem, origin: tuple[OutgoingEdges, Values], budget: Budget
    ) -> None:
        self.subsystem = subsystem
        self.solver = Solver(budget, _PATIENCE, markup=1)  # unrollings are large but shallow
        self.numbers = {edges: n for n, edges in enumerate(subsystem.outgoing.values())}
        self.layers: list[Layer] = []
        self._saved_before: Expr = FALSE  # that an earlier state is the saved one
        edges, state = origin
        self._push({edges: {v: as_expr(x) for v, x in edges.named(state).items()}})
        self.solver.add(self.at(0, edges))

    @property
    def depth(self) -> int:
        return len(self.layers) - 1

    def at(self, time: int, edges: OutgoingEdges) -> Expr:
        return eq(self.layers[time].place, const(self.numbers[edges]))

    def takes(self, time: int, edges: OutgoingEdges, way: int) -> Expr:
        return and_(self.at(time, edges), eq(self.layers[time].way, const(way)))

    def _push(self, states: Mapping[OutgoingEdges, dict[Var, Expr]]) -> None:
        time = len(self.layers)
        values = {
            edges: state | {v: _copy(v, time) for v in edges.choice_variables}
            for edges, state in states.items()
        }
        self.layers.append(Layer(var(f"@place{time}"), var(f"@way{time}"), values))

    def extend(self, only: Transition | None = None) -> None:
        """Add one move, by any step or `only` by one. A value that all ways agree on is kept."""
        now = self.depth
        self._saved_before = FALSE if only else or_(self._saved_before, self._is_saved(now))
        arrivals: dict[OutgoingEdges, list[tuple[Expr, Expr, list[Expr]]]] = {}
        for edges, values in self.layers[now].values.items():
            self.solver.budget.check()
            roots = [edges.admissible, *edges.guards]
            roots += [value for step in edges.steps for value in step.updates.values()]
            image = dict(zip(roots, substitute_all(roots, values), strict=True))
            for way, (step, guard) in enumerate(zip(edges.steps, edges.guards, strict=True)):
                enabled = and_(image[guard], image[edges.admissible])
                if enabled is not FALSE and only in (None, step):
                    after = [image[value] for value in step.updates.values()]
                    arrival = (self.takes(now, edges, way), enabled, after)
                    arrivals.setdefault(self.subsystem.outgoing[step.target], []).append(arrival)
        self._push({target: _merged(target, ways, now + 1) for target, ways in arrivals.items()})
        rules = [or_(*[taken for ways in arrivals.values() for taken, _, _ in ways])]
        for target, ways in arrivals.items():
            state = self.layers[-1].values[target]
            for taken, enabled, after in ways:
                pairs = zip(target.variables, after, strict=True)
                effects = [eq(state[v], value) for v, value in pairs if v.sort is Sort.INT]
                rules.append(implies(taken, and_(enabled, self.at(now + 1, target), *effects)))
        flag = eq(var(f"@saved{now}"), const(1))
        self.solver.add(and_(*rules, implies(flag, self._saved_before)))
        self._saved_before = flag

    def _is_saved(self, time: int) -> Expr:
        """Liveness as safety (Biere, Artho and Schuppan 2002). Arrays count by the cells in use."""
        cases = []
        for edges, values in self.layers[time].values.items():
            if edges.location in self.subsystem.component:
                terms = observed(edges)
                saved = [var(f"@saved:{term.serial}") for term in terms]
                same = map(eq, saved, substitute_all(terms, values))
                cases.append(and_(self.at(time, edges), *same))
        return and_(eq(self.layers[time].place, _SAVED_PLACE), or_(*cases))

    def repeats(self) -> Expr:
        """That the last state has occurred before. A shorter lasso can be prolonged into this."""
        return and_(self._saved_before, self._is_saved(self.depth))

    def script(self, model: Model) -> Script:
        outgoing = list(self.numbers)
        script = []
        for time, layer in enumerate(self.layers[:-1]):
            choices = outgoing[model.integer(layer.place)].choices
            inputs = tuple(fitted(c, model[_copy(c.variable, time)]) for c in choices)
            script.append((inputs, model.integer(layer.way)))
        return script


def _copy(variable: Var, time: int) -> Var:
    return var(f"{variable.name}@time{time}", variable.sort)


def _merged(
    target: OutgoingEdges, ways: list[tuple[Expr, Expr, list[Expr]]], time: int
) -> dict[Var, Expr]:
    state: dict[Var, Expr] = {}
    for index, variable in enumerate(target.variables):
        value = ways[0][2][index]
        if variable.sort is Sort.ARRAY:
            for taken, _, after in ways[1:]:
                value = ite(taken, after[index], value)
        elif not isinstance(value, Const | Var) or any(w[2][index] is not value for w in ways):
            value = _copy(variable, time)
        state[variable] = value
    return state


def observed(edges: OutgoingEdges) -> list[Expr]:
    """What stands for the state at a location."""
    terms: list[Expr] = [v for v in edges.variables if v.sort is Sort.INT]
    if edges.has_arrays:
        scope = set(edges.variables)
        reads = applications(edges.nodes, Op.SELECT)
        terms += [read for read in reads[:_MOST_CELLS] if scope.issuperset(variables(read))]
    return terms
