"""Running a whole job in a child process, so that its limits hold whatever it is doing."""

from __future__ import annotations

import itertools
import os
import resource
import sys
import time
from collections.abc import Callable
from typing import Any

from function.errors import InputError, InternalError
from function.portfolio.child import POLL_SECONDS, Child, Send, ready

_RECURSION_LIMIT = 1_000_000  # parsers recurse once for each `else if`
_STACK_BYTES = 1 << 30
_FIRST_LOOK = 0.3  # seconds; most runs end before it is worth importing psutil
_SMALL_MEMORY = 1024  # MB; under such a limit the watch starts at once


class LimitError(Exception):
    """The job was stopped. The text says by which limit."""


def supervise(job: Callable[[], Any], deadline: float, memory: int) -> Any:
    """The plain value that `job` returns by `deadline` (monotonic) within `memory` MB."""
    child = Child(lambda send, _: _answer(job, send), leader=True)
    watch_from = time.monotonic() + (_FIRST_LOOK if memory > _SMALL_MEMORY else 0)
    thorough = itertools.cycle((True, False, False, False))  # finding descendants is slow
    try:
        while (now := time.monotonic()) < deadline:
            if ready([child], min(POLL_SECONDS, deadline - now)):
                match child.receive():
                    case [("result", value)]:
                        return value
                    case [("input", *details)]:
                        raise InputError(*details)
                    case [("crash", summary, _)] if summary.startswith("MemoryError"):
                        raise LimitError("memory limit: the machine has no more")
                    case [("crash", summary, traceback)]:
                        raise InternalError(summary, traceback)
                if child.closed:
                    raise InternalError(f"the analysis {child.stop()}")
            if now >= watch_from and child.megabytes(with_tools=next(thorough)) > memory:
                raise LimitError(f"memory limit of {memory} MB reached")
        raise LimitError("time limit reached")
    finally:
        child.stop()


def allow_deep_recursion() -> None:
    """Lift this process's limits on the depth of calls and on the digits of a number."""
    sys.setrecursionlimit(_RECURSION_LIMIT)
    sys.set_int_max_str_digits(0)
    soft, hard = resource.getrlimit(resource.RLIMIT_STACK)
    if 0 <= soft < _STACK_BYTES:
        wanted = _STACK_BYTES if hard == resource.RLIM_INFINITY else min(hard, _STACK_BYTES)
        resource.setrlimit(resource.RLIMIT_STACK, (wanted, hard))


def silence() -> None:
    """Let this process leave neither a core file nor output."""
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if not os.environ.get("FUNCTION_PROVER_DEBUG"):  # native libraries print when they fail
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, 1)
        os.dup2(nowhere, 2)


def _answer(job: Callable[[], Any], send: Send) -> None:
    allow_deep_recursion()
    silence()
    try:
        send(("result", job()))
    except InputError as error:
        send(("input", error.cause, error.file, error.line, error.origin))
