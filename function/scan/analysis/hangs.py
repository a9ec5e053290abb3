"""Whether an infinite run is a hang that a caller can bring about, and how it is shown."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from function.audit.loops import blocks_of
from function.driver.audit import audited
from function.frontend.codebase.question import names_in
from function.frontend.lowering.elsewhere import STUBBED
from function.frontend.syntax.expand import gcc_accepts
from function.ir.focus import FOCUS, has_label
from function.ir.interface import Kind
from function.ir.program import Event, Mark, Origin
from function.ir.system import Role
from function.proof.certificate import NonTermination
from function.proof.checker import subject
from function.report.divergence import surroundings
from function.report.examples.entry_state import Address, Datum, EntryState
from function.report.examples.example import example
from function.report.harnesses.harness import harness
from function.report.outcome import Outcome
from function.report.replay import replay
from function.report.run import Input
from function.scan.analysis.inquiry import Answer, Inquiry
from function.scan.analysis.proofs import outcome_of
from function.scan.records import HANGS, Entry, Hang, Line

_SHARED = ("another thread", "other thread")
_MOST_LINES = 60


class DoubtError(Exception):
    """An infinite run does not count as a hang. The text completes "it can run for ever, but"."""


def hanging(inquiry: Inquiry, blank: Entry, answer: Answer) -> Entry:
    """Raises `DoubtError` unless the run is one of the compiled program, and in this loop."""
    question, folded, proof = answer
    assert isinstance(proof, NonTermination)
    system, index = subject(folded, proof), inquiry.index
    if index.constructed(names_in(index, question)):
        raise DoubtError("a constructor may change the variables that it starts from")
    shown = example(system, proof, replay(system, proof), inquiry.end.at)
    others = dict.fromkeys(f.module for f in question.bodies if f.module != question.start.module)
    outcome = outcome_of(inquiry, answer, "false")._replace(
        system=system,
        lasso=shown.lasso,
        example=shown,
        linked=tuple((index.modules[n].path, index.modules[n].flags) for n in others),
    )
    outcome = audited(outcome, inquiry.end)
    for doubt in _doubts(outcome, is_loop=question.loop is not None):
        raise DoubtError(doubt)
    driver = harness(outcome, index.modules[question.start.module].parsed.items.declaring)
    # It cannot name the types and the static variables that only another file has.
    if driver is None or not gcc_accepts(driver, outcome.path, outcome.semantics):
        raise DoubtError("no driver for that run could be written")
    span, name = index.definitions[question.start].span, question.start.name
    marks = (e for e in shown.lasso.cycle if isinstance(e, Mark) and e.event is Event.STEP)
    places = [mark.position for mark in marks] or [system.points[shown.lasso.head].position]
    lines = (Line(*(place.origin or (outcome.path, place.line))) for place in places)
    is_recursion = system.points[shown.lasso.head].role is Role.ENTRY
    hang = Hang(
        name,
        Line(span.file, span.line),
        tuple(surroundings(system, shown)),
        tuple(line for line, _ in groupby(lines))[:_MOST_LINES],
        driver,
        is_recursion,
    )
    is_stubbed = shown.entry is not None and Kind.CODE in _data(shown.entry)
    what = "recurses" if is_recursion else "runs" if question.loop is None else "stays in it"
    return blank._replace(
        status=HANGS,
        reason=f"a call of {name} {what} for ever",
        assumptions=tuple(a for a in system.program.assumptions if is_stubbed or a != STUBBED),
        hang=hang,
        certificates=(inquiry.certificate(answer),),
    )


def _doubts(outcome: Outcome, is_loop: bool) -> Iterator[str]:
    system, shown = outcome.system, outcome.example
    assert system is not None and shown is not None
    lasso = shown.lasso
    if outcome.assumed:
        yield "a signed value may overflow on the way"
    head = blocks_of(system.program)[system.points[lasso.head].block or 0]
    if is_loop and not has_label((*lasso.cycle, *head.statements), FOCUS):
        yield "only within a loop that has an entry of its own"
    if any(word in sentence for sentence in system.program.assumptions for word in _SHARED):
        yield "only if no other thread changes what it waits for"
    inputs = (event for event in (*lasso.stem, *lasso.cycle) if isinstance(event, Input))
    if any(event.matters and event.havoc.origin is Origin.UNINITIALISED for event in inputs):
        yield "only on values that were never initialised"
    if shown.entry is None:
        yield "no driver for that run could be written"
    if shown.entry is not None and _is_aliased(shown.entry):
        yield "only a run on cyclic or aliased arguments was found"


def _data(state: EntryState) -> list[Datum]:
    """A value that fills a row of cells is listed twice."""
    cells = (cell for found in state.objects for cell in found.cells)
    values = [value for _, value in (*state.arguments, *state.globals)]
    return values + [cell.value for cell in cells for _ in range(min(cell.count_, 2))]


def _is_aliased(state: EntryState) -> bool:
    """Two pointers into one buffer, such as a cursor and its end, are how C passes a range."""
    uses = Counter(value for value in _data(state) if isinstance(value, Address))
    return any(
        count > 1
        and address.target.type.kind is not Kind.CHARACTER
        and address.target.type.size > 1
        for address, count in uses.items()
    )
