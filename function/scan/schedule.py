"""One scan from start to end: read the units, then run the jobs that the cache cannot answer."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable, Sequence
from typing import Any, Protocol

from tqdm import tqdm

from function.errors import InputError, UnsupportedError
from function.options import Limits
from function.scan.cache import Cache
from function.scan.pool import Lost, Pool
from function.scan.records import HANGS, INTERNAL_ERROR, OPEN, Entry, Failure, Unit
from function.tuples import NamedTuple

_SLACK = 1.2
_GRACE_SECONDS = 10  # a worker's first job also loads the engines
_READ_SECONDS = 120  # for one file, unless a loop may take longer


class Settings(NamedTuple):
    limits: Limits  # `timeout` and `memory` are for each loop
    cache: Cache
    scheduler: str | None = None


class Reader(NamedTuple):
    """The functions of `analysis.modules`."""

    key_of: Callable[[Unit], str]
    read: Callable[[Unit], Any]


class Analysis(Protocol):
    """A code base, as the package `analysis` describes it."""

    def jobs(self, findings: dict[Any, Entry], /) -> list[Any]: ...
    def keys(self, job: Any, /) -> tuple[str, str]: ...
    def run(self, job: Any, /) -> Entry: ...
    def gave_up(self, job: Any, cause: str, /) -> Entry: ...
    def conclude(self, findings: dict[Any, Entry], /) -> tuple[list[Entry], list[Entry]]: ...


def read_units(
    units: Sequence[Unit], reader: Reader, settings: Settings
) -> tuple[list[Any], list[Failure]]:
    """The modules in the order of `units`, and the files that have none."""
    limits = settings.limits._replace(timeout=max(_READ_SECONDS, settings.limits.timeout))
    found = {}
    pool = Pool[Unit, Any](lambda unit: _read(unit, reader, settings.cache), limits)
    with contextlib.closing(pool), _bar("reading", "file", len(units)) as bar:
        for unit, module in pool.run(units):
            found[unit] = Failure(unit.path, None, module.cause) if type(module) is Lost else module
            bar.update()
    ordered = [found[unit] for unit in units]
    failures = [each for each in ordered if isinstance(each, Failure)]
    return [each for each in ordered if not isinstance(each, Failure)], failures


def analyse(base: Analysis, settings: Settings) -> tuple[list[Entry], list[Entry]]:
    """The entries of the loops, and those of the functions."""
    findings: dict[Any, Entry] = {}
    hangs = 0
    with contextlib.closing(_workers(base, settings)) as workers, _bar("proving", "job") as bar:
        while jobs := base.jobs(findings):
            bar.total = len(findings) + len(jobs)
            keys = {job: [f"job {settings.limits[:2]} {k}" for k in base.keys(job)] for job in jobs}
            stored = ((job, entry) for job in jobs for entry in map(settings.cache.get, keys[job]))
            cached = {job: entry for job, entry in stored if entry}
            findings |= cached
            hangs += sum(entry.status == HANGS for entry in cached.values())
            bar.update(len(cached))
            waiting = [job for job in jobs if job not in cached]
            for job, found in workers.run(waiting) if waiting else ():
                findings[job] = base.gave_up(job, found.cause) if type(found) is Lost else found
                if findings[job].cause != INTERNAL_ERROR:  # which may not happen again
                    settings.cache.put(keys[job][findings[job].status == OPEN], findings[job])
                hangs += findings[job].status == HANGS
                bar.set_postfix(hangs=hangs, refresh=False)
                bar.update()
    return base.conclude(findings)


def _read(unit: Unit, reader: Reader, cache: Cache) -> Any:
    try:
        key = f"module {reader.key_of(unit)}"
    except (InputError, UnsupportedError):
        return reader.read(unit)  # which says why
    if (module := cache.get(key)) is None:
        module = reader.read(unit)
        if not isinstance(module, Failure):
            cache.put(key, module)
    return module


def _workers(base: Analysis, settings: Settings) -> Any:
    """A job keeps its limits by itself where it can, and then says more than a killed one."""
    timeout, memory, jobs = settings.limits
    limits = Limits(_SLACK * timeout + _GRACE_SECONDS, round(_SLACK * memory), jobs)
    if settings.scheduler is None:
        return Pool(base.run, limits)
    from function.scan.cluster import Cluster

    return Cluster(base.run, limits, settings.scheduler)


def _bar(phase: str, unit: str, total: int = 0) -> tqdm[Any]:
    """Shown only on a terminal."""
    tqdm.monitor_interval = 0  # or it would start a thread in a process that forks
    return tqdm(
        desc=phase, total=total, unit=unit, leave=False, disable=None, file=sys.stderr, miniters=1
    )
