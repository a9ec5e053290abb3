"""The Python interface."""

from __future__ import annotations

import importlib
import os
import time
from contextlib import suppress
from functools import cache
from typing import Any

from function import files
from function.driver import subject
from function.errors import InputError
from function.options import Options, parse_options
from function.portfolio.schedules import FULL, schedule
from function.portfolio.supervisor import LimitError, supervise
from function.result import Attempt, Result, unknown

_WIND_DOWN = 0.5  # seconds after the time limit, for the report
_USUAL = (
    "driver.prove",
    "driver.conclusion",
    "frontend.libc.library",
    "domains.numeric.templates",
    "analyses.ranking.attempt",
    "report.divergence",
    "report.precondition",
)


def prove(path_or_source: str | os.PathLike[str], **options: Any) -> Result:
    """Decide whether every run of a C program ends.

    The program is a `.c`, `.i` or `.yml` file, or C text. The options are the command's, with `_`
    for `-`, and `include_dirs`, `system_include_dirs`, `includes`, `defines` and `undefines` for
    `-I`, `-isystem`, `-include`, `-D` and `-U`. Raises `InputError` for a file or an option
    that cannot be used, and `InternalError` if the prover fails.
    """
    started = time.monotonic()
    parsed = parse_options(options)
    if subject.is_source_text(path_or_source):
        target = subject.from_text(str(path_or_source), parsed.property)
    elif isinstance(path_or_source, str | os.PathLike):
        target = subject.from_path(os.fspath(path_or_source), parsed.property)
    else:
        raise InputError("the program must be a path or C text")
    _load_once()
    return prove_subject(target, parsed, started)


@cache
def _load_once() -> None:
    """What most runs need, so that every later call starts warm."""
    from function.domains.numeric.backend import load_backend
    from function.portfolio.worker import load_engine

    for name in _USUAL:
        importlib.import_module(f"function.{name}")
    for stage in FULL:
        if not stage.persists:
            load_engine(stage)
    with suppress(InputError):  # PPL would take over the caller's signal handlers
        load_backend("apron")


def prove_subject(target: subject.Subject, options: Options, started: float) -> Result:
    semantics = target.semantics(options.semantics)
    stages = schedule(options, semantics)
    _require_outputs(target, options)
    if target.obstacle is not None:
        return unknown(target.obstacle, time.monotonic() - started)
    deadline = started + options.limits.timeout

    def job() -> object:
        from function.driver.prove import analyse

        result, texts = analyse(target, semantics, stages, options, deadline)
        return tuple(result._replace(attempts=())), list(map(tuple, result.attempts)), texts

    try:
        fields, attempts, texts = supervise(job, deadline + _WIND_DOWN, options.limits.memory)
    except LimitError as limit:
        return unknown(str(limit), time.monotonic() - started)
    for path, text in texts.items():
        files.write_text(path, text)
    return Result(*fields)._replace(
        attempts=tuple(Attempt(*attempt) for attempt in attempts),
        seconds=time.monotonic() - started,
    )


def _require_outputs(target: subject.Subject, options: Options) -> None:
    for kind, path in options.outputs:
        if kind == "witness" and not path.endswith((".yml", ".yaml", ".graphml")):
            raise InputError("a witness file must end in .yml or .graphml", path)
        files.require_writable(path)
    subject.require_distinct(target, [path for _, path in options.outputs])
