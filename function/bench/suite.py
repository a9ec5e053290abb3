"""From the sets, task files and folders on a command line to the tasks of a campaign."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from function.bench import names
from function.errors import InputError
from function.files import read_bytes
from function.svcomp.sets import read_set
from function.svcomp.task import read_task, termination_property

_DEFINITIONS = (".yml", ".yaml")
_SOURCES = (".c", ".i")


class Job(NamedTuple):
    """One task to run. `category` and `name` identify it on any machine."""

    category: str
    name: str
    expected: str | None  # "true" or "false"
    root: str  # the folder that `name` is relative to
    files: tuple[str, ...]  # what the prover is given, then what that refers to
    digest: str


def collect(targets: Sequence[str]) -> list[Job]:
    """The tasks of all `targets`, each once. Tasks about other properties are left out."""
    jobs: dict[tuple[str, str], Job] = {}
    for target in targets:
        found = _jobs(target)
        if not found:
            raise InputError("holds no termination task", target)
        for job in found:
            if jobs.setdefault((job.category, job.name), job).digest != job.digest:
                cause = f"{job.name} is also the name of a different task of this run"
                raise InputError(cause, target)
    return list(jobs.values())


def digest(files: Iterable[str]) -> str:
    """A short hash, which tells whether a stored result is still about these files."""
    return hashlib.sha256(b"\0".join(map(read_bytes, files))).hexdigest()[:12]


def _jobs(target: str) -> list[Job]:
    path = os.path.abspath(target)
    if not os.path.exists(path):
        raise InputError("no such file or folder", target)
    if os.path.isdir(path):
        return _folder_jobs(path)
    folder, name = os.path.split(path)
    if name.endswith(".set"):
        files = read_set(target)
        category, root = name.removesuffix(".set"), _root(folder, files)
    else:
        category, root, files = os.path.basename(folder), os.path.dirname(folder), [target]
    return [job for file in files if (job := _job(file, category, root))]


def _root(folder: str, files: Sequence[str]) -> str:
    """The folder of a set, unless it points elsewhere: names must not spell out a local path."""
    common = os.path.commonpath([os.path.dirname(os.path.abspath(f)) for f in files] or [folder])
    return folder if os.path.commonpath([folder, common]) == folder else os.path.dirname(common)


def _folder_jobs(folder: str) -> list[Job]:
    """Every task definition below `folder`, and the C files of folders that hold none."""
    root, category = os.path.split(folder)
    files: list[str] = []
    defined: set[str] = set()
    for parent, children, found in os.walk(folder):
        children[:] = [child for child in children if not child.startswith(".")]
        paths = [os.path.join(parent, name) for name in found if not name.startswith(".")]
        definitions = [path for path in paths if path.endswith(_DEFINITIONS)]
        files += definitions or [path for path in paths if path.endswith(_SOURCES)]
        for path in definitions:
            defined.update(map(os.path.abspath, read_task(path).input_files))
    return [job for file in sorted(set(files) - defined) if (job := _job(file, category, root))]


def _job(file: str, category: str, root: str) -> Job | None:
    if file.endswith(_DEFINITIONS):
        task = read_task(file)
        posed = termination_property(task)
        if posed is None and task.properties:
            return None
        expected = None if posed is None or posed[1] is None else str(posed[1]).lower()
        files = [file, *task.input_files]
    elif file.endswith(_SOURCES):
        expected, files = names.label(file), [file]
    else:
        raise InputError("is not a .set, .yml, .c or .i file", file)
    paths = tuple(map(os.path.abspath, files))
    name = _printable(os.path.relpath(paths[0], root))
    return Job(_printable(category), name, expected, root, paths, digest(files))


def _printable(name: str) -> str:
    """A name on one line of UTF-8, whatever bytes the file system holds."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in name)
