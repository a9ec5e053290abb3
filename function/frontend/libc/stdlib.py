"""Models of the functions of <stdlib.h> that allocate, convert and compute."""

from __future__ import annotations

from collections.abc import Sequence

from function.frontend import types
from function.frontend.cfg.builder import TEMPORARY
from function.frontend.cfg.instructions import Contents, Lifetime, Measure, Release
from function.frontend.cfg.pointers import NULL, Pointer, moved
from function.frontend.libc import effects, modelling
from function.frontend.libc.modelling import Models
from function.frontend.lowering import arithmetic, copies, storage
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Address, Nothing, Value, literal
from function.frontend.types import Type
from function.ir import build
from function.ir.expr import FALSE, Bounds, Const, Expr, const
from function.ir.program import Symbol

_RAND_MAX = 2**31 - 1
_UNROLLED = 8  # elements that `realloc` copies without a loop

# An inexact end must not be read without `--modular`: FALSE has to hold for each of its values.
_NUMBER_END = """void f(char *s, char **end, int base) {
    if (!end || (base && (base < 2 || base > 36) && __builtin_any())) return;
    unsigned long k = *s ? __builtin_any() : 0;
    if (!k && (!base || (base >= 10 && base <= 36)) && *s >= '0' && *s <= '9') k = 1;
    %s *end = s + k; }"""


def _new(cx: Context, name: str, size: Expr, contents: Contents) -> Address:
    """What `alloca` gives outside loops is gone before the same call can run again."""
    once = name == "alloca" and not cx.frame.loops and not cx.frame.labels
    lifetime = Lifetime.AUTOMATIC if once else Lifetime.DYNAMIC
    cx.cfg.assume_that("Every allocation succeeds.")
    pointer = storage.allocate(cx, f"{name}{cx.position.line}", size, lifetime, contents)
    return modelling.address(cx, pointer)


def _allocate(cx: Context, name: str, values: Sequence[Value]) -> Value:
    size = modelling.size(cx, values[1 if name == "aligned_alloc" else 0])
    return _new(cx, name.removesuffix("_with_align"), size, Contents.UNINITIALISED)


def _allocate_zeros(cx: Context, name: str, values: Sequence[Value]) -> Value:
    size = build.mul(modelling.size(cx, values[0]), modelling.size(cx, values[1]))
    return _new(cx, name, size, Contents.ZERO)


def _reallocate(cx: Context, name: str, values: Sequence[Value]) -> Value:
    old, size = modelling.pointer(cx, values[0]), modelling.size(cx, values[1])
    if old.base is None:
        return _new(cx, name, size, Contents.UNINITIALISED)
    element = modelling.element(values[0])
    new = _new(cx, name, size, Contents.UNINITIALISED)
    is_typed = element and types.fixed_size(element) and not types.is_flexible(element)
    if element and is_typed and not cx.semantics.modular:
        _keep(cx, new.pointer, old, size, element)
    else:
        modelling.scramble(cx, name, new.pointer, size, old)
    cx.cfg.emit(Release(old, cx.position))
    if build.zero(size) is FALSE:
        return new
    result = cx.cfg.handle(TEMPORARY, Symbol(f"{name}()", function=cx.frame.function))
    only_frees = build.and_(build.zero(size), modelling.guess(cx, name))  # as glibc does
    storage.choose(cx, result, only_frees, NULL, new.pointer)
    return modelling.address(cx, Pointer(result))


def _keep(cx: Context, new: Pointer, old: Pointer, size: Expr, element: Type) -> None:
    """Copy the elements that both objects have room for. A part of one is inexact."""
    unit = const(types.fixed_size(element) or 1)
    before = cx.cfg.variable(
        TEMPORARY, Symbol("the size before realloc()", None, cx.frame.function)
    )
    cx.cfg.emit(Measure(before, old, cx.position))
    kept = modelling.variable(cx, "realloc", modelling.least(before, size))
    count = modelling.variable(cx, "realloc", build.div(kept, unit))

    def at(index: Expr) -> tuple[Pointer, Pointer]:
        return moved(new, build.mul(unit, index)), moved(old, build.mul(unit, index))

    if isinstance(size, Const) and size.value <= _UNROLLED * unit.value:
        for number in map(const, range(size.value // unit.value)):
            with modelling.only_if(cx, build.lt(number, count)):
                copies.copy_bytes(cx, *at(number), element)
    else:
        with modelling.repeated(cx, "realloc", count) as index:
            copies.copy_bytes(cx, *at(index), element)
    rest = build.mod(kept, unit)
    with modelling.only_if(cx, build.gt(rest, const(0))):
        modelling.scramble(cx, "realloc", at(count)[0], rest, old)


def _free(cx: Context, name: str, values: Sequence[Value]) -> Value:
    cx.cfg.emit(Release(modelling.pointer(cx, values[0]), cx.position))
    return Nothing()


def _absolute(cx: Context, name: str, values: Sequence[Value]) -> Value:
    kind = {"abs": types.INT, "labs": cx.model.long}.get(name, types.LONG_LONG)
    value = storage.to_integer(cx, values[0], kind)
    absolute = build.ite(build.nonneg(value.expr), value.expr, build.neg(value.expr))
    bounds = value.bounds and Bounds(0, max(-value.bounds.low, value.bounds.high))
    return arithmetic.overflowing(cx, absolute, bounds, kind)


def _random(cx: Context, name: str, values: Sequence[Value]) -> Value:
    return storage.unknown_between(cx, types.INT, Bounds(0, _RAND_MAX), f"{name}()")


def _parse(cx: Context, name: str, values: Sequence[Value]) -> Value:
    """The number is inexact. Its end is in the string, and beyond a first digit."""
    if modelling.pointer(cx, values[1]).base is not None:
        inside = "if (k) __builtin_holds((s + k)[-1]);" if cx.semantics.modular else ""
        modelling.run(cx, name, _NUMBER_END % inside, [*values, literal(10)][:3])
    return effects.inexact(cx)


_TO_INTEGER = ("strtol", "strtoul", "strtoll", "strtoull", "strtoimax", "strtoumax")
MODELS: Models = {
    **dict.fromkeys(("malloc", "alloca"), ("n", _allocate)),
    **dict.fromkeys(("aligned_alloc", "alloca_with_align"), ("nn", _allocate)),
    "calloc": ("nn", _allocate_zeros),
    "realloc": ("sn", _reallocate),
    "free": ("s", _free),
    **dict.fromkeys(("abs", "labs", "llabs", "imaxabs"), ("n", _absolute)),
    **dict.fromkeys(("rand", "random"), ("", _random)),
    **dict.fromkeys(_TO_INTEGER, ("psn", _parse)),
    **dict.fromkeys(("strtod", "strtof", "strtold"), ("ps", _parse)),
}
