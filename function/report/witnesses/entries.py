"""Witnesses in YAML 2.1: a violation sequence for FALSE, and a set of invariants for TRUE."""

from __future__ import annotations

import uuid
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import yaml

from function.ir.program import Position
from function.report.outcome import Outcome
from function.report.phrases import printable
from function.report.witnesses.invariants import Claim, Claims, Ghost
from function.report.witnesses.itinerary import (
    Declared,
    Itinerary,
    Returned,
    Step,
    Tested,
    literal,
)
from function.report.witnesses.provenance import PRODUCER, creation_time, specification
from function.report.witnesses.statements import Statements
from function.version import VERSION

Record = dict[str, Any]


def invariant_set(outcome: Outcome, claims: Claims) -> str:
    writer = _Writer(outcome)
    entries = {"ghost_instrumentation": writer.ghosts(claims.ghosts)} if claims.ghosts else {}
    invariants = {"invariant_set": [writer.invariant(claim) for claim in claims.invariants]}
    remarks = dict.fromkeys(f"No rank for {gap.place}: {gap.cause}." for gap in claims.gaps)
    return writer.document(remarks, entries | invariants)


def violation_sequence(outcome: Outcome, route: Itinerary, statements: Statements) -> str | None:
    """None for a cycle in which macros hide every place."""
    writer = _Writer(outcome)
    stem, cycle = (list(_outside_macros(steps, statements)) for steps in route[:2])
    waypoints = {"follow": list(writer.waypoints(stem)), "cycle": list(writer.waypoints(cycle))}
    if not cycle:
        if (first := statements.source.first_statement(route.head.position)) is None:
            return None
        waypoints["cycle"] = [writer.assumption(first, route.head.function, "1")]
    segments = [
        {"segment": [{"waypoint": {"type": waypoint["type"], "action": action} | waypoint}]}
        for action in waypoints
        for waypoint in waypoints[action]
    ]
    remarks = {
        "Signed values may overflow on this run.": not route.is_in_range,
        "Inputs of the cycle are left open.": route.is_open or len(cycle) < len(route.cycle),
    }
    return writer.document(filter(remarks.get, remarks), {"violation_sequence": segments})


def _outside_macros(steps: Sequence[Step], statements: Statements) -> Iterator[Step]:
    """A call inside a macro has no place. Its result is assumed afterwards, or else left open."""
    for step in steps:
        if not isinstance(step, Returned) or statements.ends_call(step.position):
            yield step
        elif step.variable and step.following:
            yield Declared(step.position, step.function, step.following, step.variable, step.value)


class _Writer:
    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        self._path = printable(outcome.path)

    def document(self, remarks: Iterable[str], contents: dict[str, Any]) -> str:
        entries = [
            {"entry_type": kind, "metadata": self._metadata(), "content": content}
            for kind, content in contents.items()
        ]
        dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
        text = str(yaml.dump(entries, Dumper=dumper, sort_keys=False, width=10**6))
        return "".join(f"# {printable(remark)}\n" for remark in remarks) + text

    def _metadata(self) -> Record:
        return {
            "format_version": "2.1",
            "uuid": str(uuid.uuid4()),
            "creation_time": creation_time(),
            "producer": {"name": PRODUCER, "version": VERSION},
            "task": {
                "input_files": [self._path],
                "input_file_hashes": {self._path: self._outcome.sha256},
                "specification": specification(self._outcome),
                "data_model": self._outcome.semantics.data_model,
                "language": "C",
            },
        }

    def invariant(self, claim: Claim) -> Record:
        location = self._location(claim.position, claim.function)
        value = _expression(claim.text, is_extended="transition" in claim.kind)
        return {"invariant": {"type": claim.kind, "location": location} | value}

    def ghosts(self, ghosts: Sequence[Ghost]) -> Record:
        counter = {"type": "unsigned long long", "scope": "global"}
        updates: dict[tuple[Position, str], list[Record]] = {}
        for name, places in ghosts:
            for statement, function in places:
                update = {"variable": name} | _expression(f"{name} + 1")
                updates.setdefault((statement.position, function), []).append(update)
        return {
            "ghost_variables": [
                {"name": ghost.name, **counter, "initial": _expression("0")} for ghost in ghosts
            ],
            "ghost_updates": [
                {"location": self._location(*place), "updates": updates[place]} for place in updates
            ],
        }

    def waypoints(self, steps: Sequence[Step]) -> Iterator[Record]:
        """The variables of one declaration are assumed together, once all of it has run."""
        declared: list[Declared] = []
        for step in steps:
            at = step.position[:2]
            if declared and not declared[-1].position[:2] < at < declared[0].following[:2]:
                yield self._initial_values(declared)
                declared = []
            if isinstance(step, Declared):
                declared.append(step)
            else:
                yield self._waypoint(step)
        if declared:
            yield self._initial_values(declared)

    def _initial_values(self, declared: Sequence[Declared]) -> Record:
        values = " && ".join(f"{step.variable} == {literal(step.value)}" for step in declared)
        return self.assumption(declared[0].following, declared[0].function, values)

    def assumption(self, position: Position, function: str | None, text: str) -> Record:
        location = self._location(position, function)
        return {"type": "assumption", "location": location, "constraint": _expression(text)}

    def _waypoint(self, step: Returned | Tested) -> Record:
        if isinstance(step, Tested):
            location = self._location(step.position, step.function)
            constraint = {"value": str(step.held).lower()}
            return {"type": "branching", "location": location, "constraint": constraint}
        location = self._location(step.position, None)
        constraint = _expression(f"\\result == {literal(step.value)}", is_extended=True)
        return {"type": "function_return", "location": location, "constraint": constraint}

    def _location(self, position: Position, function: str | None) -> Record:
        location = {"file_name": self._path, "line": position.line, "column": position.column}
        return location | ({"function": function} if function else {})


def _expression(text: str, is_extended: bool = False) -> dict[str, str]:
    return {"value": text, "format": "ext_c_expression" if is_extended else "c_expression"}
