"""Workers, limits and the cache, under an analysis that misbehaves on demand."""

import os
import subprocess

import pytest

from function.errors import InputError
from function.options import Limits, Semantics
from function.scan import schedule
from function.scan.cache import Cache, open_cache
from function.scan.records import Failure, Unit
from function.scan.schedule import Reader, Settings, analyse, read_units
from tests.bench.scripted import COMMAND, ENVIRONMENT, gone, wait_until
from tests.scan.scripted import Scripted

CRASHES = {
    "a": "proved",
    "raises": "internal error: ValueError: a fault",
    "b": "proved",
    "dies": "internal error: the worker ended by signal 9 (Killed)",
    "last": "proved",
}


@pytest.fixture
def run(tmp_path):
    def run(names, scheduler=None, **limits):
        """The reason of each job, and the runs that this took."""
        base = Scripted(tuple(names), tmp_path / "log")
        before = len(base.runs())
        settings = Settings(Limits(**limits), open_cache(str(tmp_path / "cache")), scheduler)
        loops, _ = analyse(base, settings)
        return {entry.function: entry.reason for entry in loops}, base.runs()[before:]

    return run


@pytest.mark.parametrize("jobs", [1, 3])
def test_a_crash_costs_one_job_which_alone_is_tried_again(run, jobs):
    reasons, runs = run(CRASHES, jobs=jobs)
    assert reasons == CRASHES
    assert gone(pid for _, pid in runs)
    reasons, runs = run(CRASHES, jobs=jobs)
    assert (reasons, {name for name, _ in runs}) == (CRASHES, {"raises", "dies"})


def test_as_many_workers_as_asked_for_serve_all_jobs(run):
    _, runs = run("abcdefgh", jobs=2)
    assert len({pid for _, pid in runs}) == 2


def test_a_time_out_stops_all_that_the_job_started_and_is_remembered(run, monkeypatch):
    monkeypatch.setattr(schedule, "_GRACE_SECONDS", 0)
    reasons, runs = run(["sleeps", "a"], timeout=1.5)
    assert reasons == {"sleeps": "time limit", "a": "proved"}
    wait_until(lambda: gone(pid for _, pid in runs))
    assert run(["sleeps", "a"], timeout=1.5) == (reasons, [])
    assert run(["a"], timeout=100)[1] != []


def test_the_memory_of_a_workers_child_counts(run):
    assert run(["swells", "a"], memory=50)[0] == {"swells": "memory limit", "a": "proved"}


def test_an_interrupted_scan_resumes(run, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Scripted, "gave_up", interrupt)
    with pytest.raises(KeyboardInterrupt):
        run(["a", "b", "raises", "c"])
    assert [name for name, _ in run("abc")[1]] == ["c"]


def test_another_working_directory_has_entries_of_its_own(run, tmp_path, monkeypatch):
    run("a")
    monkeypatch.chdir(tmp_path)
    assert len(run("a")[1]) == 1


def test_a_damaged_entry_is_a_miss(run, tmp_path):
    run("a")
    for path in (tmp_path / "cache").iterdir():
        path.write_bytes(path.read_bytes()[:-3])
    reasons, runs = run("a")
    assert (reasons, len(runs)) == ({"a": "proved"}, 1)


def test_only_old_entries_are_pruned(tmp_path):
    cache = open_cache(str(tmp_path))
    cache.put("old", 1)
    cache.put("used", 2)
    (tmp_path / "notes.txt").touch()
    for path in tmp_path.iterdir():
        os.utime(path, (0, 0))
    cache.get("used")
    cache = open_cache(str(tmp_path))
    assert (cache.get("old"), cache.get("used")) == (None, 2)
    assert (tmp_path / "notes.txt").exists()
    assert Cache(cache.folder, "another build").get("used") is None


def test_a_cache_that_others_can_write_is_refused(tmp_path):
    tmp_path.chmod(0o777)
    with pytest.raises(InputError, match="another user can write"):
        open_cache(str(tmp_path))


def test_a_file_is_read_once_and_a_crash_costs_only_it(tmp_path):
    base = Scripted((), tmp_path / "log")
    reader = Reader(lambda unit: unit.path, lambda unit: base.run(unit.path).function)
    units = [Unit(name, Semantics()) for name in ("a", "raises", "b")]
    settings = Settings(Limits(jobs=2), open_cache(str(tmp_path / "cache")))
    for _ in range(2):
        failure = Failure("raises", None, CRASHES["raises"])
        assert read_units(units, reader, settings) == (["a", "b"], [failure])
    assert sorted(name for name, _ in base.runs()) == ["a", "b", "raises", "raises"]


def test_on_a_cluster_a_crash_costs_one_job_too(run, tmp_path):
    pytest.importorskip("distributed")
    environment = {**ENVIRONMENT, "DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
    announced = tmp_path / "address"
    started = [subprocess.Popen([*COMMAND, "scheduler", announced], env=environment)]
    try:
        wait_until(lambda: announced.exists() and announced.read_text())
        address = announced.read_text().strip()
        started.append(subprocess.Popen([*COMMAND, "worker", address], env=environment))
        reasons, runs = run(CRASHES, address)
    finally:
        for process in started:
            process.kill()
            process.wait()
    assert reasons == CRASHES
    wait_until(lambda: gone(pid for _, pid in runs))
