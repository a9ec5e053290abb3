"""The result files of BenchExec."""

from __future__ import annotations

from xml.etree import ElementTree

from function.bench.compare.entries import (
    Entry,
    Run,
    is_unconfirmed,
    result_of,
    runs_of,
    verdict_of,
)
from function.bench.compare.sheet import seconds
from function.errors import InputError


def read_xml(text: str, path: str) -> list[Run]:
    """The runs of a `<result>` that are about termination."""
    try:
        root = ElementTree.fromstring(text)
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"is not valid XML: {error}", path) from None
    if root.tag != "result":
        raise InputError(f"is not a result file of BenchExec: its root is <{root.tag}>", path)
    tool = root.get("tool") or "unnamed"
    runs = [*root.iterfind("run"), *root.iterfind("sourcefile")]  # as it was called until 2015
    asked = [run for run in runs if "termination" in (run.get("properties") or "termination")]
    try:
        entries = [entry for run in asked if (entry := _entry(run, tool))]
    except ValueError as error:
        raise InputError(str(error), path) from None
    return runs_of(entries, path, _conditions(root))


def _entry(run: ElementTree.Element, tool: str) -> Entry | None:
    values = {column.get("title"): column.get("value", "") for column in run.iterfind("column")}
    name, status = run.get("name"), values.get("status")
    if not name or not status:  # an interrupted benchmark lists the runs that it never started
        return None
    wall, cpu = (seconds(values.get(title, ""), ".") for title in ("walltime", "cputime"))
    expected = verdict_of(run.get("expectedVerdict", ""))
    unconfirmed = is_unconfirmed(status, values.get("category", ""))
    return Entry(tool, name, result_of(status) or "error", wall, cpu, expected, None, unconfirmed)


def _conditions(root: ElementTree.Element) -> str:
    labels = {"version": "version {}", "timelimit": "{} of CPU per task", "cpuCores": "{} cores"}
    facts = [label.format(root.get(key)) for key, label in labels.items() if root.get(key)]
    models = (cpu.get("model") for cpu in root.iterfind("systeminfo/cpu"))
    return "; ".join([*facts, *dict.fromkeys(filter(None, models))])
