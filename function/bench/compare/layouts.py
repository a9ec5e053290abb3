"""The layouts of result tables. Each is recognised by its header, and says where its cells are."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

Cells = Sequence[str]

_TITLES = {
    "task": ("task", "benchmark", "file", "filename", "program", "problem", "name"),
    "tool": ("tool", "solver", "prover"),
    "configuration": ("configuration",),
    "result": ("verdict", "result", "answer", "status"),
    "status": ("status",),
    "wall": ("walls", "wall", "walltime", "walltimes", "wallclocktime", "time", "times", "seconds"),
    "cpu": ("cpus", "cpu", "cputime", "cputimes"),
    "category": ("category",),
    "expected": ("expected", "expectedverdict", "label"),
}


class Columns(NamedTuple):
    """Where one entry stands in each row."""

    task: int
    result: int
    wall: int | None = None
    cpu: int | None = None
    name: str | None = None  # of the tool, if the header gives it
    tool: int | None = None
    configuration: int | None = None
    status: int | None = None  # overrides the result with a time-out or an error
    category: int | None = None  # BenchExec's, which tells whether a witness was confirmed
    expected: int | None = None
    asked: int | None = None  # the property, if the table has several
    prefix: str = ""  # of every task's name
    free_text: bool = False  # whether an unknown result is the tool's own error message


def benchexec(header: Cells, above: Sequence[Cells]) -> list[Columns]:
    """table-generator's CSV: the rows `tool` and `run set`, then the titles of each run set."""
    heads = {_plain(next(filter(None, row))): row for row in above}
    titles = [_plain(cell) for cell in header]
    if "tool" not in heads or "status" not in titles:
        return []
    start = next(index for index, cell in enumerate(heads["tool"]) if cell)
    tools, sets = heads["tool"], heads.get("runset", ())
    groups: dict[tuple[str, str], dict[str, int]] = {}
    for index, tool in enumerate(tools[: len(titles)]):
        if index > start and tool:
            key = tool, sets[index] if index < len(sets) else ""
            if titles[index] == "status" and "status" in groups.get(key, {}):
                groups[key[0], f"{key[1]} {len(groups)}"] = groups.pop(key)
            groups.setdefault(key, {})[titles[index]] = index
    first = min((min(found.values()) for found in groups.values()), default=0)
    several = len({tool for tool, _ in groups}) < len(groups)
    return [
        Columns(
            task=start,
            result=found["status"],
            wall=found.get("walltimes"),
            cpu=found.get("cputimes"),
            category=found.get("category"),
            name=f"{tool} {run_set}" if several else tool,
            expected=first - 1 if first - start > 1 else None,
            asked=start + 1 if first - start > 1 else None,
            prefix=header[start] if start < len(header) else "",
            free_text=True,
        )
        for (tool, run_set), found in groups.items()
        if "status" in found
    ]


def wide(header: Cells, above: Sequence[Cells]) -> list[Columns]:
    """A row per task, with the columns `X` (seconds) and `X result` for each tool X."""
    titles = [" ".join(cell.lower().replace("_", " ").split()) for cell in header]
    found = _titled(header)
    tools = {
        index: title.removesuffix(" result")
        for index, title in enumerate(titles)
        if title.endswith(" result") and title != "expected result"
        if index or title.removesuffix(" result") in titles  # else it may be the table's title
    }
    if not tools or "result" in found:
        return []
    task = found.get("task", _untitled_task(titles, tools.values()))
    return [
        Columns(
            task=task,
            result=index,
            wall=_index(titles, tool, f"{tool} time"),
            cpu=_index(titles, f"{tool} cpu"),
            name=header[index][: -len(" result")].strip(),
            expected=found.get("expected"),
        )
        for index, tool in tools.items()
    ]


def long(header: Cells, above: Sequence[Cells]) -> list[Columns]:
    """A row per task and tool: our `results.csv`, StarExec's job tables, and the like."""
    found = _titled(header)
    if "task" not in found or "result" not in found:
        return []
    return [
        Columns(
            task=found["task"],
            result=found["result"],
            wall=found.get("wall"),
            cpu=found.get("cpu"),
            name="function-prover" if {"digest", "engine"} <= set(map(_plain, header)) else None,
            tool=found.get("tool"),
            configuration=found.get("configuration"),
            status=found.get("status"),
            category=found.get("category"),
            expected=found.get("expected"),
        )
    ]


LAYOUTS: tuple[Callable[[Cells, Sequence[Cells]], list[Columns]], ...] = (benchexec, wide, long)


def _untitled_task(titles: Cells, tools: Iterable[str]) -> int:
    """The column before the first title, or else the first that belongs to no tool."""
    first = next(index for index, title in enumerate(titles) if title)
    taken = {f"{tool}{suffix}" for tool in tools for suffix in ("", " result", " time", " cpu")}
    free = (index for index, title in enumerate(titles) if title not in taken)
    return first - 1 if first else next(free, len(titles))


def _plain(title: str) -> str:
    return re.sub(r"[\W_]", "", title.lower())


def _index(titles: Cells, *wanted: str) -> int | None:
    return next((titles.index(title) for title in wanted if title in titles), None)


def _titled(header: Cells) -> dict[str, int]:
    titles = [_plain(cell) for cell in header]
    found = {role: _index(titles, *names) for role, names in _TITLES.items()}
    return {role: index for role, index in found.items() if index is not None}
