"""Invariants and summaries from templates, by Houdini: tests, signs, and which way values move."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import product

from function.analyses.houdini import houdini, weaken
from function.analyses.syntax import comparisons, roots
from function.engines.templates.readings import readings
from function.ir.build import (
    add,
    and_,
    eq,
    ge,
    gt,
    le,
    linear_parts,
    lt,
    neg,
    nonneg,
    not_,
    or_,
    zero,
)
from function.ir.evaluate import evaluate
from function.ir.expr import TRUE, App, Const, Expr, Op, Sort, Var, const, subterms, var, variables
from function.ir.program import Aspect
from function.ir.rewrite import substitute, substitute_all
from function.ir.system import Invariants, Location, Role, System, Transition
from function.proof.termination import conjoin
from function.solver.smt import Model, Solver

_MOST_TESTS = 8  # at one location
_LIMITS = (1 << 8, 1 << 30)  # below these, small steps do not wrap around


def _entry_value(variable: Var) -> Var:
    return var(f"{variable.name}@entry", variable.sort)


def summarised(system: System, exit_: Location) -> dict[Var, Var]:
    """For the first value of each parameter that a procedure writes, the output with the last."""
    known = set(system.points[exit_].variables)
    return {
        _entry_value(value): output
        for step in system.incoming[exit_]
        for output, value in step.updates.items()
        if isinstance(value, Var) and value is not output and _entry_value(value) in known
    }


def before_calls(system: System, step: Transition) -> dict[Expr, Expr]:
    """For each result of a summary, the value that its variable had before."""
    earlier: dict[Expr, Expr] = {}
    for call in step.summaries:
        for old, new in summarised(system, call.exit).items():
            earlier[call.binding[new]] = substitute(call.binding[old], earlier)
    return earlier


def inductive_candidates(
    system: System, known: Invariants, solver: Solver, with_states: bool
) -> dict[Location, Expr]:
    """Summaries need only the procedures' own transitions. Facts about states need all."""
    guesses = _guesses(system, with_states)

    def current() -> dict[Location, Expr]:
        return {at: and_(*claims) for at, claims in guesses.items() if claims}

    def admit(step: Transition, model: Model) -> None:
        state = {v: evaluate(value, model) for v, value in step.updates.items()}
        claims, before = guesses[step.target], and_(*guesses[step.source])
        kept = [claim for claim in claims if evaluate(claim, state)]
        if kept == claims:  # the solver's model is wrong about an operation on bits
            kept = [claim for claim in claims if solver.refutes(before, not_(step.after(claim)))]
        guesses[step.target] = kept

    def violation(step: Transition) -> Expr:
        before = and_(*guesses[step.source])
        return and_(before, not_(step.after(and_(*guesses[step.target]))))

    def settle(step: Transition) -> bool:
        if not guesses[step.target]:
            return False
        lasting = {at: fact for at, fact in current().items() if at != step.source}
        with solver.scope(step.enabled(conjoin(known, lasting))):
            return weaken(solver, partial(violation, step), partial(admit, step))

    houdini(sorted(system.transitions, key=lambda step: bool(step.summaries)), settle)
    return current()


def _guesses(system: System, with_states: bool) -> dict[Location, list[Expr]]:
    """An exit has the guesses of the loop before it. Nothing is known after a free start."""
    free = {step.target for step in system.outgoing[system.start] if _is_free(step)}
    guesses: dict[Location, list[Expr]] = {}
    tested = {at: _sides(system, at) for at in system.points}
    needed = [side for at, point in system.points.items() if point.is_focus for side in tested[at]]
    for at, sides in tested.items():
        has_states = with_states and at not in free
        claims = [*_state_claims(system, at, sides, needed)] if has_states else []
        claims += [*_relations(system, at, sides), *_of_saved_values(system, at)]
        guesses[at] = list(dict.fromkeys(claims))
    for at, point in system.points.items():
        for step in system.incoming[at][:1] if point.role is Role.EXIT else ():
            names = {value: v for v, value in step.updates.items() if isinstance(value, Var)}
            guesses[at] = [substitute(c, names) for c in _visible(names, guesses[step.source])]
    return {at: [c for c in claims if variables(c)] for at, claims in guesses.items()}


def _sides(system: System, at: Location) -> list[Expr]:
    """Each side of the tests that follow a location, as a sum that is not negative there."""
    live = {v for v in system.points[at].variables if v.sort is Sort.INT}
    steps = system.outgoing[at]
    if system.points[at].role is Role.ENTRY:
        steps = [later for step in steps for later in system.outgoing[step.target]]
    tests = comparisons(subterms(roots(steps)))
    earlier = {new: old for step in steps for new, old in before_calls(system, step).items()}
    sides = []
    for test in comparisons([*tests, *substitute_all(tests, earlier)]):
        if any(_is_byte(system, v) for v in variables(test)) and len(variables(test)) == 1:
            continue
        for value in readings(test.args[0], live) if live.issuperset(variables(test)) else ():
            sides += [value, add(neg(value), const(-(test.op is Op.NONNEG)))]
    return list(dict.fromkeys(sides))[: 2 * _MOST_TESTS]


