"""A pool of forked workers, in which a crash or a limit costs only the item in hand."""

from __future__ import annotations

import contextlib
import pickle
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import psutil

from function.options import Limits
from function.portfolio.child import POLL_SECONDS, Child, Listen, Send, own_megabytes, ready
from function.portfolio.supervisor import silence
from function.tuples import NamedTuple

Item = TypeVar("Item")
Value = TypeVar("Value")

TIME_LIMIT, MEMORY_LIMIT = "time limit", "memory limit"
_WATCH_SECONDS = 0.25  # between two looks at a worker's memory; finding descendants is slow


class Lost(NamedTuple):
    """Why an item has no value."""

    cause: str


@dataclass
class _Task:
    item: Any
    started: float
    watched: float


class Pool(Generic[Item, Value]):
    """Applies `work` in up to `limits.jobs` processes. The other limits hold for each item.

    A worker is forked when one is needed, so it shares what `work` refers to with this process.
    Items and values are pickled. The memory that counts is what a process has beyond that share.
    """

    def __init__(self, work: Callable[[Item], Value], limits: Limits) -> None:
        self._work = work
        self._limits = limits
        self._idle: list[Child] = []
        self._busy: dict[Child, _Task] = {}
        self._inherited: dict[Child, float] = {}  # MB

    def run(self, items: Iterable[Item]) -> Iterator[tuple[Item, Value | Lost]]:
        """Each item with its value, in the order in which they are done."""
        for item in items:
            while len(self._busy) >= self._limits.jobs:
                yield from self._collect()
            self._start(item)
        while self._busy:
            yield from self._collect()

    def close(self) -> None:
        for child in list(self._inherited):
            self._stop(child)

    def _start(self, item: Item) -> None:
        for child in ready(self._idle, 0):  # it has been killed while it waited
            self._stop(child)
        if self._idle:
            child = self._idle.pop()
        else:
            child = Child(self._serve, leader=True)
            self._inherited[child] = own_megabytes()
        now = time.monotonic()
        self._busy[child] = _Task(item, now, now)
        child.tell((pickle.dumps(item),))

    def _serve(self, send: Send, listen: Listen) -> None:
        silence()
        while True:
            send(("value", pickle.dumps(self._work(pickle.loads(listen()[0])))))

    def _collect(self) -> list[tuple[Item, Value | Lost]]:
        speaking = ready(list(self._busy), POLL_SECONDS)
        done = []
        for child, task in list(self._busy.items()):
            found = self._answer(child) if child in speaking else self._excess(child, task)
            if found:
                done.append((task.item, found[0]))
                del self._busy[child]
                grown = child.megabytes() - self._inherited[child]
                if isinstance(found[0], Lost) or grown > self._limits.memory / 2:
                    self._stop(child)  # what it has piled up must not count against the next item
                else:
                    self._idle.append(child)
        return done

    def _answer(self, child: Child) -> list[Value | Lost]:
        match child.receive():
            case [("value", data)]:
                return [pickle.loads(data)]
            case [("crash", summary, _)] if summary.startswith("MemoryError"):
                return [Lost(MEMORY_LIMIT)]
            case [("crash", summary, _)]:
                return [Lost(f"internal error: {summary}")]
        return [Lost(f"internal error: the worker {child.stop()}")] if child.closed else []

    def _excess(self, child: Child, task: _Task) -> list[Value | Lost]:
        now = time.monotonic()
        if now - task.started > self._limits.timeout:
            return [Lost(TIME_LIMIT)]
        if now - task.watched > _WATCH_SECONDS:
            task.watched = now
            if _largest_megabytes(child.pid) - self._inherited[child] > self._limits.memory:
                return [Lost(MEMORY_LIMIT)]
        return []

    def _stop(self, child: Child) -> None:
        child.stop()
        del self._inherited[child]
        self._busy.pop(child, None)
        if child in self._idle:
            self._idle.remove(child)


def _largest_megabytes(pid: int) -> float:
    """Of a process and its descendants. A sum would count the pages that they share many times."""
    sizes = [0]
    with contextlib.suppress(psutil.Error):
        own = psutil.Process(pid)
        for process in (own, *own.children(recursive=True)):
            with contextlib.suppress(psutil.Error):
                sizes.append(process.memory_info().rss)
    return max(sizes) / 2**20
