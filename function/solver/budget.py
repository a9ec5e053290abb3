"""How long a search may go on. Budgets count work (`function.ir.work`), so a search repeats."""

from __future__ import annotations

import time
from collections.abc import Callable

from function.ir.work import WORK
from function.tuples import NamedTuple


class ExhaustedError(Exception):
    """A budget is used up. What the engine has yielded so far is kept."""


class OutOfTimeError(Exception):
    """A deadline has passed."""


class Meter:
    """What the budgets of one process share with the portfolio."""

    effort = 1.0  # multiplies the fixed amounts of work that engines allow themselves
    starved = False  # whether something was given up that more work might have settled
    on_check: Callable[[], None] | None = None  # it blocks while the stage is suspended

    def scaled(self, size: int) -> int:
        """A limit on a size. It grows slower than the budgets, so that these catch up with it."""
        return int(size * self.effort**0.5)

    def admits(self, size: int, limit: int) -> bool:
        """Whether `size` is within the scaled `limit`. If not, a later run will admit it."""
        fits = size <= self.scaled(limit)
        self.starved |= not fits
        return fits


METER = Meter()


class Budget(NamedTuple):
    until: float
    reserve: float = 0  # so much always remains: a stage's own budget is there to be shared out

    @staticmethod
    def of(work: float, reserve: float = 0) -> Budget:
        return Budget(WORK.total() + work, reserve)

    @property
    def remaining(self) -> float:
        return max(self.until - WORK.total(), self.reserve)

    def affords(self, work: float = 0) -> bool:
        """Whether more than `work` remains. The caller is to give something up if not."""
        WORK.checks += 1
        if METER.on_check:
            METER.on_check()
        enough = self.remaining > work
        METER.starved |= not enough
        return enough

    def check(self) -> None:
        if not self.affords():
            raise ExhaustedError

    def share(self, fraction: float) -> Budget:
        """A part of what remains, for one of several attempts."""
        return Budget.of(self.remaining * fraction)

    def at_most(self, work: float) -> Budget:
        return Budget.of(min(self.remaining, work * METER.effort))


class Deadline(NamedTuple):
    """The time limit of a whole run. No engine sees it."""

    at: float  # on the `time.monotonic` clock

    @staticmethod
    def after(seconds: float) -> Deadline:
        return Deadline(time.monotonic() + seconds)

    @property
    def remaining(self) -> float:
        return self.at - time.monotonic()

    def check(self) -> None:
        if self.remaining <= 0:
            raise OutOfTimeError

    def share(self, fraction: float) -> Deadline:
        return Deadline.after(self.remaining * fraction)
