"""Shrinking, as in property-based testing: inputs get simpler while the run stays infinite."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Set

from function.ir.expr import Bounds, Sort
from function.ir.interface import BYTE, BYTE_READERS
from function.ir.program import Aspect, Havoc, Origin
from function.ir.system import System
from function.proof.certificate import NonTermination
from function.report.examples.trial import Key, Scenario, Slot, Trial

TRIAL_WORK = 60_000  # nodes that one run may evaluate
_WORK = 500_000  # ... and all runs together
_MOST_CELLS = 48  # of one array, that get values of their own
_CHAR = Bounds(-128, 127)
_LETTER = ord("a")
_BYTE_MAX = 255
_HUGE = 1 << 16
_ROUNDS = 3


class Shrinker:
    """`best` is the trial of the simplest scenario so far. `wanted` pointers should not be NULL."""

    def __init__(
        self,
        system: System,
        proof: NonTermination,
        scenario: Scenario,
        havocs: Mapping[Key, Havoc],
        wanted: Set[str],
        deadline: float,
    ) -> None:
        self.system = system
        self.proof = proof
        self.havocs = havocs
        self.wanted = wanted
        self.best = Trial(system, proof, scenario)
        self.best.confirms(TRIAL_WORK, deadline)
        self._work = _WORK
        self._deadline = deadline - 2 * self.best.seconds  # the best is run once more

    @property
    def values(self) -> Mapping[Slot, int]:
        return self.best.scenario.values

    def shrink(self) -> Trial:
        self._accepts({slot: self._ideal(slot) for slot in self.values})
        for slot, value in list(self.values.items()):  # what a driver could not even allocate
            if self.havocs[slot[0]].origin is Origin.LAYOUT and abs(value) > _HUGE:
                self._shrink([slot])
        self._move_indices()
        for _ in range(_ROUNDS):
            before = self.best
            for key, havoc in self.havocs.items():
                if havoc.target.sort is Sort.ARRAY:
                    self._confine(key)
            self._shrink_equals()
            for slot in sorted(
                self.values, key=lambda s: self.havocs[s[0]].origin is Origin.LAYOUT
            ):
                self._shorten(slot)
                self._shrink([slot])
            if self.best is before:
                break
        return self.best

    def _accepts(self, changes: Mapping[Slot, int], without: Key = "", most: int = -1) -> bool:
        """Try `changes`, `without` the cells of one array. It should read fewer than `most`."""
        values = {s: v for s, v in self.values.items() if s[0] != without} | dict(changes)
        if values == self.values or self._work <= 0 or time.monotonic() > self._deadline:
            return False
        if not all(low <= v <= high for s, v in changes.items() for low, high in [self._range(s)]):
            return False
        trial = Trial(self.system, self.proof, self.best.scenario._replace(values=values))
        is_better = trial.confirms(
            min(TRIAL_WORK, self._work), self._deadline
        ) and not 0 <= most <= len(trial.read)
        self._work -= trial.work + len(values)
        if is_better:
            self.best = trial
        return is_better

    def _range(self, slot: Slot) -> Bounds:
        havoc, value = self.havocs[slot[0]], self.values.get(slot, 0)
        symbol = self.system.program.symbols.get(havoc.target)
        return havoc.fits or (symbol and symbol.bounds) or Bounds(-abs(value), abs(value))

    def _ideal(self, slot: Slot) -> int:
        symbol = self.system.program.symbols.get(self.havocs[slot[0]].target)
        meaning = symbol and symbol.meaning
        if meaning and meaning.aspect is Aspect.PRESENT and meaning.subject in self.wanted:
            return 1
        low, high = self._range(slot)
        return _LETTER if slot[0] in (BYTE, *BYTE_READERS) else min(max(0, low), high)

    def _move_indices(self) -> None:
        """A large index can only shrink if the cell that it finds moves along."""
        scalars: list[Slot] = [
            (k, None) for k, h in self.havocs.items() if h.target.sort is Sort.INT
        ]
        large = [s for s in scalars if abs(self.values.get(s, 0)) > _BYTE_MAX]
        large = [s for s in large if self.havocs[s[0]].origin is Origin.PARAMETER]
        cells = {s[0]: v for s, v in self.values.items() if s[1] is not None and v and large}
        for key, value in cells.items():
            if self.havocs[key].origin is Origin.PARAMETER:
                self._accepts({(key, None): value}, without=key)
        for slot in large:
            self._shrink([slot])

    def _confine(self, key: Key) -> None:
        """Only the cells that the run reads keep their values."""
        default, read = self.values[key, None], [s for s in self.best.read if s[0] == key]
        if self.best.start is not None and len(read) <= _MOST_CELLS:
            cells = {slot: self.values.get(slot, default) for slot in sorted(read)}
            self._accepts(cells | {(key, None): self._ideal((key, None))}, without=key)

    def _shrink_equals(self) -> None:
        """Such as a length and the size of its buffer, or two arguments that must be equal."""
        for value, count in Counter(self.values.values()).items():
            slots = [
                s for s, v in self.values.items() if v == value and len(set(self._range(s))) > 1
            ]
            if count > 1 and abs(value) > _LETTER and len(slots) > 1:
                self._shrink(slots)

    def _shorten(self, slot: Slot) -> None:
        """Let a pointer skip some nodes."""
        havoc = self.havocs[slot[0]]
        if havoc.origin is Origin.LAYOUT and self.best.start is not None:
            links = [v for s, v in self.values.items() if self.havocs[s[0]].fits == havoc.fits]
            if havoc.fits and 1 < havoc.fits.high <= _MOST_CELLS:
                for target in dict.fromkeys(links):
                    self._accepts({slot: target}, most=len(self.best.read))

    def _shrink(self, slots: list[Slot]) -> None:
        first = slots[0]
        value, havoc = self.values[first], self.havocs[first[0]]
        if value == self._ideal(first):
            return

        def accepts(candidate: int) -> bool:
            return self._accepts(dict.fromkeys(slots, candidate))

        if accepts(self._ideal(first)):
            return
        if havoc.fits == _CHAR or first[0] in (BYTE, *BYTE_READERS):
            if not ord(" ") <= value <= ord("~"):
                any(map(accepts, b"a0 "))
            elif chr(value).isalpha():
                accepts(_LETTER)
            return
        failed = 0
        for candidate in _smaller(value):
            if accepts(candidate):
                value = candidate
                break
            failed = candidate if candidate * value > 0 else failed
        while abs(value - failed) > 1 and abs(value) <= _HUGE and self.best.work < _WORK // 50:
            middle = (value + failed) // 2
            failed, value = (failed, middle) if accepts(middle) else (middle, value)


def _smaller(value: int) -> Iterator[int]:
    sizes: Iterable[int] = (1, 2, 3, 4, 8, 16, 64, 256, 1 << 10, 1 << 12, 1 << 16, 1 << 20, 1 << 31)
    if value < -1:
        yield 1
    yield from (size if value > 0 else -size for size in sizes if size < abs(value))
