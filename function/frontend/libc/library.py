"""Calls of functions without a body: each goes to its model, or else is unknown code."""

from __future__ import annotations

import re
from collections.abc import Sequence

from pycparser import c_ast

from function.frontend import types
from function.frontend.libc import (
    atomics,
    buffers,
    builtins,
    callbacks,
    ctype,
    effects,
    modelling,
    names,
    reading,
    scanning,
    stdlib,
    streams,
    string,
    verifier,
    writing,
)
from function.frontend.libc.modelling import Models
from function.frontend.lowering import (
    attributes,
    calls,
    declarations,
    expressions,
    extensions,
    inputs,
    literals,
    storage,
    unknown_code,
)
from function.frontend.lowering.callgraph import NONDET_PREFIXES, arguments
from function.frontend.lowering.context import Context
from function.frontend.lowering.values import Address, Nothing, Number, Value
from function.frontend.syntax.nodes import closing_parenthesis
from function.ir.program import Leave

_STOPPING = {
    *("abort", "exit", "_exit", "_Exit", "quick_exit", "trap"),
    *("__assert", "__assert_fail", "__assert_perror_fail", "__assert_rtn", "__assert_func"),
    *("__VERIFIER_error", "reach_error"),
}
_REFUSED = {
    **dict.fromkeys(("pthread_create", "thrd_create", "fork", "vfork", "clone"), "threads"),
    **dict.fromkeys(("longjmp", "_longjmp", "siglongjmp", "__longjmp_chk"), "longjmp"),
    **dict.fromkeys(("setcontext", "swapcontext"), "a switch of context"),
    **dict.fromkeys(("raise", "kill", "alarm", "sigaction"), "signals"),
    **dict.fromkeys(("fopencookie", "funopen"), "a stream that calls back"),
    "fesetround": "a change of the rounding mode",
}
_CALLING_LATER = re.compile(  # they keep a function, to call it after they have returned
    r"\w*(signal|atexit)\w*|sigset|on_exit|at_quick_exit|makecontext|_*(pthread|thrd|tss)_\w+"
)
_HEADERS = (verifier, stdlib, string, ctype, reading, scanning, writing, callbacks, effects)
_MODELS: Models = {
    name: model
    for module in (*_HEADERS, builtins, atomics)
    for name, model in module.MODELS.items()
}
_PRIMITIVES: Models = {**modelling.PRIMITIVES, **reading.PRIMITIVES}


def call(cx: Context, name: str, node: c_ast.FuncCall) -> Value:
    """Text that is only printed is not lowered, so that such programs need no memory."""
    position, nodes, plain = cx.position, arguments(node), names.plain(name)
    declarations.external_type(cx, name)  # refuses the attributes that are not modelled
    special = extensions.special_call(cx, name, nodes)
    if special is not None:
        return special
    only_prints = not names.is_checked(name) and writing.only_prints(plain, nodes)
    is_simple = plain in _STOPPING or plain in effects.HARMLESS or only_prints
    if is_simple and names.is_the_library(cx, name):
        for argument in reversed(nodes):
            if plain in effects.READING_TEXT and argument is nodes[0]:
                _read_text(cx, name, argument)
            elif not isinstance(argument, c_ast.ID):
                expressions.discard(cx, argument)
        cx.position = position
        buffers.touch(cx, plain)
        return _stop(cx, name) if plain in _STOPPING else effects.harmless(cx, name)
    values = expressions.operands(cx, nodes[::-1])[::-1]
    cx.position = cx.frame.call_site or closing_parenthesis(node)
    return apply(cx, name, values)


def _read_text(cx: Context, name: str, node: c_ast.Node) -> None:
    if not literals.is_string(node):
        storage.expect_object(cx, expressions.value(cx, node), f"pass NULL to {name}()")


def macro(cx: Context, node: c_ast.Node) -> Value | None:
    return ctype.lookup(cx, node)


def after_unknown_code(cx: Context) -> None:
    if streams.is_read(cx):
        cx.cfg.assume_that("No function without a body puts input back or moves a stream.")
        streams.forget(cx)


def apply(cx: Context, name: str, values: Sequence[Value]) -> Value:
    plain = names.plain(name)
    if not names.is_the_library(cx, name):
        return _unknown(cx, name, values)
    if name.startswith(NONDET_PREFIXES) and not any(isinstance(v, Address) for v in values):
        return inputs.call(cx, name)
    if plain in _REFUSED:
        cx.refuse(f"{_REFUSED[plain]} ({name})" if _REFUSED[plain] != name else name)
        return effects.harmless(cx, name)
    buffers.touch(cx, plain)
    if plain in _STOPPING or plain in effects.HARMLESS:
        return _stop(cx, name) if plain in _STOPPING else effects.harmless(cx, name)
    given = list(values)
    if names.is_checked(name):
        cx.cfg.assume_that("No check that _FORTIFY_SOURCE adds fails.")
        del given[names.CHECKS[plain]]
    known = _MODELS.get(plain) or (_PRIMITIVES.get(plain) if cx.frame.model else None)
    if known is None or not _has_shape(given, known[0]):
        return _unknown(cx, name, values)
    value = known[1](cx, plain, given)
    if isinstance(value, Nothing):
        return storage.unknown(cx, effects.result_type(cx, name), f"{name}()")
    declared = declarations.external_type(cx, name)
    if isinstance(declared, types.Signature) and isinstance(declared.result, types.Scalar):
        return storage.convert(cx, value, declared.result)
    return value


def _has_shape(values: Sequence[Value], shape: str) -> bool:
    kinds: dict[str, tuple[type, ...]] = {"n": (Number,), "p": (Address,), "s": (Number, Address)}
    letters = shape.removesuffix("*")
    fits = len(values) == len(letters) or (letters != shape and len(values) > len(letters))
    pairs = zip(values, letters, strict=False)
    return fits and all(isinstance(v, kinds.get(letter, object)) for v, letter in pairs)


def _stop(cx: Context, name: str) -> Value:
    if names.plain(name) == "exit" and cx.callgraph.destructors:
        cx.refuse("exit in a program with destructors")
    cx.cfg.close(Leave.STOP)
    return storage.unknown(cx, calls.result_type(cx, name), f"{name}()")


def _unknown(cx: Context, name: str, values: Sequence[Value]) -> Value:
    plain = names.plain(name)
    is_built_in = name.startswith(("__builtin_", "__atomic_", "__sync_"))
    if is_built_in and plain not in string.MODELS and plain not in stdlib.MODELS:
        cx.refuse(f"the built-in {name}")
    calls_back = "calls nothing"
    if any(map(callbacks.is_function, values)):
        if _CALLING_LATER.fullmatch(name):
            cx.refuse(f"a function that is passed to {name}, which has no body")
        calls_back = "calls only the functions that it is given, finitely often and not later"
        callbacks.call_back(cx, name, values)
    if plain in streams.DISTURBING:
        streams.disturb(cx, name)
    cx.cfg.boundary.unknown_functions[name] = calls.result_type(cx, name)
    if attributes.never_returns(cx.callgraph.declarations.get(name, ())):
        cx.cfg.assume_that(f"The function {name}, which has no body, ends the run.")
        if cx.callgraph.destructors:
            cx.refuse(f"{name} in a program with destructors")
        unknown_code.run(cx, f"{name}()", values)
        return _stop(cx, name)
    cx.cfg.assume_that(f"The function {name}, which has no body, returns and {calls_back}.")
    unknown_code.run(cx, f"{name}()", values, kind=calls.signature(cx, name))
    return storage.unknown(cx, calls.result_type(cx, name), f"{name}()")
