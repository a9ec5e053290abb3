"""Task definitions: the `.yml` files of sv-benchmarks, in formats 2.0 and 2.1."""

from __future__ import annotations

import os
import re

from function.errors import InputError
from function.files import read_text
from function.svcomp.properties import Property, read_property
from function.tuples import NamedTuple

# The layout of nearly all of sv-benchmarks. Loading PyYAML for it would be a tenth of a run.
_USUAL = (
    r"format_version: '2\.[01]'\ninput_files: '([\w./+-]+)'\nproperties:\n"
    r"((?:  - property_file: [\w./-]+\.prp\n(?:    expected_verdict: (?:true|false)\n)?)+)"
    r"options:\n  language: C\n  data_model: (ILP32|LP64)\n"
)


class TaskProperty(NamedTuple):
    """A property that a task is posed with."""

    file: str
    expected: bool | None


class Task(NamedTuple):
    """A task definition. Its paths can be opened from the working directory."""

    path: str
    input_files: tuple[str, ...]
    data_model: str | None
    properties: tuple[TaskProperty, ...]


def read_task(path: str) -> Task:
    """The task that `path` defines. Its input files exist; its property files are not opened."""
    text = read_text(path)
    if task := _usual_task(text, path):
        return task
    from function.svcomp.task_yaml import read_fields

    inputs, data_model, listed = read_fields(text, path)
    return Task(path, inputs, data_model, tuple(TaskProperty(*entry) for entry in listed))


def _usual_task(text: str, path: str) -> Task | None:
    lines = [line for line in text.split("\n") if line]
    kept = "".join(f"{line}\n" for line in lines if line[0] != "#" or not line.isprintable())
    folder, match = os.path.dirname(path), re.fullmatch(_USUAL, kept, re.ASCII)
    if not match or not os.path.isfile(source := os.path.join(folder, match[1])):
        return None
    entries = (entry.split() for entry in match[2].split("  - property_file: ")[1:])
    listed = [
        TaskProperty(os.path.join(folder, file), rest[-1] == "true" if rest else None)
        for file, *rest in entries
    ]
    return Task(path, (source,), match[3], tuple(listed))


def termination_property(task: Task) -> tuple[Property, bool | None] | None:
    """The task's termination property and its expected verdict, or None if it lists none."""
    unreadable = None
    for listed in task.properties:
        try:
            found = read_property(listed.file)
        except InputError as error:  # it matters only if it could be the one we look for
            unreadable = unreadable or error
            continue
        if found.termination:
            return found, listed.expected
    if unreadable:
        raise unreadable
    return None
