"""One task through the prover, and how its answer is judged."""

from __future__ import annotations

import json
import os
import re
import sys
from collections.abc import Callable
from typing import NamedTuple

from function.bench.measure import Measurement, measure
from function.bench.records import Record
from function.bench.suite import Job

PROVER = (sys.executable, "-m", "function")
GRACE_SECONDS = 3  # for the prover to stop by itself, before it is killed
PATH_FLAGS = ("-I", "-isystem", "-include", "--property")
_MAX_REASON = 300
_FOLDERS = re.compile(r"""(?<![^\s'"(=])/(?:[^\s/'"]+/)+""")  # of an absolute path
_BAD_INPUT = 2


class Settings(NamedTuple):
    """What every task of a campaign is run with."""

    timeout: float
    options: tuple[str, ...]  # for the prover, but for `--timeout`


class Answer(NamedTuple):
    """The fields of the prover's JSON that are kept."""

    verdict: str = "unknown"
    checked: bool = False
    engine: str = ""
    backend: str = ""
    rejected: int = 0
    crashes: int = 0
    reason: str = ""


def run_job(job: Job, settings: Settings, cancelled: Callable[[], bool]) -> Record:
    """Prove `job` in a fresh process."""
    return judge(job, run_prover(job.files[0], settings, cancelled), settings.timeout)


def run_prover(
    path: str, settings: Settings, cancelled: Callable[[], bool] = lambda: False
) -> Measurement:
    """The whole command on `path`, with its JSON as the output."""
    command = [*PROVER, path, "--json", "--timeout", str(settings.timeout), *settings.options]
    return measure(command, settings.timeout + GRACE_SECONDS, cancelled)


def judge(job: Job, run: Measurement, timeout: float) -> Record:
    """The record of a run. A late verdict does not solve a task, but it can be wrong."""
    answer = _answer(run.stdout)
    if answer is None:
        status, reason = _failure(run)
        answer = Answer(reason=reason)
    elif answer.verdict != "unknown" and job.expected not in (None, answer.verdict):
        status = "wrong"
    elif run.killed or run.code != 0:
        status, reason = _failure(run)
        answer = answer._replace(reason=reason)
    elif answer.verdict == "unknown":
        status = _why_unknown(answer.reason, late=run.wall > timeout)
    elif not answer.checked:
        status, answer = "crash", answer._replace(reason="the verdict was not checked")
    else:
        status = "solved" if run.wall <= timeout else "timeout"
    return Record(
        job.category,
        job.name,
        job.expected or "",
        answer.verdict,
        status,
        round(run.wall, 3),
        round(run.cpu, 3),
        round(run.peak_bytes / 2**20, 1),
        answer.engine,
        answer.backend,
        answer.rejected,
        answer.crashes,
        "" if status == "solved" else _published(answer.reason, job.root),
        job.digest,
    )


def _answer(output: str) -> Answer | None:
    try:
        fields = json.loads(output)
        if fields["verdict"] not in ("true", "false", "unknown"):
            return None
    except (ValueError, KeyError, TypeError):
        return None
    return Answer(**{name: fields[name] for name in Answer._fields if fields.get(name)})


def _failure(run: Measurement) -> tuple[str, str]:
    message = run.stderr.strip().rpartition("\n")[2]
    if run.killed:
        return "timeout", f"killed {GRACE_SECONDS} s after the time limit"
    if run.code == _BAD_INPUT:
        return "refused", message
    ending = f"signal {-run.code}" if run.code < 0 else f"exit code {run.code}"
    return "crash", f"{ending}: {message or 'no answer'}"


def _why_unknown(reason: str, late: bool) -> str:
    if reason.startswith("memory limit"):
        return "memory"
    return "timeout" if late or reason.startswith("time limit") else "unknown"


def _published(reason: str, root: str) -> str:
    """`reason` as one short line that names no folder of this machine."""
    text = _FOLDERS.sub("", reason.replace(root + os.sep, ""))
    return "".join(filter(str.isprintable, " ".join(text.split())))[:_MAX_REASON]
