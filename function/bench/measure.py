"""The time and memory of one command in a fresh process."""

from __future__ import annotations

import os
import socket
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from typing import IO, NamedTuple

from function.errors import InternalError

_HERE = os.path.dirname(os.path.abspath(__file__))
PACKAGE = os.path.dirname(_HERE)
_POLL_SECONDS = 0.1


class CancelledError(Exception):
    """The command was stopped because its result is no longer wanted."""


class Measurement(NamedTuple):
    """How a command ended, and what it cost."""

    code: int  # negative for a signal
    killed: bool  # at the limit
    wall: float
    cpu: float  # summed over all its processes
    peak_bytes: int  # resident, of its largest process
    stdout: str
    stderr: str


def measure(
    command: Sequence[str], limit: float, cancelled: Callable[[], bool] = lambda: False
) -> Measurement:
    """Run `command` for at most `limit` seconds. None of its processes outlives the call."""
    supervised = [sys.executable, os.path.join(_HERE, "supervisor.py"), str(limit), *command]
    ours, theirs = socket.socketpair()
    with ours, theirs, tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        with subprocess.Popen(
            supervised,
            stdin=theirs.fileno(),
            stdout=out,
            stderr=err,
            env=_environment(),
            start_new_session=True,  # so that Ctrl-C is not recorded as a crash of the command
        ):
            theirs.close()
            with ours:
                report = _receive(ours, cancelled).split()
        if not report:
            cause = _text(err).strip().rpartition("\n")[2] or "it was killed"
            raise InternalError(f"the supervisor of a task failed: {cause}")
        code, killed, wall, cpu, peak = map(float, report)
        return Measurement(int(code), bool(killed), wall, cpu, int(peak), _text(out), _text(err))


def _environment() -> dict[str, str]:
    """`python -m function` is to find this very package, whatever the working directory holds."""
    path = [os.path.dirname(PACKAGE), os.environ.get("PYTHONPATH")]
    return {**os.environ, "PYTHONSAFEPATH": "1", "PYTHONPATH": os.pathsep.join(filter(None, path))}


def _receive(supervisor: socket.socket, cancelled: Callable[[], bool]) -> bytes:
    supervisor.settimeout(_POLL_SECONDS)
    while not cancelled():
        try:
            return supervisor.recv(1024)
        except TimeoutError:
            continue
    raise CancelledError


def _text(stream: IO[bytes]) -> str:
    stream.seek(0)
    return stream.read().decode("utf-8", "replace")