def _renamed(system: System, sides: list[Expr], at: Location) -> Iterator[Expr]:
    """Those that have a meaning at a location, where a procedure has its own copies."""
    own = {system.symbols[v]: v for v in system.points[at].variables if "@" not in v.name}
    for side in sides:
        names = {v: own[symbol] for v in variables(side) if (symbol := system.symbols[v]) in own}
        if len(names) == len(variables(side)):
            yield substitute(side, names)


def _is_byte(system: System, variable: Var) -> bool:
    bounds = system.symbols[variable].bounds
    return bounds is not None and bounds.high - bounds.low == 255


def _is_pointer(system: System, variable: Var) -> bool:
    meaning = system.symbols[variable].meaning
    return meaning is not None and meaning.aspect is Aspect.OFFSET


def _is_free(step: Transition) -> bool:
    values = list(step.updates.values())
    if any(choice.havoc.where is not TRUE for choice in step.choices):
        return False
    return step.guard is TRUE and len({v for v in values if isinstance(v, Var)}) == len(values)


def _visible(names: dict[Var, Var], claims: list[Expr]) -> Iterator[Expr]:
    """With only the variables that the exit has: a hidden one is no longer said to be unchanged."""
    for claim in claims:
        hidden = (t for t in comparisons(subterms([claim])) if not names.keys() >= {*variables(t)})
        equations: dict[Expr, Expr] = {test: TRUE for test in hidden if test.op is Op.ZERO}
        if names.keys() >= {*variables(shown := substitute(claim, equations))}:
            yield shown


def _state_claims(
    system: System, at: Location, sides: list[Expr], needed: list[Expr]
) -> Iterator[Expr]:
    """`needed` are the sides of the loop in focus, which an earlier loop may have to keep."""
    for side in (*sides, *_renamed(system, needed, at)):
        terms, constant = linear_parts(side)
        margins = (0, 1, -constant) if len(terms) == 2 else (0, 1)
        yield from (nonneg(add(side, const(margin))) for margin in margins)
    for variable in system.points[at].variables:
        symbol = system.symbols[variable]
        if (
            variable.sort is Sort.INT
            and not variable.name.endswith("@entry")
            and not symbol.meaning
        ):
            given = (step.updates[variable] for step in system.incoming[at])
            least = [value for value in given if isinstance(value, Const) and value.value > 1]
            yield from (ge(variable, low) for low in (const(0), const(1), *least))
            high = symbol.bounds.high if symbol.bounds else 0
            limits = (*_LIMITS, high // 2, high - 1)
            yield from (le(variable, const(limit)) for limit in limits if 0 < limit < high)


def _of_saved_values(system: System, at: Location) -> Iterator[Expr]:
    """A search keeps what passed its test: the copies pass it too, unless nothing was found."""
    live = set(system.points[at].variables)
    for step in (step for step in system.outgoing[at] if step.target == at):
        saved: dict[Expr, dict[Var, Expr]] = {}
        for variable, value in step.updates.items():
            is_choice = isinstance(value, App) and value.op is Op.ITE and value.sort is Sort.INT
            if is_choice and variable in value.args[1:]:
                test, then, other = value.args
                passed, new = (not_(test), other) if then is variable else (test, then)
                saved.setdefault(passed, {})[variable] = new
        for passed, values in saved.items():
            copies = {new: v for v, new in values.items() if isinstance(new, Var)}
            claim = substitute(passed, copies)
            kept = [eq(v, _entry_value(v)) for v in values if _entry_value(v) in live]
            if kept and claim is not passed and live.issuperset(variables(claim)):
                yield or_(and_(*kept), claim)


def _first_values(system: System, at: Location) -> dict[Var, Expr]:
    """With which a procedure's loop began: the saved parameters, and constants."""
    live = system.points[at].variables
    steps = (s for s in system.incoming[at] if system.points[s.source].role is Role.ENTRY)
    given = {v: e for step in steps for v, e in step.updates.items() if isinstance(e, Const)}
    saved = {v: _entry_value(v) for v in live if v.sort is Sort.INT and _entry_value(v) in live}
    return {**saved, **given}


def _relations(system: System, at: Location, sides: list[Expr]) -> Iterator[Expr]:
    """Between the first values and the present ones: all are as they were, or there was a round."""
    pairs = _first_values(system, at).items()
    unchanged = and_(*[eq(new, old) for new, old in pairs])
    for new, old in pairs:
        yield from (ge(new, old), le(new, old))
        if bounds := system.symbols[new].bounds:  # a step may come before its test
            yield or_(ge(new, old), ge(old, const(bounds.high)))
        yield from (or_(unchanged, gt(new, old)), or_(unchanged, lt(new, old)))
    tests = set(subterms(roots(system.outgoing[at])))
    ends = [zero(new) for new, _ in pairs if _is_byte(system, new) and zero(new) in tests]
    cursors = [(new, old) for new, old in pairs if _is_pointer(system, new)]
    for end, (new, old) in product(ends, cursors):  # `if (*p) p++;`
        yield or_(unchanged, gt(new, old), end)
    for side in sides if pairs else ():
        yield or_(unchanged, nonneg(add(side, const(1))))
