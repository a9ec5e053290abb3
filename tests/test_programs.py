"""Each C file under `programs/` is a test. Its comments say what the prover answers.

    expect: VERDICT [options]       TRUE, FALSE, UNKNOWN, NOT-TRUE or NOT-FALSE
    says: TEXT                      the report has this text
    never says: TEXT                ... or lacks it
    precondition excludes: DECLS    the printed precondition, compiled as C after these
                                    declarations, is false

A file may have several `expect` lines. Each other line belongs to the `expect` line above it.

No test passes by running out of time. TRUE and FALSE must come with a certificate that `check`
accepts as it stands. UNKNOWN passes only if every stage has finished, or the program was refused
for the reason that a `says` line gives. As the default portfolio goes on until the time limit,
only its quick stages run for a NOT-TRUE, a NOT-FALSE, or an UNKNOWN without a `says` line. Prefer
the opposite verdict, or name the engine that would be tempted.
"""

import re
import shlex
import subprocess
from pathlib import Path
from typing import NamedTuple

import pytest

import function
from function.cli import check
from function.cli.arguments import Parser, add_analysis_options
from function.driver import search
from function.portfolio.schedules import BRIEF, FULL, PORTFOLIOS

PROGRAMS = Path(__file__).parent / "programs"
FILES = sorted({*PROGRAMS.rglob("*.c")} - {*PROGRAMS.glob("scan/**/*.c")})  # see tests/scan
DIRECTIVE = re.compile(
    r"(?://|/\*|^)[ *]*(expect|says|never says|precondition excludes): (.*?)\s*(?:\*/)?$",
    re.MULTILINE,
)
VERDICT = re.compile(r"(not |NOT-)?(TRUE|FALSE|UNKNOWN)\b(.*)")
BOUNDED = tuple(stage for stage in FULL if stage.entry != "run")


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
    [e for path in FILES for e in read_expectations(path)],
    ids=lambda e: f"{e.path.relative_to(PROGRAMS)} {e.flags}".strip(),
)
def test_program(expected, tmp_path, monkeypatch, capsys):
    parser = Parser()
    add_analysis_options(parser)
    options = vars(parser.parse_args(shlex.split(expected.flags)))
    explained = any(directive == "says" for directive, _ in expected.details)
    if expected.negated or (expected.verdict == "unknown" and not explained):
        monkeypatch.setitem(PORTFOLIOS, "full", BOUNDED)
        monkeypatch.setattr(search, "BRIEF", tuple(s for s in BRIEF if s.entry != "run"))
    result = function.prove(expected.path, **options)
    assert (result.verdict == expected.verdict) != expected.negated, result.explanation
    assert not result.rejected and not result.crashes, result.attempts
    if result.verdict == "unknown":
        assert not re.match("(time|memory) limit", result.reason), result.reason
        assert {a.ending for a in result.attempts} <= {"finished", "overtaken"}, result.attempts
        assert result.attempts or explained or expected.negated, f"says: {result.reason}"
    for directive, text in expected.details:
        if directive != "precondition excludes":
            assert (text in result.explanation) == (directive == "says"), result.explanation
        elif result.precondition is not None:
            assert not holds_in_c(result.precondition, text, tmp_path), result.precondition
    if result.verdict != "unknown" or result.checked:
        (tmp_path / "proof.json").write_text(result.certificate)
        code = check.main([str(expected.path), str(tmp_path / "proof.json")])
        said = capsys.readouterr().out
        assert result.checked and code == 0 and "migrated" not in said, said
        assert said.startswith("some run ") == (result.verdict == "false")
        assert not said.startswith("if ")
