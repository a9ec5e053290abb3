"""An analysis whose jobs do what their names say."""

import os
import signal
import subprocess
import time
from pathlib import Path
from typing import NamedTuple

from function.scan.records import ENDS, OPEN, Entry


class Scripted(NamedTuple):
    names: tuple
    log: Path  # a line for each run: the job, and its process

    def runs(self):
        lines = self.log.read_text().splitlines() if self.log.exists() else []
        return [(name, int(pid)) for name, pid in map(str.split, lines)]

    def jobs(self, findings):
        """`last` waits for all the others."""
        waiting = [name for name in self.names if name not in findings]
        return [name for name in waiting if name != "last"] or waiting

    def keys(self, job):
        return job, f"open {job}"

    def run(self, job):
        pid = subprocess.Popen(["sleep", "600"]).pid if job == "sleeps" else os.getpid()
        with self.log.open("a") as log:
            print(job, pid, file=log)
        if job == "raises":
            raise ValueError("a fault")
        if job == "dies":
            os.kill(os.getpid(), signal.SIGKILL)
        if job == "swells" and os.fork() == 0:
            self.hold(b"x" * 150 * 2**20)
        if job in ("sleeps", "swells"):
            self.hold(None)
        return Entry("a.c", 1, job, ENDS, "proved")

    def hold(self, memory):
        time.sleep(600)

    def gave_up(self, job, cause):
        return Entry("a.c", 1, job, OPEN, cause, cause=cause.partition(":")[0])

    def conclude(self, findings):
        return [findings[name] for name in self.names], []
