"""Proving an old claim again with the engines, starting from what is left of its proof."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from function.analyses.problem import Hint
from function.driver.migration.salvage import salvage
from function.ir.build import and_, between
from function.ir.expr import TRUE, Expr, Sort, variables
from function.ir.system import System, Transition
from function.options import Limits, Semantics, parse_options
from function.portfolio.knowledge import Knowledge
from function.portfolio.runner import Runner
from function.portfolio.schedules import schedule
from function.portfolio.supervisor import LimitError, supervise
from function.proof.certificate import NonTermination, Proof, Termination
from function.proof.codec import decode, encode
from function.proof.obligations import RefusalError
from function.solver.budget import Deadline

_SALVAGE_SHARE = 0.25
_SEARCH_SHARE = 0.9  # the rest is for the last check


def candidates(
    system: System, old: Proof, semantics: Semantics, limits: Limits, end: Deadline
) -> Iterator[Proof]:
    """Proofs of the claim of `old`, to be checked. Raises `RefusalError` if the claim is refuted.

    A precondition that speaks of inputs which the program no longer has is dropped, which can
    only make the claim stronger.
    """

    def search(known: Knowledge, share: float, engine: str | None = None) -> Proof | None:
        stages = schedule(parse_options({"engine": engine}), semantics)
        Runner(known, limits, end.share(share)).run(stages)
        return known.proof or known.conditional

    if isinstance(old, NonTermination):
        known = Knowledge(system)
        known.hints += _hints(system, old)
        search(known, _SEARCH_SHARE)
        if isinstance(known.proof, Termination):
            raise RefusalError("the claim is false: every run ends")
        yield from filter(None, [known.proof])
        return
    inputs = {c.variable for t in system.outgoing[system.start] for c in t.choices if c.exact}
    precondition = old.precondition if inputs.issuperset(variables(old.precondition)) else TRUE
    narrowed = restricted(system, precondition)
    # Some engines do better when they are to find the precondition themselves.
    for subject in dict.fromkeys((narrowed, system)):
        known = Knowledge(subject)
        if old.bound is None and subject is narrowed:
            known.learn(_salvaged(subject, old, limits, end.share(_SALVAGE_SHARE)), "checker")
        share = _SEARCH_SHARE if subject is system else _SEARCH_SHARE / 2
        found = search(known, share, "trees" if old.bound else None)
        if isinstance(found, NonTermination):
            # Unfolding starts from the program again, and so forgets the restriction.
            if subject is narrowed and (precondition is TRUE or not found.unfolding):
                if precondition is old.precondition:
                    raise RefusalError("the claim is false: some run does not end")
                return
            found = known.conditional
        if found and (found.bound or not old.bound):
            yield found._replace(precondition=precondition)


def _hints(system: System, old: NonTermination) -> list[Hint]:
    return [
        Hint((at,), region.condition)
        for at, regions in old.regions.items()
        if any(step.target == at for step in system.outgoing.get(at, ()))
        for region in regions
        if set(variables(region.condition)) <= set(system.points[at].variables)
    ]


def _salvaged(system: System, old: Termination, limits: Limits, end: Deadline) -> Termination:
    try:
        part = decode(
            supervise(lambda: encode(salvage(system, old, end.at)), end.at, limits.memory)
        )
    except LimitError:
        return Termination({}, {})
    assert isinstance(part, Termination)
    return part


def restricted(system: System, precondition: Expr) -> System:
    """The system of the runs whose first inputs satisfy `precondition`."""
    if precondition is TRUE:
        return system
    first = {c.variable: c for step in system.outgoing[system.start] for c in step.choices}
    needed = [first[variable] for variable in variables(precondition)]
    ranges = [
        between(c.variable, *c.bounds) for c in needed if c.bounds and c.variable.sort is Sort.INT
    ]

    def restrict(step: Transition) -> Transition:
        return replace(
            step,
            guard=and_(step.guard, precondition),
            choices=tuple(dict.fromkeys((*step.choices, *needed))),
            facts=and_(step.facts, *ranges),
        )

    steps = (restrict(t) if t.source == system.start else t for t in system.transitions)
    return replace(system, transitions=tuple(steps))
