"""Forked processes that send messages to their parent and never outlive it."""

from __future__ import annotations

import contextlib
import marshal
import os
import select
import signal
import sys
from collections.abc import Callable, Sequence
from typing import Any

Message = tuple[Any, ...]  # of plain values: a kind, then its content
Send = Callable[[Message], None]

POLL_SECONDS = 0.05  # how often limits are looked at
_HEADER = 8
_PR_SET_PDEATHSIG = 1


class Child:
    """Runs `job`. An exception in it arrives as the message `("crash", summary, traceback)`.

    A `leader` gets a process group of its own, so that stopping it stops all that it started.
    """

    def __init__(self, job: Callable[[Send], None], leader: bool = False) -> None:
        self._reader, writer = os.pipe()
        self._buffer = bytearray()
        self._leader = leader
        self.closed = False  # no more messages will come
        self.status: int | None = None
        parent = os.getpid()
        self.pid = os.fork()
        if self.pid == 0:
            try:
                os.close(self._reader)
                _detach(parent, leader)
                _serve(job, writer)
            finally:
                os._exit(0)
        os.close(writer)
        if leader:
            with contextlib.suppress(OSError):
                os.setpgid(self.pid, self.pid)

    def fileno(self) -> int:
        return self._reader

    def receive(self) -> list[Message]:
        """The messages that are complete. Call it only when `ready` has named this child."""
        chunk = os.read(self._reader, 1 << 20)
        self.closed = not chunk
        self._buffer += chunk
        messages = []
        while len(self._buffer) >= (end := _HEADER + int.from_bytes(self._buffer[:_HEADER])):
            messages.append(marshal.loads(self._buffer[_HEADER:end]))
            del self._buffer[:end]
        return messages

    def megabytes(self, with_tools: bool = False) -> float:
        """Resident memory. Tools are the other programs that it runs, such as the preprocessor."""
        import psutil

        try:
            own = psutil.Process(self.pid)
            family = own.children(recursive=True) if with_tools else []
            tools = [process for process in family if process.name() != own.name()]
            return sum(process.memory_info().rss for process in (own, *tools)) / 2**20
        except psutil.Error:
            return 0

    def stop(self) -> str:
        """Kill the process if it still runs, and say how it ended."""
        if self.status is None:
            self.status = 0
            with contextlib.suppress(ProcessLookupError, PermissionError):
                (os.killpg if self._leader else os.kill)(self.pid, signal.SIGKILL)
            with contextlib.suppress(ChildProcessError):
                self.status = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
            os.close(self._reader)
        if self.status < 0:
            return f"ended by signal {-self.status} ({signal.strsignal(-self.status)})"
        return f"exited with {self.status}"


def ready(children: Sequence[Child], seconds: float) -> list[Child]:
    """Wait up to `seconds` for children that have something to `receive`."""
    poller = select.poll()
    for child in children:
        poller.register(child, select.POLLIN)
    descriptors = [descriptor for descriptor, _ in poller.poll(max(0.0, 1000 * seconds))]
    return [child for child in children if child.fileno() in descriptors]


def _detach(parent: int, leader: bool) -> None:
    if leader:
        os.setpgid(0, 0)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the first process alone answers Ctrl-C
    for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGCHLD):
        signal.signal(number, signal.SIG_DFL)
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL, 0, 0, 0)
    if os.getppid() != parent:
        os._exit(0)


def _serve(job: Callable[[Send], None], writer: int) -> None:
    def send(message: Message) -> None:
        data = marshal.dumps(message)
        view = memoryview(len(data).to_bytes(_HEADER) + data)
        while view:
            view = view[os.write(writer, view) :]

    try:
        job(send)
    except Exception as error:
        import traceback

        summary = f"{type(error).__name__}: {error}".splitlines()[0]
        send(("crash", summary, traceback.format_exc(limit=-25)))
