"""One entry of a schedule."""

from __future__ import annotations

from typing import NamedTuple

from function.options import Tuning


class Stage(NamedTuple):
    """Run `function.engines.<engine>.engine.<entry>` with `tuning`.

    Its slice is the part of the remaining time that `weight` is of the remaining weights, so time
    that one stage leaves goes to the later ones.
    """

    engine: str
    entry: str = "run"
    tuning: Tuning = Tuning()
    weight: float = 1

    @property
    def name(self) -> str:
        settings = self.tuning._asdict().items()
        details = [f"{k}={v}" for k, v in settings if v != Tuning._field_defaults[k]]
        name = self.engine if self.entry == "run" else f"{self.engine}.{self.entry}"
        return f"{name}({', '.join(details)})" if details else name
