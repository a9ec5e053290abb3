"""Stored campaigns. `format-1/` holds invented results, and stays readable as it is."""

import contextlib
import json
import shutil
from pathlib import Path

import pytest
from hypothesis import given, settings

from function.bench import store
from function.bench.compare.sources import read_runs
from function.bench.runner import Settings
from function.bench.summary import headline, summarise
from function.errors import InputError
from tests.bench.mutation import mutants

STORED = Path(__file__).parent / "format-1"
RUN, RESULTS = ((STORED / name).read_text() for name in ("run.json", "results.csv"))


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(STORED, tmp_path / "copy")


def test_format_1_is_read():
    run, records = store.read_campaign(str(STORED))
    assert store.describe_run(run) == (
        "version 0.1.0; 10 s per task; 2 at a time; --signed-overflow=wrap; back end apron; "
        "Some CPU, 2 cores"
    )
    assert records[5].reason == "=no proof, at all"
    assert headline(records) == (  # normalised: (-45/4 + 0/5) / 2 * 9
        "3 of 10 solved, 2 wrong, 1 crashed; score -45, normalised -51; "
        "1 rejected certificates, 1 engine crashes"
    )
    assert [" ".join(row) for row in summarise(records).totals.rows] == [
        "first 4 2 1 1 2 0 0 0 0 0 -45 6",
        "second 6 1 1 0 0 1 1 1 1 1 0 10",
        "all 10 3 2 1 2 1 1 1 1 1 -45 16",
    ]


def test_format_1_is_compared():
    (run,) = read_runs([str(STORED)])
    assert " ".join(entry.result for entry in run.entries.values()) == (
        "true false false true true unknown timeout error error error"
    )


def test_format_1_is_what_is_written(tmp_path, monkeypatch):
    run, records = store.read_campaign(str(STORED))
    monkeypatch.setattr(store, "VERSION", run["version"])
    monkeypatch.setattr(store, "build", lambda: run["build"])
    with store.open_store(str(tmp_path), Settings(10.0, ("--signed-overflow=wrap",)), 2) as new:
        for record in reversed(records):
            new.add(record, run["machines"][0])
    assert (tmp_path / "results.csv").read_text() == RESULTS
    assert {**json.loads((tmp_path / "run.json").read_text()), "started": run["started"]} == run


@pytest.mark.parametrize("read", [store.read_campaign, lambda folder: read_runs([folder])])
def test_a_later_format_is_refused(copy, read):
    (copy / "run.json").write_text(RUN.replace('"format": 1', '"format": 2'))
    with pytest.raises(InputError, match="has format 2; this version reads 1"):
        read(str(copy))


def test_a_line_cut_within_a_character_spoils_no_other(copy):
    text = RESULTS.replace("a.yml", "é.yml") + "second,é"
    (copy / "results.csv").write_bytes(text.encode()[:-1])
    records = store.read_campaign(str(copy))[1]
    assert (len(records), records[0].task) == (10, "first/é.yml")


def test_a_damaged_line_is_named(copy):
    (copy / "results.csv").write_text(RESULTS.replace("unknown,unknown", "unknown,solved"))
    with pytest.raises(InputError, match=r"results\.csv:7: is damaged"):
        store.read_campaign(str(copy))


@settings(max_examples=200)
@given(run=mutants(RUN), results=mutants(RESULTS))
def test_a_damaged_campaign_is_summarised_or_refused(tmp_path_factory, run, results):
    folder = tmp_path_factory.getbasetemp() / "damaged"
    folder.mkdir(exist_ok=True)
    for texts in ((run, RESULTS.encode()), (RUN.encode(), results)):
        (folder / "run.json").write_bytes(texts[0])
        (folder / "results.csv").write_bytes(texts[1])
        with contextlib.suppress(InputError):
            facts, records = store.read_campaign(str(folder))
            assert store.describe_run(facts).startswith("version")
            assert summarise(records).totals.rows[-1][1] == str(len(records))
