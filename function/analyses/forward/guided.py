"""Forward invariants by guided static analysis (Gopan and Reps 2007; Henry, Monniaux, Moy 2012).

Widening and narrowing run on the routes found so far. A solver then looks for a route that leaves
the result; when there is none, the result is inductive. So paths are never enumerated.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import product as combinations

from function.analyses.fixpoint import maximal, nodes, stabilise
from function.analyses.forward import product
from function.analyses.forward.focus import Focus, Route
from function.analyses.forward.packs import Packing
from function.analyses.forward.product import Product
from function.analyses.forward.thresholds import Thresholds
from function.analyses.problem import Problem
from function.domains.linear import Constraint
from function.domains.numeric.backend import load_domain
from function.ir.build import and_, or_
from function.ir.expr import TRUE, Expr
from function.ir.graph import Loop, reverse, reverse_postorder, weak_topological_order
from function.ir.system import Location, Role, Transition
from function.solver.budget import ExhaustedError
from function.solver.smt import Solver, UndecidedError

Disjuncts = dict[int, Product]  # disjuncts, by the route that led here; replaced, never changed

_PACK_SIZE = 7
_SUMMARY_DISJUNCTS = 4
_MAX_COMBINATIONS = 64  # of disjuncts along one route
_NARROWINGS = 2
_CAREFUL_ROUNDS = 8  # later ones widen at once and do not narrow, so they converge
_MAX_ROUNDS = 60
_ROUTES_PER_ROUND = 6


def infer(problem: Problem, disjuncts: int = 1) -> dict[Location, Expr]:
    """Invariants for the open components and all before them, inductive given the problem's.

    Each is a conjunction of linear constraints, or FALSE where nothing arrives. At an exit, and
    everywhere if `disjuncts` is above 1, it is a disjunction of these, by the last path taken.
    This returns within the budget: what is not settled by then is left out.
    """
    analysis = _Analysis(problem, disjuncts)
    for element in _order(problem):
        if not problem.budget.affords():
            break
        part = _Part(analysis, element)
        try:
            part.solve()
        except (ExhaustedError, UndecidedError):
            for location in part.locations:
                analysis.states.pop(location, None)
    found = {location: analysis.formula(location) for location in analysis.states}
    return {location: formula for location, formula in found.items() if formula is not TRUE}


def _order(problem: Problem) -> list[Location | Loop[Location]]:
    """What the open components depend on. A target depends on the exits of the calls passed."""
    system = problem.system
    graph: dict[Location, list[Location]] = {location: [] for location in system.points}
    for step in system.transitions:
        for origin in step.premises:
            graph[origin].append(step.target)
    wanted = [component.name for component in problem.open]
    wanted += [name for name, point in system.points.items() if point.role in (Role.GOAL, Role.END)]
    needed = set(reverse_postorder(reverse(graph), wanted)) - {system.start}
    return weak_topological_order({name: graph[name] for name in graph if name in needed})


class _Analysis:
    """The states so far. Of a location that has none, nothing is known."""

    def __init__(self, problem: Problem, disjuncts: int) -> None:
        self.problem = problem
        self.disjuncts = disjuncts
        self.solver = Solver(problem.budget)
        self.domain = load_domain(problem.tuning.domain, problem.tuning.backend)
        self.states: dict[Location, Disjuncts] = {}

    def cases(self, location: Location) -> list[list[Constraint]]:
        """The disjuncts at `location` that no other one includes."""
        if location not in self.states:
            return [[]]
        kept = maximal(self.states[location].values(), product.includes)
        return [product.constraints_of(disjunct) for disjunct in kept]

    def formula(self, location: Location) -> Expr:
        return or_(*[and_(*[c.to_expr() for c in case]) for case in self.cases(location)])

    def conditions(self, route: Route) -> list[list[Constraint]]:
        """The ways to take `route`: a disjunct of its source, and one of each call's summary."""
        factors = [self.cases(route.source)]
        count = len(factors[0])
        for exit_, binding in route.calls:
            cases = self.cases(exit_)
            if count * len(cases) > _MAX_COMBINATIONS:
                cases = [product.constraints_of(product.hull(self.states[exit_].values()))]
            count *= len(cases)
            factors.append([[c.substitute(binding) for c in case] for case in cases])
        return [
            [*route.constraints, *[constraint for case in chosen for constraint in case]]
            for chosen in combinations(*factors)
        ]


class _Arrival:
    """A route, the disjunct that it feeds, and its last image."""

    def __init__(self, route: Route, disjunct: int) -> None:
        self.route = route
        self.disjunct = disjunct
        self.inputs: list[Disjuncts | None] | None = None
        self.image: Product | None = None


