"""Models of the functions of <ctype.h>, in the "C" locale."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from function.frontend import types
from function.frontend.lowering import arithmetic, storage
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Value
from function.ir import build
from function.ir.expr import Bounds, Expr, const

_CLASSES = {  # the first and the last character of each run
    "isalnum": ("09", "AZ", "az"),
    "isalpha": ("AZ", "az"),
    "isblank": ("\t\t", "  "),
    "iscntrl": ("\0\x1f", "\x7f\x7f"),
    "isdigit": ("09",),
    "isgraph": ("!~",),
    "islower": ("az",),
    "isprint": (" ~",),
    "ispunct": ("!/", ":@", "[`", "{~"),
    "isspace": ("\t\r", "  "),
    "isupper": ("AZ",),
    "isxdigit": ("09", "AF", "af"),
}


def _is_in(code: Expr, name: str) -> Expr:
    return build.or_(*[build.between(code, *map(ord, run)) for run in _CLASSES[name]])


def _argument(cx: Context, values: Sequence[Value]) -> Expr:
    if "setlocale" in cx.callgraph.reached:
        cx.refuse("a class of characters in a program that sets the locale")
    return storage.to_integer(cx, values[0], types.INT).expr


def _classify(cx: Context, name: str, values: Sequence[Value]) -> Value:
    """C does not say which positive number means yes."""
    yes = storage.unknown_between(cx, types.INT, Bounds(1, types.INT.range.high), f"{name}()")
    answer = build.ite(_is_in(_argument(cx, values), name), yes.expr, const(0))
    return arithmetic.result(cx, answer, Bounds(0, types.INT.range.high), types.INT)


def _change_case(cx: Context, name: str, values: Sequence[Value]) -> Value:
    """Libraries differ on negative characters other than EOF."""
    code = _argument(cx, values)
    source, step = ("isupper", 32) if name == "tolower" else ("islower", -32)
    changed = build.ite(_is_in(code, source), build.add(code, const(step)), code)
    other = storage.unknown_between(cx, types.INT, types.INT.range, f"{name}()")
    return other._replace(expr=build.ite(build.between(code, -1, 255), changed, other.expr))


MODELS: dict[str, tuple[str, Callable[[Context, str, Sequence[Value]], Value]]] = {
    **dict.fromkeys(_CLASSES, ("n", _classify)),
    **dict.fromkeys(("tolower", "toupper"), ("n", _change_case)),
}
