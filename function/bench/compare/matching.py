"""Which names in different tables are the same task.

A table's names are matched against the tasks known so far, by ever looser rules. A pair is only
made when each side is the other's single best candidate: what is in doubt stays unmatched.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from function.bench import names
from function.bench.compare.entries import Entry, Run

SAME_FOLDER, OTHER_FOLDER, RENAMED = "same folder", "other folder", "renamed"


class Name(NamedTuple):
    """A task as one table calls it."""

    path: str
    folders: tuple[str, ...]  # innermost first, in a spelling that ignores case and punctuation
    verdict: str | None  # from its name, or else as the table expects


class Task(NamedTuple):
    """A task with all its results."""

    name: str  # as the first table that has it calls it
    entries: dict[int, Entry]  # by the position of the run
    matched: dict[int, str]  # how each later run's name was matched

    @property
    def expected(self) -> str | None:
        """The label from the first run that has one."""
        return next((entry.expected for entry in self.entries.values() if entry.expected), None)


def match(runs: Sequence[Run]) -> list[Task]:
    """The tasks of all `runs`."""
    tasks: list[Task] = []
    known: list[Name] = []
    for position, run in enumerate(runs):
        fresh = [_name(path, entry) for path, entry in run.entries.items()]
        pairs = _pair(known, fresh)
        for index, name in enumerate(fresh):
            if index in pairs:
                task = tasks[pairs[index]]
                task.entries[position] = run.entries[name.path]
                task.matched[position] = _how(known[pairs[index]], name)
            else:
                tasks.append(Task(name.path, {position: run.entries[name.path]}, {}))
                known.append(name)
    return tasks


def _name(path: str, entry: Entry) -> Name:
    folders = (re.sub(r"[\W_]", "", part.casefold()) for part in path.split("/")[-2::-1])
    return Name(path, tuple(filter(None, folders)), names.label(path) or entry.expected)


def _how(old: Name, new: Name) -> str:
    if names.stem(old.path) != names.stem(new.path):
        return RENAMED
    return SAME_FOLDER if old.folders[:1] == new.folders[:1] else OTHER_FOLDER


def _unnumbered(path: str) -> str:
    """When the verdicts left the names, twins became `a-1` and `a-2`."""
    return re.sub(r"-\d$", "", names.stem(path)) if not _tagged(path) else names.untagged(path)


def _tagged(path: str) -> bool:
    return names.untagged(path) != names.stem(path)


def _could_be_renamed(old: Name, new: Name) -> bool:
    """Twins such as `a_true-termination` and `a_false-termination` are different programs."""
    labels = names.label(old.path), names.label(new.path)
    return (_tagged(old.path) or _tagged(new.path)) and (None in labels or labels[0] == labels[1])


def _could_be_numbered(old: Name, new: Name) -> bool:
    same_verdict = old.verdict is not None and old.verdict == new.verdict
    return same_verdict and _tagged(old.path) != _tagged(new.path)


_RULES: tuple[tuple[Callable[[str], str], Callable[[Name, Name], bool]], ...] = (
    (str, lambda old, new: True),
    (names.stem, lambda old, new: True),
    (names.untagged, _could_be_renamed),
    (_unnumbered, _could_be_numbered),
)


def _pair(known: Sequence[Name], fresh: Sequence[Name]) -> dict[int, int]:
    """For positions in `fresh`, the position in `known` of the same task."""
    pairs: dict[int, int] = {}
    # A folder that both sides have is no place to look for the tasks of another.
    shared = {name.folders[:1] for name in known} & {name.folders[:1] for name in fresh} - {()}
    for same_folder in (True, False):
        for key, allowed in _RULES:
            scores = {}
            for i, j in _candidates(known, fresh, pairs, key):
                new, old = fresh[i], known[j]
                depth = _common_depth(old.folders, new.folders)
                free = not shared & {old.folders[:1], new.folders[:1]}
                if (depth > 0 if same_folder else free) and allowed(old, new):
                    scores[i, j] = depth, old.verdict == new.verdict
            pairs.update(_undisputed(scores))
    return pairs


def _candidates(
    known: Sequence[Name], fresh: Sequence[Name], pairs: dict[int, int], key: Callable[[str], str]
) -> Iterator[tuple[int, int]]:
    taken = set(pairs.values())
    by_key: dict[str, list[int]] = {}
    for j, old in enumerate(known):
        if j not in taken:
            by_key.setdefault(key(old.path), []).append(j)
    for i, new in enumerate(fresh):
        if i not in pairs:
            yield from ((i, j) for j in by_key.get(key(new.path), ()))


def _common_depth(old: Sequence[str], new: Sequence[str]) -> int:
    differing = (depth for depth, (a, b) in enumerate(zip(old, new, strict=False)) if a != b)
    return next(differing, min(len(old), len(new)))


def _undisputed(scores: Mapping[tuple[int, int], tuple[int, bool]]) -> dict[int, int]:
    """The best-scored pairs first. A name with two equally good partners gets neither."""
    pairs = {}
    used_fresh: set[int] = set()
    used_known: set[int] = set()
    for level in sorted(set(scores.values()), reverse=True):
        tied = [
            (i, j)
            for (i, j), score in scores.items()
            if score == level and i not in used_fresh and j not in used_known
        ]
        left, right = Counter(i for i, _ in tied), Counter(j for _, j in tied)
        pairs.update({i: j for i, j in tied if left[i] == right[j] == 1})
        used_fresh.update(left)
        used_known.update(right)
    return pairs
