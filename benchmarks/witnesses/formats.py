"""Reading witness files, with the rules of their formats on fields and positions."""

from __future__ import annotations

import re
from typing import Any, NamedTuple
from xml.etree import ElementTree

import yaml

from benchmarks.witnesses.expressions import WitnessError
from function.ir.program import Position
from function.report.source import Source

_GRAPH_KEYS = {
    *("witness-type", "sourcecodelang", "producer", "specification"),
    *("programfile", "programhash", "architecture", "creationtime"),
}
_METADATA = {"format_version", "uuid", "creation_time", "producer", "task"}
_TASK = {"input_files", "input_file_hashes", "specification", "data_model", "language"}
_WORDS = {"branching": ("if", "while", "for"), "function_return": (")",), "loop": ("while", "for")}


class Expected(NamedTuple):
    """A waypoint, an edge or an invariant. `kind` is the name that its format has for it."""

    kind: str
    line: int | None = None
    column: int | None = None
    text: str = ""
    function: str | None = None  # whose result an edge speaks of
    invariant: str | None = None  # of the node that an edge leads to


class Witness(NamedTuple):
    """A lasso has a cycle, and a witness of termination has none."""

    sha256: str
    data_model: str
    entry: str
    stem: tuple[Expected, ...] = ()
    cycle: tuple[Expected, ...] = ()
    invariants: tuple[Expected, ...] = ()


def read_witness(path: str, source: Source) -> Witness:
    try:
        return _graphml(path) if path.endswith(".graphml") else _yaml(path, source)
    except (KeyError, ValueError, TypeError, yaml.YAMLError, ElementTree.ParseError) as error:
        raise WitnessError(f"malformed: {error!r}") from None


def _require(condition: object, complaint: str) -> None:
    if not condition:
        raise WitnessError(complaint)


def _entry(specification: str) -> str:
    match = re.fullmatch(r"CHECK\( init\((\w+)\(\)\), LTL\(F end\) \)", specification)
    _require(match, "the specification is not termination")
    return match[1]


def _yaml(path: str, source: Source) -> Witness:
    with open(path, encoding="utf-8") as stream:
        [entry] = yaml.load(stream, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    metadata, task = entry["metadata"], entry["metadata"]["task"]
    _require(set(metadata) >= _METADATA and set(task) >= _TASK, "metadata is missing")
    _require(metadata["format_version"] == "2.1", "the format is not 2.1")
    [name] = task["input_files"]
    header = (task["input_file_hashes"][name], task["data_model"], _entry(task["specification"]))
    if entry["entry_type"] == "invariant_set":
        items = [item["invariant"] for item in entry["content"]]
        return Witness(*header, invariants=tuple(_item(i, i["value"], source) for i in items))
    _require(entry["entry_type"] == "violation_sequence", "the entry type is unknown")
    parts: dict[str, list[Expected]] = {"follow": [], "cycle": []}
    for segment in entry["content"]:
        [waypoint] = [item["waypoint"] for item in segment["segment"]]
        _require(waypoint["action"] == "cycle" or not parts["cycle"], "`follow` after `cycle`")
        constraint = waypoint["constraint"]
        branches = waypoint["type"] == "branching"
        _require(("format" in constraint) != branches, "`format` is missing or forbidden")
        parts[waypoint["action"]].append(_item(waypoint, constraint["value"], source))
    _require(parts["cycle"], "there is no cycle")
    return Witness(*header, tuple(parts["follow"]), tuple(parts["cycle"]))


def _item(item: dict[str, Any], text: object, source: Source) -> Expected:
    kind, line, column = item["type"], item["location"]["line"], item["location"].get("column")
    _require(isinstance(text, str), f"the value at line {line} is not a string")
    if column is not None:
        word = source.word(Position(line, column))
        allowed = _WORDS.get(kind) or _WORDS.get(kind.partition("_")[0])
        _require(word in allowed if allowed else word, f"no {kind} can stand at {line}:{column}")
    return Expected(kind, line, column, str(text))


def _graphml(path: str) -> Witness:
    root = ElementTree.parse(path).getroot()
    declared = {(key.get("for"), key.get("id")) for key in root.findall("{*}key")}

    def data(element: ElementTree.Element) -> dict[str, str]:
        found = {item.attrib["key"]: item.text or "" for item in element.findall("{*}data")}
        owner = element.tag.rpartition("}")[2]
        _require({(owner, key) for key in found} <= declared, "a key is not declared")
        return found

    [graph] = root.findall("{*}graph")
    header = data(graph)
    _require(set(header) >= _GRAPH_KEYS, "metadata is missing")
    nodes = {node.attrib["id"]: data(node) for node in graph.findall("{*}node")}
    edges = {e.attrib["source"]: (e.attrib["target"], data(e)) for e in graph.findall("{*}edge")}
    [node] = [name for name in nodes if nodes[name].get("entry") == "true"]
    [head] = [name for name in nodes if nodes[name].get("cyclehead") == "true"]
    parts: list[list[Expected]] = [[]]
    while len(parts) < 3:
        node, edge = edges.pop(node)
        parts[-1].append(_edge(edge)._replace(invariant=nodes[node].get("invariant")))
        parts += [[]] * (node == head)
    _require(not edges, "the automaton is not a lasso")
    model = {"32bit": "ILP32", "64bit": "LP64"}[header["architecture"]]
    entry = _entry(header["specification"])
    return Witness(header["programhash"], model, entry, tuple(parts[0]), tuple(parts[1]))


def _edge(data: dict[str, str]) -> Expected:
    [kind] = set(data) & {"control", "assumption", "enterLoopHead", "enterFunction"}
    line = int(data["startline"]) if "startline" in data else None
    name = "edge assumption" if kind == "assumption" else kind
    return Expected(name, line, None, data[kind], data.get("assumption.resultfunction"))
