"""Running the tasks that have no result yet."""

from __future__ import annotations

import contextlib
import sys
import threading
from collections import Counter
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

from tqdm import tqdm

from function.bench.machine import Machine, describe
from function.bench.records import Record
from function.bench.runner import Settings, run_job
from function.bench.store import Store
from function.bench.suite import Job

Results = Generator[tuple[Record, Machine], None, None]
Executor = Callable[[Sequence[Job]], Results]  # closing the generator stops every task


def run_campaign(jobs: Sequence[Job], store: Store, execute: Executor) -> list[Record]:
    """The records of all `jobs`, from the store or else from `execute`."""
    waiting = [job for job in jobs if store.find(job) is None]
    counts = Counter(record.status for job in jobs if (record := store.find(job)))
    done = len(jobs) - len(waiting)
    if done:
        print(f"resuming: {done} of {len(jobs)} tasks have a result", file=sys.stderr)
    if waiting:
        with (
            contextlib.closing(execute(waiting)) as results,
            tqdm(total=len(jobs), initial=done, unit="task", leave=False, disable=None) as bar,
        ):
            for record, machine in results:
                store.add(record, machine)
                counts[record.status] += 1
                if record.status == "wrong":
                    bar.write(f"WRONG {record.verdict.upper()}: {record.task}", file=sys.stderr)
                bar.set_postfix(solved=counts["solved"], wrong=counts["wrong"], refresh=False)
                bar.update()
    return [record for job in jobs if (record := store.find(job))]


def run_locally(jobs: Sequence[Job], settings: Settings, parallel: int) -> Results:
    """The results of `jobs` as they arrive, `parallel` at a time on this machine."""
    stop = threading.Event()
    pool = ThreadPoolExecutor(parallel)
    try:
        futures = [pool.submit(run_job, job, settings, stop.is_set) for job in jobs]
        for future in as_completed(futures):
            yield future.result(), describe()
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
