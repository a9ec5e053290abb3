"""Models of the verifiers' functions, and of gcc's promises."""

from __future__ import annotations

from collections.abc import Sequence

from function.frontend import types
from function.frontend.cfg.instructions import Fill
from function.frontend.libc import modelling
from function.frontend.libc.modelling import Models
from function.frontend.lowering import declarations, storage
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Nothing, Number, Value
from function.ir.expr import FALSE, Expr
from function.ir.program import Assume, Origin, Undefined


def _condition(cx: Context, name: str, value: Value) -> Expr:
    """A wide argument loses its high bits to the declared parameter."""
    declared = declarations.external_type(cx, name)
    kinds = declared.parameters if isinstance(declared, types.Signature) else None
    if kinds and isinstance(kinds[0], types.Integer) and isinstance(value, Number):
        value = storage.convert(cx, value, kinds[0])
    return storage.truth(cx, value)


def _assume(cx: Context, name: str, values: Sequence[Value]) -> Value:
    cx.cfg.emit(Assume(_condition(cx, name, values[0])))
    return Nothing()


def _promise(cx: Context, name: str, values: Sequence[Value]) -> Value:
    """To break it is undefined behaviour."""
    what = "break a `__builtin_assume`" if values else "reach `__builtin_unreachable`"
    holds = storage.truth(cx, values[0]) if values else FALSE
    cx.cfg.emit(Assume(holds, Undefined(cx.position, what)))
    cx.cfg.assume_that(f"No run would {what}.")
    return Nothing()


def _fill_with_inputs(cx: Context, name: str, values: Sequence[Value]) -> Value:
    size, target = modelling.size(cx, values[1]), modelling.pointer(cx, values[0])
    cx.cfg.emit(Fill(target, size, None, name, cx.position, origin=Origin.UNINITIALISED))
    cx.writes += 1
    return Nothing()


def _assert(cx: Context, name: str, values: Sequence[Value]) -> Value:
    cfg = cx.cfg
    holds, passed = _condition(cx, name, values[0]), cfg.block()
    cfg.branch(holds, passed, cfg.block())
    return Nothing()


MODELS: Models = {
    **dict.fromkeys(("__VERIFIER_assume", "__CPROVER_assume", "klee_assume"), ("s", _assume)),
    **dict.fromkeys(("__VERIFIER_assert", "assert"), ("s", _assert)),
    "assume": ("s", _promise),
    "unreachable": ("", _promise),
    "__VERIFIER_nondet_memory": ("pn", _fill_with_inputs),
}
