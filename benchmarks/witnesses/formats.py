"""Reading witness files."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

import yaml

_EQUATION = re.compile(r"(\\result|[\w$]+) ?== ?([-\dU() ]+)")
_EDGE_KINDS = {"control", "assumption", "enterLoopHead", "enterFunction"}


class WitnessError(Exception):
    """The witness is malformed, or the program does not behave as it says."""


class Item(NamedTuple):
    """A waypoint, an edge, an invariant or a ghost update. `kind` is its name in the format."""

    kind: str
    line: int | None = None
    column: int | None = None
    text: str = ""

    def equations(self) -> dict[str, str]:
        """Empty unless its text is a conjunction of `name == number`."""
        matches = [_EQUATION.fullmatch(part) for part in self.text.split(" && ")]
        return {match[1]: match[2] for match in matches} if all(matches) else {}

    def outcome(self, prefix: str = "") -> str:
        """Of a test, as C."""
        is_truth = self.text in (f"{prefix}true", f"{prefix}false")
        require(is_truth, f"line {self.line} has no outcome")
        return str(int(self.text.endswith("true")))


class Witness(NamedTuple):
    """A lasso has a cycle, and a witness of termination has none."""

    sha256: str
    data_model: str
    stem: tuple[Item, ...] = ()
    cycle: tuple[Item, ...] = ()
    recurrent_set: str | None = None  # of a graph
    invariants: tuple[Item, ...] = ()
    ghosts: tuple[str, ...] = ()  # their declarations
    updates: tuple[Item, ...] = ()


def read_witness(path: Path) -> Witness:
    try:
        return _graphml(path) if path.suffix == ".graphml" else _yaml(path)
    except (KeyError, ValueError, TypeError, yaml.YAMLError, ElementTree.ParseError) as error:
        raise WitnessError(f"malformed: {error!r}") from None


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise WitnessError(complaint)


def _require_termination(specification: str) -> None:
    wanted = r"CHECK\( init\(main\(\)\), LTL\(F end\) \)"
    require(re.fullmatch(wanted, specification), "the specification is not that `main` ends")


def _yaml(path: Path) -> Witness:
    entries = yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    task = entries[0]["metadata"]["task"]
    _require_termination(task["specification"])
    [name] = task["input_files"]
    witness = Witness(task["input_file_hashes"][name], task["data_model"])
    contents = {entry["entry_type"]: entry["content"] for entry in entries}
    if "violation_sequence" in contents:
        return _with_lasso(witness, contents["violation_sequence"])
    invariants = (item["invariant"] for item in contents["invariant_set"])
    ghosts = contents.get("ghost_instrumentation", {"ghost_variables": (), "ghost_updates": ()})
    return witness._replace(
        invariants=tuple(_item(item["type"], item, item["value"]) for item in invariants),
        ghosts=tuple(
            f"{ghost['type']} {ghost['name']} = {ghost['initial']['value']};"
            for ghost in ghosts["ghost_variables"]
        ),
        updates=tuple(
            _item("ghost update", place, f"{update['variable']} = {update['value']};")
            for place in ghosts["ghost_updates"]
            for update in place["updates"]
        ),
    )


def _with_lasso(witness: Witness, segments: list[dict[str, Any]]) -> Witness:
    parts: dict[str, list[Item]] = {"follow": [], "cycle": []}
    for segment in segments:
        [waypoint] = [item["waypoint"] for item in segment["segment"]]
        require(waypoint["action"] == "cycle" or not parts["cycle"], "`follow` after `cycle`")
        item = _item(waypoint["type"], waypoint, waypoint["constraint"]["value"])
        parts[waypoint["action"]].append(item)
    require(parts["cycle"], "there is no cycle")
    return witness._replace(stem=tuple(parts["follow"]), cycle=tuple(parts["cycle"]))


def _item(kind: str, record: dict[str, Any], text: object) -> Item:
    line, column = record["location"]["line"], record["location"]["column"]
    require(isinstance(text, str), f"the value at line {line} is not a string")
    return Item(kind, line, column, str(text))


def _graphml(path: Path) -> Witness:
    def data(element: ElementTree.Element) -> dict[str, str]:
        return {item.attrib["key"]: item.text or "" for item in element.findall("{*}data")}

    [graph] = ElementTree.parse(path).getroot().findall("{*}graph")
    header = data(graph)
    _require_termination(header["specification"])
    nodes = {node.attrib["id"]: data(node) for node in graph.findall("{*}node")}
    edges = {e.attrib["source"]: (e.attrib["target"], data(e)) for e in graph.findall("{*}edge")}
    [node] = [name for name in nodes if nodes[name].get("entry") == "true"]
    [head] = [name for name in nodes if nodes[name].get("cyclehead") == "true"]
    parts: list[list[Item]] = [[]]
    while len(parts) < 3:
        node, edge = edges.pop(node)
        [kind] = set(edge) & _EDGE_KINDS
        line = int(edge["startline"]) if "startline" in edge else None
        parts[-1].append(Item(kind, line, None, edge[kind]))
        parts += [[]] * (node == head)
    require(not edges, "the automaton is not a lasso")
    model = {"32bit": "ILP32", "64bit": "LP64"}[header["architecture"]]
    stem, cycle = map(tuple, parts[:2])
    return Witness(header["programhash"], model, stem, cycle, nodes[head]["invariant"])
