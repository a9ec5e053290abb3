"""Models of `scanf` and `fscanf`. They are exact for formats that only list decimal integers."""

from __future__ import annotations

import re
from collections.abc import Sequence

from function.frontend import types
from function.frontend.libc import effects, modelling, names, streams
from function.frontend.libc.modelling import Models
from function.frontend.libc.streams import Status, Stream
from function.frontend.lowering import storage
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Address, Memory, Number, Value
from function.ir import build
from function.ir.expr import Bounds, Expr, const
from function.ir.interface import NUMBER, Token
from function.ir.program import Assign

_CONVERSION = re.compile(rb" *%(hh|h|ll|l|)[du]")


def _integers(cx: Context, text: bytes | None, targets: Sequence[Value]) -> list[Memory] | None:
    """Where the conversions store, if the format has nothing else."""
    if not text or _CONVERSION.sub(b"", text):
        return None
    sizes = {b"hh": 1, b"h": 2, b"": 4, b"l": cx.model.word, b"ll": 8}
    places = [Memory(t.pointer, t.type.target) for t in targets if isinstance(t, Address)]
    found = [p.type.width if isinstance(p.type, types.Integer) else 0 for p in places]
    wanted = [8 * sizes[length] for length in _CONVERSION.findall(text)]
    return places if found == wanted and len(places) == len(targets) else None


def _scan_integers(cx: Context, name: str, stream: Stream, places: Sequence[Memory]) -> Expr:
    count = modelling.variable(cx, name, const(0), Bounds(-1, len(places)))
    streams.turn_to(cx, stream)
    for index, place in enumerate(places):
        assert isinstance(place.type, types.Integer)
        is_free = build.not_(streams.has_status(cx, Status.STUCK))
        with modelling.only_if(cx, build.and_(build.eq(count, const(index)), is_free)):
            token = streams.attempt(cx, name, stream, Bounds(Token.END, Token.SIGN))
            is_letter = build.eq(token, const(Token.LETTER))
            streams.set_status(cx, Status.UNKNOWN, build.gt(token, const(Token.END)))
            streams.set_status(cx, Status.STUCK, is_letter)
            streams.consume(
                cx, const(1), build.and_(build.gt(token, const(0)), build.not_(is_letter))
            )
            with modelling.only_if(cx, build.eq(token, const(Token.NUMBER))):
                number = streams.choose(cx, NUMBER, place.type.range)
                storage.write(cx, place, Number(number, place.type, place.type.range))
                cx.cfg.emit(Assign(count, const(index + 1)))
            if index == 0:
                cx.cfg.emit(Assign(count, build.ite(build.le(token, const(0)), const(-1), count)))
    effects.set_errno(cx)
    return count


def _scan_anything(cx: Context, name: str, stream: Stream, targets: Sequence[Value]) -> Expr:
    """Each conversion that counts takes at least one byte."""
    streams.blur(cx)
    streams.turn_to(cx, stream)
    streams.lose_pushed_back(cx)
    bounds = Bounds(-1, len(targets))
    some = storage.unknown_between(cx, types.INT, bounds, f"{name}()").expr
    count = build.ite(streams.is_at_end(cx), modelling.least(some, const(0)), some)
    count = modelling.variable(cx, name, count, bounds)
    streams.consume(cx, count, build.gt(count, const(0)))
    streams.set_status(cx, Status.UNKNOWN)
    effects.overwrite(cx, name, targets, slice(None))
    return count


def _scan(cx: Context, name: str, values: Sequence[Value]) -> Value:
    stream = streams.file(cx, values[0]) if name == "fscanf" else streams.standard_input(cx)
    text, *targets = values[name == "fscanf" :]
    places = _integers(cx, modelling.literal_text(cx, text), targets)
    if not names.in_use(cx.callgraph).isdisjoint(streams.READING):  # they would see the digits
        streams.blur(cx)
    if places is None:
        count = _scan_anything(cx, name, stream, targets)
    else:
        count = _scan_integers(cx, name, stream, places)
    return Number(count, types.INT, Bounds(-1, len(targets)))


MODELS: Models = {"scanf": ("p*", _scan), "fscanf": ("sp*", _scan)}
