"""The state of the input, which all functions that read share.

One counter holds the bytes that all streams together have left. Under the hypothesis that the
input is finite, a read at 0 meets the end. Any read may meet the end sooner, and may fail unless
the hypothesis `RELIABLE` holds. A run that counts as FALSE satisfies both. The stream that was
read last is remembered with its `Status`, so its end stays. Once the program can know what it will
read, as after a seek, all further input is inexact.

To replay a diverging run, follow its INPUT havocs in order, by their `what`:

- `getc`, `fgetc`, `getchar`, `fgets`: the next byte, or -1 for the end.
- `read`, `recv`, `recvfrom`, `fread`, `getline`, `getdelim`: how many bytes (for `fread`, items)
  the call delivers, or 0 for the end. A number above the one asked for means that one, and a short
  `fread` has met the end. Havocs named `BYTE` follow with the bytes; without them any will do.
- `scanf`, `fscanf`: for each conversion, a `Token`. `NUMBER` follows with the value of a number.
- `write`, `send`, `fwrite`: the result, if it is no more than was asked for.
- `fopen`: 1 if it succeeds. `open`, `feof`: the result.

A read without a havoc meets the end, and so may every read after the first end. No call fails.
"""

from __future__ import annotations

from enum import IntEnum

from function.frontend import types
from function.frontend.cfg.builder import TEMPORARY
from function.frontend.cfg.instructions import Compare, Contents, Expose, Lifetime, Point
from function.frontend.cfg.pointers import NULL, Handle, Pointer, same_address
from function.frontend.libc import modelling, names
from function.frontend.lowering import declarations, storage
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Register, Value
from function.ir import build
from function.ir.expr import FALSE, TRUE, Bounds, Expr, Var, const
from function.ir.interface import BLOCK_READERS, BYTE_READERS, LEFT, SCANNERS
from function.ir.program import Aspect, Assign, Havoc, Meaning, Origin, Symbol
from function.tuples import NamedTuple

FINITE = "the input is finite"
RELIABLE = "no read or write fails"

_HIDDEN = Meaning(Aspect.BOOKKEEPING)

SCANNING = {*SCANNERS}
READING = {*BYTE_READERS, *BLOCK_READERS}
DISTURBING = {  # after these, the input is inexact
    *("ungetc", "fseek", "fseeko", "fsetpos", "rewind", "lseek", "pread", "gets"),
    *("fopen", "open", "freopen", "fdopen", "fmemopen", "tmpfile", "popen", "fclose", "close"),
    *("pipe", "socketpair", "dup", "dup2", "vscanf", "vfscanf", "recv", "recvfrom", *SCANNING),
}


class Status(IntEnum):
    UNREAD = 0  # nothing at all was read so far
    UNKNOWN = 1
    FINE = 2
    ENDED = 3
    FAILED = 4
    STUCK = 5  # at a letter, where `scanf` wants a number


class Stream(NamedTuple):
    """Streams with equal keys and files are the same. Others may be, too."""

    key: Expr
    file: Pointer | None = None
    is_invalid: Expr = FALSE


def descriptor(cx: Context, value: Value) -> Stream:
    number = modelling.integer(cx, value)
    return Stream(build.mul(const(2), number), None, build.lt(number, const(0)))


def standard_input(cx: Context) -> Stream:
    if "stdin" in cx.callgraph.reached and cx.callgraph.is_changed("stdin"):
        cx.refuse("a read of the standard input in a program that changes `stdin`")
    return Stream(const(1))


def file(cx: Context, value: Value) -> Stream:
    pointer = modelling.pointer(cx, value)
    is_set = build.not_(same_address(pointer, NULL))
    for step in cx.cfg.may_trap(is_set, "read from a stream that is NULL", cx.position):
        cx.cfg.emit(step)
    return Stream(const(3), pointer)


def _shared(cx: Context, text: str, first: int | None, bounds: Bounds | None = None) -> Var:
    key = f"<{text}>"
    if key not in cx.statics:
        meaning = None if text == LEFT else _HIDDEN
        new = cx.cfg.variable("%input", Symbol(text, bounds, meaning=meaning))
        cx.cfg.shared.add(new)
        chosen = Havoc(new, Origin.INPUT, cx.position, text, Bounds(0, types.INT.range.high))
        cx.cfg.prelude.append(chosen if first is None else Assign(new, const(first)))
        cx.statics[key] = Register(new, types.INT)
    found = cx.statics[key][0]
    assert isinstance(found, Var)
    return found


