"""Functions without a body that call back: finitely often, and before they return."""

from __future__ import annotations

from collections.abc import Sequence

from function.frontend import types
from function.frontend.cfg.builder import TEMPORARY
from function.frontend.cfg.pointers import NULL, Pointer, moved, same_address
from function.frontend.libc import modelling
from function.frontend.libc.modelling import Models
from function.frontend.lowering import calls, storage, unknown_code
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Address, Nothing, Value
from function.ir import build
from function.ir.expr import Expr, const
from function.ir.program import Havoc, Origin, Symbol


def is_function(value: Value) -> bool:
    if not isinstance(value, Address) or value.pointer.base is None:
        return False
    return isinstance(value.type.target, types.Signature)


def _times(cx: Context, name: str) -> Expr:
    what = f"the number of calls that {name}() makes"
    times = cx.cfg.variable(TEMPORARY, Symbol(what, None, cx.frame.function))
    cx.cfg.emit(Havoc(times, Origin.INEXACT, cx.position, what))
    return times


def call_back(cx: Context, name: str, values: Sequence[Value]) -> None:
    """Unknown code calls the functions among `values`, in any order and with any arguments."""
    values = [storage.frozen(cx, value) for value in values]
    position = cx.position
    with modelling.repeated(cx, name, _times(cx, name)):
        unknown_code.run(cx, f"{name}()", values)
        for function in filter(is_function, values):
            assert isinstance(function, Address)
            assert isinstance(function.type.target, types.Signature)
            kinds = function.type.target.parameters
            if kinds is None or function.type.target.variadic:
                cx.refuse(f"a function without a full prototype that is passed to {name}")
            is_set = build.not_(same_address(function.pointer, NULL))
            with modelling.only_if(cx, build.and_(is_set, modelling.guess(cx, name))):
                given = [storage.unknown(cx, k, f"an argument from {name}()") for k in kinds or ()]
                storage.leak(cx, calls.indirect(cx, function, given))
                cx.position = position


def _any_element(cx: Context, name: str, base: Pointer, count: Expr, size: Expr) -> Address:
    index = modelling.any_count(cx, name).expr
    index = modelling.variable(cx, name, build.ite(build.lt(index, count), index, const(0)))
    return modelling.address(cx, moved(base, build.mul(size, index)))


def _sort_or_search(cx: Context, name: str, values: Sequence[Value]) -> Value:
    """The comparator gets pointers to elements, or to the key and an element."""
    *key, array, length, width, compare = (storage.frozen(cx, value) for value in values)
    base, position = modelling.pointer(cx, array), cx.position
    count, size = modelling.size(cx, length), modelling.size(cx, width)
    if not is_function(compare):
        raise cx.unsupported(f"a comparator of {name} that is no function")
    cx.cfg.assume_that(f"The function {name} calls its comparator finitely often.")
    with modelling.only_if(cx, build.gt(count, const(0))):
        with modelling.repeated(cx, name, _times(cx, name)):
            if not key:
                modelling.scramble(cx, name, base, build.mul(size, count), base)
            elements = [_any_element(cx, name, base, count, size) for _ in range(2 - len(key))]
            calls.indirect(cx, compare, [*key, *elements])
        if not key:
            modelling.scramble(cx, name, base, build.mul(size, count), base)
    if not key:
        return Nothing()
    cx.position = position
    result = cx.cfg.handle(TEMPORARY, Symbol(f"{name}()", function=cx.frame.function))
    found = build.and_(build.gt(count, const(0)), modelling.guess(cx, name))
    storage.choose(cx, result, found, _any_element(cx, name, base, count, size).pointer, NULL)
    return modelling.address(cx, Pointer(result))


MODELS: Models = {"qsort": ("snnp", _sort_or_search), "bsearch": ("ssnnp", _sort_or_search)}
