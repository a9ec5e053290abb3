"""`function-prover [prove] FILE`."""

from __future__ import annotations

import json
import time

from function.cli.arguments import Parser, add_analysis_options
from function.driver.api import prove_subject
from function.driver.subject import from_path
from function.options import parse_options
from function.result import Result
from function.version import VERSION

_LAST_LINES = {"true": "TRUE", "false": "FALSE(termination)", "unknown": "UNKNOWN"}


def _parser() -> Parser:
    parser = Parser(
        prog="function-prover",
        usage="%(prog)s [prove] FILE [options]",
        description="Prove that every run of a C program ends, or find one that does not.",
        epilog="Other commands, each with --help: scan, check, bench, compare.",
    )
    parser.add_argument("file", metavar="FILE", help="a .c or .i file, or an SV-COMP .yml task")
    parser.add_argument("--version", action="version", version=f"function-prover {VERSION}")
    add_analysis_options(parser)
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object")
    add("-v", "--verbose", action="store_true", help="also tell what each engine did")
    add("--require-true", action="store_true", help="exit with 1 for any verdict but TRUE")
    add("--certificate", metavar="OUT.json", help="write the certificate")
    add("--witness", action="append", metavar="OUT", help="write a .yml or .graphml witness")
    add("--harness", metavar="OUT.c", help="write the inputs or the driver with which it hangs")
    add("--html", metavar="OUT.html", help="write a page that explains the verdict")
    add("--dot", metavar="OUT.dot", help="write the control-flow graph and the decision trees")
    return parser


def main(argv: list[str]) -> int:
    started = time.monotonic()
    given = vars(_parser().parse_args(argv))
    path, as_json, verbose, require_true = map(
        given.pop, ("file", "json", "verbose", "require_true")
    )
    options = parse_options(given)
    result = prove_subject(from_path(path, options.property), options, started)
    if as_json:
        print(_json(result))
    else:
        log = _log(result) if verbose else []
        is_liveness = not {"guarantee", "recurrence"}.isdisjoint(options.semantics)
        last = result.verdict.upper() if is_liveness else _LAST_LINES[result.verdict]
        print(*log, result.explanation, last, sep="\n")
    return 1 if require_true and result.verdict != "true" else 0


def _json(result: Result) -> str:
    fields = result._asdict()
    del fields["certificate"]
    fields["attempts"] = [attempt._asdict() for attempt in result.attempts]
    return json.dumps(fields)


def _log(result: Result) -> list[str]:
    lines = [f"{seconds:7.3f} s  {name}" for name, seconds in result.phases.items()]
    for attempt in result.attempts:
        lines.append(f"{attempt.seconds:7.3f} s    {attempt.name}: {attempt.ending}")
        notes = [f"rejected: {reason}" for reason in attempt.rejected] + attempt.detail.splitlines()
        lines += [f"{'':15}{note}" for note in notes]
    return lines
