"""The state in which the entry function is called, for a report."""

from __future__ import annotations

from collections.abc import Iterator

from function.ir.interface import Kind, Token
from function.report.examples import literals
from function.report.examples.entry_state import Address, Cell, Datum, EntryState, Object
from function.report.examples.feeds import Stream

_MOST_BYTES = 24


def description(state: EntryState) -> list[str]:
    """One line for each value. Globals and members that are 0 come last."""
    lines = []
    for given, value in state.arguments:
        if isinstance(value, Address) and given.target is None:
            continue
        if given.value is not None and (text := _value(value, given.type.kind)) != given.name:
            lines.append((False, f"{given.name} = {text}"))
    lines += [(not v, f"{g.name} = {_value(v, g.type.kind)}") for g, v in state.globals]
    unused = [v.target for g, v in state.arguments if g.value is None and isinstance(v, Address)]
    for found in (found for found in state.objects if found not in unused):
        lines += [(False, line) for line in _object(found)]
        lines += [(not cell.value, _cell(found, cell)) for cell in found.cells]
    return [line for _, line in sorted(lines, key=lambda pair: pair[0])]


def stream_description(stream: Stream) -> str:
    words = {Token.LETTER: b"x", Token.SIGN: b"-"}
    data = stream.data + b" ".join(words.get(Token(t), b"%d" % n) for t, n in stream.tokens)
    more = f"... ({len(data)} bytes)" * (len(data) > 3 * _MOST_BYTES)
    text = literals.string(data[: 3 * _MOST_BYTES]) + more
    if stream.blocks and (len(stream.blocks) > 1 or not data):
        sizes = [str(known or offered) for offered, known in stream.blocks]
        pieces = ", ".join([*sizes[:_MOST_BYTES], *["..."] * (len(sizes) > _MOST_BYTES)])
        return f"the input is {text if data else 'anything'}, read in pieces of {pieces}"
    return f"the input is {text if data else 'empty'}"


def _value(value: Datum, kind: Kind) -> str:
    if isinstance(value, Address):
        return literals.pointer(value)
    if isinstance(value, int):
        return literals.number(value, kind)
    return "NULL" if value is None else "a function that returns 0"


def _object(found: Object) -> Iterator[str]:
    name, kind, data = found.name, found.type, found.data
    if data is not None and kind.kind is Kind.CHARACTER:
        more = f"... ({len(data)} bytes)" * (len(data) > 3 * _MOST_BYTES)
        yield f"{name} = {literals.string(data[:-1][: 3 * _MOST_BYTES])}{more}"
    elif data is not None:
        listed = [*map(str, data[:_MOST_BYTES]), *["..."] * (len(data) > _MOST_BYTES)]
        yield f"{name} = {{{', '.join(listed)}}}" + f" ({len(data)} bytes)" * ("..." in listed)
    elif not found.is_declared and kind.kind is not Kind.STREAM:
        count, rest = divmod(found.high, kind.size) if kind.size else (0, 1)
        size = f"{found.high} bytes" if rest else f"{count} `{kind.text}`"
        if count != 1 or rest or found.low or not found.cells:
            before = f", after {-found.low} bytes of the same object" * bool(found.low)
            yield f"{name} points to {size}{before}" + ", all 0" * (not found.cells)


def _cell(found: Object, cell: Cell) -> str:
    byte, bit = divmod(cell.bit, 8)
    where = f"byte {byte}" + f", bit {bit}" * bool(bit)
    text = cell.text or f"the {cell.member.width} bits at {where} of {found.name}"
    more = f", and so are the next {cell.count_ - 1}" * (cell.count_ > 1)
    return f"{text} = {_value(cell.value, cell.member.kind)}{more}"
