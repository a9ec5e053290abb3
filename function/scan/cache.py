"""A content-addressed cache on disk, which several scans may use at once.

It holds pickles, so its folder must be the user's own: whoever can write there can run code.
"""

from __future__ import annotations

import contextlib
import hashlib
import os
import pickle
import re
import stat
import time
import zlib
from pathlib import Path
from typing import Any

from function.bench.machine import build, describe
from function.errors import InputError
from function.tuples import NamedTuple

_DAY = 24 * 3600
_KEPT_DAYS = 30
_OWN_NAME = r"[0-9a-f]{64}(\.\d+)?"  # an entry, or the draft of one
_STAMP = "pruned"


class Cache(NamedTuple):
    """Without a folder it keeps nothing. A failure to read or write is only a miss."""

    folder: Path | None
    salt: str = ""

    def get(self, key: str) -> Any:
        """The value, or None."""
        if self.folder is None:
            return None
        path = self.folder / self._name(key)
        try:
            value = pickle.loads(zlib.decompress(path.read_bytes()))
        except (OSError, zlib.error):  # zlib's checksum finds a damaged entry
            return None
        with contextlib.suppress(OSError):
            os.utime(path)
        return value

    def put(self, key: str, value: object) -> None:
        if self.folder is not None:
            path = self.folder / self._name(key)
            draft = path.with_suffix(f".{os.getpid()}")
            with contextlib.suppress(OSError):
                draft.write_bytes(zlib.compress(pickle.dumps(value), 1))
                os.replace(draft, path)

    def _name(self, key: str) -> str:
        return hashlib.sha256(ascii((self.salt, key)).encode()).hexdigest()


def default_folder() -> str:
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return os.path.join(home, "function-prover")


def open_cache(folder: str) -> Cache:
    """Entries of another build or other libraries are never found. Nor are those of another
    working directory, since drivers name their files by absolute paths."""
    try:
        os.makedirs(folder, 0o700, exist_ok=True)
        status = os.stat(folder)
    except OSError as error:
        raise InputError(f"cannot hold the cache: {str(error.strerror).lower()}", folder) from None
    if status.st_uid != os.geteuid() or status.st_mode & stat.S_IWOTH:
        raise InputError("cannot hold the cache: another user can write to it", folder)
    with contextlib.suppress(OSError):
        _prune(Path(folder))
    hardware = ("cpu", "cores", "memory_gb")
    software = {name: value for name, value in describe().items() if name not in hardware}
    return Cache(Path(folder).absolute(), f"{build()} {software} {os.getcwd()}")


def _prune(folder: Path) -> None:
    """Once a day, drop the entries that no scan has used for a month."""
    stamp, now = folder / _STAMP, time.time()
    if stamp.exists() and now - stamp.stat().st_mtime < _DAY:
        return
    stamp.touch()
    for path in folder.iterdir():
        if re.fullmatch(_OWN_NAME, path.name) and now - path.stat().st_mtime > _KEPT_DAYS * _DAY:
            path.unlink()
