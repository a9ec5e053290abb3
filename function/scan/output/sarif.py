"""SARIF 2.1.0, the OASIS format that code hosts and editors read."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any
from urllib.parse import quote

from function.report.phrases import printable
from function.scan.findings import Finding, Report
from function.scan.output.phrases import call, claim, is_recursion
from function.scan.records import ENDS_IF, HANGS, OPEN, Hang
from function.scan.sources import Sources
from function.tuples import NamedTuple
from function.version import VERSION

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_ROOT = "SRCROOT"  # the working directory
_WEAKNESSES = {"835": "Loop with Unreachable Exit Condition", "674": "Uncontrolled Recursion"}

Fields = dict[str, Any]


class _Rule(NamedTuple):
    level: str
    title: str
    advice: str
    cwe: str | None = None


_RULES = {
    "infinite-loop": _Rule(
        "error",
        "A loop can run for ever",
        "The code flow is one round on the input in the message. If the loop is meant not to end, "
        "put the comment `function-prover: endless` before it.",
        "835",
    ),
    "infinite-recursion": _Rule(
        "error",
        "A function can recurse for ever",
        "The code flow leads from one call to the next on the input in the message.",
        "674",
    ),
    "ends-if": _Rule(
        "note",
        "Termination is proved only under a condition",
        "Make sure that every caller meets the condition.",
    ),
    "open": _Rule(
        "note",
        "Termination is neither proved nor refuted",
        "The message says what stands in the way. The code may well be right.",
    ),
}


def sarif(report: Report, sources: Sources) -> str:
    """A result for everything that is not proved to end."""
    findings = [f for status in (HANGS, ENDS_IF, OPEN) for f in report.with_status(status)]
    driver = {
        "name": "function-prover",
        "version": VERSION,
        "rules": [_rule(name, rule) for name, rule in _RULES.items()],
        "supportedTaxonomies": [{"name": "CWE", "index": 0}],
    }
    taxa = [{"id": cwe, "shortDescription": _message(name)} for cwe, name in _WEAKNESSES.items()]
    notifications = [
        *(_notification("error", f.cause, f.file, f.line) for f in report.failures),
        *(_notification("note", note.text, note.file, None) for note in report.notes),
    ]
    run = {
        "tool": {"driver": driver},
        "taxonomies": [{"name": "CWE", "organization": "MITRE", "taxa": taxa}],
        "invocations": [
            {
                "executionSuccessful": not report.failures,
                "toolExecutionNotifications": notifications,
            }
        ],
        "originalUriBaseIds": {_ROOT: {"uri": Path.cwd().as_uri().removesuffix("/") + "/"}},
        "columnKind": "unicodeCodePoints",
        "results": [_result(finding, sources) for finding in findings],
    }
    return json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}, indent=1) + "\n"


def _rule(name: str, rule: _Rule) -> Fields:
    fields: Fields = {
        "id": name,
        "shortDescription": _message(rule.title),
        "fullDescription": _message(f"{rule.title}. {rule.advice}"),
        "help": _message(rule.advice),
        "defaultConfiguration": {"level": rule.level},
    }
    if rule.cwe:
        fields["relationships"] = [{"target": _taxon(rule.cwe), "kinds": ["superset"]}]
        fields["properties"] = {"tags": [f"CWE-{rule.cwe}", f"external/cwe/cwe-{rule.cwe}"]}
    return fields


def _taxon(cwe: str) -> Fields:
    index = list(_WEAKNESSES).index(cwe)
    return {"id": cwe, "index": index, "toolComponent": {"name": "CWE", "index": 0}}


def _result(finding: Finding, sources: Sources) -> Fields:
    entry = finding.entry
    name = entry.status
    if entry.status == HANGS:
        name = "infinite-recursion" if is_recursion(finding) else "infinite-loop"
    said = claim(finding) + (f": {call(entry.hang)}" if entry.hang else "")
    place = _location(entry.file, entry.line, entry.column)
    place["logicalLocations"] = [{"name": entry.function, "kind": "function"}]
    fields: Fields = {
        "ruleId": name,
        "ruleIndex": list(_RULES).index(name),
        "level": _RULES[name].level,
        "message": _message(f"{said}."),
        "locations": [place],
        "partialFingerprints": {"functionProver/v1": finding.fingerprint},
        "suppressions": [{"kind": "inSource"}] if finding.intended else [],
        "properties": {"status": entry.status, "assumptions": entry.assumptions},
    }
    if cwe := _RULES[name].cwe:
        fields["taxa"] = [_taxon(cwe)]
    if entry.hang:
        fields["codeFlows"] = [{"threadFlows": [{"locations": _flow(entry.hang, sources)}]}]
    if finding.new is not None:
        fields["baselineState"] = "new" if finding.new and not finding.intended else "unchanged"
    return fields


def _flow(hang: Hang, sources: Sources) -> list[Fields]:
    steps = [(hang.called_at, call(hang))]
    steps += [(step, sources.line(*step).strip() or "a step of the round") for step in hang.round]
    steps += [(step, "the next round starts here") for step in hang.round[:1]]
    return [{"location": _location(*step) | {"message": _message(said)}} for step, said in steps]


def _notification(level: str, said: str, file: str, line: int | None) -> Fields:
    return {"level": level, "message": _message(said), "locations": [_location(file, line)]}


def _location(file: str, line: int | None, column: int | None = None) -> Fields:
    path = Path(os.path.abspath(file))
    artifact = {"uri": path.as_uri()}
    if path.is_relative_to(Path.cwd()):
        artifact = {"uri": quote(os.fsencode(path.relative_to(Path.cwd()))), "uriBaseId": _ROOT}
    region = {"startLine": line} | ({"startColumn": column} if column else {})
    return {
        "physicalLocation": {"artifactLocation": artifact, **({"region": region} if line else {})}
    }


def _message(text: str) -> Fields:
    """Braces would be placeholders, and `f[i](x)` a link."""
    return {"text": printable(text).replace("{", "{{").replace("}", "}}").replace("](", "] (")}