class _Part:
    """One strongly connected part of the system. Those before it are final."""

    def __init__(self, analysis: _Analysis, element: Location | Loop[Location]) -> None:
        self.analysis, self.states = analysis, analysis.states
        self.problem = problem = analysis.problem
        self.budget = problem.budget.share(0.8)
        self.order = [element]
        self.locations = list(nodes(self.order))
        self.steps = [step for name in self.locations for step in problem.system.incoming[name]]
        packing = Packing(self.steps, 1 if problem.tuning.domain == "boxes" else _PACK_SIZE)
        points = problem.system.points
        self.packs = {name: packing.packs(points[name].variables) for name in self.locations}
        self.arrivals: dict[Location, list[_Arrival]] = {name: [] for name in self.locations}
        self.limits: dict[tuple[Location, int, int], list[Constraint]] = {}
        self.closed: dict[Transition, list[Expr]] = {}  # the invariants that were last shown so

    @cached_property
    def thresholds(self) -> Thresholds:
        return Thresholds(self.steps)

    def solve(self) -> None:
        self.states.update({name: {} for name in self.locations})
        known = self.problem.invariants
        foci = [Focus(step, known.get(step.source, TRUE)) for step in self.steps]
        for round_ in range(1, _MAX_ROUNDS):
            grown = [self.explore(focus, _ROUTES_PER_ROUND * round_) for focus in foci]
            if not any(grown):
                return
            careful = round_ <= _CAREFUL_ROUNDS
            delay = max(self.problem.tuning.delay - 1, 0) if careful else 0  # exploring is a pass
            stabilise(self.order, self.ascend, delay)
            for _ in range(_NARROWINGS if careful else 0):
                for location in self.locations:
                    self.descend(location)
            self.limits = {} if careful else self.limits
        raise UndecidedError

    def explore(self, focus: Focus, limit: int) -> bool:
        """Join in up to `limit` routes that leave the states. False if there is none."""
        analysis, step = self.analysis, focus.transition
        if focus.only is not None:
            return self.admit(step.target, focus.only)
        origins = step.premises
        formulas = [analysis.formula(location) for location in (*origins, step.target)]
        if formulas[-1] is TRUE or self.closed.get(step) == formulas:
            return False
        known = self.problem.invariants
        assumed = {o: and_(known.get(o, TRUE), f) for o, f in zip(origins, formulas, strict=False)}
        solver = analysis.solver
        solver.budget = self.budget
        with solver.scope(focus.taken(assumed)):
            for count in range(limit):
                route = focus.escape(solver, analysis.formula(step.target))
                if route is None:
                    self.closed[step] = [*formulas[:-1], analysis.formula(step.target)]
                    return count > 0
                self.admit(step.target, route)
        return True

    def admit(self, location: Location, route: Route) -> bool:
        """Record `route` and join its image in. True if the state grew."""
        arrivals = self.arrivals[location]
        arrival = next((known for known in arrivals if known.route == route), None)
        if arrival is None:
            is_exit = self.problem.system.points[location].role is Role.EXIT
            allowed = max(self.analysis.disjuncts, _SUMMARY_DISJUNCTS if is_exit else 1)
            arrival = _Arrival(route, min(len(arrivals), allowed - 1))
            arrivals.append(arrival)
        return self.merge(location, self.incoming(location, [arrival]), widen=False)

    def ascend(self, location: Location, widen: bool) -> bool:
        return self.merge(location, self.incoming(location, self.arrivals[location]), widen)

    def descend(self, location: Location) -> None:
        old, new = self.states[location], self.incoming(location, self.arrivals[location])
        if _includes(old, new) and not _includes(new, old):
            self.states[location] = new

    def merge(self, location: Location, new: Disjuncts, widen: bool) -> bool:
        old = self.states[location]
        grown = {
            key: self.widen(location, key, old[key], value)
            if widen and key in old
            else product.join(old.get(key), value)
            for key, value in new.items()
            if not _includes(old, {key: value})
        }
        if grown:
            self.states[location] = old | grown
        return bool(grown)

    def widen(self, location: Location, key: int, old: Product, new: Product) -> Product:
        widened = list(old)
        for index, pack in enumerate(self.packs[location]):
            if not old[index].includes(new[index]):
                place = (location, key, index)
                if place not in self.limits:
                    self.limits[place] = self.thresholds.around(old[index], pack)
                widened[index] = old[index].widen(new[index], self.limits[place])
        return tuple(widened)

    def incoming(self, location: Location, arrivals: Sequence[_Arrival]) -> Disjuncts:
        state: Disjuncts = {}
        for arrival in arrivals:
            self.budget.check()
            if (image := self.image(location, arrival)) is not None:
                state[arrival.disjunct] = product.join(state.get(arrival.disjunct), image)
        return state

    def image(self, location: Location, arrival: _Arrival) -> Product | None:
        route = arrival.route
        inputs = [self.states.get(name) for name in (route.source, *[e for e, _ in route.calls])]
        if inputs != arrival.inputs:
            packs = [{v: route.updates[v] for v in pack} for pack in self.packs[location]]
            conditions = self.analysis.conditions(route)
            images = (product.image(self.analysis.domain, case, packs) for case in conditions)
            found = [image for image in images if image is not None]
            arrival.inputs, arrival.image = inputs, product.hull(found) if found else None
        return arrival.image


def _includes(larger: Disjuncts, smaller: Disjuncts) -> bool:
    return all(k in larger and product.includes(larger[k], value) for k, value in smaller.items())
