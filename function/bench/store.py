"""The folder of a campaign: `run.json` says how it was run, `results.csv` has a row per task."""

from __future__ import annotations

import contextlib
import csv
import datetime
import fcntl
import hashlib
import json
import os
from collections.abc import Iterator
from typing import Any

from function.bench.machine import Machine, build
from function.bench.records import Record, csv_text, format_record, parse_record
from function.bench.runner import PATH_FLAGS, Settings
from function.bench.suite import Job
from function.errors import InputError
from function.files import decode, read_bytes, read_text, write_text
from function.version import VERSION

FORMAT = 1
RUN_FILE = "run.json"
RESULTS_FILE = "results.csv"
_HEADER = csv_text([Record._fields])


class Store:
    """The results so far. Each is on disk as soon as it is added."""

    def __init__(self, folder: str, settings: Settings, parallel: int | None) -> None:
        self._folder = folder
        self._results = os.path.join(folder, RESULTS_FILE)
        self.run = _resumed_run(folder, settings, parallel)
        self._records = {(row.category, row.task): row for row in _read_records(self._results)}
        self._write_run()
        self.tidy()

    def find(self, job: Job) -> Record | None:
        """The result of `job`, unless its files have changed since."""
        record = self._records.get((job.category, job.name))
        return record if record and record.digest == job.digest else None

    def add(self, record: Record, machine: Machine) -> None:
        """Keep one more result."""
        for key, value in (("machines", machine), ("backends", record.backend)):
            if value and value not in self.run[key]:
                self.run[key].append(value)
                self._write_run()
        replaces = (record.category, record.task) in self._records
        self._records[record.category, record.task] = record
        if replaces:
            self.tidy()
            return
        try:
            with open(self._results, "a", encoding="utf-8") as stream:
                stream.write(format_record(record))
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}", self._results) from None

    def tidy(self) -> None:
        """Rewrite the table in the order of the names, so that two runs can be diffed."""
        rows = map(format_record, sorted(self._records.values()))
        write_text(self._results, _HEADER + "".join(rows))

    def _write_run(self) -> None:
        write_text(os.path.join(self._folder, RUN_FILE), json.dumps(self.run, indent=2) + "\n")


@contextlib.contextmanager
def open_store(folder: str, settings: Settings, parallel: int | None) -> Iterator[Store]:
    """The store in `folder`, which is made if need be, and locked against a second campaign."""
    with contextlib.ExitStack() as stack:
        try:
            os.makedirs(folder, exist_ok=True)
            lock = os.open(folder, os.O_RDONLY)
            stack.callback(os.close, lock)
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError("another campaign is writing to this folder", folder) from None
        except FileExistsError:
            raise InputError("is a file, not a folder", folder) from None
        except OSError as error:
            raise InputError(f"cannot be made: {error.strerror}", folder) from None
        store = Store(folder, settings, parallel)
        yield store
        store.tidy()


def read_run(folder: str) -> dict[str, Any]:
    """The content of the folder's `run.json`."""
    path = os.path.join(folder, RUN_FILE)
    try:
        run = json.loads(read_text(path))
    except (ValueError, RecursionError):
        run = None
    if not isinstance(run, dict) or "format" not in run:
        raise InputError("was not written by `function-prover bench`", path)
    if run["format"] != FORMAT:
        raise InputError(f"has format {run['format']!r}; this version reads {FORMAT}", path)
    lists = {"options": str, "backends": str, "machines": dict}
    for key, kind in lists.items():
        if not isinstance(run.get(key), list) or not all(isinstance(x, kind) for x in run[key]):
            raise InputError(f"has no valid list of {key}", path)
    return run


def read_campaign(folder: str) -> tuple[dict[str, Any], list[Record]]:
    """How the campaign in `folder` was run, and its results."""
    run, records = read_run(folder), _read_records(os.path.join(folder, RESULTS_FILE))
    if not records:
        raise InputError("holds no result", folder)
    return run, records


def describe_run(run: dict[str, Any]) -> str:
    """The version, limits and hardware of a run, in one line."""
    machines = [f"{m.get('cpu')}, {m.get('cores')} cores" for m in run["machines"]]
    parts = [
        f"version {run.get('version')}",
        f"{run.get('timeout_s')} s per task",
        f"{run['parallel']} at a time" if run.get("parallel") else "on a cluster",
        " ".join(run["options"]),
        run["backends"] and f"back end {' and '.join(run['backends'])}",
        *dict.fromkeys(machines),
    ]
    return "; ".join(part for part in parts if part)


def _resumed_run(folder: str, settings: Settings, parallel: int | None) -> dict[str, Any]:
    """Results are only ever added to those of the same prover under the same conditions."""
    conditions = {
        "version": VERSION,
        "build": build(),
        "timeout_s": int(settings.timeout) if settings.timeout % 1 == 0 else settings.timeout,
        "options": list(map(_published, settings.options)),
    }
    results = os.path.join(folder, RESULTS_FILE)
    if os.path.exists(os.path.join(folder, RUN_FILE)):
        run = read_run(folder)
        differing = [key for key, value in conditions.items() if run.get(key) != value]
        if not differing:
            return {**run, "parallel": parallel}
        if _read_records(results):
            key = differing[0]
            change = f"{key} was {json.dumps(run.get(key))}, now {json.dumps(conditions[key])}"
            raise InputError(f"holds another campaign ({change}): choose a new --out", folder)
    elif os.path.exists(results):
        raise InputError(f"holds a {RESULTS_FILE} without a {RUN_FILE}: choose a new --out", folder)
    started = datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")
    run = {"format": FORMAT, "tool": "function-prover", **conditions}
    return {**run, "parallel": parallel, "started": started, "backends": [], "machines": []}


def _published(option: str) -> str:
    """An option without its local path, but with a hash by which a change of it shows."""
    flag, _, path = option.partition("=")
    if flag not in PATH_FLAGS:
        return option
    place = hashlib.sha256(os.fsencode(path)).hexdigest()[:8]
    return f"{flag}=<{place}>/{os.path.basename(path)}"


def _read_records(path: str) -> list[Record]:
    if not os.path.exists(path):
        return []
    whole = read_bytes(path).rpartition(b"\n")[0]  # a last line without its end was cut short
    lines = decode(whole + b"\n", path).split("\n") if whole else []
    if lines and lines[0] + "\n" != _HEADER:
        raise InputError("does not start with the header that bench writes", path, 1)
    records = []
    for number, line in enumerate(lines[1:], 2):
        try:
            records += [parse_record(cells) for cells in csv.reader([line]) if cells]
        except (ValueError, csv.Error):
            raise InputError("is damaged: delete this line to resume", path, number) from None
    return records
