"""The explanation that stands above the verdict."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from function.ir.expr import FALSE, TRUE, Expr, const, variables
from function.ir.program import END_OF_RUN, Origin, Undefined
from function.ir.system import Component, Location, Role, System
from function.options import Semantics
from function.proof.certificate import (
    Argument,
    NonTermination,
    Piece,
    Termination,
    TransitionInvariant,
)
from function.report.assumptions import otherwise
from function.report.formulas import tidy
from function.report.outcome import Outcome
from function.report.phrases import (
    Wording,
    capital,
    first_inputs,
    listing,
    place,
    place_of,
    printable,
)

_MAX_PIECES = 10
_MAX_LOOPS = 12
_MAX_ASSUMPTIONS = 12
_MAX_QUOTED = 60
_MAX_PADDING = 24


def reason(outcome: Outcome) -> str:
    """The verdict's grounds in one line."""
    system = outcome.system
    assert system is not None
    if outcome.lasso is not None:
        head = outcome.lasso.head
        if outcome.semantics.liveness:
            return _violation(outcome.semantics, system, head)
        if system.points[head].role is Role.ENTRY:
            return f"a run calls {place(system, head)} for ever"
        return f"a run stays in {place(system, head)} for ever"
    if outcome.verdict == "true":
        return _success(outcome, system)
    resisting = resisting_components(outcome)
    endings = {attempt.ending for attempt in outcome.attempts}
    if not resisting:
        late = "time limit reached while the proof was being checked"
        return late if "timeout" in endings else "the checker could not confirm the proof"
    more = f" and {len(resisting) - 1} more" if len(resisting) > 1 else ""
    failure = f"no proof for {place(system, resisting[0].name)}{more}"
    if "memory" in endings:
        return f"memory limit reached; {failure}"
    return f"time limit reached; {failure}" if "timeout" in endings else failure


def _violation(semantics: Semantics, system: System, head: Location) -> str:
    has_ended = system.points[head].function == END_OF_RUN
    fate = "ends" if has_ended else f"stays in {place(system, head)} for ever"
    if semantics.guarantee is not None:
        return f"a run {fate} without reaching {semantics.guarantee}"
    return f"a run {fate}, and does not reach {semantics.recurrence} again and again"


def _success(outcome: Outcome, system: System) -> str:
    semantics = outcome.semantics
    if semantics.guarantee is not None:
        return f"every run reaches {semantics.guarantee}"
    if semantics.recurrence is not None:
        return f"every run reaches {semantics.recurrence} again and again"
    runs = "every run" if semantics.entry == "main" else f"every call of {semantics.entry}"
    return f"{runs} ends" + ("" if system.components else ": no loop or call can be repeated")


def resisting_components(outcome: Outcome) -> list[Component]:
    assert outcome.system is not None and isinstance(outcome.proof, Termination)
    return [c for c in outcome.system.components if c.name not in outcome.proof.arguments]


def precondition(outcome: Outcome) -> str | None:
    return outcome.precondition.text if outcome.precondition else None


def assumptions(outcome: Outcome) -> tuple[str, ...]:
    return (*outcome.assumed, *outcome.system.program.assumptions) if outcome.system else ()


def cut_notes(outcome: Outcome, location: Location) -> list[str]:
    """The cuts on which the proof of the loop at `location` rests."""
    cuts = (cut for r in outcome.reliances if r.loop.location == location for cut in r.told)
    told = (cut for cut in cuts if not _is_plain(outcome, cut))
    return [f"rests on defined behaviour: {otherwise(cut)}" for cut in told]


def _is_plain(outcome: Outcome, cut: Undefined) -> bool:
    """Under a hypothesis on the caller's list, it goes without saying that its links are valid."""
    assert outcome.folded is not None
    if outcome.verdict == "true" or outcome.conditional is None:
        return False
    inputs = first_inputs(outcome.folded)
    asked = [inputs[v] for v in variables(outcome.conditional.precondition) if v in inputs]
    is_shape = any(h.origin is Origin.HYPOTHESIS and h.fits == (0, 0) for h in asked)
    return is_shape and cut.what.startswith(("read past", "write past"))


