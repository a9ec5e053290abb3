"""The functions and built-ins of `math.h` that need no rounding."""

from __future__ import annotations

import re
from collections.abc import Sequence

from pycparser import c_ast

from function.frontend import types
from function.frontend.lowering import declarations, expressions, floating, operators, storage
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Real, Value, indicator
from function.frontend.types import DataModel, Floating, Signature
from function.ir import build
from function.ir.expr import FALSE, Bounds, const

_FUNCTION = re.compile(r"(?:__builtin_)?(fabs|floor|ceil|trunc)([fl]?)")
_CONSTANT = re.compile(r"__builtin_(inf|huge_val|nans?)([fl]?)")
_CLASS = re.compile(r"__builtin_(isnan|isfinite|isinf|isinf_sign)")
_ORDERS = {"isless": "<", "islessequal": "<=", "isgreater": ">", "isgreaterequal": ">="}


def call(cx: Context, name: str, nodes: Sequence[c_ast.Node]) -> Value | None:
    """None for any other function."""
    model = cx.model
    kinds = {"f": types.FLOAT, "": types.DOUBLE, "l": model.long_double}
    if found := _CONSTANT.fullmatch(name):
        for node in nodes:
            expressions.discard(cx, node)
        kind = kinds[found[2]]
        return Real(None, kind) if "nan" in found[1] else floating.infinity(kind, model)
    if (found := _FUNCTION.fullmatch(name)) and len(nodes) == 1:
        kind, declared = kinds[found[2]], declarations.external_type(cx, name)
        if declared in (None, Signature(kind, (kind,))):
            value = storage.to_floating(cx, expressions.value(cx, nodes[0]), kind)
            return _applied(found[1], value, kind, model)
    if (found := _CLASS.fullmatch(name)) and len(nodes) == 1:
        return _classified(cx, found[1], expressions.value(cx, nodes[0]))
    order = _ORDERS.get(name.removeprefix("__builtin_")) if name.startswith("__builtin_") else None
    if order and len(nodes) == 2:
        return operators.binary(cx, order, *expressions.operands(cx, nodes))
    return None


def _applied(function: str, value: Real, kind: Floating, model: DataModel) -> Real:
    """The infinities and the untracked code stay as they are, but for a sign."""
    code, unit = floating.code_of(value, model), const(1 << model.scale)
    if function == "fabs":
        return floating.from_code(build.ite(build.nonneg(code), code, build.neg(code)), kind, model)
    whole = {
        "floor": build.div(code, unit),
        "ceil": build.neg(build.div(build.neg(code), unit)),
        "trunc": build.quot(code, unit),
    }[function]
    result = build.ite(floating.is_finite(model, code), build.mul(unit, whole), code)
    return floating.from_code(result, kind, model)


def _classified(cx: Context, test: str, value: Value) -> Value:
    if not isinstance(value, Real):
        raise cx.error(f"{test} needs a floating value")
    code = floating.code_of(value, cx.model)
    is_finite = floating.is_finite(cx.model, code)
    if test in ("isnan", "isfinite"):
        outcome = is_finite if test == "isfinite" else FALSE
        return indicator(storage.floating_test(cx, floating.is_tracked(cx.model, code), outcome))
    guess = storage.unknown_between(cx, types.INT, Bounds(-1, 1), f"{test}()")
    infinite = guess.expr  # which number `isinf` gives for minus infinity varies
    if test == "isinf_sign":
        sign = build.ite(build.nonneg(code), const(1), const(-1))
        infinite = build.ite(floating.is_tracked(cx.model, code), sign, guess.expr)
    return guess._replace(expr=build.ite(is_finite, const(0), infinite))
