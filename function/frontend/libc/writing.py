"""Models of the functions that print and write."""

from __future__ import annotations

from collections.abc import Sequence

from pycparser import c_ast

from function.frontend import types
from function.frontend.cfg.instructions import Escape
from function.frontend.cfg.pointers import moved
from function.frontend.libc import effects, modelling, streams
from function.frontend.libc.modelling import Models
from function.frontend.lowering import literals, storage
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Address, Aggregate, Memory, Number, Value, literal
from function.ir import build
from function.ir.expr import Bounds, const

_FORMATS = {"printf": 0, "fprintf": 1, "dprintf": 1, "sprintf": 1, "snprintf": 2}  # where each is


def _counts(text: bytes | None) -> bool:
    """Whether a format may have `%n`."""
    parts = (b"%n" if text is None else text).split(b"%")[1:]
    return any(part.lstrip(b"0123456789$#-+ '.*hlLqjztIZ").startswith(b"n") for part in parts)


def only_prints(name: str, nodes: Sequence[c_ast.Node]) -> bool:
    """Whether the text goes to a stream, by a format that is in sight and has no `%n`."""
    index = _FORMATS.get(name, len(nodes))
    if name.startswith("s") or index >= len(nodes) or not literals.is_string(nodes[index]):
        return False
    return not _counts(bytes(code % 256 for code in literals.characters(nodes[index].value)[1]))


def _print(cx: Context, name: str, values: Sequence[Value]) -> Value:
    stem = name.removeprefix("v")
    text, *arguments = values[_FORMATS[stem] :]
    if _counts(modelling.literal_text(cx, text)):
        pointers = [value for value in arguments if isinstance(value, Address | Aggregate)]
        if stem != name:
            cx.cfg.emit(Escape(tuple(p.pointer for p in pointers), f"{name}()", cx.position))
            cx.writes += 1
        for value in pointers if stem == name else ():
            if modelling.literal_text(cx, value) is None:
                modelling.scramble(cx, name, value.pointer, None)
    effects.set_errno(cx)
    length = storage.unknown_between(cx, types.INT, types.INT.range, f"{name}()")
    if stem.startswith("s"):
        for argument in arguments:  # `%p` shows an address
            storage.leak(cx, argument)
        _store_text(cx, name, values, length)
    return length


def _store_text(cx: Context, name: str, values: Sequence[Value], length: Number) -> None:
    target = modelling.pointer(cx, values[0])
    if not name.endswith("nprintf"):
        modelling.scramble(cx, name, target, None)
        return
    room = modelling.size(cx, values[1])
    with modelling.only_if(cx, build.gt(room, const(0))):
        is_done = build.nonneg(length.expr)
        written = build.ite(is_done, length.expr, modelling.any_count(cx, name).expr)
        end = modelling.variable(cx, name, modelling.least(written, build.sub(room, const(1))))
        modelling.scramble(cx, name, target, build.add(end, const(1)))
        with modelling.only_if(cx, is_done):
            storage.write(cx, Memory(moved(target, end), types.CHAR), literal(0))


def _write(cx: Context, name: str, values: Sequence[Value]) -> Value:
    """Unless it fails, `fwrite` takes all, and the others take at least one byte."""
    wanted, highest = modelling.size(cx, values[2]), cx.model.size.range.high
    fails = streams.may_fail(cx, name)
    cx.cfg.assume_that("A stream that is written is open for that.")
    if name == "fwrite":
        kind, bounds = cx.model.size, Bounds(0, highest)
        is_empty = build.zero(modelling.size(cx, values[1]))
        wanted = taken = build.ite(is_empty, const(0), wanted)
        short = modelling.any_count(cx, name).expr
    else:
        kind, bounds = cx.model.ptrdiff, Bounds(-1, highest // 2)
        fails = build.or_(fails, streams.descriptor(cx, values[0]).is_invalid)
        taken = streams.choose(cx, name, bounds._replace(low=1))
        short = storage.unknown_between(cx, kind, Bounds(-1, 0), f"{name}()").expr
    count = modelling.least(build.ite(fails, short, taken), wanted)
    effects.set_errno(cx)
    return Number(modelling.variable(cx, name, count, bounds), kind, bounds)


MODELS: Models = {
    **{v + name: ("s" * at + "p*", _print) for name, at in _FORMATS.items() for v in ("", "v")},
    "write": ("nsn", _write),
    **dict.fromkeys(("send", "pwrite"), ("nsnn", _write)),
    "fwrite": ("snns", _write),
}
