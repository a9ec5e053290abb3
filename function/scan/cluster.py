"""The jobs of a scan on Dask distributed.

A Dask worker has threads, so it must not fork the analysis. Each of its threads starts this module
as a server instead, which loads the code base once and keeps the limits with a pool of one.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import select
import subprocess
import sys
import threading
import uuid
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from function.bench.cluster import connected, require_build
from function.bench.machine import build
from function.bench.measure import PACKAGE
from function.errors import InputError
from function.options import Limits
from function.portfolio.supervisor import allow_deep_recursion
from function.scan.pool import Lost, Pool

_IDLE_SECONDS = 30  # after which a server ends, and frees its memory
_thread = threading.local()


class Cluster:
    """Like a `Pool`, on the cluster at `address`. `work` is pickled, and sent to each worker."""

    def __init__(self, work: Callable[[Any], Any], limits: Limits, address: str) -> None:
        self._setup = pickle.dumps((work, limits._replace(jobs=1)))
        self._address = address
        self._name = uuid.uuid4().hex

    def run(self, items: Sequence[Any]) -> Iterator[tuple[Any, Any]]:
        with connected(self._address) as client:
            from distributed import KilledWorker, as_completed

            # As a task, unlike scattered data, it survives the loss of the workers that hold it.
            setup = client.submit(bytes, self._setup, key=f"setup-{self._name}")
            shared = {"setup": setup, "name": self._name, "wanted": build(), "folder": os.getcwd()}
            futures = client.map(_on_worker, list(map(pickle.dumps, items)), pure=False, **shared)
            item_of = dict(zip(futures, items, strict=True))
            for future in as_completed(futures, loop=client.loop):
                try:
                    yield item_of[future], pickle.loads(future.result())
                except KilledWorker:
                    yield item_of[future], Lost("internal error: its workers on the cluster died")

    def close(self) -> None:
        """Nothing is held between two runs."""


def _on_worker(item: bytes, setup: bytes, name: str, wanted: str, folder: str) -> bytes:
    require_build(wanted)
    if not os.path.isdir(folder):  # the compiler is asked whether a driver fits the files there
        raise InputError("a worker does not see this folder: share it with the cluster", folder)
    for fresh in (getattr(_thread, "name", None) != name, True):  # it may have ended meanwhile
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
            if fresh:
                _restart(name, folder)
                _send(setup)
            _send(item)
            answer: bytes = pickle.load(_thread.server.stdout)
            return answer
    return pickle.dumps(Lost("internal error: the server on the cluster's worker ended"))


def _restart(name: str, folder: str) -> None:
    if server := getattr(_thread, "server", None):
        server.kill()
        server.communicate()
    path = filter(None, (os.path.dirname(PACKAGE), os.environ.get("PYTHONPATH")))
    _thread.name = name
    _thread.server = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        cwd=folder,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(path)},
    )


def _send(data: bytes) -> None:
    _thread.server.stdin.write(data)
    _thread.server.stdin.flush()


def _serve() -> None:
    allow_deep_recursion()
    requests, answers = sys.stdin.buffer, sys.stdout.buffer
    with contextlib.closing(Pool[Any, Any](*pickle.load(requests))) as pool:
        while True:
            for _, value in pool.run([pickle.load(requests)]):
                pickle.dump(pickle.dumps(value), answers)
                answers.flush()
            if not select.select([requests], [], [], _IDLE_SECONDS)[0]:
                return


if __name__ == "__main__":
    with contextlib.suppress(EOFError, BrokenPipeError, KeyboardInterrupt):
        _serve()
