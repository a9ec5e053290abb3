"""Preconditions of a loop over its function's inputs, by guess and check.

All the guesses at the loop's head that are inductive are assumed together, so a failure costs one
search. After a proof, those that it can do without are dropped.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from function.analyses.syntax import leading_to
from function.driver.migration.reproof import restricted
from function.frontend.codebase.question import Question
from function.frontend.lowering.elsewhere import as_written
from function.ir.build import and_, not_
from function.ir.expr import FALSE, TRUE, Expr, Var, var, variables
from function.ir.program import Origin
from function.ir.rewrite import substitute, substitute_all
from function.ir.system import Location, System
from function.proof.certificate import Termination
from function.proof.checker import check
from function.proof.obligations import RefusalError
from function.proof.termination import conjoin
from function.report.phrases import first_inputs
from function.report.precondition import as_c
from function.scan.analysis.expectations import Expectations
from function.scan.analysis.inquiry import QUICK, Answer, Inquiry
from function.scan.analysis.proofs import head_of
from function.solver.budget import Budget
from function.solver.smt import Solver
from function.tuples import NamedTuple

_MOST_GUESSES = 8
_MOST_MODES = 4
_MOST_PATHS = 40
_WORK = 0.1
_SEARCHING = 0.8  # work, after which no further search begins


class _Guess(NamedTuple):
    """What the first inputs must satisfy, for `facts` to hold on the way and in the loop."""

    precondition: Expr
    facts: Mapping[Location, Expr]


def with_precondition(inquiry: Inquiry, question: Question) -> Answer | None:
    """A condition counts only if the loop can go round under it."""
    system = inquiry.system(question)
    if (head := head_of(system)) is None:
        return None
    budget, expected = Budget.of(_SEARCHING * inquiry.scale), Expectations(system, head)
    hidden = _hidden(system, inquiry.index.definitions[question.start].parameters)
    usual = list(islice(_guesses(system, head, expected.of_counters(), hidden), _MOST_GUESSES))
    modes = islice(_guesses(system, head, expected.modes(), hidden), _MOST_MODES)
    for extra in ([], *([mode] for mode in modes)):
        guesses = _inductive(system, [*usual, *extra]) if budget.affords() else []
        is_new = guesses and all(mode in guesses for mode in extra)
        is_worth = is_new and _goes_round(system, head, _precondition(guesses))
        if is_worth and (proof := _proof(inquiry, system, guesses)):
            return Answer(question, system, _weakened(inquiry, system, guesses, proof))
    return None


def _weakened(
    inquiry: Inquiry, system: System, guesses: list[_Guess], proof: Termination
) -> Termination:
    budget = Budget.of(_SEARCHING * inquiry.scale)
    for guess in [guess for guess in guesses if guess.precondition is not TRUE]:
        if guess in guesses and budget.affords():
            rest = _inductive(system, [other for other in guesses if other is not guess])
            if rest and (found := _proof(inquiry, system, rest)):
                guesses, proof = rest, found
    return proof


def _precondition(guesses: Sequence[_Guess]) -> Expr:
    return and_(*[guess.precondition for guess in guesses])


def _facts(system: System, guesses: Sequence[_Guess]) -> dict[Location, Expr]:
    return {at: and_(*[guess.facts.get(at, TRUE) for guess in guesses]) for at in system.points}


def _hidden(system: System, parameters: Collection[str]) -> set[Var]:
    """The inputs that name a global which a parameter shadows, or another file's `static` one."""
    found: set[Var] = set()
    for variable, havoc in first_inputs(system).items():
        if (symbol := system.symbols.get(havoc.target)) and symbol.function is None:
            words = re.findall(r"(?<![.>\w$])[\w$]+", symbol.text)
            found.update(variable for w in words if w in parameters or as_written(w) != w)
    return found


def _guesses(
    system: System, head: Location, claims: Sequence[Expr], hidden: set[Var]
) -> Iterator[_Guess]:
    """Those claims that C can say at the function's entry, and that the types do not settle."""
    for claim in claims:
        guess = _traced(system, head, claim) if variables(claim) else None
        if guess and hidden.isdisjoint(variables(guess.precondition)):
            shown = as_c(system, guess.precondition, "LP64")
            if guess.precondition is TRUE or (shown and shown.text and not shown.legend):
                yield guess


def _traced(system: System, head: Location, claim: Expr) -> _Guess | None:
    """Weakest preconditions of `claim` back to the start, where no loop on the way changes it."""
    [loop] = [c.locations for c in system.components if head in c.locations]
    facts = {at: claim for at in loop if {*variables(claim)} <= {*system.points[at].variables}}
    pending, required = [head], []
    for at in pending:
        for step in system.incoming[at]:
            before = step.after(facts[at])
            if step.source == system.start:
                given = {c.variable for c in step.choices if c.havoc.origin is Origin.PARAMETER}
                if before is FALSE or not given.issuperset(variables(before)):
                    return None
                required.append(before)
            elif step.source not in facts and step.source not in loop:
                if not {*variables(before)} <= {*system.points[step.source].variables}:
                    return None
                facts[step.source] = before
                pending.append(step.source)
    return _Guess(and_(*required), facts)


def _inductive(system: System, guesses: list[_Guess]) -> list[_Guess]:
    """Houdini, where a guess stands or falls at all its locations."""
    solver = Solver(Budget.of(3 * _WORK), _WORK)
    while True:
        facts, kept = _facts(system, guesses), guesses
        for step in (step for step in system.transitions if step.source != system.start):
            known = step.enabled(facts)
            goals = ((guess, step.after(guess.facts.get(step.target, TRUE))) for guess in kept)
            kept = [
                guess
                for guess, goal in goals
                if goal in (TRUE, guess.facts.get(step.source)) or solver.refutes(known, not_(goal))
            ]
        if len(kept) == len(guesses):
            return kept
        guesses = kept


def _proof(inquiry: Inquiry, system: System, guesses: Sequence[_Guess]) -> Termination | None:
    """The engines are told the facts, which the checker then proves with the rest."""
    precondition, facts = _precondition(guesses), _facts(system, guesses)
    steps = restricted(system, precondition).transitions
    told = (replace(step, facts=and_(step.facts, facts[step.source])) for step in steps)
    found = inquiry.search(replace(system, transitions=tuple(told)), QUICK).proof
    if not isinstance(found, Termination):
        return None
    invariants = conjoin(found.invariants, {at: f for at, f in facts.items() if f is not TRUE})
    proof = found._replace(precondition=precondition, invariants=invariants)
    try:
        check(system, proof, inquiry.end.at)
    except RefusalError:
        return None
    return proof


def _goes_round(system: System, head: Location, precondition: Expr) -> bool:
    """Whether some short run comes to `head` twice."""
    solver, useful = Solver(Budget.of(3 * _WORK), _WORK), {head, *leading_to(system, [head])}
    runs: list[tuple[Location, Expr, dict[Var, Expr], int]] = [(system.start, precondition, {}, 0)]
    for number, (at, condition, values, visits) in enumerate(islice(runs, _MOST_PATHS)):
        for step in system.outgoing[at]:
            state = dict(values)
            if at != system.start:
                fresh = (c.variable for c in step.choices)
                state |= {v: var(f"{v.name}@{number}", v.sort) for v in fresh}
            further = and_(condition, substitute(step.enabled({}), state))
            if step.target in useful and solver.find(further) is not None:
                if visits and step.target == head:
                    return True
                after = substitute_all(list(step.updates.values()), state)
                now = dict(zip(step.updates, after, strict=True))
                runs.append((step.target, further, now, visits + (step.target == head)))
    return False
