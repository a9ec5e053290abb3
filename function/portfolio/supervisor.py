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
from function.portfolio.child import POLL_SECONDS, Child, Send, first_look, ready

_RECURSION_LIMIT = 1_000_000  # parsers recurse once for each `else if`
_STACK_BYTES = 1 << 30
_TABLES = 20 << 20  # bytes
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _MADV_HUGEPAGE = -1, -3, 14


class LimitError(Exception):
    """The job was stopped. The text says by which limit."""


def supervise(job: Callable[[], Any], deadline: float, memory: int) -> Any:
    """The plain value that `job` returns by `deadline` (monotonic) within `memory` MB."""
    child = Child(lambda send, _: _answer(job, send), leader=True)
    watch_from = time.monotonic() + first_look(memory)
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


def _use_huge_pages() -> None:
    """z3 fills 17 MB of tables for each context, which takes 10 ms if it is page by page.

    So glibc's heap is grown by that much in advance, and the kernel is advised to map it in bulk.
    """
    import ctypes

    libc = ctypes.CDLL(None)
    if sys.platform != "linux" or not hasattr(libc, "gnu_get_libc_version"):
        return
    libc.malloc.restype = ctypes.c_void_p
    libc.mallopt(_M_MMAP_THRESHOLD, 32 << 20)
    libc.mallopt(_M_TRIM_THRESHOLD, 64 << 20)
    for block in filter(None, [libc.malloc(_TABLES) for _ in ("engines", "checker")]):
        start = ctypes.c_void_p(block - block % resource.getpagesize())
        libc.madvise(start, ctypes.c_size_t(_TABLES), _MADV_HUGEPAGE)
        libc.free(ctypes.c_void_p(block))


def _answer(job: Callable[[], Any], send: Send) -> None:
    allow_deep_recursion()
    silence()
    _use_huge_pages()
    try:
        send(("result", job()))
    except InputError as error:
        send(("input", error.cause, error.file, error.line, error.origin))
