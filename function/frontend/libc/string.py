"""Models of the functions of <string.h>."""

from __future__ import annotations

from collections.abc import Sequence

from function.frontend import types
from function.frontend.cfg.instructions import Fill
from function.frontend.cfg.pointers import moved
from function.frontend.libc import modelling
from function.frontend.libc.modelling import Models
from function.frontend.libc.string_contracts import contract
from function.frontend.libc.string_loops import LOOPS
from function.frontend.lowering import copies, storage
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Memory, Number, Value, literal
from function.frontend.types import ArrayOf
from function.ir import build
from function.ir.expr import Bounds, Const, Expr, const


def _from_source(cx: Context, name: str, values: Sequence[Value]) -> Value:
    source = contract(name) if cx.semantics.modular else LOOPS[name]
    return modelling.run(cx, name, source, values)


def _length(cx: Context, name: str, values: Sequence[Value]) -> Value:
    text = modelling.literal_text(cx, values[0])
    return _from_source(cx, name, values) if text is None else literal(len(text), cx.model.size)


def _span(cx: Context, name: str, values: Sequence[Value]) -> Value:
    """With a set that is a literal, a contract can say exactly which characters stop the scan."""
    members = modelling.literal_text(cx, values[1])
    if members is None or not cx.semantics.modular:
        return _from_source(cx, name, values)
    is_in = " || ".join([f"C == {(code ^ 128) - 128}" for code in members] or ["0"])
    passes = f"({is_in})" if name == "strspn" else f"(C && !({is_in}))"
    kind, result = "unsigned long", "return k;"
    if name == "strpbrk":
        kind, result = "char *", "if (at) return s + k; return 0;"
    source = f"""{kind} f(char *s) {{ unsigned long k = __builtin_any(); char first = *s, at = s[k];
        __builtin_holds(!{passes.replace("C", "at")} && (!k || {passes.replace("C", "first")}));
        {result} }}"""
    return modelling.run(cx, name, source, values[:1])


def _compare(cx: Context, name: str, values: Sequence[Value]) -> Value:
    """C fixes only the sign of the result, and gcc and its library differ on the rest."""
    difference = modelling.integer(cx, _from_source(cx, name.replace("bcmp", "memcmp"), values))
    size = storage.unknown_between(cx, types.INT, Bounds(1, types.INT.range.high), f"{name}()")
    is_above = modelling.guess(cx, name) if name == "bcmp" else build.nonneg(difference)
    signed = build.ite(is_above, size.expr, build.neg(size.expr))
    return Number(build.ite(build.zero(difference), const(0), signed), types.INT, types.INT.range)


def _set(cx: Context, name: str, values: Sequence[Value]) -> Value:
    byte = const(0) if name == "bzero" else modelling.size(cx, values[1])
    known = byte.value % 256 if isinstance(byte, Const) else None
    target = modelling.pointer(cx, values[0])
    element, size = modelling.element(values[0]), modelling.size(cx, values[-1])
    is_bytes = isinstance(element, types.Integer) and element.width == 8
    is_part = known is None or not isinstance(target.delta, Const)  # a `Fill` would be inexact
    if element and is_bytes and is_part and not cx.semantics.modular:
        with modelling.repeated(cx, name, size) as index:
            value = Number(byte, cx.model.size, cx.model.size.range)
            storage.write(cx, Memory(moved(target, index), element), value)
    else:
        cx.cfg.emit(Fill(target, size, known, f"{name}()", cx.position))
        cx.writes += 1
    return modelling.address(cx, target)


def _copy(cx: Context, name: str, values: Sequence[Value]) -> Value:
    target, source = modelling.pointer(cx, values[0]), modelling.pointer(cx, values[1])
    size: Expr = modelling.size(cx, values[2])
    element = modelling.element(values[0]) or modelling.element(values[1])
    unit = (element and types.fixed_size(element)) or 0
    if element and isinstance(size, Const) and unit and size.value % unit == 0:
        kind = ArrayOf(element, const(size.value // unit))
        if name == "memmove":
            buffer = storage.temporary(cx, kind)
            assert isinstance(buffer, Memory)
            copies.copy_bytes(cx, buffer.pointer, source, kind)
            source = buffer.pointer
        copies.copy_bytes(cx, target, source, kind)
    elif unit == 1 and name != "memmove" and not cx.semantics.modular:
        modelling.run(cx, name, LOOPS["memcpy"], values)
    else:
        modelling.scramble(cx, name, target, size, source)
    return modelling.address(cx, moved(target, size) if name == "mempcpy" else target)


MODELS: Models = {
    "memset": ("pnn", _set),
    "bzero": ("pn", _set),
    **dict.fromkeys(("memcpy", "mempcpy", "memmove"), ("ppn", _copy)),
    "strlen": ("p", _length),
    "strdup": ("p", _from_source),
    **dict.fromkeys(("strspn", "strcspn", "strpbrk"), ("pp", _span)),
    **dict.fromkeys(("memchr", "memrchr"), ("pnn", _from_source)),
    **dict.fromkeys(("strnlen", "strndup", "strchr", "strrchr", "strchrnul"), ("pn", _from_source)),
    **dict.fromkeys(("strcpy", "stpcpy", "strcat", "strstr"), ("pp", _from_source)),
    **dict.fromkeys(("strncpy", "strncat"), ("ppn", _from_source)),
    **dict.fromkeys(("strcmp", "strcasecmp"), ("pp", _compare)),
    **dict.fromkeys(("strncmp", "strncasecmp", "memcmp", "bcmp"), ("ppn", _compare)),
}
