"""Everything that a user can set, in immutable objects."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from typing import Any

from function.errors import InputError
from function.tuples import NamedTuple

DATA_MODELS = ("ILP32", "LP64")
OVERFLOWS = ("unbounded", "wrap")
_EDITIONS = {  # of the C standard, by gcc's names for them
    **dict.fromkeys(("89", "90", "iso9899:1990"), "89"),
    **dict.fromkeys(("99", "9x", "iso9899:1999"), "99"),
    **dict.fromkeys(("11", "1x", "iso9899:2011"), "11"),
    **dict.fromkeys(("17", "18", "iso9899:2017", "iso9899:2018"), "17"),
    "2x": "2x",
}
_STANDARDS = {
    prefix + name: edition
    for name, edition in _EDITIONS.items()
    for prefix in (("",) if name.startswith("iso") else ("c", "gnu"))
}
OUTPUTS = ("certificate", "witness", "harness", "html", "dot")
DEFAULT_TIMEOUT = 60.0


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
    std: str = "gnu17"
    undefines: tuple[str, ...] = ()  # they take effect before `defines`
    system_include_dirs: tuple[str, ...] = ()
    includes: tuple[str, ...] = ()  # files to read before the program
    own_headers: bool = False  # whether to use our headers even where the system has some
    modular: bool = False  # calls by summaries and contracts: an abstraction, so never FALSE
    forget_memory: bool = False  # with `modular`: every load gives any value

    @property
    def edition(self) -> str:
        """Of the C standard: 89, 99, 11, 17 or 2x."""
        return _STANDARDS[self.std]

    @property
    def strict(self) -> bool:
        """Whether `std` is ISO C, in which `asm` and `typeof` are no keywords."""
        return not self.std.startswith("gnu")

    @property
    def liveness(self) -> bool:
        return self.guarantee is not None or self.recurrence is not None


class Limits(NamedTuple):
    timeout: float = DEFAULT_TIMEOUT  # wall seconds
    memory: int = 4096  # MB
    jobs: int = 1


class Tuning(NamedTuple):
    """The settings of the abstract interpreters.

    Each field is also a keyword of `function.prove` and a flag of the command.
    """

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
    measures: bool = False


CHOICES: dict[str, tuple[str, ...]] = {
    "backend": ("apron", "ppl"),
    "domain": ("boxes", "octagons", "polyhedra"),
}


class Options(NamedTuple):
    """`semantics` and `tuning` hold only what was set, since task files and schedules fill in."""

    semantics: Mapping[str, Any]
    tuning: Mapping[str, Any]
    limits: Limits
    portfolio: str | None
    engine: str | None
    property: str | None
    outputs: tuple[tuple[str, str], ...]  # each one's kind and path


def parse_options(given: Mapping[str, Any]) -> Options:
    """Sort and check the keyword arguments of `prove`. None stands for the default."""
    given = {name: value for name, value in given.items() if value is not None}
    known = {*Semantics._fields, *Tuning._fields, *Limits._fields, *OUTPUTS}
    for name in given:
        if name not in known and name not in ("cpu_time", "portfolio", "engine", "property"):
            raise InputError(f"there is no option {name!r}")
    chosen = {name: value for name, value in given.items() if name in Semantics._fields}
    semantics = validate_semantics(Semantics(**chosen))
    tuning = {name: value for name, value in given.items() if name in Tuning._fields}
    _validate_tuning(tuning)
    if "portfolio" in given and "engine" in given:
        raise InputError("choose either a portfolio or an engine")
    return Options(
        {name: getattr(semantics, name) for name in chosen},
        tuning,
        _limits(given),
        given.get("portfolio"),
        given.get("engine"),
        _text("property", given["property"]) if "property" in given else None,
        tuple((kind, path) for kind in OUTPUTS for path in _texts(kind, given.get(kind, ()))),
    )


def validate_semantics(semantics: Semantics) -> Semantics:
    """`semantics` with its lists as tuples of strings."""
    for name, choices in (("data_model", DATA_MODELS), ("signed_overflow", OVERFLOWS)):
        if getattr(semantics, name) not in choices:
            raise InputError(f"{name} must be one of {', '.join(choices)}")
    for name in ("guarantee", "recurrence"):
        if getattr(semantics, name) is not None:
            _text(name, getattr(semantics, name))
    if semantics.forget_memory and not semantics.modular:
        raise InputError("forget_memory needs modular")
    if semantics.guarantee is not None and semantics.recurrence is not None:
        raise InputError("choose either a guarantee or a recurrence property")
    if _text("std", semantics.std) not in _STANDARDS:
        raise InputError("std must be c89, c99, c11, c17 or c2x, or the same with gnu for c")
    for name in ("count_steps", "own_headers", "modular", "forget_memory"):
        if not isinstance(getattr(semantics, name), bool):
            raise InputError(f"{name} must be true or false")
    return semantics._replace(
        entry=_text("entry", semantics.entry),
        include_dirs=_texts("include_dirs", semantics.include_dirs),
        defines=_texts("defines", semantics.defines),
        undefines=_texts("undefines", semantics.undefines),
        system_include_dirs=_texts("system_include_dirs", semantics.system_include_dirs),
        includes=_texts("includes", semantics.includes),
    )


def _validate_tuning(given: Mapping[str, Any]) -> None:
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


def _limits(given: Mapping[str, Any]) -> Limits:
    """A limit on CPU time is kept by sharing it out among the jobs as wall time."""
    for name in ("timeout", "cpu_time", "memory", "jobs"):
        value = given.get(name, 1)
        kinds = (int,) if name in ("memory", "jobs") else (int, float)
        if type(value) not in kinds or not 0 < value < math.inf:
            number = "number" if float in kinds else "whole number"
            raise InputError(f"{name} must be a positive {number}, not {value!r}")
    limits = Limits(**{name: given[name] for name in Limits._fields if name in given})
    if "cpu_time" in given:
        timeout = min(given.get("timeout", math.inf), given["cpu_time"] / limits.jobs)
        return limits._replace(timeout=timeout)
    return limits


def _text(name: str, value: object) -> str:
    text = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(text, str) or not text.strip() or "\0" in text:
        raise InputError(f"{name} must be a text that is not empty, not {value!r}")
    return text


def _texts(name: str, value: object) -> tuple[str, ...]:
    values = value if isinstance(value, list | tuple) else (value,)
    return tuple(_text(name, item) for item in values)
