"""Each C file under `programs/` is a test.

A comment `expect: VERDICT [options]` says what the prover answers with these options. VERDICT is
TRUE, FALSE or UNKNOWN, perhaps after `not`. A file may have several such lines.
"""

import re
import shlex
from pathlib import Path

import pytest

import function
from function.cli.arguments import Parser, add_analysis_options

PROGRAMS = Path(__file__).parent / "programs"
EXPECTATION = re.compile(r"expect: (not )?(TRUE|FALSE|UNKNOWN)(.*?)(?:\*/)?$", re.MULTILINE)


def expectations():
    for path in sorted(PROGRAMS.rglob("*.c")):
        found = EXPECTATION.findall(path.read_text())
        assert found, f"{path} has no expectation"
        for negated, verdict, flags in found:
            name = f"{path.relative_to(PROGRAMS)} {flags.strip()}".strip()
            yield pytest.param(path, bool(negated), verdict.lower(), shlex.split(flags), id=name)


@pytest.mark.parametrize(("path", "negated", "verdict", "flags"), list(expectations()))
def test_program(path, negated, verdict, flags):
    parser = Parser()
    add_analysis_options(parser)
    parser.set_defaults(timeout=2 if negated or verdict == "unknown" else 60)
    result = function.prove(path, **vars(parser.parse_args(flags)))
    assert (result.verdict == verdict) != negated, result.explanation
    assert result.checked == (result.verdict != "unknown")
    assert not result.rejected and not result.crashes, result.attempts
