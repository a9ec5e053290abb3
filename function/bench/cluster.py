"""A campaign on Dask distributed. The scheduler gives the tasks of a lost worker to the others."""

from __future__ import annotations

import contextlib
import importlib.util
import logging
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from typing import Any

from function.bench.campaign import Results
from function.bench.machine import Machine, build, describe
from function.bench.records import Record
from function.bench.runner import Settings, run_job
from function.bench.suite import Job, digest
from function.errors import InputError

_CONNECT_SECONDS = 10


def run_on_cluster(jobs: Sequence[Job], settings: Settings, address: str) -> Results:
    """The results of `jobs` as they arrive. Each thread of a worker runs one task at a time."""
    with connected(address) as client:
        from distributed import as_completed

        futures = client.map(_run_on_worker, jobs, settings=settings, wanted=build(), pure=False)
        for future in as_completed(futures, loop=client.loop):
            yield future.result()


@contextlib.contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client of the scheduler. A failure of the cluster is raised as an `InputError`."""
    with _connect(address) as client:
        from distributed import KilledWorker

        if not client.nthreads():
            print(f"waiting for a worker to join {address}", file=sys.stderr)
        try:
            yield client
        except ImportError as error:
            cause = f"function-prover must be installed on the scheduler and its workers ({error})"
            raise InputError(cause, address) from None
        except (KilledWorker, CancelledError, OSError) as error:
            cause = f"the cluster failed ({type(error).__name__}); run again to resume"
            raise InputError(cause, address) from None


def require_build(wanted: str) -> None:
    """On a worker: refuse to compute with other code than the client has."""
    from distributed import get_worker

    if build() != wanted:
        raise InputError("this worker has another build of function-prover", get_worker().address)


def _connect(address: str) -> Any:
    if importlib.util.find_spec("distributed") is None:
        raise InputError("--scheduler needs the `cluster` extra: pip install '.[cluster]'")
    from distributed import Client

    # It logs a traceback when the scheduler goes away, which we report in one line.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers there: {error}", address) from None


def _run_on_worker(job: Job, settings: Settings, wanted: str) -> tuple[Record, Machine]:
    from distributed import get_worker

    worker = get_worker()
    require_build(wanted)
    try:
        same = digest(job.files) == job.digest
    except InputError:
        same = False
    if not same:
        cause = f"this worker does not see the same {job.files[0]}: share the tasks' folder"
        raise InputError(cause, worker.address)
    # Dask cannot interrupt a thread: it marks the task when its client has gone.
    task = worker.state.tasks[worker.get_current_task()]
    return run_job(job, settings, lambda: task.state == "cancelled"), describe()
