"""The run that is shown: that of the proof, or a smaller one that is confirmed to be infinite."""

from __future__ import annotations

import sys
from itertools import islice

from function.ir.evaluate import ArrayValue
from function.ir.program import Havoc
from function.ir.system import System
from function.proof.certificate import NonTermination
from function.report.examples import feeds
from function.report.examples.entry_state import EntryState, entry_state
from function.report.examples.feeds import Recording
from function.report.examples.shrinking import TRIAL_WORK, Shrinker
from function.report.examples.trial import Key, Scenario, Slot, Trial, is_given
from function.report.replay import Lasso, lasso_of
from function.report.run import Happening, Input, Run, Visit
from function.tuples import NamedTuple

_VISITS = 40  # of the cycle, for the report
_FOLLOWED = 3000  # statements of a run that does not repeat a state


class Example(NamedTuple):
    lasso: Lasso
    recording: Recording | None  # None if it is the run of the proof
    entry: EntryState | None  # None for a `main` that takes nothing


def example(
    system: System, proof: NonTermination, lasso: Lasso, deadline: float, shrinks: bool = True
) -> Example:
    """`lasso` is that of the proof. It stays where nondet functions are the only input."""
    program = system.program
    sources = feeds.sources(program)
    interface = program.interface() if program.interface else None
    if interface is None and sources.keys() <= dict(program.nondet_functions).keys():
        return Example(lasso, None, None)
    values, havocs = _first_inputs(system, proof)
    fed = feeds.record(system, proof, lasso, _FOLLOWED).feeds if sources else {}
    for name, feed in fed.items():
        values |= {(name, index): value for index, value in enumerate((*feed.stem, *feed.cycle))}
    scenario = Scenario(values, {name: (len(f.stem), len(f.cycle)) for name, f in fed.items()})
    havocs.update(sources.items())
    wanted = {argument.name for argument in interface.arguments} if interface else set()
    shrinker = Shrinker(system, proof, scenario, havocs, wanted, deadline)
    best = shrinker.shrink() if shrinks else shrinker.best
    shown = Trial(system, proof, best.scenario, is_strict=False)
    most = 0 if best.start is None else best.start + max(best.period, _VISITS)
    most = sys.maxsize if best.entry is None and best.start is None else most
    events = list(shown.happenings(best.start or 0, most, 2 * best.work + TRIAL_WORK // 4))
    state = best.entry or shown.entry
    entry = entry_state(interface, shown, state) if interface and state is not None else None
    if best.start is None:
        return Example(lasso, None, entry)
    visits = [index for index, event in enumerate(events) if isinstance(event, Visit)]
    if len(visits) <= best.start + best.period:
        return Example(lasso, None, entry)
    turn, end = visits[best.start], visits[best.start + best.period]
    recording = feeds.split(_happenings(events[:turn]), _happenings(events[turn:end]), end > turn)
    return Example(lasso_of(system, proof, events), recording, entry)


def _happenings(events: list[Happening | Visit]) -> list[Happening]:
    return [event for event in events if not isinstance(event, Visit)]


def _first_inputs(
    system: System, proof: NonTermination
) -> tuple[dict[Slot, int], dict[Key, Havoc]]:
    """Those that the proof leaves open get the simplest value of their range."""
    blocks = system.program.procedures[system.program.entry].blocks
    havocs: dict[Key, Havoc] = {
        (number, index): statement
        for number, block in blocks.items()
        for index, statement in enumerate(block.statements)
        if isinstance(statement, Havoc) and is_given(statement)
    }
    events = islice(Run(system, proof), _FOLLOWED + 2 * len(havocs)) if havocs else ()
    chosen = {}
    for event in events:
        if isinstance(event, Input) and is_given(event.havoc):
            chosen[event.havoc] = event.value
            if len(chosen) == len(havocs):
                break
    values: dict[Slot, int] = {}
    for site, havoc in havocs.items():
        value = chosen.get(havoc, 0)
        default, cells = value if isinstance(value, ArrayValue) else (value, {})
        low, high = havoc.fits or (default, default)
        values[site, None] = min(max(default, low), high)
        values |= {(site, index): cell for index, cell in cells.items()}
    return values, havocs
