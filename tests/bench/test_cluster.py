"""A campaign on a Dask cluster of three processes on the loopback interface."""

import csv
import signal
import subprocess

import psutil
import pytest

from function.cli import bench
from function.errors import InputError
from tests.bench.scripted import COMMAND, ENVIRONMENT, gone, pids, task, wait_until

pytest.importorskip("distributed")


@pytest.fixture
def start(tmp_path):
    started = []

    def start(*arguments, **settings):
        command = [*COMMAND, *map(str, arguments)]
        environment = {**ENVIRONMENT, "DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
        started.append(subprocess.Popen(command, env=environment, **settings))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


@pytest.fixture
def scheduler(start, tmp_path):
    announced = tmp_path / "address"
    process = start("scheduler", announced)
    wait_until(lambda: announced.exists() and announced.read_text())
    return process, announced.read_text().strip()


def test_a_killed_worker_and_an_interruption_lose_no_task(start, scheduler, tmp_path):
    names = ["a_true.c", "b_true.c", "c_true.c", "d_true.c"]
    paths = [task(tmp_path / "s" / name, hang=name < "c", daemon=True) for name in names]
    _, address = scheduler
    workers = {worker.pid: worker for worker in (start("worker", address) for _ in range(2))}
    command = "bench", tmp_path / "s", "--out", tmp_path / "out", "--timeout", 500
    campaign = start(*command, "--scheduler", address)
    wait_until(lambda: pids(paths[0]) and pids(paths[1]))  # each worker is stuck in one task

    supervisor = pids(paths[0])[0][0]
    workers[psutil.Process(supervisor).ppid()].kill()
    wait_until(lambda: gone(pids(paths[0])[0]))
    start("worker", address)
    wait_until(lambda: "a_true.c" in (tmp_path / "out/results.csv").read_text())

    campaign.send_signal(signal.SIGINT)
    assert campaign.wait(60) == 130
    wait_until(lambda: gone(pids(paths[1])[0]))

    assert start(*command, "--scheduler", address).wait(60) == 0
    with open(tmp_path / "out/results.csv") as stream:
        found = [(row["task"], row["status"]) for row in csv.DictReader(stream)]
    assert found == [(f"s/{name}", "solved") for name in names]
    assert len(pids(paths[0])) == 2


def test_a_lost_scheduler_is_told_in_one_line(start, scheduler, tmp_path):
    process, address = scheduler
    path = task(tmp_path / "s/a.c", hang=True)
    start("worker", address)
    command = "bench", path, "--out", tmp_path / "out", "--timeout", 500, "--scheduler", address
    campaign = start(*command, stderr=subprocess.PIPE, text=True)
    wait_until(lambda: pids(path))
    process.kill()
    errors = campaign.communicate(timeout=60)[1]
    assert campaign.returncode == 2
    assert "run again to resume" in errors
    assert "Traceback" not in errors


def test_a_malformed_address_is_refused(tmp_path):
    path = task(tmp_path / "s/a.c")
    with pytest.raises(InputError, match="no Dask scheduler"):
        bench.main([str(path), "--out", str(tmp_path / "out"), "--scheduler", "x://127.0.0.1"])
