"""Models of gcc's `__atomic` and `__sync` built-ins, as they behave with one thread."""

from __future__ import annotations

from collections.abc import Sequence

from function.frontend import types
from function.frontend.cfg.pointers import moved
from function.frontend.libc import modelling
from function.frontend.libc.modelling import Model, Models
from function.frontend.lowering import arithmetic, expressions, operators, storage
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import (
    Address,
    Memory,
    Nothing,
    Number,
    Value,
    indicator,
    literal,
)
from function.ir import build
from function.ir.expr import const

_OPERATORS = {"add": "+", "sub": "-", "and": "&", "or": "|", "xor": "^", "nand": "&"}


def _place(cx: Context, value: Value) -> Memory:
    cx.cfg.assume_that("No other thread touches an object that is accessed atomically.")
    return expressions.target_of(cx, value)


def _read(cx: Context, value: Value) -> Value:
    return storage.frozen(cx, storage.read(cx, _place(cx, value)))


def _load(cx: Context, name: str, values: Sequence[Value]) -> Value:
    value = _read(cx, values[0])
    return value if name.endswith("_n") else storage.write(cx, _place(cx, values[1]), value)


def _store(cx: Context, name: str, values: Sequence[Value]) -> Value:
    new = literal(0) if name == "__sync_lock_release" else values[1]
    storage.write(cx, _place(cx, values[0]), _read(cx, new) if name == "__atomic_store" else new)
    return Nothing()


def _exchange(cx: Context, name: str, values: Sequence[Value]) -> Value:
    old, is_generic = _read(cx, values[0]), name == "__atomic_exchange"
    storage.write(cx, _place(cx, values[0]), _read(cx, values[1]) if is_generic else values[1])
    return storage.write(cx, _place(cx, values[2]), old) if is_generic else old


def _flag(cx: Context, name: str, values: Sequence[Value]) -> Value:
    place = _place(cx, values[0])
    place = place if place.type == types.BOOL else Memory(place.pointer, types.CHAR)
    was_set = storage.truth(cx, storage.read(cx, place))
    storage.write(cx, place, literal(int(name != "__atomic_clear")))
    return indicator(was_set, types.BOOL)


def _update(cx: Context, name: str, values: Sequence[Value]) -> Value:
    """Signed numbers wrap around, and pointers move by bytes."""
    stem = name.split("_", 3)[3]
    operation = stem.replace("_and_", "_", 1) if name.startswith("__sync") else stem
    operation = operation.removeprefix("fetch_").removesuffix("_fetch")
    old, operator = _read(cx, values[0]), _OPERATORS[operation]
    new: Value
    if isinstance(old, Address) and operator in "+-":
        step = storage.to_integer(cx, values[1], cx.model.ptrdiff).expr
        new = old._replace(pointer=moved(old.pointer, step if operator == "+" else build.neg(step)))
    elif isinstance(old, Number):
        operand = storage.to_integer(cx, values[1], old.type)
        if operator in "+-":
            exact = (build.add if operator == "+" else build.sub)(old.expr, operand.expr)
        else:
            exact = arithmetic.binary(cx, operator, old, operand).expr
        exact = build.sub(const(-1), exact) if operation == "nand" else exact
        new = Number(build.wrap(exact, *old.type.range), old.type, old.type.range)
    else:
        raise cx.unsupported(f"the built-in {name} on this type")
    storage.write(cx, _place(cx, values[0]), new)
    return old if stem.startswith("fetch") else new


def _compare_and_swap(cx: Context, name: str, values: Sequence[Value]) -> Value:
    """On x86 even the weak form fails only if the values differ."""
    old, is_sync = _read(cx, values[0]), name.startswith("__sync")
    if not isinstance(old, Number | Address):
        raise cx.unsupported(f"the built-in {name} on this type")
    expected = storage.convert(cx, values[1] if is_sync else _read(cx, values[1]), old.type)
    new = _read(cx, values[2]) if name == "__atomic_compare_exchange" else values[2]
    equal = operators.compare(cx, "==", old, expected)
    with modelling.only_if(cx, equal):
        storage.write(cx, _place(cx, values[0]), new)
    if not is_sync:
        with modelling.only_if(cx, build.not_(equal)):
            storage.write(cx, _place(cx, values[1]), old)
    return old if "_val_" in name else indicator(equal, types.BOOL)


def _fence(cx: Context, name: str, values: Sequence[Value]) -> Value:
    return Nothing()


_UPDATES = ("__atomic_fetch_%s", "__atomic_%s_fetch", "__sync_fetch_and_%s", "__sync_%s_and_fetch")
_UPDATE: tuple[str, Model] = ("ps*", _update)
MODELS: Models = {
    **{form % operation: _UPDATE for form in _UPDATES for operation in _OPERATORS},
    "__atomic_load_n": ("pn", _load),
    "__atomic_load": ("ppn", _load),
    **dict.fromkeys(("__atomic_store_n", "__atomic_store"), ("psn", _store)),
    "__sync_lock_release": ("p", _store),
    **dict.fromkeys(("__atomic_exchange_n", "__sync_lock_test_and_set"), ("ps*", _exchange)),
    "__atomic_exchange": ("pppn", _exchange),
    **dict.fromkeys(("__atomic_test_and_set", "__atomic_clear"), ("pn", _flag)),
    **{f"__atomic_compare_exchange{n}": ("ppsnnn", _compare_and_swap) for n in ("", "_n")},
    **{f"__sync_{n}_compare_and_swap": ("pss", _compare_and_swap) for n in ("bool", "val")},
    **{f"__atomic_{n}_fence": ("n", _fence) for n in ("thread", "signal")},
    "__sync_synchronize": ("", _fence),
}
