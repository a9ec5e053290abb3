"""Finding APRON's shared libraries, and importing apronpy on top of them."""

from __future__ import annotations

import ctypes
import importlib
import os
import sys
from functools import cache

FOLDER_VARIABLE = "FUNCTION_PROVER_APRON"
LIBRARIES = ("apron", "polkaMPQ", "boxMPQ", "octMPQ")  # each needs only those before it

_SUPPORT = {"m": "6", "gmp": "10", "mpfr": "6"}  # with the version of the interface


def private_folder() -> str:
    """Where `install_apron` puts the libraries."""
    return os.path.join(sys.prefix, "lib", "apron")


@cache
def load() -> dict[str, ctypes.CDLL]:
    """APRON's libraries by name. Raises OSError or ImportError if they cannot be used.

    Debian's build names none of its dependencies, so they are loaded first, and globally. Calls
    keep the interpreter's lock, which makes the shared managers safe for threads.
    """
    folder = _find_folder()
    libraries = {name: _open(name, v, (folder, "")) for name, v in _SUPPORT.items()}
    libraries |= {name: _open(name, "0", (folder,)) for name in LIBRARIES}
    _import_apronpy(libraries)
    return libraries


def _find_folder() -> str:
    """The empty name stands for the dynamic linker's own search."""
    if chosen := os.environ.get(FOLDER_VARIABLE):
        return os.path.abspath(chosen)
    for folder in (private_folder(), os.path.join(sys.prefix, "lib"), "/usr/local/lib"):
        if any(os.path.exists(os.path.join(folder, file)) for file in _files("apron", "0")):
            return folder
    return ""


def _files(name: str, version: str) -> tuple[str, ...]:
    if sys.platform == "darwin":
        return f"lib{name}.dylib", f"lib{name}.so"
    return f"lib{name}.so.{version}", f"lib{name}.so"


def _open(name: str, version: str, folders: tuple[str, ...]) -> ctypes.CDLL:
    reason = None
    for path in (os.path.join(f, file) for f in folders for file in _files(name, version)):
        try:
            return ctypes.PyDLL(path, ctypes.RTLD_GLOBAL)
        except OSError as error:
            if reason is None or os.path.exists(path):
                reason = error
    raise OSError(f"{reason} (to get APRON: python -m function.domains.numeric.install_apron)")


def _import_apronpy(libraries: dict[str, ctypes.CDLL]) -> None:
    """apronpy's `cdll` module searches fixed places, with subprocesses: hand it these instead."""
    module = type(sys)("apronpy.cdll")
    vars(module).update({f"lib{name}": libraries[name] for name in ("apron", "gmp", "mpfr")})
    vars(module)["libc"] = ctypes.CDLL(None)
    # It imports this name from `_ctypes`, which has lost it in Python 3.14.
    vars(sys.modules["_ctypes"]).setdefault("POINTER", ctypes.POINTER)
    importlib.import_module("apronpy")
    sys.modules.setdefault(module.__name__, module)
