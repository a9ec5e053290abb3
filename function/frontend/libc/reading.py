"""Models of the functions that read bytes and lines, and that open and move streams."""

from __future__ import annotations

from collections.abc import Sequence

from function.frontend import types
from function.frontend.cfg.builder import TEMPORARY
from function.frontend.cfg.instructions import Contents, Expose, Lifetime
from function.frontend.cfg.pointers import NULL, Pointer, moved
from function.frontend.libc import effects, modelling, streams
from function.frontend.libc.modelling import Models
from function.frontend.libc.streams import Status, Stream
from function.frontend.lowering import storage
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Memory, Nothing, Number, Value
from function.ir import build
from function.ir.expr import Bounds, Const, Expr, Var, const
from function.ir.interface import BYTE
from function.ir.program import Assign, Symbol

_BYTE_OR_END = Bounds(-1, 255)
_PLAIN_FLAGS = 0x40 | 0x100 | 0x4000  # MSG_DONTWAIT, MSG_WAITALL and MSG_NOSIGNAL
_MOVING = {  # how many bytes of input each brings back; None for any number
    **dict.fromkeys(("fseek", "fseeko", "fsetpos", "rewind", "lseek", "dup", "dup2")),
    **dict.fromkeys(("tmpfile", "fdopen", "popen")),
    **dict.fromkeys(("fclose", "close"), 0),
}
_FGETS = """char *f(char *s, int size, void *in) {
    int i = 0, c = 0;
    while (i < size - 1 && c != '\\n' && (c = __builtin_next_byte(in)) >= 0) s[i++] = c;
    if (size <= 0 || c < -1 || (c < 0 && !i)) return 0;
    s[i] = 0; return s; }"""
_FGETS_CONTRACT = """char *f(char *s, int size, void *in) {
    if (size <= 0) return 0;
    long n = size > 1 ? __builtin_next_line(in, size - 1) : 0;
    if (n < 0) __builtin_scramble(s, __builtin_any() ? size : 0);
    if (n <= 0 && size > 1) return 0;
    __builtin_scramble(s, n); s[n] = 0; return s; }"""
_GETLINE = """long f(char **line, unsigned long *size, void *in) {
    long n = __builtin_next_line(in, -1ul / 4), needed = n > 0 ? n + 1 : 1;
    if (!*line ? n > 0 || __builtin_any() : *size < needed || __builtin_any()) {
        if (*size) __builtin_free(*line);
        *size = needed + __builtin_any() / 2; *line = __builtin_malloc(*size); }
    if (*line) __builtin_scramble(*line, n < 0 && __builtin_any() ? *size : needed);
    if (n <= 0) return -1;
    (*line)[n] = 0; return n; }"""


def _next_byte(cx: Context, name: str, stream: Stream) -> Number:
    """-1 is the end, and -2 a failure."""
    pushed = streams.pushed_back(cx)
    if pushed is None:
        byte = streams.attempt(cx, name, stream, _BYTE_OR_END)
    else:
        streams.turn_to(cx, stream)
        byte = modelling.variable(cx, name, pushed, Bounds(-2, 255))
        cx.cfg.emit(Assign(pushed, const(-1)))
        with modelling.only_if(cx, build.lt(byte, const(0))):
            cx.cfg.emit(Assign(byte, streams.attempt(cx, name, stream, _BYTE_OR_END)))
    streams.consume(cx, const(1), build.nonneg(byte))
    effects.set_errno(cx)
    return Number(byte, types.INT, Bounds(-2, 255))


def _next_block(cx: Context, name: str, stream: Stream, wanted: Expr) -> Number:
    """How many of `wanted` units come. 0 is the end, unless none is wanted, and -1 a failure."""
    bounds = Bounds(-1, cx.model.ptrdiff.range.high)
    count = modelling.variable(cx, name, const(0), bounds)
    with modelling.only_if(cx, build.gt(wanted, const(0))):
        offered = streams.attempt(cx, name, stream, bounds._replace(low=0))
        cx.cfg.emit(Assign(count, modelling.least(offered, wanted)))
        streams.consume(cx, count, build.gt(count, const(0)))
    effects.set_errno(cx)
    return Number(count, cx.model.ptrdiff, bounds)


def _deliver(cx: Context, name: str, buffer: Value, count: Expr, most: Expr) -> None:
    """Store `count` bytes of input, if that is positive. They are exact in a buffer of bytes."""
    target, element = modelling.pointer(cx, buffer), modelling.element(buffer) or types.CHAR
    is_bytes = isinstance(element, types.Integer) and element.width == 8

    def store(index: Expr) -> None:
        byte = Number(streams.choose(cx, BYTE, Bounds(0, 255)), types.INT, Bounds(0, 255))
        storage.write(cx, Memory(moved(target, index), element), byte)

    if is_bytes and most is not const(1) and not cx.semantics.modular:
        with modelling.repeated(cx, name, count) as index:
            store(index)
        return
    with modelling.only_if(cx, build.gt(count, const(0))):
        if is_bytes and most is const(1):
            store(const(0))
        else:
            modelling.scramble(cx, name, target, count)


