"""The text that explains an infinite run."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby

from function.ir.build import and_, or_
from function.ir.evaluate import evaluate
from function.ir.expr import TRUE, Const, Expr, conjuncts, disjuncts
from function.ir.program import END_OF_RUN, Event, Havoc, Mark, Origin
from function.ir.system import Role, System
from function.proof.certificate import NonTermination
from function.report.examples import feeds
from function.report.examples.description import description, stream_description
from function.report.examples.example import Example
from function.report.examples.trial import is_given
from function.report.growth import growing
from function.report.phrases import Wording, listing, place, value_text
from function.report.replay import Repeats
from function.report.run import Happening, Input

_MAX_INPUTS = 12
_MAX_PATH = 40  # items
_MAX_PLAIN = 400  # lines without a repetition
_MAX_PERIOD = 30
_WIDTH = 100


def divergence(system: System, proof: NonTermination, example: Example) -> Iterator[str]:
    lasso, head = example.lasso, example.lasso.head
    target = "function" if system.points[head].role is Role.ENTRY else "loop"
    yield from _inputs("Inputs:", system, lasso.stem, surroundings(system, example))
    if system.points[head].function == END_OF_RUN:
        yield from _wrapped(f"Path to the end, by line: {_path(lines_run(lasso.stem)) or 'none'}")
        return
    stem = _path([*lines_run(lasso.stem), system.points[head].position.line], not lasso.cycle)
    yield from _wrapped(f"Path to the {target}, by line: {stem}")
    if lasso.cycle:
        is_confirmed = example.recording is not None and example.recording.is_closed
        certain = lasso.repeats is Repeats.STATE and (lasso.exact or is_confirmed)
        path = _path(lines_run(lasso.cycle))
        yield from _wrapped(f"{'Then for ever' if certain else 'The next round'}: {path}")
    if lasso.repeats is Repeats.HEAD:
        yield from _strategy(system, proof)
    else:
        yield from _inputs("Inputs that repeat:", system, lasso.cycle)
    show = Wording(system, head)
    condition = or_(*[region.condition for region in proof.regions.get(head, ())])
    if condition is TRUE:
        yield f"From any state at {place(system, head)} the run can go on for ever."
    elif (told := _always(condition, show, example)) is not TRUE:
        yield f"Always true at {place(system, head)}: {show(told)}"
    if names := [show.name(variable) for variable in growing(system, proof, lasso)]:
        yield (
            f"The run is infinite only because signed values grow without bound "
            f"({listing(names, 4)}); compiled, it would overflow."
        )


def _always(condition: Expr, show: Wording, example: Example) -> Expr:
    """Of the recurrent set, what speaks of the source and is true of the run that is shown."""
    cases = [show.terms.told(show.terms.by_pointers(c), sizes=False) for c in disjuncts(condition)]
    if example.recording is None:
        return or_(*cases)

    def holds(formula: Expr) -> bool:
        with suppress(KeyError):  # a quantifier
            return all(evaluate(formula, visit.state) for visit in example.lasso.visits)
        return False

    if holds(or_(*cases)):
        return or_(*cases)
    return and_(*[part for case in cases for part in conjuncts(case) if holds(part)])


def lines_run(happenings: Sequence[Happening]) -> list[int]:
    """The lines of the statements and tests, without immediate repetitions."""
    marks = (e for e in happenings if isinstance(e, Mark) and e.event is Event.STEP)
    return [line for line, _ in groupby(mark.position.line for mark in marks)]


def _path(steps: Sequence[int], broken_off: bool = False) -> str:
    """Repetitions and successive lines are folded, as in `3, (4, 5) 10 times, 4, 7-12`."""
    lines = [line for line, _ in groupby(steps)]
    parts: list[str] = []
    start = plain = 0
    while start < min(len(lines), plain + _MAX_PLAIN) and len(parts) < _MAX_PATH:
        length, count = _repetition(lines, start)
        if count > 1:
            parts += _spans(lines[plain:start])
            parts.append(f"({', '.join(_spans(lines[start : start + length]))}) {count} times")
            plain = start + length * count
        start += length * count
    parts += _spans(lines[plain:start])
    if start < len(lines) or len(parts) > _MAX_PATH or (broken_off and len(lines) > 1):
        parts = [*parts[:-1][:_MAX_PATH], "...", str(lines[-1])]
    return ", ".join(parts)


def _repetition(lines: list[int], start: int) -> tuple[int, int]:
    """The length of the shortest stretch that repeats from `start`, and how often it stands."""
    for length in range(2, _MAX_PERIOD + 1):
        unit, count = lines[start : start + length], 1
        while lines[start + count * length : start + (count + 1) * length] == unit:
            count += 1
        if count > 1:
            return length, count
    return 1, 1


def _spans(lines: Sequence[int]) -> Iterator[str]:
    for _, group in groupby(enumerate(lines), key=lambda pair: pair[1] - pair[0]):
        span = [str(line) for _, line in group]
        yield from span if len(span) < 4 else [f"{span[0]}-{span[-1]}"]


def _wrapped(text: str) -> list[str]:
    return [text] if len(text) <= _WIDTH else textwrap.wrap(text, _WIDTH, subsequent_indent="  ")


def surroundings(system: System, example: Example) -> list[str]:
    """What the caller passes, and what the streams hold."""
    lines = description(example.entry) if example.entry else []
    if not feeds.sources(system.program).keys().isdisjoint(feeds.READERS):
        events = example.recording.events if example.recording else example.lasso.stem
        lines.insert(0, stream_description(feeds.stream(events)))
    return lines


def _inputs(
    heading: str, system: System, happenings: Sequence[Happening], first: Sequence[str] = ()
) -> Iterator[str]:
    inputs = (event for event in happenings if isinstance(event, Input) and event.matters)
    chosen = [e for e in inputs if not is_given(e.havoc) and e.havoc.what not in feeds.READERS]
    told = [*first, *(_receives(system, e.havoc, value_text(e.value)) for e in chosen)]
    runs = [(text, len(list(same))) for text, same in groupby(told)]
    if runs:
        yield heading
    for text, count in runs[:_MAX_INPUTS]:
        yield f"  {text}, {count} times" if count > 1 else f"  {text}"
    if len(runs) > _MAX_INPUTS:
        flag = "--harness" if first else "--witness"
        yield f"  ... and {len(runs) - _MAX_INPUTS} more (see {flag})"


def _strategy(system: System, proof: NonTermination) -> Iterator[str]:
    """The inputs inside the recurrent set, as functions of the state."""
    rules = []
    for location, regions in proof.regions.items():
        show = Wording(system, location)
        steps = system.outgoing[location]
        havocs = {c.variable: c.havoc for step in steps for c in step.choices if c.exact}
        for region in regions:
            for variable, value in region.inputs.items():
                if variable not in havocs or havocs[variable].what in feeds.READERS:
                    continue
                uniform = all(other.inputs.get(variable) is value for other in regions)
                rule = _receives(system, havocs[variable], show(value))
                rule += "" if uniform else f" if {show(region.condition)}"
                if not (uniform and isinstance(value, Const)):
                    rule += f", with the values at {system.points[location].position.shown}"
                rules.append(f"  {rule}")
    rules = list(dict.fromkeys(rules))
    if rules:
        yield "Inputs from then on:"
        yield from rules[:_MAX_INPUTS]
    if len(rules) > _MAX_INPUTS:
        yield f"  ... and {len(rules) - _MAX_INPUTS} more (see --certificate)"


def _receives(system: System, havoc: Havoc, value: str) -> str:
    symbol = system.symbols.get(havoc.target)
    name = symbol.text if symbol and not symbol.text.startswith("%") else havoc.what
    name += "()" * (havoc.origin is Origin.INPUT and name == havoc.what)
    note = "" if havoc.origin is Origin.INPUT else f" ({havoc.origin.value})"
    return f"{havoc.position.shown}: {name} = {value}{note}"