def explain(outcome: Outcome) -> str:
    lines = [f"{outcome.path}: {outcome.reason}"]
    system, proof = outcome.system, outcome.proof
    if system is not None and isinstance(proof, Termination):
        lines += _loops(system, proof, outcome)
    elif system is not None and isinstance(proof, NonTermination) and outcome.example is not None:
        from function.report.divergence import divergence

        lines += divergence(system, proof, outcome.example)
    lines += conditions_and_bounds(outcome)
    assumed = assumptions(outcome)
    lines += [f"Assumption: {assumption}" for assumption in assumed[:_MAX_ASSUMPTIONS]]
    if len(assumed) > _MAX_ASSUMPTIONS:
        lines.append(f"... and {len(assumed) - _MAX_ASSUMPTIONS} more assumptions (see --json)")
    return "\n".join(map(printable, lines))


def conditions_and_bounds(outcome: Outcome) -> Iterator[str]:
    """What is known of the program as a whole, in terms of its first inputs."""
    liveness, system = outcome.semantics.liveness, outcome.folded
    if outcome.precondition is not None:
        condition, legend = outcome.precondition
        claim = "The property holds" if liveness else "Every run ends"
        yield f"{claim} if: {condition}" if condition else f"{claim} if its inputs fit their types."
        if legend:
            yield f"  where {legend}"
    if outcome.verdict == "true" or outcome.precondition is not None:
        yield from _other_reliances(outcome)
    proof = outcome.proof if outcome.verdict == "true" else outcome.conditional
    if system is not None and isinstance(proof, Termination) and proof.bound is not None:
        unit = "steps" if system.counts_steps else "loop tests and calls"
        heading = f"Bound on the {unit}{' until the property holds' * liveness}:"
        show = Wording(system, system.start)
        yield from _pieces(heading, proof.bound.pieces[system.start], show, show.ordinal)


def _other_reliances(outcome: Outcome) -> Iterator[str]:
    """Under a precondition; and of loops that the system lacks, since a cut ends each round."""
    assert outcome.folded is not None
    listed = {at for component in outcome.folded.components for at in component.locations}
    for (location, point, _), _, _ in outcome.reliances:
        if outcome.verdict != "true" or location not in listed:
            subject = f"{'Then the' if outcome.precondition else 'The'} proof for {place_of(point)}"
            yield from (f"{subject} {note}" for note in cut_notes(outcome, location))


def _loops(system: System, proof: Termination, outcome: Outcome) -> Iterator[str]:
    """The loops that resisted come first, then those that rest on a cut, so that both are seen."""
    resting = {r.loop.location for r in outcome.reliances if outcome.verdict == "true"}
    components = sorted(
        system.components,
        key=lambda c: (c.name in proof.arguments, resting.isdisjoint(c.locations)),
    )
    located = [(c, location) for c in components for location in shown_loops(outcome, c)]
    last_line = max((system.points[at].position.line for _, at in located[:_MAX_LOOPS]), default=0)
    source = outcome.text.split("\n", last_line)
    told = set()  # a function that is inlined twice has its loops twice
    for component, location in located[:_MAX_LOOPS]:
        line, column, _ = system.points[location].position
        written = line <= len(source) and not source[line - 1].lstrip().startswith("#")
        written = written and not system.points[location].library
        quoted = _quoted(source[line - 1][column - 1 :]) if written else ""  # or it is included
        notes = cut_notes(outcome, location) if location in resting else []
        details = (*loop_details(system, proof, component, location), *notes)
        details += advice(outcome, component, location)
        engine = outcome.engines.get(component.name) if component.name in proof.arguments else None
        verdict = f"(proved by {engine})" if engine else "resisted"
        heading = f"{capital(place(system, location))} {verdict}: {quoted}".rstrip(": ")
        if (heading, details) not in told:
            told.add((heading, details))
            yield heading
            yield from (f"  {detail}" for detail in details)
    if rest := located[_MAX_LOOPS:]:
        lines = listing(sorted(system.points[at].position.line for _, at in rest), 8)
        yield f"... and {len(rest)} more (see --html), at line{'s' * (len(rest) > 1)} {lines}"


