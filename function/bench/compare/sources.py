"""From the paths on a command line to the runs that they hold."""

from __future__ import annotations

import bz2
import gzip
import io
import os
import re
import zlib
from collections import Counter
from collections.abc import Sequence

from function.bench.compare.benchexec_xml import read_xml
from function.bench.compare.delimited import read_table
from function.bench.compare.entries import Run, runs_of
from function.bench.names import stem
from function.bench.store import RESULTS_FILE, RUN_FILE, describe_run, read_run
from function.errors import InputError
from function.files import decode, legible, read_bytes

MAX_UNPACKED_BYTES = 256 * 2**20


def read_runs(paths: Sequence[str]) -> list[Run]:
    """The runs in `paths`, each under a name of its own."""
    runs = _joined([run for path in dict.fromkeys(paths) for run in _read(path)])
    for distinguish in (_short_name, _with_folder, str):
        names = [f"{run.tool} ({distinguish(run.sources[0])})" for run in runs]
        if len(set(names)) == len(names):
            break
    count = Counter(run.tool.casefold() for run in runs)
    return [
        run._replace(tool=name) if count[run.tool.casefold()] > 1 else run
        for run, name in zip(runs, names, strict=True)
    ]


def select(runs: Sequence[Run], choices: Sequence[str]) -> list[Run]:
    """The runs that `choices` name, in that order. A choice is `PART` or `PART=LABEL`."""
    chosen = []
    for choice in choices:
        part, _, label = choice.partition("=")
        found = [run for run in runs if run.tool == part]
        found = found or [run for run in runs if part.casefold() in run.tool.casefold()]
        if len(found) != 1:
            names = ", ".join(repr(run.tool) for run in found or runs)
            raise InputError(f"--tool {part!r} must name exactly one of {names}")
        chosen.append(found[0]._replace(tool=label or found[0].tool))
    if len({run.tool for run in chosen}) < len(chosen):
        raise InputError("--tool gives the same name twice")
    return chosen or list(runs)


def _read(path: str) -> list[Run]:
    if os.path.isdir(path):
        return _read_folder(path)
    data = _unpacked(read_bytes(path), path)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("is a workbook or a ZIP file: save the table as CSV", path)
    text = legible(decode(data, path))
    if text.lstrip().startswith("<"):
        return read_xml(text.lstrip(), path)
    if not text.strip():
        raise InputError("is empty", path)
    folder, name = os.path.split(path)
    ours = name == RESULTS_FILE and os.path.exists(os.path.join(folder, RUN_FILE))
    conditions = describe_run(read_run(folder)) if ours else ""
    return runs_of(read_table(text, path, _short_name(path)), path, conditions)


def _read_folder(folder: str) -> list[Run]:
    """A campaign, or a folder of campaigns."""
    own = os.path.join(folder, RESULTS_FILE)
    try:
        below = [os.path.join(folder, name, RESULTS_FILE) for name in sorted(os.listdir(folder))]
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", folder) from None
    found = [own] if os.path.isfile(own) else list(filter(os.path.isfile, below))
    if not found:
        raise InputError(f"holds no {RESULTS_FILE} of `function-prover bench`", folder)
    return [run for path in found for run in _read(path)]


def _unpacked(data: bytes, path: str) -> bytes:
    stream: io.BufferedIOBase
    if data.startswith(b"BZh"):
        kind, stream = "bzip2", bz2.BZ2File(io.BytesIO(data))
    elif data.startswith(b"\x1f\x8b"):
        kind, stream = "gzip", gzip.GzipFile(fileobj=io.BytesIO(data))
    else:
        return data
    try:
        unpacked = stream.read(MAX_UNPACKED_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"is a damaged {kind} file", path) from None
    if len(unpacked) > MAX_UNPACKED_BYTES:
        raise InputError(f"unpacks to more than {MAX_UNPACKED_BYTES >> 20} MB", path)
    return unpacked


def _joined(runs: Sequence[Run]) -> list[Run]:
    """Runs of one tool on different tasks are one run."""
    joined: list[Run] = []
    for run in runs:
        for index, other in enumerate(joined):
            if other.tool == run.tool and not _overlap(other, run):
                facts = dict.fromkeys(f"{other.conditions}; {run.conditions}".split("; "))
                sources, conditions = other.sources + run.sources, "; ".join(filter(None, facts))
                joined[index] = Run(run.tool, sources, conditions, other.entries | run.entries)
                break
        else:
            joined.append(run)
    return joined


def _overlap(one: Run, other: Run) -> bool:
    """Whether a stem occurs in both, in folders that are the same or are not named."""
    left, right = _folders(one), _folders(other)
    return any(
        left[name] & right[name] or "" in left[name] | right[name] for name in left.keys() & right
    )


def _folders(run: Run) -> dict[str, set[str]]:
    folders: dict[str, set[str]] = {}
    for name in run.entries:
        folders.setdefault(stem(name), set()).add(f"/{name}".split("/")[-2].strip("."))
    return folders


def _short_name(path: str) -> str:
    folder, name = os.path.split(os.path.abspath(path))
    if name == RESULTS_FILE:
        return os.path.basename(folder)
    return os.path.splitext(re.sub(r"\.(bz2|gz)$", "", name))[0]


def _with_folder(path: str) -> str:
    folder, name = os.path.split(os.path.abspath(path))
    above = os.path.dirname(folder) if name == RESULTS_FILE else folder
    return f"{os.path.basename(above)}/{_short_name(path)}"
