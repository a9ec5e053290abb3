"""Each C file under `programs/` is a test. Its comments say what the prover answers.

    expect: VERDICT [options]       TRUE, FALSE, UNKNOWN, NOT-TRUE or NOT-FALSE
    says: TEXT                      the report has this text
    never says: TEXT                ... or lacks it
    precondition excludes: DECLS    the printed precondition, compiled as C after these
                                    declarations, is false

A file may have several `expect` lines. Each other line belongs to the `expect` line above it.
"""

import re
import shlex
import subprocess
from pathlib import Path
from typing import NamedTuple

import pytest

import function
from function.cli.arguments import Parser, add_analysis_options

PROGRAMS = Path(__file__).parent / "programs"
DIRECTIVE = re.compile(
    r"(?://|/\*|^)[ *]*(expect|says|never says|precondition excludes): (.*?)\s*(?:\*/)?$",
    re.MULTILINE,
)
VERDICT = re.compile(r"(not |NOT-)?(TRUE|FALSE|UNKNOWN)\b(.*)")


class Expectation(NamedTuple):
    path: Path
    negated: bool
    verdict: str
    flags: str
    details: list  # of (directive, text)


def read_expectations(path):
    found = []
    for directive, text in DIRECTIVE.findall(path.read_text("latin-1")):
        if directive == "expect":
            negated, verdict, flags = VERDICT.fullmatch(text).groups()
            found.append(Expectation(path, bool(negated), verdict.lower(), flags.strip(), []))
        else:
            found[-1].details.append((directive, text))
    assert found, f"{path} has no expectation"
    return found


def holds_in_c(condition, declarations, folder):
    source, binary = folder / "precondition.c", folder / "precondition"
    source.write_text(f"int main(void) {{ {declarations}; return ({condition}) ? 1 : 0; }}\n")
    subprocess.run(["gcc", "-w", "-o", binary, source], check=True)
    return subprocess.run([binary], check=False).returncode != 0


@pytest.mark.parametrize(
    "expected",
    [e for path in sorted(PROGRAMS.rglob("*.c")) for e in read_expectations(path)],
    ids=lambda e: f"{e.path.relative_to(PROGRAMS)} {e.flags}".strip(),
)
def test_program(expected, tmp_path):
    parser = Parser()
    add_analysis_options(parser)
    parser.set_defaults(timeout=2 if expected.negated or expected.verdict == "unknown" else 60)
    options = vars(parser.parse_args(shlex.split(expected.flags)))
    result = function.prove(expected.path, **options)
    assert (result.verdict == expected.verdict) != expected.negated, result.explanation
    assert result.checked == (result.verdict != "unknown")
    assert not result.rejected and not result.crashes, result.attempts
    for directive, text in expected.details:
        if directive != "precondition excludes":
            assert (text in result.explanation) == (directive == "says"), result.explanation
        elif result.precondition is not None:
            assert not holds_in_c(result.precondition, text, tmp_path), result.precondition
