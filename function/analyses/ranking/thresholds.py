"""Templates and thresholds: where to look for supporting invariants, and which to try."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence

from function.analyses.paths import enumerate_cases
from function.analyses.projection import image
from function.analyses.ranking import terms
from function.analyses.ranking.facts import Facts
from function.analyses.ranking.template_domain import Direction, Thresholds
from function.analyses.syntax import applications, roots, wraps
from function.domains.linear import Constraint, Linear
from function.domains.relax import lemmas, relax
from function.ir.build import and_
from function.ir.evaluate import Value
from function.ir.expr import Expr, Op, Sort, Var, conjuncts, subterms, variables
from function.ir.system import Location, Role, System, Transition
from function.solver.smt import Solver

Support = dict[Location, list[Var]]  # the quantities to describe at each location

_MOST_QUANTITIES = 24
_MOST_DIRECTIONS = 60
_MOST_PAIRED = 7
_SAMPLED_PATHS = 3
_SMALL = (-1, 0, 1, 2)
_FAR_FROM_OVERFLOW = (-(1 << 20), -(1 << 29))


def support(system: System, sliced: Mapping[Location, Sequence[Var]], reach: int) -> Support:
    """The slice, and what flows into it from the nearest `reach` other locations."""
    wanted = {at: dict.fromkeys(variables(*map(terms.term, vs))) for at, vs in sliced.items()}
    cells = [terms.term(v) for vs in sliced.values() for v in vs]
    pending = list(wanted)
    for location in pending:
        for step in system.incoming[location]:
            values = [step.updates[v] for v in wanted[location]]
            if system.points[location].role is Role.EXIT:  # a result may come from a cell
                results = (value for value in values if value.sort is Sort.INT)
                cells += applications(subterms(results), Op.SELECT)
            read = _sources(step, values)
            own = [v for v in system.points[step.source].variables if v in read]
            passed = [(call.exit, list(call.binding)) for call in step.summaries]
            for place, needed in [(step.source, own), *passed]:
                fresh = [v for v in needed if v not in wanted.get(place, ())]
                if fresh and (place in wanted or len(wanted) < len(sliced) + reach):
                    wanted.setdefault(place, {}).update(dict.fromkeys(fresh))
                    pending.append(place)
    return {
        at: terms.quantities(list(needed)[:_MOST_QUANTITIES], cells)
        for at, needed in wanted.items()
    }


def _sources(step: Transition, values: Sequence[Expr]) -> set[Var]:
    """The variables of `values`, and those that a condition of `step` relates them to."""
    read = set(variables(*values))
    mentions = (variables(part) for condition in step.conditions for part in conjuncts(condition))
    return read.union(*[mentioned for mentioned in mentions if not read.isdisjoint(mentioned)])


def collect(
    solver: Solver, facts: Facts, region: Support, paired: bool
) -> dict[Location, Thresholds]:
    """Bounds from the tests in `region` and from what holds on arrival; `paired` adds octagons."""
    system = facts.system
    local = {at: _nearby(solver, facts, at, quantities) for at, quantities in region.items()}
    for location in region:
        for step in system.incoming[location]:
            if step.source in region and step.source != location:
                local[step.source] += _before(step, local[location][:_MOST_DIRECTIONS])
    pool = list(dict.fromkeys(c for found in local.values() for c in found))
    values = (e for at in region for step in system.incoming[at] for e in step.updates.values())
    usual = _SMALL + _FAR_FROM_OVERFLOW if wraps(values) else _SMALL
    return {at: _table(vs, usual, local[at] + pool, paired) for at, vs in region.items()}


def with_extremes(
    table: Thresholds, quantities: Sequence[Var], states: Sequence[Mapping[Var, Value]]
) -> Thresholds:
    """`table`, and in each direction the least value in one or more `states`."""
    meanings = {v: terms.term(v) for v in quantities}
    points = [terms.point(meanings, state) for state in states]
    return {d: sorted({*bounds, min(map(Linear(d).at, points))}) for d, bounds in table.items()}


def _nearby(
    solver: Solver, facts: Facts, location: Location, quantities: Sequence[Var]
) -> list[Constraint]:
    tests, scope = terms.comparisons(roots(facts.system.outgoing[location])), set(quantities)
    found = [test for test in tests if terms.speaks_of(test.form, scope)]
    for step in facts.system.incoming[location]:
        found += _arrivals(solver, step, quantities)
    return list(dict.fromkeys(found))


def _arrivals(solver: Solver, step: Transition, quantities: Sequence[Var]) -> list[Constraint]:
    """What some paths of `step` establish."""
    guard, values = relax(step.guard), terms.values_after(step, quantities)
    with solver.scope(and_(guard, lemmas(guard, *values))):
        found, _ = enumerate_cases(solver, guard, values, _SAMPLED_PATHS)
    images = (image(c.constraints, dict(zip(quantities, c.values, strict=True))) for c in found)
    return list(itertools.chain(*images))


def _before(step: Transition, constraints: Iterable[Constraint]) -> list[Constraint]:
    values = {v: form for v, e in step.updates.items() if (form := Linear.from_expr(e))}
    return [c.substitute(values) for c in constraints if terms.speaks_of(c.form, values)]


def _table(
    quantities: Sequence[Var], usual: Sequence[int], hints: Iterable[Constraint], paired: bool
) -> Thresholds:
    scope = set(quantities)
    table: dict[Direction, set[int]] = {
        ((v, sign),): set(usual) for v in quantities for sign in (1, -1)
    }
    room = len(table) + _MOST_DIRECTIONS
    for form, _ in hints:
        if terms.speaks_of(form, scope) and (form.terms in table or len(table) < room):
            for side in (form, form.scaled(-1)):
                bounds = table.setdefault(side.terms, set())
                if len(bounds) < len(usual) + 12:
                    bounds.update(range(-side.constant - 1, -side.constant + 2))
    for x, y in itertools.combinations(quantities[:_MOST_PAIRED] if paired else (), 2):
        for j, k in itertools.product((1, -1), repeat=2):
            table.setdefault(Linear.of({x: j, y: k}).terms, set()).update((-1, 0, 1))
    return {direction: sorted(bounds) for direction, bounds in table.items()}
