"""Functions without a body: the verifier's, the C library's, gcc's built-ins, and unknown ones."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from pycparser import c_ast

from function.frontend import types
from function.frontend.cfg.instructions import Contents, Expose, Fill, Lifetime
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
    Memory,
    Nothing,
    Number,
    Value,
)
from function.frontend.syntax.nodes import closing_parenthesis, in_system_header
from function.frontend.types import Integer, Scalar
from function.ir import build
from function.ir.expr import FALSE, Bounds, Expr, const
from function.ir.program import Assume, Leave, Origin, Undefined

Model = Callable[[Context, str, Sequence[Value]], Value]

_STOPPING = {
    *("abort", "exit", "_exit", "_Exit", "quick_exit", "trap"),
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
_POSIX = {  # the result, then the parameters: `v` is void, `n` a number and `p` a pointer
    **dict.fromkeys(("close", "sleep", "usleep", "alarm"), "nn"),
    **dict.fromkeys(("getpid", "random", "fork", "vfork"), "n"),
    **dict.fromkeys(("read", "write"), "nnpn"),
    "open": "npn",
    "recv": "nnpnn",
    "dprintf": "nnp",
    "gettimeofday": "npp",
    "srandom": "vn",
    "bzero": "vpn",
    "strdup": "pp",
    "strnlen": "npn",
    "kill": "nnn",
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
    "assume",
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
    declarations.external_type(cx, name)  # refuses the attributes that are not modelled
    special = extensions.special_call(cx, name, nodes)
    if special is not None:
        return special
    is_simple = plain in _STOPPING or plain in _HARMLESS or _only_prints(plain, nodes)
    if is_simple and _is_the_library(cx, name):
        for argument in reversed(nodes):
            if not isinstance(argument, c_ast.ID):
                expressions.discard(cx, argument)
        cx.position = position
        return _stop(cx, name, ()) if plain in _STOPPING else _harmless(cx, name, ())
    values = expressions.operands(cx, nodes[::-1])[::-1]
    cx.position = closing_parenthesis(node)
    return apply(cx, name, values)


def _is_the_library(cx: Context, name: str) -> bool:
    """ISO C reserves its names. Those of POSIX are free for a file that declares them otherwise."""
    nodes = cx.callgraph.declarations.get(name, ())
    if name not in _POSIX or any(map(in_system_header, nodes)):
        return True
    declared = declarations.external_type(cx, name)
    if isinstance(declared, types.Signature):
        letters = {types.Void: "v", Integer: "n", types.PointerTo: "p"}
        kinds = (declared.result, *(declared.parameters or ()))
        shape = "".join(letters.get(type(kind), "?") for kind in kinds)
        if shape != (_POSIX[name][0] if declared.parameters is None else _POSIX[name]):
            return False
    cx.cfg.assume_that(f"The function {name}, which has no body, is the C library's.")
    return True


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
    if not _is_the_library(cx, name):
        return _unknown(cx, name, values)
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
        errno = expressions.target_of(cx, _errno(cx, "__errno_location", ()))
        storage.write(cx, errno, storage.unknown(cx, errno.type, "errno"))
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


def _promise(cx: Context, name: str, values: Sequence[Value]) -> Value:
    """To break it is undefined behaviour."""
    what = "break a `__builtin_assume`" if values else "reach `__builtin_unreachable`"
    holds = storage.truth(cx, values[0]) if values else FALSE
    cx.cfg.emit(Assume(holds, Undefined(cx.position, what)))
    cx.cfg.assume_that(f"No run would {what}.")
    return Nothing()


def _fill_with_inputs(cx: Context, name: str, values: Sequence[Value]) -> Value:
    size = storage.to_integer(cx, values[1], cx.model.size).expr
    target = storage.to_pointer(cx, values[0], cx.model.pointer(types.VOID)).pointer
    cx.cfg.emit(Fill(target, size, None, name, cx.position, origin=Origin.UNINITIALISED))
    cx.writes += 1
    return Nothing()


def _errno(cx: Context, name: str, values: Sequence[Value]) -> Value:
    """glibc's `errno` is `*__errno_location()`."""
    if name not in cx.statics:
        with cx.at_startup():
            size = const(types.INT.size)
            pointer = storage.allocate(
                cx, "errno", size, Lifetime.STATIC, Contents.UNKNOWN, types.INT
            )
            cx.cfg.emit(Expose(pointer))
        cx.statics[name] = Memory(pointer, types.INT, "errno")
    place = cx.statics[name]
    assert isinstance(place, Memory)
    return Address(place.pointer, cx.model.pointer(types.INT))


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
    **dict.fromkeys(("__VERIFIER_assume", "__CPROVER_assume", "klee_assume"), ("s", _assume)),
    "assume": ("s", _promise),
    "unreachable": ("", _promise),
    "__VERIFIER_nondet_memory": ("pn", _fill_with_inputs),
    "__errno_location": ("", _errno),
    "__VERIFIER_assert": ("s", _assert),
    "assert": ("s", _assert),
    "expect": ("sn", _expect),
    **dict.fromkeys(("abs", "labs", "llabs"), ("n", _absolute)),
    **dict.fromkeys(("rand", "random"), ("", _random)),
    **{name + size: ("n", _count_bits) for name in _BIT_COUNTS for size in ("", "l", "ll")},
}
