"""`function-prover scan`, from a source tree to its reports and exit code."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.command import COMMAND, ROOT

pytestmark = pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")

SUM = """\
#include "step.h"
int sum(int n) {
  int total = 0;
  for (int i = 0; i < n; i += STEP) total ^= i;
  return total;
}
"""
SKIP = """\
int skip(const char *s) {
  while (*s) {
    if (*s != '/') s++;
  }
  return 0;
}
"""


@pytest.fixture
def scan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in (("src/sum.c", SUM), ("src/skip.c", SKIP), ("inc/step.h", "#define STEP 1")):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text)

    def scan(arguments, code=0, command="scan"):
        done = subprocess.run(
            [*COMMAND, command, "--timeout", "100", *arguments.split()],
            capture_output=True,
            text=True,
            env={**os.environ, "PYTHONPATH": str(ROOT)},
        )
        assert done.returncode == code, done
        assert "Traceback" not in done.stderr
        return done.stdout if code < 2 else done.stderr

    return scan


def statuses(output):
    return [(loop["file"], loop["line"], loop["status"]) for loop in json.loads(output)["loops"]]


def test_a_database_is_read_but_its_compiler_is_not_run(scan):
    Path("cc").write_text(f"#!/bin/sh\ntouch {Path('ran').absolute()}\n")
    Path("cc").chmod(0o755)
    command = f"{Path('cc').absolute()} -B.. -wrapper ../cc -I ../inc -c sum.c; ../cc $(../cc)"
    entries = [{"directory": "src", "file": "sum.c", "command": command}]
    Path("compile_commands.json").write_text(json.dumps(entries))
    assert statuses(scan("compile_commands.json --json")) == [("src/sum.c", 4, "ends")]
    assert not Path("ran").exists()


def test_the_reports_and_their_evidence(scan):
    lines = scan("src -I inc --out out --html out/a.html --sarif out/a.sarif").splitlines()
    assert lines[0] == "src/skip.c:2: hangs: the loop in skip can run for ever"
    assert "2 loops: 1 ends, 0 ends-if, 1 hangs, 0 open" in lines
    assert any(line.startswith("src/sum.c:4: ends: in sum: rank ") for line in lines)
    hang, proved = json.loads(Path("out/results.json").read_text())["loops"]
    assert f"  driver: out/{hang['driver']}" in lines
    assert "skip(" in Path("out", hang["driver"]).read_text()
    assert proved["certificates"]
    for each in proved["certificates"] + hang["certificates"]:
        assert scan(f"{each['file']} out/{each['certificate']}", 0, "check").endswith("\nVALID\n")
    (result,) = json.loads(Path("out/a.sarif").read_text())["runs"][0]["results"]
    assert result["ruleId"] == "infinite-loop"
    assert "i += STEP" in Path("out/a.html").read_text()


def test_a_hang_fails_unless_it_is_known_or_meant(scan):
    Path("old.json").write_text(scan("src/skip.c --json --fail-on hangs", 1))
    Path("src/skip.c").write_text(f"int more;\n\n{SKIP}")
    assert "src/skip.c:4: hangs" in scan("src/skip.c --fail-on open --baseline old.json")
    Path("src/skip.c").write_text(SKIP + SKIP.replace("skip", "other"))
    assert "for ever [new]" in scan("src/skip.c --fail-on hangs --baseline old.json", 1)
    marked = SKIP.replace("(*s) {", "(*s) { // function-prover: endless")
    Path("src/skip.c").write_text(marked + "int caller(char *s) { return skip(s); }\n")
    assert "[endless on purpose]" in scan("src/skip.c --fail-on open")


def test_endless_recursion_counts_once(scan):
    Path("down.c").write_text(
        "unsigned down(unsigned n) { return n ? down(n - 2) : 0; }\n"
        "unsigned top(unsigned n) { return down(n); }\n"
    )
    functions = json.loads(scan("down.c --json --fail-on hangs --sarif a.sarif", 1))["functions"]
    assert [(f["status"], f["inherited"]) for f in functions] == [("hangs", False), ("hangs", True)]
    (result,) = json.loads(Path("a.sarif").read_text())["runs"][0]["results"]
    assert result["taxa"][0]["id"] == "674"


def test_an_edit_of_a_header_is_not_hidden_by_the_cache(scan):
    assert statuses(scan("src/sum.c -I inc --json")) == [("src/sum.c", 4, "ends")]
    Path("inc/step.h").write_text("#define STEP 0")
    assert statuses(scan("src/sum.c -I inc --json")) == [("src/sum.c", 4, "hangs")]


def test_an_unread_file_is_never_clean(scan):
    Path("src/skip.c").write_text("int f(void) {\n  return 1 +;\n}\n")
    lines = scan("src -I inc").splitlines()
    assert lines[-1] == "INCOMPLETE: 1 file scanned, 1 could not be read"
    assert any(line.startswith("src/skip.c:2: error: ") for line in lines)
    Path("old.json").write_text(scan("src -I inc --json --fail-on hangs", 1))
    scan("src -I inc --fail-on hangs --baseline old.json", 1)
    scan("src -I inc --fail-on open --exclude skip.c")


def test_one_function(scan):
    assert statuses(scan("src -I inc --function sum --json")) == [("src/sum.c", 4, "ends")]
    assert "src/sum.c:1: cannot find the included file" in scan("src --function sum", 2)


def test_a_deep_syntax_tree_passes_between_the_processes(scan):
    chain = " else ".join(f"if (n == {i}) r = {i};" for i in range(1500))
    Path("deep.c").write_text(f"int f(int n) {{ int r = 0; {chain} return r; }}")
    assert json.loads(scan("deep.c --json"))["functions"][0]["status"] == "ends"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("gone.c", "gone.c: cannot be read"),
        ("inc", "there is no C file to scan"),
        ("src/sum.c", "src/sum.c:1: cannot find the included file"),
        ("src/skip.c --function absent", "defines a function 'absent'"),
        ("src --html src/sum.c", "it is an input"),
        ("src --out src/sum.c", "is a file, not a folder"),
        ("src --baseline src/sum.c", "is not valid JSON"),
        ("src --jobs 0", "jobs must be a positive"),
    ],
)
def test_bad_usage_is_told_in_one_line(scan, arguments, message):
    (line,) = scan(arguments, 2).splitlines()
    assert message in line
