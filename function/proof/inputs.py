"""The inputs of a diverging run, and the rule for those that outgrow their C types.

Under mathematical integers an input that follows the state may have to grow with it. That is
allowed only to an input that the run goes on reading for ever. Any other must fit its type.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from function.ir.build import add, and_, between, eq, filled, ite, le, lt, neg, not_, or_
from function.ir.expr import FALSE, TRUE, App, Expr, Op, Sort, Var, const, subterms, variables
from function.ir.graph import cyclic_components, reverse_postorder
from function.ir.rewrite import substitute, substitute_all
from function.ir.system import Choice, Location, System, Transition
from function.proof.obligations import Prover, RefusalError
from function.proof.termination import falls
from function.tuples import NamedTuple


class Case(NamedTuple):
    """The states at a location to which one piece of a recurrent set applies."""

    location: Location
    condition: Expr
    choices: Sequence[Choice]
    inputs: Mapping[Var, Expr]  # for each exact choice


class _Edge(NamedTuple):
    source: int  # the numbers of two cases
    target: int
    condition: Expr
    updates: Mapping[Var, Expr]


def cells(value: Expr) -> list[Expr]:
    """An integer itself, or the values that are written into an array."""
    found = []
    while isinstance(value, App) and value.op in (Op.STORE, Op.FILLED):
        found.append(value.args[-1])
        value = value.args[0]
    if value.sort is not Sort.INT:
        raise RefusalError("an input does not fit its type: an array must list its cells")
    return [*found, value]


def outcomes(choices: Iterable[Choice]) -> Expr:
    """All that is known of the inexact choices."""
    inexact = [choice for choice in choices if not choice.exact]
    bounded = [c for c in inexact if c.variable.sort is Sort.INT]
    ranges = [between(c.variable, *c.bounds) for c in bounded if c.bounds]
    return and_(*ranges, *[choice.havoc.where for choice in inexact])


def misfits(case: Case, prover: Prover) -> Iterator[Choice]:
    """The inputs that are not proved to fit their types."""
    for choice in case.choices:
        if choice.exact and (limits := choice.havoc.fits):
            fits = and_(*[between(cell, *limits) for cell in cells(case.inputs[choice.variable])])
            if _possible(prover, case.condition, not_(fits)):
                yield choice


def check_input_types(system: System, cases: Sequence[Case], prover: Prover) -> None:
    """An input that may not fit is read again and again, or else its excess has no effect."""
    suspects = [list(misfits(case, prover)) for case in cases]
    if not any(suspects):
        return
    edges = list(_edges(system, cases, prover))
    graph = _graph(range(len(cases)), (edge for edge, _ in edges))
    for number, case in enumerate(cases):
        ahead = set(reverse_postorder(graph, [number]))
        later = [(edge, step) for edge, step in edges if edge.source in ahead]
        finite = [c for c in suspects[number] if not _recurs(c, cases, later, prover)]
        clamped = {c.variable: _clamped(c, case.inputs[c.variable]) for c in finite}
        known = and_(case.condition, substitute(outcomes(case.choices), case.inputs))
        for step in system.outgoing[case.location] if finite else ():
            same = _agree(step, case.inputs, {**case.inputs, **clamped}, unsure=FALSE)
            if _possible(prover, known, not_(same)):
                # An engine cannot foresee which cycles the checker tells apart: this is no bug.
                raise RefusalError(
                    f"the input at {finite[0].havoc.position.shown} may not fit its type, "
                    "and the run is not shown to read it for ever",
                    refuted=False,
                )


def _possible(prover: Prover, *formulas: Expr) -> bool:
    return (formula := and_(*formulas)) is not FALSE and prover.satisfiable(formula) is not False


def _clamped(choice: Choice, value: Expr) -> Expr:
    if value.sort is Sort.ARRAY or choice.havoc.fits is None:
        return filled(const(0)) if value.sort is Sort.ARRAY else value
    low, high = map(const, choice.havoc.fits)
    return ite(lt(value, low), low, ite(lt(high, value), high, value))


def _agree(
    step: Transition, first: Mapping[Var, Expr], second: Mapping[Var, Expr], unsure: Expr
) -> Expr:
    """When `step` does the same for both inputs. Arrays cannot be compared: that gives `unsure`."""
    parts = [step.guard, *step.updates.values(), *step.call_expressions]
    (guard, *these), (other, *those) = (substitute_all(parts, inputs) for inputs in (first, second))

    def same(a: Expr, b: Expr) -> Expr:
        if a is b or a.sort is Sort.ARRAY:
            return TRUE if a is b else unsure
        return eq(a, b) if a.sort is Sort.INT else ite(a, b, not_(b))

    return ite(guard, and_(other, *map(same, these, those)), not_(other))


def _graph(nodes: Iterable[int], edges: Iterable[_Edge]) -> dict[int, list[int]]:
    graph: dict[int, list[int]] = {node: [] for node in nodes}
    for edge in edges:
        graph.setdefault(edge.source, []).append(edge.target)
    return graph


def _edges(
    system: System, cases: Sequence[Case], prover: Prover
) -> Iterator[tuple[_Edge, Transition]]:
    """The moves between cases that a run may make."""
    for source, case in enumerate(cases):
        for step in system.outgoing[case.location]:
            moving = and_(case.condition, outcomes(case.choices), step.guard)
            values = substitute_all(step.updates.values(), case.inputs)
            updates = dict(zip(step.updates, values, strict=True))
            for target in (n for n, other in enumerate(cases) if other.location == step.target):
                arriving = step.after(cases[target].condition)
                condition = substitute(and_(moving, arriving), case.inputs)
                if _possible(prover, condition):
                    yield _Edge(source, target, condition, updates), step


def _recurs(
    choice: Choice, cases: Sequence[Case], moves: Sequence[tuple[_Edge, Transition]], prover: Prover
) -> bool:
    """Whether every endless sequence of `moves` reads `choice` infinitely often.

    A transition holds many paths. One on which another value would make a difference reads it.
    """
    silent = []
    for edge, step in moves:
        if step.summaries and _possible(prover, edge.condition, _calls(step, cases[edge.source])):
            return False  # the run may stay in the call
        inputs = cases[edge.source].inputs
        unread = [
            _agree(step, inputs, {**inputs, choice.variable: other}, unsure=TRUE)
            for other in (_others(choice, inputs) if choice.variable in inputs else ())
        ]
        condition = and_(edge.condition, *unread)
        if condition is edge.condition or _possible(prover, condition):
            silent.append(edge._replace(condition=condition))
    return _ends(silent, prover)


def _calls(step: Transition, case: Case) -> Expr:
    return substitute(or_(*[call.guard for call in step.summaries]), case.inputs)


def _others(choice: Choice, inputs: Mapping[Var, Expr]) -> list[Expr]:
    value, constants = inputs[choice.variable], map(const, (0, 1, *(choice.havoc.fits or ())))
    if value.sort is Sort.ARRAY:
        return list(map(filled, constants))
    return [add(value, const(-1)), add(value, const(1)), *constants]


def _ends(edges: Sequence[_Edge], prover: Prover) -> bool:
    """Whether the comparisons of `edges` make up a lexicographic rank for all their cycles."""
    for component in map(set, cyclic_components(_graph((), edges))):
        inside = [e for e in edges if e.source in component and e.target in component]
        for rank in _distances(inside):
            later = [(edge, substitute(rank, edge.updates)) for edge in inside]
            if any(_possible(prover, e.condition, not_(le(new, rank))) for e, new in later):
                continue
            rest = [
                e for e, new in later if _possible(prover, e.condition, not_(falls([rank], [new])))
            ]
            if len(rest) < len(inside):
                break
        else:
            return False
        if not _ends(rest, prover):
            return False
    return True


def _distances(edges: Sequence[_Edge]) -> Iterator[Expr]:
    state = set.intersection(*[set(edge.updates) for edge in edges])
    for node in subterms(edge.condition for edge in edges):
        compares = isinstance(node, App) and node.op in (Op.NONNEG, Op.ZERO)
        if compares and state.issuperset(variables(node)):
            yield from (node.args[0], neg(node.args[0]))