def _get_character(cx: Context, name: str, values: Sequence[Value]) -> Value:
    stream = streams.file(cx, values[0]) if values else streams.standard_input(cx)
    byte = _next_byte(cx, name, stream).expr
    return Number(build.ite(build.nonneg(byte), byte, const(-1)), types.INT, _BYTE_OR_END)


def _unget(cx: Context, name: str, values: Sequence[Value]) -> Value:
    """One byte is remembered, if the last read was a successful one on this stream."""
    pushed, code = streams.pushed_back(cx), modelling.integer(cx, values[0])
    if pushed is None or not streams.is_read(cx):
        return effects.inexact(cx)
    is_fine = streams.has_status(cx, Status.FINE, streams.file(cx, values[1]))
    byte = build.ite(build.eq(code, const(-1)), code, build.mod(code, const(256)))
    result = modelling.variable(cx, name, byte, _BYTE_OR_END)
    has_room = build.and_(is_fine, build.lt(pushed, const(0)))
    is_kept = build.zero(modelling.variable(cx, name, build.ite(has_room, const(0), const(1))))
    with modelling.only_if(cx, build.and_(build.nonneg(result), is_kept)):
        cx.cfg.emit(Assign(pushed, result))
        streams.give_back(cx, 1)
    with modelling.only_if(cx, build.and_(build.nonneg(result), build.not_(is_kept))):
        streams.disturb(cx, name, 1)
        cx.cfg.emit(Assign(result, build.ite(modelling.guess(cx, name), result, const(-1))))
    cx.writes += 1
    return Number(result, types.INT, _BYTE_OR_END)


def _read(cx: Context, name: str, values: Sequence[Value]) -> Value:
    flags = modelling.integer(cx, values[3]) if name != "read" else const(0)
    if not isinstance(flags, Const) or flags.value & ~_PLAIN_FLAGS:  # it may only peek
        streams.disturb(cx, name, 0)
        return effects.overwrite(cx, name, values, slice(1, None))
    stream, wanted = streams.descriptor(cx, values[0]), modelling.size(cx, values[2])
    count = _next_block(cx, name, stream, wanted)
    with modelling.only_if(cx, build.zero(wanted)):
        fails = build.or_(stream.is_invalid, streams.may_fail(cx, name))
        result = build.ite(fails, const(-1), const(0))
        assert isinstance(count.expr, Var)
        cx.cfg.emit(Assign(count.expr, result))
    _deliver(cx, name, values[1], count.expr, wanted)
    if name == "recvfrom":  # an empty datagram is no end
        streams.forget(cx)
        effects.overwrite(cx, name, values[4:], slice(None))
    return count


def _read_at(cx: Context, name: str, values: Sequence[Value]) -> Value:
    """`pread` uses up no input, and may see again what was read before."""
    streams.blur(cx)
    bounds = Bounds(-1, cx.model.ptrdiff.range.high)
    offered = storage.unknown_between(cx, cx.model.ptrdiff, bounds, f"{name}()").expr
    count = modelling.least(offered, modelling.size(cx, values[2]))
    count = modelling.variable(cx, name, count, bounds)
    with modelling.only_if(cx, build.gt(count, const(0))):
        modelling.scramble(cx, name, modelling.pointer(cx, values[1]), count)
    effects.set_errno(cx)
    return Number(count, cx.model.ptrdiff, bounds)


def _read_items(cx: Context, name: str, values: Sequence[Value]) -> Value:
    """`fread` is short only at the end or on a failure, and may then store a part of an item."""
    size = modelling.size(cx, values[1])
    wanted = build.ite(build.zero(size), const(0), modelling.size(cx, values[2]))
    outcome = _next_block(cx, name, streams.file(cx, values[3]), wanted).expr
    bounds = Bounds(0, cx.model.ptrdiff.range.high)
    count = build.ite(build.nonneg(outcome), outcome, const(0))
    count = modelling.variable(cx, name, count, bounds)
    is_short = build.lt(count, wanted)
    with modelling.only_if(cx, build.and_(is_short, build.gt(count, const(0)))):
        streams.set_status(cx, Status.ENDED)
        streams.set_status(cx, Status.FAILED, streams.may_fail(cx, name))
    if size is const(1):
        _deliver(cx, name, values[0], count, wanted)
    else:
        touched = build.mul(size, build.ite(is_short, build.add(count, const(1)), count))
        modelling.scramble(cx, name, modelling.pointer(cx, values[0]), touched)
    return Number(count, cx.model.size, bounds)


