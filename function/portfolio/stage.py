"""One entry of a schedule."""

from __future__ import annotations

from typing import Any

from function.options import Tuning
from function.tuples import NamedTuple


class Stage(NamedTuple):
    """Run `function.engines.<engine>.engine.<entry>` with `tuning`.

    Its slice of each round is in proportion to `weight`, among the stages that have not ended. Of
    its first slice it has the fraction `opening` early, before any stage has the rest. With a
    `portion`, every turn is that fraction of a slice. A stage with `work` has that much in all, in
    one turn. With `only_small` it takes only the components that `opening.py` finds small.
    """

    engine: str
    entry: str = "run"
    tuning: Tuning = Tuning()
    weight: float = 1
    opening: float = 0
    portion: float = 0
    work: float = 0
    only_small: bool = False

    @property
    def persists(self) -> bool:
        """Whether it is given more budget if it lacked some. The other entries preview `run`."""
        return self.entry in ("run", "narrow") and not self.work

    @property
    def plain(self) -> tuple[Any, ...]:
        """As a message can carry it."""
        return self.engine, self.entry, tuple(self.tuning), *self[3:]

    @staticmethod
    def of(plain: tuple[Any, ...]) -> Stage:
        return Stage(plain[0], plain[1], Tuning(*plain[2]), *plain[3:])

    @property
    def name(self) -> str:
        settings = self.tuning._asdict().items()
        details = [f"{k}={v}" for k, v in settings if v != Tuning._field_defaults[k]]
        name = self.engine if self.entry == "run" else f"{self.engine}.{self.entry}"
        return f"{name}({', '.join(details)})" if details else name
