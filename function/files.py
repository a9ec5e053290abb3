"""Reading and writing the user's files: clear errors, and nothing half written."""

from __future__ import annotations

import codecs
import contextlib
import os
import stat
from collections.abc import Iterable

from function.errors import InputError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN_1 = {0xDC00 + byte: byte for byte in range(0x80, 0x100)}
MAX_FILE_BYTES = 64 * 2**20


def read_bytes(path: str) -> bytes:
    """The content of `path`, which is at most `MAX_FILE_BYTES` long."""
    try:
        with open(path, "rb") as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
    except IsADirectoryError:
        raise InputError("is a folder, not a file", path) from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {_cause(error)}", path) from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"is larger than the limit of {MAX_FILE_BYTES >> 20} MB", path)
    return data


def decode(data: bytes, path: str) -> str:
    """`data` as text with `\\n` line ends: Unicode as marked, else UTF-8.

    A byte that is not UTF-8 becomes a lone surrogate, so that a literal keeps the file's bytes.
    """
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    encoding = marked or _unmarked_utf16(data) or "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if not encoding.startswith("utf-8"):
            raise InputError(f"is a binary file, or broken {encoding.upper()}", path) from None
        text = data.removeprefix(codecs.BOM_UTF8).decode("utf-8", "surrogateescape")
    if "\0" in text:
        raise InputError("is a binary file, not text", path)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def legible(text: str) -> str:
    """`text` with each byte that was not UTF-8 read as Latin-1. Its length stays."""
    return text if text.isascii() else text.translate(_LATIN_1)


def read_text(path: str) -> str:
    """The text of `path`, however it was saved."""
    return legible(decode(read_bytes(path), path))


def require_writable(path: str) -> None:
    """Refuse an output path before any work is spent on its content."""
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.isdir(path):
        raise InputError("cannot be written: it is a folder", path)
    if not os.path.isdir(folder):
        raise InputError("cannot be written: its folder does not exist", path)
    if not os.access(path if os.path.exists(path) else folder, os.W_OK):
        raise InputError("cannot be written: permission denied", path)


def require_outputs(outputs: Iterable[str], inputs: Iterable[str]) -> None:
    """Each output must be writable, and neither an input nor another output."""
    taken = set(map(os.path.realpath, inputs))
    for path in outputs:
        require_writable(path)
        if os.path.realpath(path) in taken:
            raise InputError("cannot be written: it is an input or another output", path)
        taken.add(os.path.realpath(path))


def write_text(path: str, text: str) -> None:
    """Replace `path` in one step, so that it holds either its old content or all of `text`."""
    data = legible(text).encode("utf-8", "backslashreplace")
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".function-prover-{os.getpid()}.tmp")
    try:
        in_place = os.path.exists(path) and not stat.S_ISREG(os.stat(path).st_mode)
        with open(path if in_place else draft, "wb") as stream:
            stream.write(data)
        if not in_place:  # a device or a pipe must not be replaced
            os.replace(draft, target)
    except OSError as error:
        raise InputError(f"cannot be written: {_cause(error)}", path) from None
    finally:
        with contextlib.suppress(OSError):
            os.unlink(draft)


def _unmarked_utf16(data: bytes) -> str | None:
    """Mostly-ASCII UTF-16 shows as a zero in every other byte."""
    even, odd = data[0:200:2], data[1:200:2]
    if odd and 0 not in even and odd.count(0) > len(odd) // 2:
        return "utf-16-le"
    if odd and 0 not in odd and even.count(0) > len(even) // 2:
        return "utf-16-be"
    return None


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
