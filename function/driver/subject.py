"""What is to be analysed: a C file, a task file that names one, or C text."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from function import files
from function.errors import InputError
from function.options import Semantics
from function.tuples import NamedTuple

_TEXT_NAME = "source.c"


class Subject(NamedTuple):
    path: str
    data: bytes
    settings: Mapping[str, Any]  # the fields of `Semantics` that a task or property file sets
    obstacle: str | None = None  # why the answer can only be UNKNOWN

    def semantics(self, chosen: Mapping[str, Any]) -> Semantics:
        """The user's choices go before the files'. Some questions ask for a bound on the steps."""
        semantics = Semantics(**{**self.settings, **chosen})
        wants_bound = semantics.liveness or semantics.entry != "main"
        return semantics._replace(count_steps=chosen.get("count_steps", wants_bound))

    def sha256(self) -> str:
        import hashlib

        return hashlib.sha256(self.data).hexdigest()


def is_source_text(value: object) -> bool:
    """C text has a brace or a line break, and is not the name of a file."""
    return isinstance(value, str) and ("{" in value or "\n" in value) and not os.path.exists(value)


def from_text(text: str, property_file: str | None) -> Subject:
    data = text.encode("utf-8", "backslashreplace")
    return _with_property(Subject(_TEXT_NAME, data, {}), property_file)


def from_path(path: str, property_file: str | None) -> Subject:
    if not path.lower().endswith((".yml", ".yaml")):
        return _with_property(Subject(path, files.read_bytes(path), {}), property_file)
    from function.svcomp.task import read_task, termination_property

    task = read_task(path)
    source = task.input_files[0]
    settings = {"data_model": task.data_model} if task.data_model else {}
    subject = Subject(source, files.read_bytes(source), settings)
    if len(task.input_files) > 1:
        return subject._replace(obstacle="a task of several input files is not supported")
    if property_file is not None or not task.properties:
        return _with_property(subject, property_file)
    listed = termination_property(task)
    if listed is None:
        return subject._replace(obstacle="the task does not list the termination property")
    return subject._replace(settings={**settings, "entry": listed[0].entry})


def _with_property(subject: Subject, property_file: str | None) -> Subject:
    if property_file is None:
        return subject
    from function.svcomp.properties import read_property

    wanted = read_property(property_file)
    if not wanted.termination:
        shown = " ".join(wanted.text.split())
        return subject._replace(obstacle=f"the property is not termination: {shown}")
    return subject._replace(settings={**subject.settings, "entry": wanted.entry})


def require_distinct(subject: Subject, outputs: list[str]) -> None:
    """No output may replace the program or another output."""
    taken = {os.path.realpath(subject.path)}
    for path in outputs:
        if os.path.isfile(path) or not os.path.exists(path):
            if os.path.realpath(path) in taken:
                raise InputError("would overwrite the input or another output", path)
            taken.add(os.path.realpath(path))
