"""Simplifications of a transition system that keep its infinite paths: constants and dead code."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

from function.ir.build import and_, between
from function.ir.expr import FALSE, TRUE, Bounds, Const, Expr, Sort, Var, var
from function.ir.graph import Worklist, reverse, reverse_postorder
from function.ir.liveness import Live, Liveness
from function.ir.program import Havoc, Origin, Symbol
from function.ir.rewrite import substitute_all
from function.ir.system import Choice, Location, Point, Role, Summary, System, Transition


def simplify(raw: System) -> System:
    """`raw` may leave unchanged variables out of its updates; the result is complete."""
    system = _useful_part(raw)
    system = _useful_part(_propagate_constants(system, Liveness(system).live))
    return _restrict(system, Liveness(system))


def _useful_part(system: System) -> System:
    """The reachable locations from which a cycle, a goal, the end or a needed exit lies ahead."""
    reachable = reverse_postorder(system.graph, [system.start])
    seeds = [name for name in reachable if system.points[name].role in (Role.GOAL, Role.END)]
    seeds += [component.name for component in system.components]
    predecessors = reverse({name: system.graph[name] for name in reachable})
    useful = {system.start}
    while seeds:
        found = reverse_postorder(predecessors, [name for name in seeds if name in predecessors])
        useful.update(found)
        passing = (
            step for name in found for step in system.incoming[name] if step.source in useful
        )
        seeds = sorted({call.exit for step in passing for call in step.summaries} - useful)
        useful.update(seeds)
    kept = [name for name in reachable if name in useful]
    kept += sorted(useful - set(reachable))  # the exits of procedures that never return
    transitions = [
        step
        for name in kept
        if name in predecessors
        for step in system.outgoing[name]
        if step.target in useful
    ]
    points = {name: system.points[name] for name in kept}
    return replace(system, points=points, transitions=tuple(transitions))


def _propagate_constants(system: System, live: Live) -> System:
    """Replace the variables that have one value at a location, and drop what that rules out."""
    known: dict[Location, dict[Var, Expr]] = {system.start: {}}
    specialised: dict[Location, list[Transition]] = {}
    work = Worklist(system.points, [system.start])
    for name in work:
        constants = known[name]
        steps = _specialise(system.outgoing[name], constants, live)
        specialised[name] = [step for step in steps if step.guard is not FALSE]
        for step in specialised[name]:
            before = known.get(step.target)
            after = _constants_after(step, system.points[step.target])
            if before is not None:
                after = {v: value for v, value in before.items() if after.get(v) is value}
            if before is None or len(after) < len(before):
                known[step.target] = after
                work.add(step.target)
    transitions = tuple(step for name in system.points for step in specialised.get(name, ()))
    return replace(system, transitions=transitions)


def _constants_after(step: Transition, target: Point) -> dict[Var, Expr]:
    if target.role is Role.EXIT:
        return {}  # callers see the outputs only through the summary
    passed = target.variables if target.role is Role.ENTRY else step.updates
    return {v: step.updates[v] for v in passed if isinstance(step.updates.get(v), Const)}


def _specialise(
    steps: Sequence[Transition], values: Mapping[Var, Expr], live: Live
) -> list[Transition]:
    """`steps` with `values` put in, and with updates only for what is live at their targets.

    They have one source, so they share their choices, their calls and most of their terms.
    """
    updates = [
        {
            v: step.updates.get(v, v)
            for v in sorted(live[step.target])
            if v in step.updates or v in values
        }
        for step in steps
    ]
    calls = {id(call): call for step in steps for call in step.summaries}
    choices = steps[0].choices if steps else ()
    roots = [part for step in steps for part in (step.guard, step.steps)]
    roots += [value for written in updates for value in written.values()]
    roots += [choice.havoc.where for choice in choices]
    roots += [part for call in calls.values() for part in (call.guard, *call.binding.values())]
    image = dict(zip(roots, substitute_all(roots, values), strict=True))
    choices = tuple(
        c
        if c.havoc.where is TRUE
        else c._replace(havoc=c.havoc._replace(where=image[c.havoc.where]))
        for c in choices
    )
    passed = {
        key: Summary(exit_, image[guard], {v: image[e] for v, e in binding.items()}, may_stop)
        for key, (exit_, guard, binding, may_stop) in calls.items()
        if image[guard] is not FALSE
    }
    return [
        replace(
            step,
            guard=image[step.guard],
            steps=image[step.steps],
            updates={variable: image[value] for variable, value in written.items()},
            choices=choices,
            summaries=tuple(passed[id(call)] for call in step.summaries if id(call) in passed),
        )
        for step, written in zip(steps, updates, strict=True)
    ]


def _restrict(system: System, liveness: Liveness) -> System:
    """Keep the live variables and the choices that they depend on, and add the facts."""
    symbols, live = dict(system.symbols), liveness.live
    points = {}
    for name, point in system.points.items():
        given = set(point.variables) if point.role in (Role.START, Role.ENTRY) else live[name]
        points[name] = point._replace(variables=tuple(sorted(live[name] & given)))
    system = replace(system, points=points, symbols=symbols)
    transitions = tuple(_complete(step, system, liveness, symbols) for step in system.transitions)
    return replace(system, transitions=transitions)


def _complete(
    step: Transition, system: System, liveness: Liveness, symbols: dict[Var, Symbol]
) -> Transition:
    source, needed = system.points[step.source], system.points[step.target].variables
    reads = liveness.reads(step, needed)
    choices = [choice for choice in step.choices if choice.variable in reads]
    unset = {}  # read in a procedure before anything wrote them
    for variable in sorted(reads - {c.variable for c in choices} - set(source.variables)):
        unset[variable] = var(f"{variable.name}?0", variable.sort)
        havoc = Havoc(variable, Origin.INEXACT, source.position, "a value that was never set")
        bounds = symbols[variable].bounds if variable in symbols else None
        choices.insert(0, Choice(unset[variable], havoc, bounds, None))
    step = replace(step, choices=tuple(choices))
    if unset:
        [step] = _specialise([step], unset, liveness.live)
    facts = [choice.havoc.where for choice in step.choices]
    for choice in choices:
        symbols[choice.variable] = symbols.get(choice.havoc.target) or Symbol(choice.variable.name)
    for variable in sorted(unset.get(v, v) for v in reads):
        bounds = symbols[variable].bounds if variable in symbols else None
        if bounds and variable.sort is Sort.INT:
            facts.append(_within(variable, bounds))
    summaries = tuple(
        call._replace(binding={v: call.binding[v] for v in system.points[call.exit].variables})
        for call in step.summaries
    )
    updates = {variable: step.updates.get(variable, variable) for variable in needed}
    return replace(step, updates=updates, facts=and_(*facts), summaries=summaries)


@cache
def _within(variable: Var, bounds: Bounds) -> Expr:
    return between(variable, *bounds)
