"""What `--fail-on` objects to, with marks and baselines."""

import re
from pathlib import Path

import pytest

from function.errors import InputError
from function.scan.output.results import read_baseline, results
from function.scan.records import Entry
from tests.scan import sample

STORED = Path(__file__).parent / "stored"


def scanned(text, baseline=None):
    """A report in which each loop has the status that its body calls."""
    loops = [
        Entry(sample.FILE, number, "f", found[1].replace("_", "-"), "", found.start() + 1)
        for number, line in enumerate(text.split("\n"), 1)
        for found in re.finditer(r"while ?\(.*?\) (\w+)\(\)", line)
    ]
    return sample.report(baseline, loops, [], text)[0]


def places(report, fail_on):
    return [finding.entry.line for finding in report.failing(fail_on)]


def test_each_fault_counts_once(write):
    report, _ = sample.report()
    assert places(report, "hangs") == [2, 12]
    assert places(report, "open") == [2, 12, 10]


@pytest.mark.parametrize(
    ("text", "failing"),
    [
        ("while (1) hangs(); // function-prover: endless\nwhile (1) hangs();", [2]),
        ("/* Serves.\n function-prover: endless\n */\n\n// more\nwhile (1) hangs();", []),
        ("// function-prover: endless\nwhile (a) open(); while (b) hangs();", [2]),
        ("f(); // function-prover: endless\nwhile (1) hangs();", [2]),
        ('puts("// function-prover: endless"); while (1) hangs();', [1]),
        ("// endless\nwhile (1) hangs();", [2]),
    ],
)
def test_a_comment_marks_one_loop(write, text, failing):
    assert places(scanned(text), "open") == failing


@pytest.mark.parametrize(
    ("old", "new", "failing"),
    [
        ("while (a > 0) hangs();", "int x;\n\n  while(a>0 /* ! */) hangs();", []),
        ("while (a) hangs();", "while (a) ends();\nwhile (a) hangs();", []),
        ("while (a) hangs();", "while (a) open();", []),
        ("while (a) open();", "while (a) hangs();", [1]),
        ("while (a) ends_if();", "while (a) open();", [1]),
        ("while (a) hangs();", "while (b) hangs();", [1]),
        ("while (a) hangs();", "while (a) hangs();\nwhile (a) hangs();", [2]),
        ("while (a) hangs(); // function-prover: endless", "while (a) hangs();", [1]),
    ],
)
def test_a_baseline_excuses_only_what_it_had(write, old, new, failing):
    baseline = read_baseline(write("old.json", results(scanned(old))))
    assert places(scanned(new, baseline), "open") == failing


@pytest.mark.parametrize("folder", sorted(STORED.iterdir()), ids=lambda folder: folder.name)
def test_stored_results_still_serve_as_a_baseline(write, folder):
    """Never regenerate them: they stand for the files that users have kept."""
    report, _ = sample.report(read_baseline(str(folder / "results.json")))
    assert not report.failing("open")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "old.json:1: is not valid JSON"),
        ("[]", "does not hold the results"),
        ('{"version": 1, "loops": [{"status": "fine"}], "functions": []}', "does not hold"),
        ('{"version": 99}', "needs a later release"),
    ],
)
def test_a_doubtful_baseline_is_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        read_baseline(write("old.json", content))
