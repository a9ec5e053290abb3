"""Functions without a body: the verifier's, the C library's, gcc's built-ins, and unknown ones."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from pycparser import c_ast

from function.frontend import types
from function.frontend.cfg.instructions import Fill
from function.frontend.libc import ctype, string
from function.frontend.lowering import (
    arithmetic,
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
from function.frontend.lowering.values import (
    Address,
    Nothing,
    Number,
    Value,
)
from function.frontend.syntax.nodes import closing_parenthesis
from function.frontend.types import Integer, Scalar
from function.ir import build
from function.ir.expr import Bounds, Expr
from function.ir.program import Assume, Leave

Model = Callable[[Context, str, Sequence[Value]], Value]

_STOPPING = {
    *("abort", "exit", "_exit", "_Exit", "quick_exit", "trap", "unreachable"),
    *("__assert", "__assert_fail", "__assert_perror_fail", "__assert_rtn", "__assert_func"),
    *("__VERIFIER_error", "reach_error"),
}
_PRINTING = {"printf": 0, "fprintf": 1, "dprintf": 1}  # where each has its format
_HARMLESS = {  # they write nothing that the program can read, `errno` aside
    *("puts", "fputs", "putchar", "putc", "fputc", "perror", "fflush", "fwrite", "write"),
    *("srand", "srandom", "sleep", "usleep", "clock", "getpid", "getchar", "getc", "fgetc"),
    *("atoi", "atol", "atoll", "atof", "fopen", "fclose", "feof", "ferror", "open", "close"),
    *("fabs", "sqrt", "pow", "exp", "log", "sin", "cos", "floor", "ceil", "fmod"),
    *("bswap16", "bswap32", "bswap64", "prefetch", "object_size"),
}
_WRITING = {  # these write through some arguments, and otherwise only `errno`
    **dict.fromkeys(("fgets", "gets", "fread", "time", "gettimeofday"), slice(0, 2)),
    **dict.fromkeys(("read", "recv", "strtol", "strtoul", "strtoll", "strtod"), slice(1, 2)),
    **dict.fromkeys(("fscanf", "sscanf"), slice(2, None)),
    "scanf": slice(1, None),
}
_REFUSED = {
    **dict.fromkeys(("pthread_create", "thrd_create", "fork", "vfork", "clone"), "threads"),
    **dict.fromkeys(("longjmp", "_longjmp", "siglongjmp", "__longjmp_chk"), "longjmp"),
    **dict.fromkeys(("setcontext", "swapcontext"), "a switch of context"),
    **dict.fromkeys(("raise", "kill", "alarm", "sigaction"), "signals"),
    "fesetround": "a change of the rounding mode",
}
_ONLY_BUILT_IN = {
    "trap",
    "unreachable",
    "expect",
    "prefetch",
    "object_size",
    "bswap16",
    "bswap32",
    "bswap64",
}
_BIT_COUNTS = ("popcount", "clz", "ctz", "ffs", "parity")
_RAND_MAX = 2**31 - 1


def _plain(name: str) -> str:
    """The name in our tables. That of a mere built-in, such as `trap`, is free for other use."""
    plain = name.removeprefix("__builtin_")
    is_free = plain == name and (name in _ONLY_BUILT_IN or name.rstrip("l") in _BIT_COUNTS)
    return "" if is_free else plain


def call(cx: Context, name: str, node: c_ast.FuncCall) -> Value:
    """Text that is only printed is not lowered, so that such programs need no memory."""
    position, nodes, plain = cx.position, arguments(node), _plain(name)
    declarations.external_type(cx, name)  # refuses the attributes that rename a function
    special = extensions.special_call(cx, name, nodes)
    if special is not None:
        return special
    if plain in _STOPPING or plain in _HARMLESS or _only_prints(plain, nodes):
        for argument in reversed(nodes):
            if not isinstance(argument, c_ast.ID):
                expressions.discard(cx, argument)
        cx.position = position
        return _stop(cx, name, ()) if plain in _STOPPING else _harmless(cx, name, ())
    values = expressions.operands(cx, nodes[::-1])[::-1]
    cx.position = closing_parenthesis(node)
    return apply(cx, name, values)


def _only_prints(name: str, nodes: Sequence[c_ast.Node]) -> bool:
    """Whether the format is in sight, and has no `%n`."""
    index = _PRINTING.get(name, len(nodes))
    if index >= len(nodes) or not literals.is_string(nodes[index]):
        return False
    text = bytes(code % 256 for code in literals.characters(nodes[index].value)[1])
    conversions = [part.lstrip(b"0123456789$#-+ '.*hlLqjzt") for part in text.split(b"%")[1:]]
    return not any(conversion.startswith(b"n") for conversion in conversions)


def apply(cx: Context, name: str, values: Sequence[Value]) -> Value:
    plain = _plain(name)
    if name.startswith(NONDET_PREFIXES) and not any(isinstance(v, Address) for v in values):
        return inputs.call(cx, name)
    if plain in _REFUSED:
        cx.refuse(f"{_REFUSED[plain]} ({name})" if _REFUSED[plain] != name else name)
        return _harmless(cx, name, values)
    if plain in _STOPPING or plain in _HARMLESS:
        return (_stop if plain in _STOPPING else _harmless)(cx, name, values)
    if plain in _WRITING:
        return _overwrite(cx, name, values, _WRITING[plain])
    known = _MODELS.get(plain) or string.MODELS.get(plain) or ctype.MODELS.get(plain)
    shape, model = known or ("", None)
    if model is None or not _has_shape(values, shape):
        return _unknown(cx, name, values)
    value = model(cx, plain, values)
    declared = declarations.external_type(cx, name)
    if isinstance(declared, types.Signature) and isinstance(declared.result, Scalar):
        if isinstance(value, Nothing):
            return storage.unknown(cx, declared.result, f"{name}()")
        return storage.convert(cx, value, declared.result)
    return value


def _has_shape(values: Sequence[Value], shape: str) -> bool:
    """A shape has a letter per argument: `n` for a number, `p` for a pointer, `s` for either."""
    kinds: dict[str, tuple[type, ...]] = {"n": (Number,), "p": (Address,), "s": (Number, Address)}
    pairs = zip(values, shape, strict=False)
    return len(values) == len(shape) and all(isinstance(v, kinds[letter]) for v, letter in pairs)


def _stop(cx: Context, name: str, values: Sequence[Value]) -> Value:
    if _plain(name) == "exit" and cx.callgraph.destructors:
        cx.refuse("exit in a program with destructors")
    cx.cfg.close(Leave.STOP)
    return storage.unknown(cx, calls.result_type(cx, name), f"{name}()")


def _harmless(cx: Context, name: str, values: Sequence[Value]) -> Value:
    if "errno" in cx.callgraph.reached and declarations.external_type(cx, "errno") == types.INT:
        errno = declarations.external(cx, "errno")
        storage.write(cx, errno, storage.unknown(cx, errno.type, "errno"))
    elif "__errno_location" in cx.callgraph.reached:
        unknown_code.run(cx, f"{name}()", ())
    if name.startswith("__builtin_") and declarations.external_type(cx, name) is None:
        return storage.unknown(cx, types.LONG_LONG, f"{name}()")
    return storage.unknown(cx, calls.result_type(cx, name), f"{name}()")


def _overwrite(cx: Context, name: str, values: Sequence[Value], written: slice) -> Value:
    """What it writes or returns may be a pointer into any argument."""
    for value in values:
        storage.leak(cx, value)
    for value in values[written]:
        if isinstance(value, Address):
            cx.cfg.emit(Fill(value.pointer, None, None, f"{name}()", cx.position))
    cx.writes += 1
    cx.cfg.assume_that(f"The function {name} returns.")
    return _harmless(cx, name, values)


def _unknown(cx: Context, name: str, values: Sequence[Value]) -> Value:
    if name.startswith("__builtin_") and _plain(name) not in string.MODELS:
        cx.refuse(f"the built-in {name}")
    if any(map(_is_function, values)):
        cx.refuse(f"a function that is passed to {name}, which has no body")
    nodes = cx.callgraph.declarations.get(name, ())
    if any(attributes.has(node, "noreturn") or "_Noreturn" in node.funcspec for node in nodes):
        cx.cfg.assume_that(f"The function {name}, which has no body, ends the run.")
        if cx.callgraph.destructors:
            cx.refuse(f"{name} in a program with destructors")
        unknown_code.run(cx, f"{name}()", values)
        return _stop(cx, name, values)
    cx.cfg.assume_that(f"The function {name}, which has no body, returns and calls nothing.")
    unknown_code.run(cx, f"{name}()", values)
    return storage.unknown(cx, calls.result_type(cx, name), f"{name}()")


def _is_function(value: Value) -> bool:
    if not isinstance(value, Address) or value.pointer.base is None:
        return False
    return isinstance(value.type.target, types.Signature)


def _condition(cx: Context, name: str, value: Value) -> Expr:
    """A wide argument loses its high bits to the declared parameter."""
    declared = declarations.external_type(cx, name)
    kinds = declared.parameters if isinstance(declared, types.Signature) else None
    if kinds and isinstance(kinds[0], Integer) and isinstance(value, Number):
        value = storage.convert(cx, value, kinds[0])
    return storage.truth(cx, value)


def _assume(cx: Context, name: str, values: Sequence[Value]) -> Value:
    cx.cfg.emit(Assume(_condition(cx, name, values[0])))
    return Nothing()


def _assert(cx: Context, name: str, values: Sequence[Value]) -> Value:
    cfg = cx.cfg
    holds, passed = _condition(cx, name, values[0]), cfg.block()
    cfg.branch(holds, passed, cfg.block())
    return Nothing()


def _absolute(cx: Context, name: str, values: Sequence[Value]) -> Value:
    kind = {"abs": types.INT, "labs": cx.model.long}.get(name, types.LONG_LONG)
    value = storage.to_integer(cx, values[0], kind)
    absolute = build.ite(build.nonneg(value.expr), value.expr, build.neg(value.expr))
    bounds = value.bounds and Bounds(0, max(-value.bounds.low, value.bounds.high))
    return arithmetic.overflowing(cx, absolute, bounds, kind)


def _random(cx: Context, name: str, values: Sequence[Value]) -> Value:
    return storage.unknown_between(cx, types.INT, Bounds(0, _RAND_MAX), f"{name}()")


def _count_bits(cx: Context, name: str, values: Sequence[Value]) -> Value:
    width = 64 if name.endswith("l") else 32
    return storage.unknown_between(cx, types.INT, Bounds(0, width), f"__builtin_{name}()")


def _expect(cx: Context, name: str, values: Sequence[Value]) -> Value:
    return storage.convert(cx, values[0], cx.model.long)


_MODELS: dict[str, tuple[str, Model]] = {
    "__VERIFIER_assume": ("s", _assume),
    "__VERIFIER_assert": ("s", _assert),
    "assert": ("s", _assert),
    "expect": ("sn", _expect),
    **dict.fromkeys(("abs", "labs", "llabs"), ("n", _absolute)),
    **dict.fromkeys(("rand", "random"), ("", _random)),
    **{name + size: ("n", _count_bits) for name in _BIT_COUNTS for size in ("", "l", "ll")},
}
