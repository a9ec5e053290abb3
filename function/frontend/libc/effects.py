"""Functions of which only this is modelled: where they write. Their results are inexact."""

from __future__ import annotations

from collections.abc import Sequence

from function.frontend import types
from function.frontend.cfg.instructions import Contents, Expose, Lifetime
from function.frontend.libc import modelling, names
from function.frontend.libc.modelling import Models
from function.frontend.lowering import calls, declarations, expressions, storage, unknown_code
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Address, Memory, Nothing, Value
from function.frontend.types import Type
from function.ir.expr import const

_MATHEMATICS = {
    *("fabs", "sqrt", "cbrt", "hypot", "pow", "exp", "exp2", "log", "log2", "log10", "ldexp"),
    *("sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh"),
    *("floor", "ceil", "round", "trunc", "rint", "fmod", "fmin", "fmax", "copysign"),
}
HARMLESS = {  # they write nothing that the program can read, `errno` aside
    *("puts", "fputs", "putchar", "putc", "fputc", "perror", "fflush", "fsync"),
    *("srand", "srandom", "sleep", "usleep", "clock", "difftime"),
    *("getpid", "getppid", "getuid", "geteuid", "getgid", "getegid", "isatty", "fileno"),
    *("atoi", "atol", "atoll", "atof", "ftell", "ftello", "remove", "rename", "unlink", "access"),
    *("getenv", "strcoll", "__ctype_b_loc", "__ctype_tolower_loc", "__ctype_toupper_loc"),
    *("prefetch", "object_size", "dynamic_object_size"),
    *(name + suffix for name in _MATHEMATICS for suffix in ("", "f", "l")),
    "strerror",
}
READING_TEXT = {"puts", "fputs", "atoi", "atol", "atoll", "atof", "getenv", "strcoll"}  # the first
_WRITING = {  # these write through some arguments, and otherwise only `errno`
    **dict.fromkeys(("time", "mktime", "strftime", "strxfrm"), slice(0, 1)),
    **dict.fromkeys(("stat", "lstat", "fstat", "clock_gettime", "nanosleep"), slice(1, 2)),
    **dict.fromkeys(("frexp", "modf", "fgetpos"), slice(1, 2)),
    "gettimeofday": slice(0, 2),
    "sscanf": slice(2, None),
}
_TIME_ZONE = {"timezone", "daylight", "tzname", "__timezone", "__daylight", "__tzname"}


def result_type(cx: Context, name: str) -> Type:
    """gcc knows the types of these functions without a declaration."""
    plain = names.plain(name)
    if declarations.external_type(cx, name) is not None:
        return calls.result_type(cx, name)
    if plain in _MATHEMATICS or plain in ("atof", "difftime", "frexp", "modf", "strtod"):
        return types.DOUBLE
    if plain[:-1] in _MATHEMATICS or plain in ("strtof", "strtold"):
        return types.FLOAT if plain[-1] == "f" else cx.model.long_double
    if plain.endswith("object_size"):
        return cx.model.size
    return types.LONG_LONG if name.startswith("__builtin_") else calls.result_type(cx, name)


def set_errno(cx: Context) -> None:
    if "errno" in cx.callgraph.reached and declarations.external_type(cx, "errno") == types.INT:
        errno = declarations.external(cx, "errno")
        storage.write(cx, errno, storage.unknown(cx, errno.type, "errno"))
    elif "__errno_location" in cx.callgraph.reached:
        errno = expressions.target_of(cx, _errno(cx, "__errno_location", ()))
        storage.write(cx, errno, storage.unknown(cx, errno.type, "errno"))
    cx.cfg.has_globals |= not cx.is_whole_program  # the caller might pass `&errno`


def harmless(cx: Context, name: str) -> Value:
    set_errno(cx)
    return storage.unknown(cx, result_type(cx, name), f"{name}()")


def inexact(cx: Context) -> Value:
    """What a model gives for any result of the type that the function is declared with."""
    set_errno(cx)
    return Nothing()


def overwrite(cx: Context, name: str, values: Sequence[Value], written: slice) -> Value:
    """What it writes or returns may be a pointer into any argument."""
    for value in values:
        storage.leak(cx, value)
    for value in values[written]:
        if isinstance(value, Address):
            modelling.scramble(cx, name, value.pointer, None)
    cx.cfg.assume_that(f"The function {name} returns.")
    return inexact(cx)


def _write(cx: Context, name: str, values: Sequence[Value]) -> Value:
    if name in ("mktime", "strftime") and not _TIME_ZONE.isdisjoint(cx.callgraph.reached):
        unknown_code.write(cx, f"{name}()", ())
    return overwrite(cx, name, values, _WRITING[name])


def _errno(cx: Context, name: str, values: Sequence[Value]) -> Value:
    """glibc's `errno` is `*__errno_location()`."""
    if name not in cx.statics:
        with cx.at_startup():
            size = const(types.INT.size)
            pointer = storage.allocate(
                cx, "errno", size, Lifetime.STATIC, Contents.UNKNOWN, types.INT
            )
            cx.cfg.emit(Expose(pointer))
        cx.statics[name] = Memory(pointer, types.INT, "errno")
    place = cx.statics[name]
    assert isinstance(place, Memory)
    return Address(place.pointer, cx.model.pointer(types.INT))


MODELS: Models = {**dict.fromkeys(_WRITING, ("*", _write)), "__errno_location": ("", _errno)}
