"""Calls of a code base's functions whose bodies are left out of a translation.

In the flat model such a call is an `Escape` by the callee's name, which stands for all that the
callee may write. Otherwise the run ends at the call, so that every infinite run is a real one.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from function.frontend import types
from function.frontend.cfg.pointers import object_of
from function.frontend.lowering import attributes, calls, functions, labels, storage, unknown_code
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Address, Nothing, Value, literal
from function.frontend.types import Signature, Type
from function.ir.build import eq
from function.ir.expr import const
from function.ir.interface import STUB
from function.ir.program import Assume, Jump, Leave

ANY_SHAPE = "*?"
THROUGH_POINTER = "a call through a pointer"
STUBBED = "Each function that the caller passes in returns 0 and writes nothing."


def as_written(text: str) -> str:
    """Without the suffixes by which the linker tells the names of several files apart."""
    return re.sub(r"(?<=\w)\$\d+\b", "", text)


def call(cx: Context, name: str, values: Sequence[Value]) -> Value:
    if name in cx.entered:
        _may_enter(cx, name, values)
    if cx.is_flat:
        unknown_code.run(cx, f"{name}()", values)
    is_final = name in cx.stopping or attributes.never_returns(
        cx.callgraph.declarations.get(name, ())
    )
    if is_final or not cx.is_flat:
        cx.cfg.close(Leave.STOP)
    return storage.unknown(cx, calls.result_type(cx, name), f"{name}()")


def indirect(cx: Context, callee: Address, kind: Signature, values: Sequence[Value]) -> Value:
    """It may call any function of the same shape whose address is taken, or unknown code."""
    for name, own in cx.entered.items():
        if own and (ANY_SHAPE in (own, shape(kind)) or own == shape(kind)):
            _may_enter(cx, name, values)
    unknown_code.run(cx, f"{shape(kind)}()", values, callee.pointer, kind)
    return storage.unknown(cx, kind.result, THROUGH_POINTER)


def stub(cx: Context, callee: Address, result: Type) -> Value:
    """A driver's callback returns 0 and writes nothing. At other unknown code the run ends."""
    cx.cfg.emit(Assume(eq(object_of(callee.pointer), const(STUB))))
    cx.cfg.assume_that(STUBBED)
    return literal(0) if isinstance(result, types.Integer | types.PointerTo) else Nothing()


def _may_enter(cx: Context, name: str, values: Sequence[Value]) -> None:
    position, entered, passed = cx.position, cx.cfg.block(), cx.cfg.block()
    labels.choose(cx, [entered], f"whether {name}() returns")
    cx.cfg.close(Jump(passed), entered)
    callee = functions.lowered(cx, name)
    cx.position = position
    calls.invoke(cx, callee, values)
    cx.cfg.close(Leave.STOP, passed)


def shape(kind: Type) -> str:
    """Which parameters are pointers. Programs cast between the functions of one shape."""
    if not isinstance(kind, Signature) or kind.parameters is None or kind.variadic:
        return ANY_SHAPE
    return "*" + "".join("p" if isinstance(p, types.PointerTo) else "n" for p in kind.parameters)
