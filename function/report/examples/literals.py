"""Values as C text."""

from __future__ import annotations

from function.ir.interface import Kind
from function.report.examples.entry_state import Address

_ESCAPES = {
    ord("\n"): "\\n",
    ord("\t"): "\\t",
    ord("\r"): "\\r",
    ord('"'): '\\"',
    ord("\\"): "\\\\",
}


def integer(value: int) -> str:
    """C has no literals beyond 64 bits, and none for the least value of a type."""
    if abs(value) < 1 << 63:
        return str(value)
    high, low = divmod(value % (1 << 128), 1 << 64)
    if -(1 << 63) <= value < 1 << 64:
        return f"{low:#x}ULL" if value > 0 else f"({value + 1}-1)"
    return f"((unsigned __int128){high:#x}ULL<<64|{low:#x}ULL)"


def number(value: int, kind: Kind) -> str:
    if kind is Kind.CHARACTER and 32 <= value < 127 and chr(value) not in "'\\":
        return f"'{chr(value)}'"
    return integer(value)


def string(data: bytes) -> str:
    parts = []
    for byte, following in zip(data, [*data[1:], 0], strict=False):
        octal = f"\\{byte:03o}" if chr(following).isdigit() else f"\\{byte:o}"
        parts.append(_ESCAPES.get(byte) or (chr(byte) if 32 <= byte < 127 else octal))
    return '"' + "".join(parts).replace("??", "?\\?").replace("??", "?\\?") + '"'


def pointer(address: Address) -> str:
    target, offset = address
    name, unit = "&" * target.is_declared + target.name, target.type.size
    if not offset:
        return name
    if target.is_declared or not unit or offset % unit:
        name, unit = f"(char *){name}", 1
    return f"{name} {'+' if offset > 0 else '-'} {abs(offset) // unit}"
