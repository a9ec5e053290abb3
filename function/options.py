"""Everything that a user can set, in one immutable object."""

from __future__ import annotations

from typing import NamedTuple


class Semantics(NamedTuple):
    """What decides the meaning of a file. A certificate records it."""

    entry: str = "main"
    data_model: str = "LP64"
    signed_overflow: str = "unbounded"
    include_dirs: tuple[str, ...] = ()
    defines: tuple[str, ...] = ()
    guarantee: str | None = None
    recurrence: str | None = None
    count_steps: bool = False


class Tuning(NamedTuple):
    """How the abstract interpreters work."""

    backend: str | None = None  # None: APRON if it loads, else PPL
    domain: str = "polyhedra"
    delay: int = 3
    ordinals: int = 2
