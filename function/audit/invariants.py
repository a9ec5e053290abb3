"""Invariants for an audit: the candidates that are inductive together. It needs no models."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence

from function.analyses.houdini import houdini
from function.audit.queries import Queries
from function.ir.build import and_, eq, forall, implies, le, lt, nonneg, not_, select
from function.ir.expr import TRUE, App, Const, Expr, Op, Sort, Var, conjuncts, var, variables
from function.ir.rewrite import substitute
from function.ir.system import Invariants, Location, System, Transition

_MOST_GUESSES = 10  # at one location
_CELL = var("@cell")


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
            elif value is variable:
                continue
            elif value.sort is Sort.INT and variable not in variables(value):
                atoms.append(eq(variable, substitute(value, copies)))
            elif value.sort is Sort.ARRAY:
                atoms += _fillings(variable, value, step.guard)
    read = {atom: set(variables(atom)) - {_CELL} for atom in atoms}
    relevant = [atom for atom, names in read.items() if not names.isdisjoint(about)]
    scopes = {at: set(point.variables) for at, point in system.points.items()}
    return {
        at: [atom for atom in relevant if read[atom] <= scope][:_MOST_GUESSES]
        for at, scope in scopes.items()
    }


def _fillings(array: Var, value: Expr, guard: Expr) -> Iterator[Expr]:
    """That the cells which this update sets to a constant hold it: so far, and in the end."""
    cell = select(array, _CELL)
    match value:
        case App(Op.FILLED, (Const() as filling,)):
            yield forall(_CELL, eq(cell, filling))
        case App(Op.STORE, (_, Var() as index, Const() as filling)):
            tests = [
                substitute(t, {index: _CELL}) for t in conjuncts(guard) if index in variables(t)
            ]
            for written in (lt(_CELL, index), and_(*tests)):
                yield forall(_CELL, implies(and_(nonneg(_CELL), written), eq(cell, filling)))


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
