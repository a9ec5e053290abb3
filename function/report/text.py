"""The explanation that stands above the verdict."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from function.ir.expr import TRUE, Const, Expr, const, variables
from function.ir.program import END_OF_RUN
from function.ir.system import Component, Location, Role, System
from function.proof.certificate import (
    Argument,
    NonTermination,
    Piece,
    Ranking,
    Termination,
    TransitionInvariant,
)
from function.report.expressions import Namer, c_text
from function.report.outcome import Outcome

_MAX_PIECES = 12
_MAX_LOOPS = 40
_MAX_CHARACTERS = 300


def place(system: System, location: Location) -> str:
    point = system.points[location]
    if point.function == END_OF_RUN:
        return "the end of the run"
    if point.role is Role.ENTRY:
        return f"the function {point.function} at line {point.position.line}"
    return f"the loop at line {point.position.line} in {point.function}"


def shown(system: System, expr: Expr) -> str:
    symbols = {v: system.symbols[v] for v in variables(expr) if v in system.symbols}
    namer = Namer(system.symbols if len(symbols) < len(variables(expr)) else symbols)
    return c_text(expr, namer, _MAX_CHARACTERS)


def reason(outcome: Outcome) -> str:
    """The verdict's grounds in one line."""
    system, proof = outcome.system, outcome.proof
    assert system is not None
    if isinstance(proof, NonTermination):
        cyclic = [at for c in system.components for at in c.locations if at in proof.regions]
        return f"a run stays in {place(system, cyclic[-1])} for ever" if cyclic else "a call hangs"
    semantics = outcome.semantics
    if outcome.verdict == "true":
        if semantics.guarantee is not None:
            return f"every run reaches {semantics.guarantee}"
        if semantics.recurrence is not None:
            return f"every run reaches {semantics.recurrence} again and again"
        if not system.components:
            return "no loop or recursion can be repeated"
        return "every loop and recursion has a termination argument"
    resisting = _resisting(outcome)
    if not resisting:
        return "time limit reached while the proof was being checked"
    more = f" and {len(resisting) - 1} more" if len(resisting) > 1 else ""
    failure = f"no proof for {place(system, resisting[0].name)}{more}"
    endings = {attempt.ending for attempt in outcome.attempts}
    if "memory" in endings:
        return f"memory limit reached; {failure}"
    return f"time limit reached; {failure}" if "timeout" in endings or not endings else failure


def _resisting(outcome: Outcome) -> list[Component]:
    assert outcome.system is not None and isinstance(outcome.proof, Termination)
    return [c for c in outcome.system.components if c.name not in outcome.proof.arguments]


def precondition(outcome: Outcome) -> str | None:
    if outcome.conditional is None or outcome.system is None or outcome.verdict == "true":
        return None
    return c_text(outcome.conditional.precondition, Namer(outcome.system.symbols))


def assumptions(outcome: Outcome) -> tuple[str, ...]:
    return outcome.system.program.assumptions if outcome.system else ()


def explain(outcome: Outcome) -> str:
    lines = [f"{outcome.path}: {outcome.reason}"]
    system, proof = outcome.system, outcome.proof
    if system is None or proof is None:
        return lines[0]
    if isinstance(proof, NonTermination):
        from function.report.divergence import divergence

        lines += divergence(system, proof)
    else:
        lines += _loops(system, proof, outcome)
    if (condition := precondition(outcome)) is not None:
        goal = "The property holds" if outcome.semantics.liveness else "Every run ends"
        lines.append(f"{goal} if: {condition}")
    bounded = proof if outcome.verdict == "true" else outcome.conditional
    if isinstance(bounded, Termination) and bounded.bound is not None:
        lines += _bound(system, bounded.bound, outcome)
    lines += [f"Assumption: {assumption}" for assumption in assumptions(outcome)]
    return "\n".join(lines)


def _loops(system: System, proof: Termination, outcome: Outcome) -> Iterator[str]:
    """The loops that resisted come first, so that they are never cut off."""
    components = sorted(system.components, key=lambda component: component.name in proof.arguments)
    located = [(c, location) for c in components for location in c.locations]
    for component, location in located[:_MAX_LOOPS]:
        heading = place(system, location).replace("the", "The", 1)
        if component.name not in proof.arguments:
            yield f"{heading} resisted."
            continue
        yield f"{heading} ({outcome.engines[component.name]}):"
        if (invariant := proof.invariants.get(location, TRUE)) is not TRUE:
            yield f"  invariant: {shown(system, invariant)}"
        yield from _argument(system, proof.arguments[component.name], location)
    if len(located) > _MAX_LOOPS:
        yield f"... and {len(located) - _MAX_LOOPS} more loops"


def _argument(system: System, argument: Argument, location: Location) -> Iterator[str]:
    if isinstance(argument, TransitionInvariant):
        ranks = ", ".join(shown(system, rank) for rank in argument.ranks.get(location, ()))
        if ranks:
            yield f"  between any two visits one of these falls: {ranks}"
        else:
            yield "  every cycle through it passes a loop with ranks"
        return
    pieces = argument.pieces.get(location, ())
    if not any(piece.rank for piece in pieces):
        yield f"  repeats fewer than {argument.stride} times"
        return
    every = f" (falls every {argument.stride} rounds)" if argument.stride > 1 else ""
    ranks_shown = [
        _tuple([shown(system, entry) for entry in piece.rank]) for piece in pieces[:_MAX_PIECES]
    ]
    yield from _pieces(f"  ranking function{every}:", system, pieces, ranks_shown)


def _tuple(entries: Sequence[str]) -> str:
    return entries[0] if len(entries) == 1 else f"({', '.join(entries)})"


def _pieces(
    heading: str, system: System, pieces: Sequence[Piece], values: Sequence[str]
) -> Iterator[str]:
    if len(pieces) == 1:
        yield f"{heading} {values[0]}"
        return
    yield heading
    for piece, value in zip(pieces[:_MAX_PIECES], values, strict=False):
        guard = "otherwise" if piece.condition is TRUE else f"if {shown(system, piece.condition)}"
        yield f"    {value}  {guard}"
    if len(pieces) > _MAX_PIECES:
        yield f"    ... and {len(pieces) - _MAX_PIECES} more pieces (see --certificate)"


def _bound(system: System, bound: Ranking, outcome: Outcome) -> Iterator[str]:
    unit = "steps" if outcome.semantics.count_steps else "loop tests and calls"
    until = " until the property holds" if outcome.semantics.liveness else ""
    pieces = bound.pieces[system.start]
    values = [_ordinal(system, piece.rank) for piece in pieces[:_MAX_PIECES]]
    yield from _pieces(f"Bound on the {unit}{until}:", system, pieces, values)


def _ordinal(system: System, entries: Sequence[Expr]) -> str:
    parts = []
    for power, entry in reversed(list(enumerate(reversed(entries)))):
        text = shown(system, entry)
        omega = "ω" if power == 1 else f"ω^{power}"
        if power and entry is const(1):
            parts.append(omega)
        elif entry is not const(0):
            factor = text if isinstance(entry, Const) else f"({text})"
            parts.append(f"{omega}·{factor}" if power else text)
    return " + ".join(parts) or "0"