def _left(cx: Context) -> Var:
    return _shared(cx, LEFT, None)


def _status(cx: Context) -> Var:
    return _shared(cx, "the status of the last stream", Status.UNREAD, Bounds(0, max(Status)))


def _key(cx: Context) -> Var:
    return _shared(cx, "the last stream", 1)


def _trust(cx: Context) -> Var:
    """The input is exact while this is positive. The first file to be opened takes 1 away."""
    return _shared(cx, "how far the input is exact", 2, Bounds(0, 2))


def pushed_back(cx: Context) -> Var | None:
    """The byte that `ungetc` gave back to the last stream, or -1. None without that function."""
    if "ungetc" not in names.in_use(cx.callgraph):
        return None
    return _shared(cx, "the byte that was put back", -1, Bounds(-1, 255))


def lose_pushed_back(cx: Context) -> None:
    """It stays a part of the input, which is inexact from here on."""
    if (byte := pushed_back(cx)) is not None:
        cx.cfg.emit(Assign(_trust(cx), build.ite(build.nonneg(byte), const(0), _trust(cx))))
        cx.cfg.emit(Assign(byte, const(-1)))


def _last_file(cx: Context) -> Handle:
    key = "<the last file>"
    if key not in cx.statics:
        new = cx.cfg.handle("%input", Symbol("the last stream"))
        cx.cfg.shared.update(new)
        for part in new:
            cx.cfg.symbols[part] = cx.cfg.symbols[part]._replace(meaning=_HIDDEN)
        cx.statics[key] = Register(new, cx.model.pointer(types.VOID))
        with cx.at_startup():
            cx.cfg.emit(Point(new, NULL))
            _open_standard_input(cx)
    found = cx.statics[key][0]
    assert isinstance(found, Handle)
    return found


def _open_standard_input(cx: Context) -> None:
    """Another file defines `stdin`, and it is not NULL."""
    nodes = cx.callgraph.declarations.get("stdin", ())
    is_outside = all("extern" in node.storage and not node.init for node in nodes)
    if "stdin" in cx.callgraph.reached and is_outside and not cx.callgraph.is_changed("stdin"):
        place = declarations.external(cx, "stdin")
        if isinstance(place.type, types.PointerTo):
            stream = storage.allocate(cx, "stdin", None, Lifetime.STATIC, Contents.UNKNOWN)
            cx.cfg.emit(Expose(stream))
            storage.write(cx, place, modelling.address(cx, stream))


def is_read(cx: Context) -> bool:
    """Whether the program reads at all. If not, it has none of this state."""
    return not names.in_use(cx.callgraph).isdisjoint(READING | SCANNING)


def is_exact(cx: Context) -> Expr:
    is_safe = names.in_use(cx.callgraph).isdisjoint(DISTURBING)
    return TRUE if is_safe else build.gt(_trust(cx), const(0))


def may_fail(cx: Context, name: str) -> Expr:
    """Whether this call fails. One on a stream that was closed does so in spite of `RELIABLE`."""
    reliable = build.and_(cx.cfg.hypothesis(RELIABLE, in_hangs=1), is_exact(cx))
    return build.and_(build.not_(reliable), modelling.guess(cx, name))


def choose(cx: Context, what: str, bounds: Bounds, fits: Bounds | None = None) -> Expr:
    """A value that the world outside picks."""
    text = what if " " in what else f"{what}()"
    chosen = cx.cfg.variable(TEMPORARY, Symbol(text, bounds, cx.frame.function))
    if not cx.semantics.modular:  # that proves no FALSE, so an input covers every value
        with modelling.only_if(cx, build.not_(is_exact(cx))):
            cx.cfg.emit(Havoc(chosen, Origin.INEXACT, cx.position, text, bounds))
    with modelling.only_if(cx, TRUE if cx.semantics.modular else is_exact(cx)):
        cx.cfg.emit(Havoc(chosen, Origin.INPUT, cx.position, what, fits or bounds))
    return chosen


def has_status(cx: Context, status: Status, stream: Stream | None = None) -> Expr:
    same = TRUE if stream is None else _is_last(cx, stream)
    return build.and_(same, build.eq(_status(cx), const(status)))


def set_status(cx: Context, status: Status, condition: Expr = TRUE) -> None:
    cx.cfg.emit(Assign(_status(cx), build.ite(condition, const(status), _status(cx))))


