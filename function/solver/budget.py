"""How long a search may go on."""

from __future__ import annotations

import time
from typing import NamedTuple


class OutOfTimeError(Exception):
    """The engine's slice is over. What it has yielded so far is kept."""


class Deadline(NamedTuple):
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
        """An earlier deadline, for one of several attempts."""
        return Deadline.after(self.remaining * fraction)
