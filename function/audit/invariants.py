"""Invariants for an audit: the candidates that are inductive together. It needs no models."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from function.analyses.houdini import houdini
from function.audit.queries import Queries
from function.ir.build import and_, eq, le, not_
from function.ir.expr import TRUE, App, Const, Expr, Op, Sort, Var, conjuncts, variables
from function.ir.rewrite import substitute
from function.ir.system import Invariants, Location, System, Transition

_MOST_GUESSES = 10  # at one location


def within_scope(system: System, location: Location, fact: Expr) -> Expr:
    """The conjuncts of `fact` that speak only of what `system` keeps at `location`."""
    known = set(system.points[location].variables)

    def is_kept(part: Expr) -> bool:
        return all(v in known or v.name.startswith("@") for v in variables(part))

    return and_(*filter(is_kept, conjuncts(fact)))


def guesses(system: System, about: Collection[Var]) -> dict[Location, list[Expr]]:
    """Candidates on some variables: their tests, first values, and what was computed from them."""
    atoms = []
    for step in system.transitions:
        moved = ((v, e) for v, e in step.updates.items() if isinstance(e, Var))
        copies: dict[Var, Expr] = {e: v for v, e in moved if step.updates.get(e) is not e}
        tests = (t for t in conjuncts(step.guard) if isinstance(t, App) and t.op is Op.NONNEG)
        atoms += [substitute(test, copies) for test in tests]
        for variable, value in step.updates.items():
            if isinstance(value, Const):
                atoms += [le(value, variable), le(variable, value)]
            elif value.sort is Sort.INT and variable not in variables(value):
                atoms.append(eq(variable, substitute(value, copies)))
    read = {atom: set(variables(atom)) for atom in atoms}
    relevant = [atom for atom, names in read.items() if not names.isdisjoint(about)]
    return {
        at: [atom for atom in relevant if read[atom] <= set(point.variables)][:_MOST_GUESSES]
        for at, point in system.points.items()
    }


def inductive(
    system: System,
    known: Invariants,
    candidates: Mapping[Location, Sequence[Expr]],
    queries: Queries,
) -> Invariants:
    """`known`, which holds, and the candidates that hold with it."""
    claims = {at: list(parts) for at, parts in candidates.items() if at != system.start}
    facts = {**known, **{at: and_(known.get(at, TRUE), *claims[at]) for at in claims}}

    def settle(step: Transition) -> bool:
        before = len(claims.get(step.target, ()))
        while parts := claims.get(step.target):
            premise = and_(step.enabled(facts), step.after(system.bounds(step.target)))
            if queries.refutes(premise, not_(step.after(and_(*parts)))):
                break
            claims[step.target] = kept = [
                part
                for part in (parts if len(parts) > 1 else ())
                if queries.refutes(premise, not_(step.after(part)))
            ]
            facts[step.target] = and_(known.get(step.target, TRUE), *kept)
            if len(kept) == len(parts) or step.target not in step.premises:
                break
        return len(claims.get(step.target, ())) < before

    houdini(system.transitions, settle)
    return facts