def _is_last(cx: Context, stream: Stream) -> Expr:
    same = build.eq(_key(cx), stream.key)
    if stream.file is None:
        return same
    last = Pointer(_last_file(cx))
    cx.cfg.emit(Compare(last, stream.file))
    return build.and_(same, same_address(last, stream.file))


def forget(cx: Context) -> None:
    """Drop the status. FALSE must then hold if an end that was met is the end of all input."""
    if not is_read(cx):
        return
    lose_pushed_back(cx)
    if not cx.semantics.modular:
        is_over = build.and_(has_status(cx, Status.ENDED), modelling.guess(cx, "the end of input"))
        cx.cfg.emit(
            Assign(_left(cx), build.ite(is_over, modelling.least(_left(cx), const(0)), _left(cx)))
        )
        if not names.in_use(cx.callgraph).isdisjoint(SCANNING):
            trust = _trust(cx)
            cx.cfg.emit(Assign(trust, build.ite(has_status(cx, Status.STUCK), const(0), trust)))
    set_status(cx, Status.UNKNOWN, build.not_(has_status(cx, Status.UNREAD)))
    cx.writes += 1


def turn_to(cx: Context, stream: Stream) -> None:
    """Make `stream` the last one."""
    cx.cfg.assume_that(
        "A stream that is read is open for that, may hold any bytes, and stays at its end."
    )
    with modelling.only_if(cx, build.not_(_is_last(cx, stream))):
        forget(cx)
    cx.cfg.emit(Assign(_key(cx), stream.key))
    if stream.file is not None:
        cx.cfg.emit(Point(_last_file(cx), stream.file))
    cx.reads += 1
    cx.writes += 1


def is_at_end(cx: Context) -> Expr:
    is_empty = build.and_(cx.cfg.hypothesis(FINITE, in_hangs=1), build.le(_left(cx), const(0)))
    return build.or_(is_empty, has_status(cx, Status.ENDED))


def attempt(cx: Context, name: str, stream: Stream, bounds: Bounds) -> Var:
    """One read. Its outcome is the lowest of `bounds` at the end, and 1 less if it fails."""
    turn_to(cx, stream)
    lose_pushed_back(cx)
    end, fails = const(bounds.low), build.or_(stream.is_invalid, may_fail(cx, name))
    first = build.ite(fails, const(bounds.low - 1), end)
    outcome = modelling.variable(cx, name, first, bounds._replace(low=bounds.low - 1))
    with modelling.only_if(cx, build.and_(build.eq(outcome, end), build.not_(is_at_end(cx)))):
        cx.cfg.emit(Assign(outcome, choose(cx, name, bounds)))
    short = build.ite(build.eq(outcome, end), const(Status.ENDED), const(Status.FAILED))
    cx.cfg.emit(Assign(_status(cx), build.ite(build.gt(outcome, end), const(Status.FINE), short)))
    return outcome


def consume(cx: Context, count: Expr, condition: Expr = TRUE) -> None:
    left = _left(cx)
    cx.cfg.emit(Assign(left, build.ite(condition, build.sub(left, count), left)))


def give_back(cx: Context, count: int) -> None:
    """A block may have taken the counter below 0."""
    left = _left(cx)
    held = build.ite(build.nonneg(left), left, const(0))
    cx.cfg.emit(Assign(left, build.add(held, const(count))))


def blur(cx: Context) -> None:
    """All further input is inexact."""
    cx.cfg.emit(Assign(_trust(cx), const(0)))
    cx.writes += 1


def disturb(cx: Context, name: str, returned: int | None = None) -> None:
    """Streams are moved, opened or closed: `returned` bytes come back, or any number."""
    blur(cx)
    if is_read(cx):
        left = _left(cx)
        lose_pushed_back(cx)
        set_status(cx, Status.UNKNOWN)
        if returned is None:
            cx.cfg.emit(Havoc(left, Origin.INEXACT, cx.position, f"{name}()"))
        elif returned:
            give_back(cx, returned)


def open_file(cx: Context, name: str) -> None:
    """The first file is a part of the input, if it is opened before any read. Another refills."""
    trust = _trust(cx)
    is_unread = has_status(cx, Status.UNREAD) if is_read(cx) else TRUE
    cx.cfg.emit(
        Assign(
            trust, build.ite(build.and_(is_unread, build.eq(trust, const(2))), const(1), const(0))
        )
    )
    with modelling.only_if(cx, build.zero(trust)):
        disturb(cx, name)
