"""A prover that does what its input file says, and the command with that prover behind it.

scripted.py prover FILE ...     FILE holds JSON: the answer, and how to misbehave
scripted.py bench ARGUMENT...
scripted.py scheduler FILE      writes its address to FILE
scripted.py worker ADDRESS
"""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

COMMAND = (sys.executable, __file__)
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[2])}
LOOPBACK = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}


def task(path, verdict="true", **script):
    """Write a task. Each run of it appends the numbers of its processes to `path.pids`."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps({"verdict": verdict, "checked": True, "engine": "trees", **script}))
    return path


def pids(path):
    """The processes of each run of a task."""
    log = Path(f"{path}.pids")
    return list(map(json.loads, log.read_text().split("\n")[:-1])) if log.exists() else []


def wait_until(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    raise AssertionError("it never happened")


def gone(numbers):
    import psutil

    def running(pid):
        try:
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return not any(map(running, numbers))


def _prover(path, *options):
    script = json.loads(Path(path).read_text())
    first_run = not pids(path)
    processes = [os.getppid(), os.getpid()]
    if script.get("daemon"):
        processes.append(subprocess.Popen(["sleep", "600"], start_new_session=True).pid)
    with open(f"{path}.pids", "a") as log:
        print(processes, file=log)
    if script.get("hang") and first_run:
        time.sleep(600)
    if "signal" in script:
        os.kill(os.getpid(), signal.Signals[script["signal"]])
    if "exit" in script:
        print(f"{path}: a message", file=sys.stderr)
        sys.exit(script["exit"])
    print(json.dumps({"reason": " ".join(options), **script}))


async def _serve(role, argument):
    from distributed import Scheduler, Worker

    if role == "scheduler":
        server = await Scheduler(port=0, **LOOPBACK)
        Path(argument).write_text(server.address + "\n")
    else:
        server = await Worker(argument, nthreads=1, **LOOPBACK)
    await server.finished()


def _main(role, *arguments):
    if role == "prover":
        return _prover(*arguments)
    from function.bench import runner

    runner.PROVER = (*COMMAND, "prover")
    if role == "bench":
        from function.cli.main import run

        signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell may have it ignored
        return run()
    import asyncio

    return asyncio.run(_serve(role, *arguments))


if __name__ == "__main__":
    _main(*sys.argv[1:])
