"""What a result depends on besides the task: the code, its libraries and the hardware."""

from __future__ import annotations

import contextlib
import functools
import glob
import os
import platform
from importlib import metadata

import psutil

from function.bench.measure import PACKAGE
from function.bench.suite import digest

Machine = dict[str, str | int]

_LIBRARIES = ("apronpy", "passagemath-ppl", "pycparser", "z3-solver")
_NOT_THE_PROVER = ("bench/", "cli/bench.py", "cli/compare.py")


@functools.cache
def build() -> str:
    """A hash of the prover's sources, which change between two release numbers."""
    found = glob.glob("**/*.*", root_dir=PACKAGE, recursive=True)
    sources = [name for name in found if name.endswith((".py", ".c", ".h"))]
    kept = sorted(name for name in sources if not name.startswith(_NOT_THE_PROVER))
    return digest(os.path.join(PACKAGE, name) for name in kept)


@functools.cache
def describe() -> Machine:
    """This machine, without a host name or a path: results are meant to be published."""
    machine: Machine = {
        "cpu": _processor(),
        "cores": os.cpu_count() or 1,
        "memory_gb": round(psutil.virtual_memory().total / 2**30),
        "system": f"{_distribution()} {platform.machine()}",
        "python": platform.python_version(),
    }
    for library in _LIBRARIES:
        with contextlib.suppress(metadata.PackageNotFoundError):
            machine[library] = metadata.version(library)
    return machine


def _processor() -> str:
    with contextlib.suppress(OSError), open("/proc/cpuinfo", encoding="latin-1") as lines:
        for line in lines:
            if line.startswith("model name"):
                return " ".join(line.partition(":")[2].split())
    return platform.processor() or platform.machine()


def _distribution() -> str:
    try:
        return platform.freedesktop_os_release()["PRETTY_NAME"]
    except OSError:
        return platform.system()
