"""scripts/fetch-benchmarks, against repositories made here."""

import os
import subprocess
from pathlib import Path

import pytest

from function.bench.suite import collect
from function.svcomp.properties import TERMINATION
from tests.benchmarks.repository import commit

SCRIPT = Path(__file__).parents[2] / "scripts/fetch-benchmarks"
DEFINITION = """format_version: '2.0'
input_files: a.c
properties: [{property_file: ../properties/termination.prp, expected_verdict: false}]
"""


@pytest.fixture
def fetch(tmp_path, monkeypatch):
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
    origin = tmp_path / "origin"
    files = dict.fromkeys(["C_Integer/Stroeder_15/a_true-termination.c", "C/Ultimate/b.c"], "")
    files |= {"TRS/large.xml": "", "c/eca/large.c": "", "c/properties/termination.prp": TERMINATION}
    for folder in ("termination-bwb", "termination-crafted", "termination-15", "recursive"):
        files |= {f"c/{folder}/a.c": "", f"c/{folder}/a.yml": DEFINITION}
    commit(origin, files, "first")
    commit(origin, {"C_Integer/Ton_Chanh_15/later.c": ""}, "second")

    def fetch(*arguments, revision="first", url=f"file://{origin}"):
        for source in ("TPDB", "SV_BENCHMARKS"):
            monkeypatch.setenv(f"{source}_URL", url)
            monkeypatch.setenv(f"{source}_REVISION", revision)
        command = [SCRIPT, "--into", "my suites", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    return fetch


def test_only_the_termination_folders_of_the_revision_are_fetched(fetch, tmp_path):
    suites = tmp_path / "my suites"
    assert fetch().returncode == 0
    assert [job[:3] for job in collect(sorted(map(str, suites.glob("*.set"))))] == [
        ("c-general", "tpdb/C/Ultimate/b.c", None),
        ("c-integer", "tpdb/C_Integer/Stroeder_15/a_true-termination.c", "true"),
        ("svcomp-bitvectors", "sv-benchmarks/c/termination-bwb/a.yml", "false"),
        ("svcomp-control-flow", "sv-benchmarks/c/termination-crafted/a.yml", "false"),
        ("svcomp-heap", "sv-benchmarks/c/termination-15/a.yml", "false"),
        ("svcomp-recursive", "sv-benchmarks/c/recursive/a.yml", "false"),
    ]
    assert not list(suites.rglob("large.*"))
    assert fetch("tpdb", revision="second").returncode == 0
    assert len(collect([str(suites / "c-integer.set")])) == 2


def test_a_failed_fetch_leaves_nothing(fetch, tmp_path):
    assert "has no revision third" in fetch(revision="third").stderr
    assert fetch(url=str(tmp_path / "nowhere")).returncode == 2
    assert not list((tmp_path / "my suites").iterdir())
