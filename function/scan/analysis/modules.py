"""Reading the files of a scan, each in a process of its own."""

from __future__ import annotations

import pickle
import time

from function import files
from function.errors import InputError, InternalError, UnsupportedError
from function.frontend.codebase.items import digest
from function.frontend.codebase.modules import Module, read_module
from function.frontend.syntax.expand import expand
from function.options import Limits
from function.portfolio.supervisor import LimitError, supervise
from function.scan.records import Failure, Unit

_SECONDS = 600


def key_of(unit: Unit) -> str:
    """Changes whenever `read` would give something else."""
    try:
        text = files.read_text(unit.path)
        return digest((*unit, text, expand(text, unit.path, unit.flags).text))
    except (InputError, UnsupportedError) as error:
        return digest((*unit, error, time.time()))  # a failure is never looked up


def read(unit: Unit) -> Module | Failure:
    try:
        packed = supervise(
            lambda: pickle.dumps(_read(unit)), time.monotonic() + _SECONDS, Limits().memory
        )
    except (LimitError, InternalError) as error:
        return Failure(unit.path, None, str(error))
    found: Module | Failure = pickle.loads(packed)
    return found


def _read(unit: Unit) -> Module | Failure:
    try:
        return read_module(unit.path, unit.flags)
    except InputError as error:
        cause, line, origin = error.cause, error.line, error.origin
    except UnsupportedError as error:
        cause, line, origin = f"unsupported: {error.construct}", error.line, error.origin
    return Failure(unit.path, line, cause + (f" (at {origin[0]}:{origin[1]})" if origin else ""))
