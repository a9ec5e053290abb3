"""The forms of a report."""

import json
import os
import re
from pathlib import Path

import pytest

from function.errors import InputError
from function.scan.output import folder
from function.scan.output.page import page
from function.scan.output.results import results
from function.scan.output.sarif import sarif
from function.scan.output.text import text
from tests.scan import sample

TEXT = """\
src/a b.c:2: hangs: the loop in skip can run for ever
  input: call skip() with s = "/{0}"
  one round:
    src/a b.c:2: while (*s != 0) {
    src/a b.c:3: if (*s != '/') s++; /* </style><script>alert(1)</script> \ufffd[2J */

src/a b.c:12: hangs: down() can recurse for ever
  input: call down() with n = 1
  one round:
    src/a b.c:12: int down(int n) { return n ? down(n - 2) : 0; }
  it ends if n % 2 == 0

src/a b.c:15: hangs: the loop in serve can run for ever [endless on purpose]

Conditions
src/a b.c:9: ends-if: the loop in count ends if step > 0

Open: unknown callee (1)
src/a b.c:10: open: in count: next() has no body

Proved
src/a b.c:8: ends: in count: rank n - i; at most n rounds

Notes
src/c.cpp: note: left out: it is not C

Not read
src/bad.c:3: error: expected ';'
/gone.c: error: cannot be read

5 loops: 1 ends, 1 ends-if, 2 hangs, 1 open
4 functions: 0 ends, 0 ends-if, 3 hangs, 1 open
INCOMPLETE: 1 file scanned, 2 could not be read
"""


def test_the_text(write):
    assert text(*sample.report(), {}) == TEXT


def test_the_json_keeps_the_contract(write):
    fields = json.loads(results(sample.report()[0]))
    assert (fields["version"], fields["complete"], len(fields["functions"])) == (1, False, 4)
    names = "file", "line", "function", "status", "checked", "condition", "assumptions", "reason"
    assert [[loop[name] for name in names] for loop in fields["loops"][1:4]] == [
        ["src/a b.c", 8, "count", "ends", True, None, ["No overflow."], "a rank falls"],
        ["src/a b.c", 9, "count", "ends-if", True, "step > 0", [], "a rank falls"],
        ["src/a b.c", 10, "count", "open", False, None, [], "next() has no body"],
    ]


def test_sarif(write):
    (run,) = json.loads(sarif(*sample.report()))["runs"]
    found = [
        (
            each["ruleId"],
            each["level"],
            [t["id"] for t in each.get("taxa", ())],
            each["suppressions"],
        )
        for each in run["results"]
    ]
    assert found == [
        ("infinite-loop", "error", ["835"], []),
        ("infinite-recursion", "error", ["674"], []),
        ("infinite-loop", "error", ["835"], [{"kind": "inSource"}]),
        ("ends-if", "note", [], []),
        ("open", "note", [], []),
    ]
    rules = run["tool"]["driver"]["rules"]
    assert all(rules[each["ruleIndex"]]["id"] == each["ruleId"] for each in run["results"])
    first = run["results"][0]
    assert first["message"]["text"].endswith('s = "/{{0}}".')
    steps = first["codeFlows"][0]["threadFlows"][0]["locations"]
    places = [step["location"]["physicalLocation"] for step in steps]
    assert [place["region"]["startLine"] for place in places] == [1, 2, 3, 2]
    assert places[0]["artifactLocation"] == {"uri": "src/a%20b.c", "uriBaseId": "SRCROOT"}
    assert run["invocations"][0]["executionSuccessful"] is False


@pytest.mark.skipif("SARIF_SCHEMA" not in os.environ, reason="needs the path of OASIS's schema")
@pytest.mark.parametrize("baseline", [None, {}])
def test_sarif_fits_the_schema(write, baseline):
    import jsonschema

    schema = json.loads(Path(os.environ["SARIF_SCHEMA"]).read_text())
    document = json.loads(sarif(*sample.report(baseline)))
    jsonschema.validate(document, schema, format_checker=jsonschema.FormatChecker())


def test_the_page_shows_each_loop_and_keeps_the_source_as_text(write):
    html = page(*sample.report())
    statuses = re.findall(r'<details class="entry ([\w-]+)"', html)
    assert statuses == ["hangs", "hangs", "hangs", "ends-if", "open", "ends"]
    assert all(f'id="show-{status}"' in html and f"#show-{status}:" in html for status in statuses)
    assert '<div class="key" data-line="9">  while (n &gt; 0) n -= step;</div>' in html
    assert "src/bad.c:3: expected" in html
    assert not re.search(r"<script|\x1b|src=|href=", html)


def save(report):
    folder.prepare("out")
    saved = folder.save_evidence("out", report)
    folder.commit("out", results(report, saved), saved)
    return json.loads(Path("out/results.json").read_text())


def test_the_folder_holds_what_its_results_name_and_what_is_not_ours(write):
    loops = save(sample.report()[0])["loops"]
    assert Path("out", loops[0]["driver"]).read_text() == "/* calls skip */\n"
    assert Path("out", loops[1]["certificates"][0]["certificate"]).read_text() == '{"proof": 1}'
    write("out/drivers/mine.c")
    (loop,) = save(sample.report(loops=sample.LOOPS[3:4], functions=[])[0])["loops"]
    kept = {str(path.relative_to("out")) for path in Path("out").rglob("*") if path.is_file()}
    assert kept == {"results.json", "drivers/mine.c", loop["driver"]}


def test_a_folder_with_other_results_is_refused(write):
    write("out/results.json", "{}")
    with pytest.raises(InputError, match="does not hold the results"):
        folder.prepare("out")
    assert os.listdir("out") == ["results.json"]
