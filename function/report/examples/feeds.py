"""The values that each source of input delivers along a run."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence

from function.ir.interface import BLOCK_READERS, BYTE, BYTE_READERS, LEFT, NUMBER, SCANNERS
from function.ir.program import Havoc, Origin, Program
from function.ir.system import System
from function.proof.certificate import NonTermination
from function.report.replay import Lasso, Repeats, repetition
from function.report.run import Happening, Input, Run, Visit
from function.tuples import NamedTuple

READERS = (*BYTE_READERS, *BLOCK_READERS, *SCANNERS, BYTE, NUMBER)
_MOST_UNPATTERNED = 2000


class Feed(NamedTuple):
    """The values of `stem`, then those of `cycle` again and again, or else any."""

    stem: Sequence[int] = ()
    cycle: Sequence[int] = ()
    repeats: bool = True  # false if the run's values go on differently


class Recording(NamedTuple):
    events: Sequence[Happening]
    feeds: Mapping[str, Feed]  # by `Havoc.what`
    is_closed: bool  # whether the run repeats a state


def is_fed(havoc: Havoc) -> bool:
    return havoc.origin is Origin.INPUT and havoc.what != LEFT


def sources(program: Program) -> dict[str, Havoc]:
    """The nondet functions and the functions of the library that deliver input."""
    blocks = (block for p in program.procedures.values() for block in p.blocks.values())
    havocs = (s for block in blocks for s in block.statements if isinstance(s, Havoc))
    return {havoc.what: havoc for havoc in havocs if is_fed(havoc)}


def fed(events: Sequence[Happening]) -> Iterator[tuple[str, int]]:
    for event in events:
        if isinstance(event, Input) and is_fed(event.havoc) and isinstance(event.value, int):
            yield event.havoc.what, event.value


class Stream(NamedTuple):
    """What all reads deliver before the first end."""

    data: bytes
    blocks: list[list[int]]  # how much is offered to a read, and how many bytes of `data` it takes
    tokens: list[list[int]]  # what a conversion finds, and the value of a number


def stream(events: Sequence[Happening]) -> Stream:
    data = bytearray()
    blocks: list[list[int]] = []
    tokens: list[list[int]] = []
    for what, value in fed(events):
        if (what in BYTE_READERS and value < 0) or (what in BLOCK_READERS + SCANNERS and not value):
            break
        if what in BYTE_READERS or what == BYTE:
            data.append(value)
        if what in BLOCK_READERS or what in SCANNERS:
            (tokens if what in SCANNERS else blocks).append([value, 0])
        elif what == BYTE:
            blocks[-1][1] += 1
        elif what == NUMBER:
            tokens[-1][1] = value
    return Stream(bytes(data), blocks, tokens)


def _values(events: Sequence[Happening], name: str) -> list[int]:
    return [value for what, value in fed(events) if what == name]


def split(stem: Sequence[Happening], cycle: Sequence[Happening], is_closed: bool) -> Recording:
    names = dict(fed([*stem, *cycle]))
    feeds = {name: Feed(_values(stem, name), _values(cycle, name)) for name in names}
    return Recording((*stem, *cycle), feeds, is_closed)


def record(system: System, proof: NonTermination, lasso: Lasso, statements: int) -> Recording:
    """A run that does not repeat a state is followed for so many `statements`."""
    if lasso.repeats is Repeats.STATE:
        return split(lasso.stem, lasso.cycle, True)
    happenings = (event for event in Run(system, proof) if not isinstance(event, Visit))
    events = tuple(itertools.islice(happenings, 2 * len(lasso.stem) + statements))
    return Recording(events, {n: _extrapolated(events, n) for n in dict(fed(events))}, False)


def _extrapolated(events: Sequence[Happening], name: str) -> Feed:
    """The pattern with which the function's values end, if it is still being called."""
    values = _values(events, name)
    if not _values(events[len(events) // 2 :], name):
        return Feed(values)
    if pattern := repetition(values):
        start, length = pattern
        return Feed(values[:start], values[start : start + length])
    return Feed(values[:_MOST_UNPATTERNED], repeats=False)
