"""Models of gcc's built-ins on integers and addresses."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from function.frontend import types
from function.frontend.libc import modelling
from function.frontend.libc.modelling import Models
from function.frontend.lowering import expressions, storage
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Number, Value, indicator, literal
from function.frontend.types import Integer
from function.ir import build
from function.ir.expr import Bounds, Const, Expr, const

_OPERATIONS: dict[str, Callable[[Expr, Expr], Expr]] = {
    "add": build.add,
    "sub": build.sub,
    "mul": build.mul,
}
_SIZES = ("", "l", "ll")
_SWAPS = {"bswap16": 2, "bswap32": 4, "bswap64": 8, "htons": 2, "ntohs": 2, "htonl": 4, "ntohl": 4}


def _number(cx: Context, name: str, value: Expr, kind: Integer, bounds: Bounds) -> Number:
    if isinstance(value, Const):
        return literal(value.value, kind)
    return Number(modelling.variable(cx, name, value, bounds), kind, bounds)


def _sized(cx: Context, suffix: str) -> Integer:
    return {"": types.INT, "l": cx.model.long, "ll": types.LONG_LONG}[suffix]


def _overflow(cx: Context, name: str, values: Sequence[Value]) -> Value:
    """Compute without bounds, store what fits, and say whether that is another number."""
    stem, operands = name.split("_")[0], values[:2]
    if stem not in _OPERATIONS:  # as in `uaddl`
        typed = _sized(cx, stem[4:])
        typed = types.unsigned(typed) if stem[0] == "u" else typed
        stem, operands = stem[1:4], [storage.to_integer(cx, value, typed) for value in operands]
    place = None if name.endswith("_p") else expressions.target_of(cx, values[2])
    kind = place.type if place else values[2].type
    left, right = operands
    if not (isinstance(kind, Integer) and isinstance(left, Number) and isinstance(right, Number)):
        raise cx.error(f"__builtin_{name} needs integers")
    exact = _OPERATIONS[stem](left.expr, right.expr)
    if place:
        storage.write(cx, place, Number(build.wrap(exact, *kind.range), kind, kind.range))
    return indicator(build.not_(build.between(exact, *kind.range)), types.BOOL)


def _digit(value: Expr, index: int, base: int) -> Expr:
    return build.mod(build.div(value, const(base**index)), const(base))


def _swap(cx: Context, name: str, values: Sequence[Value]) -> Value:
    size = _SWAPS[name]
    widest = cx.model.long if cx.model.word == 8 else types.LONG_LONG
    kind = types.unsigned({2: types.SHORT, 4: types.INT, 8: widest}[size])
    value = storage.to_integer(cx, values[0], kind).expr
    digits = [(256 ** (size - 1 - at), _digit(value, at, 256)) for at in range(size)]
    return _number(cx, name, build.weighted_sum(*digits), kind, kind.range)


def _length(value: Expr, width: int) -> Expr:
    """How many bits a natural number needs."""
    length: Expr = const(width)
    for bits in reversed(range(width)):
        length = build.ite(build.lt(value, const(1 << bits)), const(bits), length)
    return length


def _trailing_zeros(value: Expr, width: int) -> Expr:
    zeros: Expr = const(width - 1)
    for bit in reversed(range(width - 1)):
        zeros = build.ite(build.zero(build.mod(value, const(2 << bit))), zeros, const(bit))
    return zeros


def _count_bits(cx: Context, name: str, values: Sequence[Value]) -> Value:
    """`clz` and `ctz` of 0 are undefined. As a contract, a count is known only by its range."""
    stem = name.rstrip("l")
    kind = types.unsigned(_sized(cx, name[len(stem) :]))
    value, width = storage.to_integer(cx, values[0], kind).expr, kind.width
    bounds = Bounds(0, {"parity": 1, "popcount": width, "ffs": width}.get(stem, width - 1))
    is_zero = build.zero(value)
    count: Expr
    if not cx.counts_bits and not isinstance(value, Const):
        some = bounds._replace(low=int(stem in ("popcount", "ffs")))
        count = storage.unknown_between(cx, types.INT, some, f"__builtin_{name}()").expr
    elif stem in ("popcount", "parity"):
        count = build.add(*[_digit(value, bit, 2) for bit in range(width)])
        count = build.mod(count, const(2)) if stem == "parity" else count
    elif stem in ("ctz", "ffs"):
        count = build.add(_trailing_zeros(value, width), const(int(stem == "ffs")))
    elif stem == "clz":
        count = build.sub(const(width), _length(value, width))
    else:
        magnitude = modelling.least(value, build.sub(const(kind.range.high), value))
        count = build.sub(const(width - 1), _length(magnitude, width - 1))
    if stem in ("clz", "ctz"):
        anything = storage.unknown_between(cx, types.INT, types.INT.range, f"__builtin_{name}(0)")
        count, bounds = build.ite(is_zero, anything.expr, count), types.INT.range
    elif stem != "clrsb":
        count = build.ite(is_zero, const(0), count)
    return _number(cx, name, count, types.INT, bounds)


def _expect(cx: Context, name: str, values: Sequence[Value]) -> Value:
    return storage.convert(cx, values[0], cx.model.long)


def _same_address(cx: Context, name: str, values: Sequence[Value]) -> Value:
    return modelling.address(cx, modelling.pointer(cx, values[0]))


def _any_address(cx: Context, name: str, values: Sequence[Value]) -> Value:
    return storage.unknown(cx, cx.model.pointer(types.VOID), f"__builtin_{name}()")


def _classify_type(cx: Context, name: str, values: Sequence[Value]) -> Value:
    match values[0].type:
        case types.Record(is_union=is_union):
            return literal(13 if is_union else 12)
        case types.Floating(parts=parts):
            return literal(7 + parts)
        case types.PointerTo():
            return literal(5)
    return literal(1)


_COUNTS = ("popcount", "clz", "ctz", "ffs", "parity", "clrsb")
_TYPED = [f"{sign}{stem}{size}" for sign in "su" for stem in _OPERATIONS for size in _SIZES]
MODELS: Models = {
    **{f"{stem}_overflow": ("nnp", _overflow) for stem in (*_OPERATIONS, *_TYPED)},
    **{f"{stem}_overflow_p": ("nnn", _overflow) for stem in _OPERATIONS},
    **dict.fromkeys(_SWAPS, ("n", _swap)),
    **{stem + size: ("n", _count_bits) for stem in _COUNTS for size in _SIZES},
    "expect": ("sn", _expect),
    "expect_with_probability": ("sna", _expect),
    **dict.fromkeys(("assume_aligned", "extract_return_addr"), ("p*", _same_address)),
    **dict.fromkeys(("return_address", "frame_address"), ("n", _any_address)),
    "classify_type": ("a", _classify_type),
}
