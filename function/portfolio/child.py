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

Listen = Callable[[], Message]

POLL_SECONDS = 0.05  # how often limits are looked at
_SMALL_MEMORY = 1024  # MB
_HEADER = 8
_PR_SET_PDEATHSIG = 1


class Child:
    """Runs `job`. An exception in it arrives as the message `("crash", summary, traceback)`.

    `job` is given the function that sends, and the one that waits for what the parent will `tell`.
    A `leader` gets a process group of its own, so that stopping it stops all that it started.
    """

    def __init__(self, job: Callable[[Send, Listen], None], leader: bool = False) -> None:
        self._reader, writer = os.pipe()
        reader, self._writer = os.pipe()
        self._buffer = bytearray()
        self._leader = leader
        self.closed = False  # no more messages will come
        self.status: int | None = None
        parent = os.getpid()
        self.pid = os.fork()
        if self.pid == 0:
            try:
                os.close(self._reader)
                os.close(self._writer)
                _detach(parent, leader)
                _serve(job, reader, writer)
            finally:
                os._exit(0)
        os.close(writer)
        os.close(reader)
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

    def tell(self, message: Message) -> None:
        """Call it only when the child listens."""
        with contextlib.suppress(BrokenPipeError):
            _write(self._writer, message)

    def freeze(self, frozen: bool) -> None:
        """Suspend the process wherever it is, or let it go on."""
        with contextlib.suppress(ProcessLookupError):
            os.kill(self.pid, signal.SIGSTOP if frozen else signal.SIGCONT)

    def activity(self) -> tuple[float, bool]:
        """The CPU seconds that it has used, and whether it is asleep."""
        import psutil

        try:
            process = psutil.Process(self.pid)
            return sum(process.cpu_times()[:2]), process.status() == psutil.STATUS_SLEEPING
        except psutil.Error:
            return 0, False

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
            os.close(self._writer)
        if self.status < 0:
            return f"ended by signal {-self.status} ({signal.strsignal(-self.status)})"
        return f"exited with {self.status}"


def first_look(memory: int) -> float:
    """The seconds until a child is watched. Most end before it is worth importing psutil."""
    return 0.3 if memory > _SMALL_MEMORY else 0


def own_megabytes() -> float:
    import psutil

    return psutil.Process().memory_info().rss / 2**20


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


def _write(descriptor: int, message: Message) -> None:
    data = marshal.dumps(message)
    view = memoryview(len(data).to_bytes(_HEADER) + data)
    while view:
        view = view[os.write(descriptor, view) :]


def _serve(job: Callable[[Send, Listen], None], reader: int, writer: int) -> None:
    def send(message: Message) -> None:
        _write(writer, message)

    def listen() -> Message:
        with open(reader, "rb", closefd=False) as pipe:  # it holds one message at a time
            message: Message = marshal.loads(pipe.read(int.from_bytes(pipe.read(_HEADER))))
        return message

    try:
        job(send, listen)
    except Exception as error:
        import traceback

        summary = f"{type(error).__name__}: {error}".splitlines()[0]
        send(("crash", summary, traceback.format_exc(limit=-25)))
