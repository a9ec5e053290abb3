"""C definitions of the nondet functions with which the compiled program takes the infinite run."""

from __future__ import annotations

import itertools
import textwrap
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from function.ir.program import Havoc, Origin
from function.ir.system import System
from function.proof.certificate import NonTermination
from function.report.outcome import Outcome
from function.report.replay import Repeats, repetition, replay
from function.report.run import Happening, Input, Run, Visit

_FOLLOWED = 30_000  # statements of a run that does not repeat a state
_MOST_UNPATTERNED = 2000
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


class _Answers(NamedTuple):
    """A function returns the values of `stem`, then those of `cycle` (or 0) again and again."""

    stem: Sequence[int]
    cycle: Sequence[int]
    repeat: bool = True  # false if the run's values go on differently


def harness(outcome: Outcome) -> str | None:
    """None unless the verdict is FALSE."""
    system, proof = outcome.system, outcome.proof
    if system is None or not isinstance(proof, NonTermination):
        return None
    lasso = replay(system, proof)
    closed = lasso.repeats is Repeats.STATE
    events = (*lasso.stem, *lasso.cycle) if closed else _followed(system, proof, len(lasso.stem))
    answers = {
        name: _Answers(_values(lasso.stem, name), _values(lasso.cycle, name))
        if closed
        else _extrapolated(events, name)
        for name, _ in system.program.nondet_functions
    }
    advice = [
        *_advice(outcome, closed, all(a.repeat for a in answers.values())),
        *_needs(events, answers),
    ]
    functions = [_definition(n, kind, answers[n]) for n, kind in system.program.nondet_functions]
    return "\n".join([_comment(advice), _VERIFIER, *functions])


def _followed(system: System, proof: NonTermination, stem: int) -> tuple[Happening, ...]:
    events = (event for event in Run(system, proof) if not isinstance(event, Visit))
    return tuple(itertools.islice(events, 2 * stem + _FOLLOWED))


def _extrapolated(events: Sequence[Happening], name: str) -> _Answers:
    """The pattern with which the function's values end, if it is still being called."""
    values = _values(events, name)
    if not _values(events[len(events) // 2 :], name):
        return _Answers(values, [])
    if pattern := repetition(values):
        start, length = pattern
        return _Answers(values[:start], values[start : start + length])
    return _Answers(values[:_MOST_UNPATTERNED], [], repeat=False)


def _advice(outcome: Outcome, closed: bool, patterned: bool) -> Iterator[str]:
    flags = " -m32" * (outcome.semantics.data_model == "ILP32")
    yield "Inputs with which the program does not end. To watch it:"
    yield f"  gcc -O0 -fwrapv{flags} PROGRAM.c THIS-FILE.c && ./a.out"
    if not closed:
        yield "The run was not seen to repeat a state. If a signed value or the stack grows without"
        yield "bound, the compiled program leaves the run when it overflows."
    if not patterned:
        yield "The inputs depend on the state: those below are right for the first rounds only."


def _needs(events: Sequence[Happening], defined: Container[str]) -> Iterator[str]:
    def is_set(havoc: Havoc) -> bool:
        return havoc.origin is Origin.INPUT and havoc.what in defined

    chosen = (e for e in events if isinstance(e, Input) and e.matters)
    unset = list(dict.fromkeys(_need(e) for e in chosen if not is_set(e.havoc)))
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


def _comment(lines: Sequence[str]) -> str:
    safe = [" ".join(line.splitlines()).replace("*", "* ").replace("??", "? ?") for line in lines]
    return "/*\n" + "".join(f" * {line}\n" for line in safe) + " */\n"


def _values(events: Sequence[Happening], name: str) -> list[int]:
    calls = (e for e in events if isinstance(e, Input) and e.havoc.origin is Origin.INPUT)
    return [e.value for e in calls if e.havoc.what == name and isinstance(e.value, int)]


def _definition(name: str, kind: str, answers: _Answers) -> str:
    values = [*answers.stem, *(answers.cycle or [0])]
    if not any(values):
        return f"{kind} {name}(void) {{ return 0; }}\n"
    table = textwrap.fill(
        ", ".join(map(_literal, values)), 96, initial_indent=" " * 8, subsequent_indent=" " * 8
    )
    return (
        f"{kind} {name}(void)\n{{\n"
        f"    static const {kind} values[] = {{\n{table}\n    }};\n"
        "    static unsigned long next;\n"
        f"    if (next == {len(values)})\n"
        f"        next = {len(answers.stem)};\n"
        "    return values[next++];\n}\n"
    )


def _literal(value: int) -> str:
    """C has no literals beyond 64 bits, and none for the least value of a type."""
    if abs(value) < 1 << 63:
        return str(value)
    high, low = divmod(value % (1 << 128), 1 << 64)
    if -(1 << 63) <= value < 1 << 64:
        return f"{low:#x}ULL" if value > 0 else f"({value + 1}-1)"
    return f"((unsigned __int128){high:#x}ULL<<64|{low:#x}ULL)"
