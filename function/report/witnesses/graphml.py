"""Non-termination witnesses in GraphML 1.0: an automaton in the shape of a lasso."""

from __future__ import annotations

from itertools import pairwise
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from function.ir.expr import TRUE, variables
from function.ir.system import Role
from function.report.outcome import Outcome
from function.report.phrases import printable
from function.report.source import Source
from function.report.witnesses.itinerary import Itinerary, Returned, Step, Tested, literal
from function.report.witnesses.provenance import PRODUCER, creation_time, specification
from function.report.witnesses.scope import Scopes
from function.report.witnesses.spelling import Speller
from function.report.witnesses.vocabulary import Vocabulary
from function.version import VERSION

Data = dict[str, str]

_TYPES = {
    "entry": "boolean",
    "cyclehead": "boolean",
    "enterLoopHead": "boolean",
    "startline": "int",
}


def graphml_witness(outcome: Outcome, route: Itinerary, source: Source, scopes: Scopes) -> str:
    stem, cycle, at_head = _edges(route, source)
    cycle *= 1 if cycle[1:] else 2  # the linter refuses an edge from a node to itself
    members = route.recurrent_set if at_head else TRUE
    viewpoint = source.viewpoint(route.head.position)
    names = Vocabulary(scopes, route.head.function, viewpoint, {}, is_entry=False)
    speller = Speller(names.integers(variables(members)), outcome.semantics.data_model)
    invariant = speller.exactly(speller.weakened(members)) or "1"

    root = Element("graphml", xmlns="http://graphml.graphdrawing.org/xmlns")
    root.set("xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance")
    graph = _add(root, "graph", _metadata(outcome), edgedefault="directed")
    nodes = [f"N{number}" for number in range(len(stem) + len(cycle))]
    marked = {
        nodes[0]: {"entry": "true"},
        nodes[len(stem)]: {"cyclehead": "true", "invariant": invariant},
    }
    for node in nodes:
        _add(graph, "node", marked.get(node, {}), id=node)
    for (start, end), data in zip(pairwise([*nodes, nodes[len(stem)]]), stem + cycle, strict=True):
        _add(graph, "edge", data, source=start, target=end)
    _declare_keys(root)
    indent(root, " ")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _metadata(outcome: Outcome) -> Data:
    return {
        "witness-type": "violation_witness",
        "sourcecodelang": "C",
        "producer": f"{PRODUCER} {VERSION}",
        "specification": specification(outcome),
        "programfile": outcome.path,
        "programhash": outcome.sha256,
        "architecture": "32bit" if outcome.semantics.data_model == "ILP32" else "64bit",
        "creationtime": creation_time(),
    }


def _edges(route: Itinerary, source: Source) -> tuple[list[Data], list[Data], bool]:
    """Those of the stem and of the cycle, and whether they end in the state of the head.

    `enterLoopHead` matches the head of any loop. Where another could come first, stem and cycle
    end with the test of the right one.
    """
    stem, cycle, test = route.stem, route.cycle, route.test
    arrival = [{"enterLoopHead": "true"}]
    at_head = route.direct
    if route.head.role is Role.ENTRY:
        arrival, at_head = [{"enterFunction": route.head.function}], False
    elif not route.direct and test in cycle:
        turn = cycle.index(test) + 1
        stem, cycle, arrival = stem + cycle[:turn], cycle[turn:] + cycle[:turn], []
        at_head = source.word(test.position) != "do" and _only_reads(source, test)
    return (
        [_edge(step, source) for step in stem] + arrival,
        [_edge(step, source) for step in cycle] + arrival,
        at_head,
    )


def _only_reads(source: Source, test: Tested) -> bool:
    words = [word.text for word in source.condition(test.position)]
    calls = any(name.isidentifier() and after == "(" for name, after in pairwise(words))
    return not calls and {"=", "++", "--"}.isdisjoint(words)


def _edge(step: Step, source: Source) -> Data:
    if isinstance(step, Tested):
        first = next(iter(source.condition(step.position)), step)
        control = f"condition-{str(step.held).lower()}"
        return {"startline": str(first.position.line), "control": control}
    data = {"startline": str(step.position.line)}
    data["assumption"] = (step.variable or "\\result") + f"=={literal(step.value)}"
    if step.function:
        data["assumption.scope"] = step.function
    if isinstance(step, Returned) and step.variable is None:
        data["assumption.resultfunction"] = step.callee
    return data


def _add(parent: Element, tag: str, data: Data, **attributes: str) -> Element:
    element = SubElement(parent, tag, attributes)
    for key, value in data.items():
        SubElement(element, "data", key=key).text = printable(value)
    return element


def _declare_keys(root: Element) -> None:
    owners = {
        data.attrib["key"]: owner.tag for owner in root.iter() for data in owner.findall("data")
    }
    for index, (key, owner) in enumerate(owners.items()):
        kind = _TYPES.get(key, "string")
        element = Element("key", {"id": key, "attr.name": key, "attr.type": kind, "for": owner})
        if kind == "boolean":
            SubElement(element, "default").text = "false"
        root.insert(index, element)