def _next_line(cx: Context, name: str, values: Sequence[Value]) -> Value:
    """The length of a line whose bytes are inexact. It may have reached the end."""
    stream, most = streams.file(cx, values[0]), modelling.size(cx, values[1])
    length = _next_block(cx, cx.frame.model, stream, most)
    streams.set_status(cx, Status.UNKNOWN, build.gt(length.expr, const(0)))
    return length


def _get_string(cx: Context, name: str, values: Sequence[Value]) -> Value:
    return modelling.run(cx, name, _FGETS_CONTRACT if cx.semantics.modular else _FGETS, values)


def _get_line(cx: Context, name: str, values: Sequence[Value]) -> Value:
    return modelling.run(cx, name, _GETLINE, [*values[:2], values[-1]])


def _get_unbounded(cx: Context, name: str, values: Sequence[Value]) -> Value:
    streams.disturb(cx, name, 0)
    return effects.overwrite(cx, name, values, slice(0, 1))


def _has_ended(cx: Context, name: str, values: Sequence[Value]) -> Value:
    stream = streams.file(cx, values[0])
    with modelling.only_if(cx, streams.has_status(cx, Status.UNREAD)):
        streams.turn_to(cx, stream)
        streams.set_status(cx, Status.FINE)
        ended = streams.choose(cx, name, Bounds(0, 1), fits=Bounds(0, 0))
        streams.set_status(cx, Status.ENDED, build.gt(ended, const(0)))
    is_open = build.not_(streams.has_status(cx, Status.FINE, stream))
    perhaps = build.and_(is_open, modelling.guess(cx, name))
    cx.reads += 1
    surely = streams.has_status(cx, Status.ENDED, stream)
    return storage.frozen(cx, modelling.yes_or_no(cx, name, build.or_(surely, perhaps)))


def _has_failed(cx: Context, name: str, values: Sequence[Value]) -> Value:
    surely = streams.has_status(cx, Status.FAILED, streams.file(cx, values[0]))
    cx.reads += 1
    failed = build.or_(surely, streams.may_fail(cx, name))
    return storage.frozen(cx, modelling.yes_or_no(cx, name, failed))


def _indicator(cx: Context, name: str, values: Sequence[Value]) -> Value:
    if not streams.is_read(cx):
        return effects.inexact(cx)
    return (_has_ended if name == "feof" else _has_failed)(cx, name, values)


def _clear(cx: Context, name: str, values: Sequence[Value]) -> Value:
    streams.forget(cx)
    return Nothing()


def _move(cx: Context, name: str, values: Sequence[Value]) -> Value:
    streams.disturb(cx, name, _MOVING[name])
    return effects.inexact(cx)


def _open(cx: Context, name: str, values: Sequence[Value]) -> Value:
    """Only a file that is opened just for reading can hold any bytes."""
    if not streams.is_read(cx):
        return effects.inexact(cx)
    if name == "open":
        is_input = modelling.integer(cx, values[1]) is const(0)
    else:
        is_input = modelling.literal_text(cx, values[1]) in (b"r", b"rb")
    (streams.open_file if is_input else streams.disturb)(cx, name)
    effects.set_errno(cx)
    if name == "open":
        bounds = Bounds(-1, types.INT.range.high)
        return Number(streams.choose(cx, name, bounds, fits=Bounds(3, 3)), types.INT, bounds)
    opened = build.gt(streams.choose(cx, name, Bounds(0, 1)), const(0))
    stream = storage.allocate(
        cx, f"fopen{cx.position.line}", None, Lifetime.DYNAMIC, Contents.UNKNOWN
    )
    cx.cfg.emit(Expose(stream))
    result = cx.cfg.handle(TEMPORARY, Symbol(f"{name}()", function=cx.frame.function))
    storage.choose(cx, result, opened, stream, NULL)
    return modelling.address(cx, Pointer(result))


PRIMITIVES: Models = {
    "next_byte": (
        "p",
        lambda cx, _, given: _next_byte(cx, cx.frame.model, streams.file(cx, *given)),
    ),
    "next_line": ("pn", _next_line),
}
MODELS: Models = {
    **dict.fromkeys(("getc", "fgetc"), ("s", _get_character)),
    "getchar": ("", _get_character),
    "ungetc": ("ns", _unget),
    "read": ("nsn", _read),
    "recv": ("nsnn", _read),
    "recvfrom": ("nsnnss", _read),
    "pread": ("nsnn", _read_at),
    "fread": ("snns", _read_items),
    "fgets": ("pns", _get_string),
    "getline": ("pps", _get_line),
    "getdelim": ("ppns", _get_line),
    "gets": ("p", _get_unbounded),
    **dict.fromkeys(("feof", "ferror"), ("s", _indicator)),
    "clearerr": ("s", _clear),
    **dict.fromkeys(_MOVING, ("*", _move)),
    "fopen": ("ss", _open),
    "open": ("sn*", _open),
}
