"""Models of the C library's functions on memory and strings."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from pycparser import CParser, c_ast

from function.frontend import types
from function.frontend.cfg.instructions import Contents, Fill, Lifetime, Release
from function.frontend.cfg.pointers import Pointer
from function.frontend.lowering import calls, copies, functions, storage
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Address, Memory, Nothing, Number, Value
from function.frontend.types import ArrayOf, Type
from function.ir import build
from function.ir.expr import Bounds, Const, Expr, const

# These are inlined, so that they are exact. `long` counters are free of unsigned wrap-around.
_SOURCES = {
    "strlen": "unsigned long f(char *s) { long n = 0; while (s[n]) n++; return n; }",
    "strnlen": """unsigned long f(char *s, unsigned long n) {
        long i = 0; while (i < n && s[i]) i++; return i; }""",
    "strcpy": "char *f(char *d, char *s) { for (long i = 0; (d[i] = s[i]); i++); return d; }",
    "strncpy": """char *f(char *d, char *s, unsigned long n) {
        long i = 0; for (; i < n && s[i]; i++) d[i] = s[i]; for (; i < n; i++) d[i] = 0;
        return d; }""",
    "strcat": """char *f(char *d, char *s) {
        char *e = d; while (*e) e++; for (long i = 0; (e[i] = s[i]); i++); return d; }""",
    "strchr": """char *f(char *s, int c) {
        for (; *s != (char)c; s++) if (!*s) return 0; return s; }""",
    "strrchr": """char *f(char *s, int c) {
        char *r = 0; do if (*s == (char)c) r = s; while (*s++); return r; }""",
    "memchr": """void *f(char *s, int c, unsigned long n) {
        for (long i = 0; i < n; i++) if (s[i] == (char)c) return s + i; return 0; }""",
    "strcmp": """int f(unsigned char *a, unsigned char *b) {
        long i = 0; while (a[i] && a[i] == b[i]) i++; return a[i] - b[i]; }""",
    "strncmp": """int f(unsigned char *a, unsigned char *b, unsigned long n) {
        for (long i = 0; i < n; i++) if (!a[i] || a[i] != b[i]) return a[i] - b[i]; return 0; }""",
    "memcmp": """int f(unsigned char *a, unsigned char *b, unsigned long n) {
        for (long i = 0; i < n; i++) if (a[i] != b[i]) return a[i] - b[i]; return 0; }""",
    "strncat": """char *f(char *d, char *s, unsigned long n) {
        char *e = d; while (*e) e++;
        for (long i = 0; i < n && s[i]; i++) *e++ = s[i]; *e = 0; return d; }""",
    "strspn": """unsigned long f(char *s, char *set) { for (long n = 0;; n++) {
        char *c = set; while (*c && *c != s[n]) c++; if (!*c) return n; } }""",
    "strcspn": """unsigned long f(char *s, char *set) { for (long n = 0;; n++) {
        char *c = set; while (*c && *c != s[n]) c++; if (*c == s[n]) return n; } }""",
    "strpbrk": """char *f(char *s, char *set) {
        for (; *s; s++) for (char *c = set; *c; c++) if (*c == *s) return s; return 0; }""",
    "strstr": """char *f(char *s, char *t) { for (;; s++) {
        long i = 0; while (t[i] && s[i] == t[i]) i++;
        if (!t[i]) return s; if (!*s) return 0; } }""",
    "strdup": """char *f(char *s) {
        long n = 0; while (s[n]) n++; char *d = __builtin_malloc(n + 1);
        for (; n >= 0; n--) d[n] = s[n]; return d; }""",
    "memcpy": """void *f(char *d, char *s, unsigned long n) {
        for (long i = 0; i < n; i++) d[i] = s[i]; return d; }""",
}


@cache
def _definition(name: str) -> c_ast.FuncDef:
    return CParser().parse(_SOURCES[name]).ext[0]


def _from_source(cx: Context, name: str, values: Sequence[Value]) -> Value:
    return calls.invoke(cx, functions.model(cx, name, _definition(name)), values)


def _compare(cx: Context, name: str, values: Sequence[Value]) -> Value:
    """C fixes only the sign of the result, and gcc and its library differ on the rest."""
    difference = storage.to_integer(cx, _from_source(cx, name, values), types.INT).expr
    size = storage.unknown_between(cx, types.INT, Bounds(1, types.INT.range.high), f"{name}()")
    signed = build.ite(build.nonneg(difference), size.expr, build.neg(size.expr))
    return Number(build.ite(build.zero(difference), const(0), signed), types.INT, types.INT.range)


def _size(cx: Context, value: Value) -> Expr:
    return storage.to_integer(cx, value, cx.model.size).expr


def _pointer(cx: Context, value: Value) -> Pointer:
    return storage.to_pointer(cx, value, cx.model.pointer(types.VOID)).pointer


def _new(cx: Context, name: str, size: Expr, contents: Contents) -> Address:
    """What `alloca` gives outside loops is gone before the same call can run again."""
    once = name == "alloca" and not cx.frame.loops and not cx.frame.labels
    lifetime = Lifetime.AUTOMATIC if once else Lifetime.DYNAMIC
    cx.cfg.assume_that("Every allocation succeeds.")
    pointer = storage.allocate(cx, f"{name}{cx.position.line}", size, lifetime, contents)
    return Address(pointer, cx.model.pointer(types.VOID))


def _allocate(cx: Context, name: str, values: Sequence[Value]) -> Value:
    return _new(cx, name, _size(cx, values[0]), Contents.UNINITIALISED)


def _allocate_zeros(cx: Context, name: str, values: Sequence[Value]) -> Value:
    return _new(cx, name, build.mul(_size(cx, values[0]), _size(cx, values[1])), Contents.ZERO)


def _reallocate(cx: Context, name: str, values: Sequence[Value]) -> Value:
    old, size = _pointer(cx, values[0]), _size(cx, values[1])
    new = _new(cx, name, size, Contents.UNINITIALISED)
    if old.base is not None:
        cx.cfg.emit(Fill(new.pointer, size, None, "realloc()", cx.position, old))
        cx.cfg.emit(Release(old, cx.position))
    return new


def _free(cx: Context, name: str, values: Sequence[Value]) -> Value:
    cx.cfg.emit(Release(_pointer(cx, values[0]), cx.position))
    return Nothing()


def _set(cx: Context, name: str, values: Sequence[Value]) -> Value:
    byte = const(0) if name == "bzero" else _size(cx, values[1])
    known = byte.value % 256 if isinstance(byte, Const) else None
    target = _pointer(cx, values[0])
    cx.cfg.emit(Fill(target, _size(cx, values[-1]), known, f"{name}()", cx.position))
    cx.writes += 1
    return Address(target, cx.model.pointer(types.VOID))


def _copy(cx: Context, name: str, values: Sequence[Value]) -> Value:
    target, source, size = _pointer(cx, values[0]), _pointer(cx, values[1]), _size(cx, values[2])
    element = _element(values[0]) or _element(values[1])
    unit = (element and types.fixed_size(element)) or 0
    if element and isinstance(size, Const) and unit and size.value % unit == 0:
        kind = ArrayOf(element, const(size.value // unit))
        if name == "memmove":
            buffer = storage.temporary(cx, kind)
            assert isinstance(buffer, Memory)
            copies.copy_bytes(cx, buffer.pointer, source, kind)
            source = buffer.pointer
        copies.copy_bytes(cx, target, source, kind)
    elif unit == 1 and name == "memcpy":
        return _from_source(cx, name, values)
    else:
        cx.cfg.emit(Fill(target, size, None, f"{name}()", cx.position, source))
    return Address(target, cx.model.pointer(types.VOID))


def _element(value: Value) -> Type | None:
    """What a pointer is declared to point to."""
    kind = value.type.target if isinstance(value, Address) else None
    while isinstance(kind, ArrayOf):
        kind = kind.element
    return None if kind == types.VOID else kind


MODELS: dict[str, tuple[str, Callable[[Context, str, Sequence[Value]], Value]]] = {
    **dict.fromkeys(("malloc", "alloca"), ("n", _allocate)),
    "calloc": ("nn", _allocate_zeros),
    "realloc": ("sn", _reallocate),
    "free": ("s", _free),
    "memset": ("pnn", _set),
    "bzero": ("pn", _set),
    **dict.fromkeys(("memcpy", "memmove"), ("ppn", _copy)),
    **dict.fromkeys(("strlen", "strdup"), ("p", _from_source)),
    **dict.fromkeys(("strspn", "strcspn", "strpbrk", "strstr"), ("pp", _from_source)),
    "memchr": ("pnn", _from_source),
    **dict.fromkeys(("strnlen", "strchr", "strrchr"), ("pn", _from_source)),
    **dict.fromkeys(("strcpy", "strcat"), ("pp", _from_source)),
    **dict.fromkeys(("strncpy", "strncat"), ("ppn", _from_source)),
    "strcmp": ("pp", _compare),
    **dict.fromkeys(("strncmp", "memcmp"), ("ppn", _compare)),
}
