"""A small process that stands between a campaign and one command: `supervisor.py LIMIT COMMAND...`

Its standard input is a socket to the campaign. When the command ends, the limit passes or the
socket closes (as it does when the campaign is killed), it kills all that the command started,
and writes `exit-code killed wall cpu peak-bytes` to the socket.

Being small matters too: Linux starts the peak memory of a process at the size of its parent.
It runs as a script, and imports nothing of the package.
"""

from __future__ import annotations

import contextlib
import ctypes
import os
import resource
import select
import signal
import sys
import time

_CAMPAIGN = 0
_PR_SET_CHILD_SUBREAPER = 36


def supervise(limit: float, command: list[str]) -> None:
    """Run `command` and report on it."""
    if sys.platform == "linux":  # orphans come to us, so that they are killed and counted
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    signals = _signal_pipe()
    start = time.monotonic()
    no_input = (os.POSIX_SPAWN_OPEN, _CAMPAIGN, os.devnull, os.O_RDONLY, 0)
    pid = os.posix_spawnp(command[0], command, os.environ, file_actions=[no_input], setpgroup=0)
    try:
        code = _wait(pid, signals, start + limit)
        wall = time.monotonic() - start
    finally:
        _kill_all(pid)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    if code is not None or wall >= limit:
        report = (code or 0, int(code is None), wall, usage.ru_utime + usage.ru_stime, peak)
        with contextlib.suppress(OSError):
            os.write(_CAMPAIGN, " ".join(map(str, report)).encode())


def _signal_pipe() -> int:
    """A pipe that receives the number of each signal."""
    readable, writable = os.pipe()
    os.set_blocking(writable, False)
    signal.set_wakeup_fd(writable)
    for number in (signal.SIGCHLD, signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(number, lambda *_: None)
    return readable


def _wait(pid: int, signals: int, deadline: float) -> int | None:
    """The exit code, or None if the command has to be stopped."""
    while (left := deadline - time.monotonic()) > 0:
        ready = select.select([_CAMPAIGN, signals], [], [], min(left, 3600))[0]
        if _CAMPAIGN in ready or (ready and os.read(signals, 1)[0] != signal.SIGCHLD):
            break
        ended, status = os.waitpid(pid, os.WNOHANG)
        if ended:
            return os.waitstatus_to_exitcode(status)
    return None


def _kill_all(group: int) -> None:
    with contextlib.suppress(OSError):
        os.killpg(group, signal.SIGKILL)
    with contextlib.suppress(ChildProcessError):
        while True:
            if os.waitpid(-1, os.WNOHANG)[0] == 0:
                _kill_descendants()


def _kill_descendants() -> None:
    """Those that left the process group. Most runs have none, and are spared the import."""
    import psutil

    for process in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error):
            process.kill()
    time.sleep(0.005)


if __name__ == "__main__":
    supervise(float(sys.argv[1]), sys.argv[2:])
