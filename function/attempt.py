"""The record of one stage of the portfolio."""

from __future__ import annotations

from typing import NamedTuple


class Attempt(NamedTuple):
    """One configuration of the portfolio that was run."""

    name: str
    seconds: float
    ending: str  # "finished", "timeout", "memory", "crash", or "overtaken" by another stage
    rejected: tuple[str, ...] = ()  # why the checker refuted its claims: each is an engine bug
    detail: str = ""
