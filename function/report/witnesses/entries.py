"""Witnesses in YAML 2.1: a violation sequence for FALSE, and a set of invariants for TRUE."""

from __future__ import annotations

import uuid
from collections.abc import Iterator, Sequence
from typing import Any

import yaml

from function.ir.program import Position
from function.ir.system import System
from function.proof.certificate import NonTermination, Termination
from function.report.outcome import Outcome
from function.report.phrases import printable
from function.report.source import Source
from function.report.witnesses.invariants import Claim, claims
from function.report.witnesses.itinerary import Declared, Returned, Step, Tested, itinerary
from function.report.witnesses.provenance import PRODUCER, creation_time, specification
from function.report.witnesses.scope import Scopes
from function.version import VERSION

Record = dict[str, Any]


def yaml_witness(outcome: Outcome) -> str | None:
    """None for UNKNOWN, for liveness, and for a cycle in which macros hide every place."""
    system, proof = outcome.system, outcome.proof
    if system is None or outcome.verdict == "unknown" or outcome.semantics.liveness:
        return None
    writer = _Writer(outcome, system)
    if isinstance(proof, NonTermination):
        segments = writer.segments(proof)
        return writer.document("violation_sequence", segments) if segments else None
    assert isinstance(proof, Termination)
    found, gaps = claims(system, proof, writer.source, writer.scopes)
    remarks = "".join(f"# No transition invariant for {gap}.\n" for gap in gaps)
    return remarks + writer.document("invariant_set", [writer.invariant(claim) for claim in found])


class _Writer:
    def __init__(self, outcome: Outcome, system: System) -> None:
        self._outcome = outcome
        self._system = system
        self._path = printable(outcome.path)
        self.source = Source(outcome.text)
        self.scopes = Scopes(system, self.source)

    def document(self, kind: str, content: list[Record]) -> str:
        metadata = {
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
        entry = {"entry_type": kind, "metadata": metadata, "content": content}
        dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
        return str(yaml.dump([entry], Dumper=dumper, sort_keys=False, width=10**6))

    def invariant(self, claim: Claim) -> Record:
        extended = "transition" in claim.kind
        return {
            "invariant": {
                "type": claim.kind,
                "location": self._location(claim.position, claim.function),
                "value": claim.text,
                "format": "ext_c_expression" if extended else "c_expression",
            }
        }

    def segments(self, proof: NonTermination) -> list[Record]:
        route = itinerary(self._system, proof, self.source, self.scopes)
        cycle = list(self._waypoints(route.cycle))
        if not cycle:
            if (first := self.source.first_statement(route.head.position)) is None:
                return []
            cycle = [self._assumption(first, route.head.function, "1")]
        parts = (("follow", self._waypoints(route.stem)), ("cycle", cycle))
        return [
            {"segment": [{"waypoint": {"type": waypoint["type"], "action": action} | waypoint}]}
            for action, waypoints in parts
            for waypoint in waypoints
        ]

    def _waypoints(self, steps: Sequence[Step]) -> Iterator[Record]:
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
        values = " && ".join(f"{step.variable} == {step.value}" for step in declared)
        return self._assumption(declared[0].following, declared[0].function, values)

    def _assumption(self, position: Position, function: str | None, text: str) -> Record:
        location = self._location(position, function)
        constraint = {"value": text, "format": "c_expression"}
        return {"type": "assumption", "location": location, "constraint": constraint}

    def _waypoint(self, step: Returned | Tested) -> Record:
        if isinstance(step, Tested):
            location = self._location(step.position, step.function)
            constraint = {"value": str(step.held).lower()}
            return {"type": "branching", "location": location, "constraint": constraint}
        location = self._location(step.position, None)
        if self.source.word(step.position) != ")":  # a macro holds the call
            del location["column"]
        constraint = {"value": f"\\result == {step.value}", "format": "ext_c_expression"}
        return {"type": "function_return", "location": location, "constraint": constraint}

    def _location(self, position: Position, function: str | None) -> Record:
        location = {"file_name": self._path, "line": position.line, "column": position.column}
        return location | ({"function": function} if function else {})