def shown_loops(outcome: Outcome, component: Component) -> list[Location]:
    """Without the library's, and the inner ones of a nest that only the outer one holds up."""
    assert outcome.system is not None and isinstance(outcome.proof, Termination)
    points, heads = outcome.system.points, outcome.system.heads(component.locations)
    own = [at for at in heads if not points[at].library and at not in outcome.ranked]
    if component.name in outcome.proof.arguments:
        return [at for at in heads if at in own or cut_notes(outcome, at)]
    return own or heads[:1]


def advice(outcome: Outcome, component: Component, location: Location) -> tuple[str, ...]:
    """Once for each component that resisted."""
    if component not in resisting_components(outcome):
        return ()
    from function.report.obstacles import obstacles

    is_first = location == shown_loops(outcome, component)[0]
    return tuple(obstacles(outcome, component)) if is_first else ()


def _quoted(code: str) -> str:
    text = " ".join(code[: 4 * _MAX_QUOTED].split()).removesuffix("{").rstrip()
    return text if len(text) <= _MAX_QUOTED else f"{text[:_MAX_QUOTED]}..."


def loop_details(
    system: System, proof: Termination, component: Component, location: Location
) -> Iterator[str]:
    """The invariant at `location`, and its part of the argument if there is one."""
    show = Wording(system, location)
    invariant = proof.invariants.get(location, TRUE)
    if invariant is FALSE:
        yield "never reached"
        return
    if system.points[location].library:  # its variables are not the user's
        return
    if (invariant := show.terms.told(invariant)) is not TRUE:
        yield f"invariant: {show(invariant)}"
    if component.name in proof.arguments:
        yield from _argument(proof.arguments[component.name], location, show)


def _argument(argument: Argument, location: Location, show: Wording) -> Iterator[str]:
    if isinstance(argument, TransitionInvariant):
        if ranks := argument.ranks.get(location):
            yield f"between any two visits one of these falls: {', '.join(map(show, ranks))}"
        elif location in argument.ranks:
            yield "never repeated"
        else:
            yield "every cycle through it passes another loop, which has ranks"
        return
    pieces = argument.pieces.get(location, ())
    if len(pieces) > 1 and pieces[-1] == Piece(TRUE, (const(0),)):  # the loop is not entered
        pieces = pieces[:-1]
    if any(piece.rank for piece in pieces):
        every = f" (falls every {argument.stride} rounds)" if argument.stride > 1 else ""
        yield from _pieces(f"ranking function{every}:", pieces, show, show.rank)
    elif argument.stride > 1:
        yield f"repeated fewer than {argument.stride} times"
    else:
        yield "never repeated" if pieces else "never reached"


def _pieces(
    heading: str, pieces: Sequence[Piece], show: Wording, value: Callable[[Sequence[Expr]], str]
) -> Iterator[str]:
    """The first piece that applies counts."""
    if len(pieces) == 1:
        yield f"{heading} {value(pieces[0].rank)}"
        return
    yield heading
    first = [piece for piece in pieces[:_MAX_PIECES] if tidy(piece.condition) is not FALSE]
    values = [value(piece.rank) for piece in first]
    width = min(max(map(len, values), default=0), _MAX_PADDING)
    for piece, text in zip(first, values, strict=True):
        guard = "otherwise" if piece.condition is TRUE else f"if {show(piece.condition)}"
        yield f"  {text:{width}}  {guard}"
    if len(pieces) > _MAX_PIECES:
        yield f"  ... and {len(pieces) - _MAX_PIECES} more pieces (see --certificate)"
