"""Preconditions of a loop over its function's parameters, by guess and check."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, permutations

from function.analyses.slicing import control_slice
from function.driver.migration.reproof import restricted
from function.frontend.codebase.question import Question
from function.ir.build import and_, ge, le, lt, nonneg
from function.ir.expr import Bounds, Expr, Var, const, var, variables
from function.ir.program import Origin
from function.ir.rewrite import substitute, substitute_all
from function.ir.system import Location, System
from function.proof.certificate import Termination
from function.proof.checker import check
from function.proof.obligations import RefusalError
from function.scan.analysis.inquiry import QUICK, Answer, Inquiry
from function.scan.analysis.proofs import head_of
from function.solver.budget import Budget
from function.solver.smt import Decider

_MOST_GUESSES = 8
_MOST_PATHS = 40
_WORK = 0.1


def with_precondition(inquiry: Inquiry, question: Question) -> Answer | None:
    """A condition counts only if the loop can go round under it."""
    system = inquiry.system(question)
    head = head_of(system)
    for guess in islice(_guesses(system, head), _MOST_GUESSES) if head else ():
        if head and _goes_round(system, head, guess):
            found = inquiry.search(restricted(system, guess), QUICK).proof
            if isinstance(found, Termination):
                try:
                    check(system, proof := found._replace(precondition=guess), inquiry.end.at)
                except RefusalError:
                    continue
                return Answer(question, system, proof)
    return None


def _guesses(system: System, head: Location) -> Iterator[Expr]:
    """That strides are positive, that counts are not negative or at their limit, and orders."""
    inputs = _deciding_inputs(system, head)
    numbers = {v: fits for v, fits in inputs.items() if fits}
    yield from (ge(v, const(1)) for v in numbers)
    yield from (nonneg(v) for v, fits in numbers.items() if fits.low < 0)
    bounded = {v: fits for v, fits in numbers.items() if system.symbols[v].bounds}
    yield from (lt(v, const(fits.high)) for v, fits in bounded.items())
    yield from (le(*pair) for pair in permutations(numbers, 2))
    if len(numbers) > 1:
        yield and_(*[ge(v, const(1)) for v in numbers])


def _deciding_inputs(system: System, head: Location) -> dict[Var, Bounds | None]:
    """The first inputs that the loop's tests come to read, with the ranges of their types."""
    [component] = [c for c in system.components if head in c.locations]
    needed = {at: {*variables(*read)} for at, read in control_slice(component.transitions).items()}
    for _ in system.points:
        for step in system.transitions:
            if step.source not in component.locations:
                values = [step.updates[v] for v in needed.get(step.target, ()) if v in step.updates]
                needed.setdefault(step.source, set()).update(variables(*values))
    choices = (choice for step in system.outgoing[system.start] for choice in step.choices)
    return {
        choice.variable: choice.havoc.fits
        for choice in choices
        if choice.havoc.origin is Origin.PARAMETER and choice.variable in needed[system.start]
    }


def _goes_round(system: System, head: Location, precondition: Expr) -> bool:
    """Whether some short run comes to `head` twice."""
    decider = Decider(Budget.of(_WORK))
    runs: list[tuple[Location, Expr, dict[Var, Expr], int]] = [(system.start, precondition, {}, 0)]
    for number, (at, condition, values, visits) in enumerate(islice(runs, _MOST_PATHS)):
        for step in system.outgoing[at]:
            state = dict(values)
            if at != system.start:
                fresh = (c.variable for c in step.choices)
                state |= {v: var(f"{v.name}@{number}", v.sort) for v in fresh}
            further = and_(condition, substitute(step.enabled({}), state))
            if decider.satisfiable(further):
                if visits and step.target == head:
                    return True
                after = substitute_all(list(step.updates.values()), state)
                now = dict(zip(step.updates, after, strict=True))
                runs.append((step.target, further, now, visits + (step.target == head)))
    return False
