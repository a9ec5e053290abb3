"""The checker's rules for non-termination: the stem, and the closure of the recurrent set."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from function.ir.build import and_, between, filled, not_, or_
from function.ir.expr import FALSE, TRUE, Const, Expr, Sort, Var, const, var, variables
from function.ir.rewrite import substitute, substitute_all
from function.ir.system import Choice, Location, Role, System, Transition
from function.proof.certificate import NonTermination
from function.proof.inputs import Case, cells, check_input_types, misfits, outcomes
from function.proof.obligations import Prover, RefusalError, require_scope


def check_nontermination(system: System, proof: NonTermination, prover: Prover) -> None:
    """`system` is unfolded as the proof says."""
    members = {}
    for location, regions in proof.regions.items():
        if location not in system.points:
            raise RefusalError(f"the program has no location {location}")
        if system.points[location].role is Role.GOAL:
            raise RefusalError(f"the recurrent set takes in the goal at {location}")
        scope = system.points[location].variables
        for region in regions:
            require_scope(region.condition, Sort.BOOL, scope, f"the recurrent set at {location}")
            for choice, value in region.inputs.items():
                what = f"the input {choice.name} at {location}"
                require_scope(value, choice.sort, scope, what)
                if not set(variables(value)) <= set(scope):  # a quantifier could capture it
                    raise RefusalError(f"{what} is not a function of the state")
        members[location] = or_(*[region.condition for region in regions])
    _check_stem(system, proof, members, prover)
    cyclic = {step for component in system.components for step in component.transitions}
    cases = list(_cases(system, proof))
    for case in cases:
        _check_closure(system.outgoing[case.location], case, members, cyclic, prover)
    check_input_types(system, cases, prover)


def outgrowing_inputs(system: System, proof: NonTermination, prover: Prover) -> list[Choice]:
    """The inputs on the cycle of a valid proof that are not proved to fit their C types."""
    found = (choice for case in _cases(system, proof) for choice in misfits(case, prover))
    return list({choice.variable: choice for choice in found}.values())


def _cases(system: System, proof: NonTermination) -> Iterator[Case]:
    for location, regions in proof.regions.items():
        uncovered, choices = system.bounds(location), _choices(system.outgoing[location])
        for region in regions:
            inputs = _inputs(choices, region.inputs)
            yield Case(location, and_(uncovered, region.condition), choices, inputs)
            uncovered = and_(uncovered, not_(region.condition))


def _choices(steps: Iterable[Transition]) -> list[Choice]:
    return list({choice.variable: choice for step in steps for choice in step.choices}.values())


def _inputs(choices: Iterable[Choice], given: Mapping[Var, Expr]) -> dict[Var, Expr]:
    """A value for each exact choice, and for no other."""
    zeros = {Sort.INT: const(0), Sort.ARRAY: filled(const(0))}
    return {c.variable: given.get(c.variable, zeros[c.variable.sort]) for c in choices if c.exact}


def _admissible(choice: Choice, value: Expr, on_stem: bool) -> Expr:
    """Only an input that follows the state round a cycle may outgrow its C type: see `inputs`."""
    return and_(
        *[
            between(cell, *limits)
            for cell in cells(value)
            for limits in (
                choice.bounds,
                (on_stem or isinstance(cell, Const)) and choice.havoc.fits,
            )
            if limits
        ]
    )


def _taken(step: Transition) -> Expr:
    """A call that is passed over returns or runs for ever, unless it can end the run."""
    return and_(step.guard, *[not_(call.guard) for call in step.summaries if call.may_stop])


def _check_stem(
    system: System, proof: NonTermination, members: Mapping[Location, Expr], prover: Prover
) -> None:
    location = system.start
    state: dict[Var, Expr] = {}
    known, required = [], []
    for number, (target, given) in enumerate(proof.stem, 1):
        if variables(*given.values()) or any(v.sort is not e.sort for v, e in given.items()):
            raise RefusalError(f"step {number} of the stem has an input that is not a constant")
        for step in system.outgoing[location]:
            values = state | _inputs(step.choices, given)
            for unknown in (choice.variable for choice in step.choices if not choice.exact):
                values[unknown] = var(f"{unknown.name}@step{number}", unknown.sort)
            if step.target == target and (guard := substitute(_taken(step), values)) is not FALSE:
                break
        else:
            raise RefusalError(f"step {number} of the stem cannot go from {location} to {target}")
        for choice in step.choices:
            if choice.exact and _admissible(choice, values[choice.variable], True) is not TRUE:
                raise RefusalError(f"an input in step {number} of the stem does not fit its type")
        possible, *updates = substitute_all(
            [outcomes(step.choices), *step.updates.values()], values
        )
        known.append(possible)
        required.append(guard)
        location, state = target, dict(zip(step.updates, updates, strict=True))
    required.append(substitute(members.get(location, FALSE), state))
    prover.require(and_(*known), and_(*required), "the stem does not reach the recurrent set")


def _check_closure(
    steps: list[Transition],
    case: Case,
    members: Mapping[Location, Expr],
    cyclic: set[Transition],
    prover: Prover,
) -> None:
    where, condition, choices, inputs = case

    def admissible(among: Iterable[Choice], on_stem: bool) -> Expr:
        return and_(*[_admissible(c, inputs[c.variable], on_stem) for c in among if c.exact])

    failure = f"an input at {where} does not fit its type"
    prover.require(condition, admissible(choices, on_stem=False), failure)
    stays = [
        and_(
            _taken(step),
            step.after(members.get(step.target, FALSE)),
            admissible(() if step in cyclic else step.choices, on_stem=True),
        )
        for step in steps
    ]
    possible, goal = substitute_all((outcomes(choices), or_(*stays)), inputs)
    failure = f"the run can be forced out of the recurrent set at {where}"
    prover.require(and_(condition, possible), goal, failure)
