"""Which function of the library a name stands for."""

from __future__ import annotations

import re
from functools import lru_cache

from function.frontend import types
from function.frontend.lowering import declarations
from function.frontend.lowering.callgraph import CallGraph
from function.frontend.lowering.context import Context
from function.frontend.syntax.nodes import in_system_header

_ONLY_BUILT_IN = re.compile(
    r"trap|unreachable|assume(_aligned)?|expect(_with_probability)?|prefetch|classify_type"
    r"|(dynamic_)?object_size|bswap\d+|(popcount|clz|ctz|clrsb|parity)l*|\w+_overflow(_p)?"
    r"|alloca_with_align|(return|frame)_address|extract_return_addr"
)
_VARIANT = re.compile(
    r"__isoc\d+_(\w+)|_IO_(getc|putc|feof|ferror)|(f?open|freopen|pread|pwrite|lseek|fseeko)64"
    r"|(f?(?:get|put)[cs]|(?:get|put)char|fread|fwrite|fflush|feof|ferror|clearerr)_unlocked"
)
CHECKS = {  # the arguments that the form `__name_chk` has on top
    **dict.fromkeys(("memcpy", "memmove", "mempcpy", "memset", "read", "recv"), slice(3, 4)),
    **dict.fromkeys(("strncpy", "strncat"), slice(3, 4)),
    **dict.fromkeys(("strcpy", "stpcpy", "strcat"), slice(2, 3)),
    **dict.fromkeys(("printf", "vprintf"), slice(0, 1)),
    **dict.fromkeys(("fprintf", "vfprintf", "dprintf", "fgets", "fread"), slice(1, 2)),
    **dict.fromkeys(("sprintf", "vsprintf"), slice(1, 3)),
    **dict.fromkeys(("snprintf", "vsnprintf"), slice(2, 4)),
}
_POSIX = {  # the result, then the parameters: `v` is void, `n` a number and `p` a pointer
    **dict.fromkeys(("close", "sleep", "usleep", "alarm", "isatty", "dup", "fsync"), "nn"),
    **dict.fromkeys(("ffs", "ffsl", "ffsll", "isascii", "toascii"), "nn"),
    **dict.fromkeys(("htons", "htonl", "ntohs", "ntohl"), "nn"),
    **dict.fromkeys(("getpid", "getppid", "getuid", "geteuid", "getgid", "getegid"), "n"),
    **dict.fromkeys(("random", "fork", "vfork"), "n"),
    **dict.fromkeys(("read", "write"), "nnpn"),
    **dict.fromkeys(("recv", "send", "pread", "pwrite"), "nnpnn"),
    **dict.fromkeys(("open", "strnlen", "access"), "npn"),
    **dict.fromkeys(("fileno", "ftello", "unlink", "pipe"), "np"),
    **dict.fromkeys(("dprintf", "fstat", "clock_gettime"), "nnp"),
    **dict.fromkeys(("gettimeofday", "strcasecmp", "stat", "lstat", "nanosleep"), "npp"),
    **dict.fromkeys(("strncasecmp", "bcmp"), "nppn"),
    **dict.fromkeys(("kill", "dup2"), "nnn"),
    **dict.fromkeys(("strndup", "strchrnul"), "ppn"),
    **dict.fromkeys(("stpcpy", "popen"), "ppp"),
    "vdprintf": "nnpp",
    "recvfrom": "nnpnnpp",
    "getline": "nppp",
    "getdelim": "nppnp",
    "lseek": "nnnn",
    "fseeko": "npnn",
    "fdopen": "pnp",
    "fmemopen": "ppnp",
    "socketpair": "nnnnp",
    "srandom": "vn",
    "bzero": "vpn",
    "strdup": "pp",
    "mempcpy": "pppn",
    "memrchr": "ppnn",
}
_WORDS = {  # ISO C reserves them, yet programs use them: what the library's take or point to
    **dict.fromkeys(("remove", "rename", "time", "clock"), types.Integer),
    **dict.fromkeys(("log", "exp", "pow", "round", "floor", "ceil", "trunc"), types.Floating),
}


def plain(name: str) -> str:
    """The name in the tables. That of a mere built-in, such as `trap`, is free for other use."""
    if _ONLY_BUILT_IN.fullmatch(name) and not name.startswith("__builtin_"):
        return ""
    name = name.removeprefix("__builtin_")
    if is_checked(name):
        return name[2:-4]
    variant = _VARIANT.fullmatch(name)
    return variant[variant.lastindex or 0] if variant else name


def is_checked(name: str) -> bool:
    """Whether it is a form that `_FORTIFY_SOURCE` calls."""
    name = name.removeprefix("__builtin_")
    return name.startswith("__") and name.endswith("_chk") and name[2:-4] in CHECKS


@lru_cache(maxsize=1)
def in_use(callgraph: CallGraph) -> frozenset[str]:
    """All functions without a body that a run may call, declared or not, and some other names."""
    bodies = (callgraph.functions[n] for n in callgraph.reached if n in callgraph.functions)
    called = (name for body in bodies for name in callgraph.outline(body).calls if name)
    found = map(callgraph.resolved, {*callgraph.reached, *callgraph.pointed_to, *called})
    return frozenset(map(plain, found))


def is_the_library(cx: Context, name: str) -> bool:
    """A name of POSIX, or a common word, is free for a file that declares it otherwise."""
    nodes = cx.callgraph.declarations.get(name, ())
    if (name not in _POSIX and name not in _WORDS) or any(map(in_system_header, nodes)):
        return True
    declared = declarations.external_type(cx, name)
    if name in _WORDS:
        is_valued = getattr(declared, "result", None) != types.VOID
        given = declared.parameters or () if isinstance(declared, types.Signature) else ()
        return (
            all(isinstance(getattr(kind, "target", kind), _WORDS[name]) for kind in given)
            and is_valued
        )
    if isinstance(declared, types.Signature):
        letters = {types.Void: "v", types.Integer: "n", types.PointerTo: "p"}
        kinds = (declared.result, *(declared.parameters or ()))
        shape = "".join(letters.get(type(kind), "?") for kind in kinds)
        if shape != (_POSIX[name][0] if declared.parameters is None else _POSIX[name]):
            return False
    cx.cfg.assume_that(f"The function {name}, which has no body, is the C library's.")
    return True
