"""The harness: nondet functions and streams, and a whole driver where the entry has a caller."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence

from function.ir.program import Origin
from function.proof.certificate import NonTermination
from function.report.examples import feeds
from function.report.examples.feeds import Feed, Recording
from function.report.harnesses import command, definitions, driver, streams
from function.report.outcome import Outcome
from function.report.run import Input

_FOLLOWED = 30_000  # statements of a run that does not repeat a state
_MOST_NOTES = 12

# Weak, so that the program's own definitions win.
_VERIFIER = """\
void abort(void);
void exit(int);
__attribute__((weak)) void __VERIFIER_assume(int condition) { if (!condition) exit(0); }
__attribute__((weak)) void __VERIFIER_assert(int condition) { if (!condition) abort(); }
__attribute__((weak)) void __VERIFIER_error(void) { abort(); }
__attribute__((weak)) void reach_error(void) { abort(); }
"""


def harness(outcome: Outcome, declared: Container[str] | None = None) -> str | None:
    """None unless the verdict is FALSE. With linked files, give the names that ours `declared`."""
    system, proof, example = outcome.system, outcome.proof, outcome.example
    if system is None or not isinstance(proof, NonTermination) or example is None:
        return None
    recording = example.recording or feeds.record(system, proof, example.lasso, _FOLLOWED)
    nondet = dict(system.program.nondet_functions)
    library = [name for name in feeds.sources(system.program) if name not in nondet]
    functions = [
        definitions.nondet(name, kind, recording.feeds.get(name, Feed()), bool(example.entry))
        for name, kind in nondet.items()
    ]
    functions += streams.definitions(library, recording)
    notes = [*_advice(recording), *_needs(recording, example.entry is not None)]
    if example.entry is None:
        flags = " -m32" * (outcome.semantics.data_model == "ILP32")
        heading = [
            "Inputs with which the program does not end. To watch it:",
            f"  gcc -O0 -fwrapv{flags} PROGRAM.c THIS-FILE.c && ./a.out",
        ]
        return "\n".join([_comment([*heading, *_inert(notes)]), _VERIFIER, *functions])
    notes += outcome.assumed
    inclusion, run = command.building(outcome, example.entry.interface.linkage)
    heading = [
        f"A call of {outcome.semantics.entry} that does not return. To watch it:",
        f"  {run}",
    ]
    parts = [inclusion, *driver.stubs(example.entry), *functions]
    if declared is not None:
        parts += driver.externs(example.entry, declared)
    parts.append(driver.main(example.entry))
    return "\n".join([_comment([*heading, *_inert(notes)]), *parts])


def _advice(recording: Recording) -> Iterator[str]:
    if not recording.is_closed:
        yield "The run was not seen to repeat a state. If a signed value or the stack grows without"
        yield "bound, the compiled program leaves the run when it overflows."
    if not all(feed.repeats for feed in recording.feeds.values()):
        yield "The inputs depend on the state: those below are right for the first rounds only."


def _needs(recording: Recording, has_driver: bool) -> Iterator[str]:
    lost = (Origin.UNINITIALISED, *[Origin.PARAMETER] * (not has_driver))
    chosen = (e for e in recording.events if isinstance(e, Input) and e.matters)
    unset = list(dict.fromkeys(_need(e) for e in chosen if e.havoc.origin in lost))
    if unset:
        yield "The run also has these values, which no harness can set:"
        yield from unset[:_MOST_NOTES]
    if len(unset) > _MOST_NOTES:
        yield f"  and {len(unset) - _MOST_NOTES} more"


def _need(event: Input) -> str:
    havoc, value = event.havoc, event.value
    if isinstance(value, int):
        shown = str(value)
    else:
        cells = [f"[{index}] = {cell}" for index, cell in sorted(value.cells.items())]
        shown = ", ".join([*cells, f"{value.default} in every {'other ' * bool(cells)}cell"])
    return f"  {havoc.position.shown}: {havoc.what} ({havoc.origin.value}) is {shown}"


def _inert(lines: Sequence[str]) -> list[str]:
    """So that no text of the user's ends a comment."""
    return [" ".join(line.splitlines()).replace("*", "* ").replace("??", "? ?") for line in lines]


def _comment(lines: Sequence[str]) -> str:
    return "/*\n" + "".join(f" * {line}\n" for line in lines) + " */\n"
