"""The settings of the abstract interpreters."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from function.errors import InputError


class Tuning(NamedTuple):
    """Each field is also a keyword of `function.prove` and a flag of the command."""

    backend: str | None = None  # None: APRON if it loads, else PPL
    domain: str = "polyhedra"
    delay: int = 3
    ordinals: int = 2
    retries: int = 0
    evolving: int = 0
    selective: bool = False
    precise_assignment: bool = False
    rational: bool = False
    reachability: bool = True
    conflicts: int = 0


CHOICES: dict[str, tuple[str, ...]] = {
    "backend": ("apron", "ppl"),
    "domain": ("boxes", "octagons", "polyhedra"),
}


def validate_tuning(given: Mapping[str, Any]) -> None:
    """A setting is one of its `CHOICES`, or else a switch or a count as its default is."""
    for name, value in given.items():
        if name in CHOICES:
            if value not in CHOICES[name]:
                raise InputError(f"{name} must be one of {', '.join(CHOICES[name])}")
        elif isinstance(Tuning._field_defaults[name], bool):
            if not isinstance(value, bool):
                raise InputError(f"{name} must be true or false")
        elif type(value) is not int or value < 0:
            raise InputError(f"{name} must be a whole number that is not negative, not {value!r}")
