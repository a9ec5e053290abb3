"""The predefined macros of gcc 12 on x86 Linux, for where gcc's own cannot be used."""

from __future__ import annotations

from function.options import Semantics

_COMMON = """__GNUC__=12 __GNUC_MINOR__=2 __GNUC_PATCHLEVEL__=0 __linux__=1 __linux=1 __unix__=1
    __unix=1 __gnu_linux__=1 __ELF__=1 __NO_INLINE__=1 __FINITE_MATH_ONLY__=0 __CHAR_BIT__=8
    __SCHAR_MAX__=0x7f __SHRT_MAX__=0x7fff __INT_MAX__=0x7fffffff __WINT_MAX__=0xffffffffU
    __WINT_MIN__=0U __WCHAR_MIN__=(-__WCHAR_MAX__-1) __SIG_ATOMIC_MIN__=(-__SIG_ATOMIC_MAX__-1)
    __LONG_LONG_MAX__=0x7fffffffffffffffLL __SIZEOF_SHORT__=2 __SIZEOF_INT__=4
    __SIZEOF_LONG_LONG__=8 __SIZEOF_FLOAT__=4 __SIZEOF_DOUBLE__=8 __SIZEOF_WCHAR_T__=4
    __SIZEOF_WINT_T__=4 __BIGGEST_ALIGNMENT__=16 __ORDER_LITTLE_ENDIAN__=1234
    __ORDER_BIG_ENDIAN__=4321 __ORDER_PDP_ENDIAN__=3412 __BYTE_ORDER__=1234
    __FLOAT_WORD_ORDER__=1234 __ATOMIC_RELAXED=0 __ATOMIC_CONSUME=1 __ATOMIC_ACQUIRE=2
    __ATOMIC_RELEASE=3 __ATOMIC_ACQ_REL=4 __ATOMIC_SEQ_CST=5 __FLT_RADIX__=2 __DECIMAL_DIG__=21
    __USER_LABEL_PREFIX__="""
_BY_MODEL = {
    "ILP32": """__i386__=1 __i386=1 __ILP32__=1 _ILP32=1 __SIZEOF_LONG__=4 __SIZEOF_POINTER__=4
        __SIZEOF_SIZE_T__=4 __SIZEOF_PTRDIFF_T__=4 __SIZEOF_LONG_DOUBLE__=12
        __LONG_MAX__=0x7fffffffL __FLT_EVAL_METHOD__=2""",
    "LP64": """__x86_64__=1 __x86_64=1 __amd64__=1 __amd64=1 __LP64__=1 _LP64=1 __SIZEOF_LONG__=8
        __SIZEOF_POINTER__=8 __SIZEOF_SIZE_T__=8 __SIZEOF_PTRDIFF_T__=8 __SIZEOF_LONG_DOUBLE__=16
        __SIZEOF_INT128__=16 __LONG_MAX__=0x7fffffffffffffffL __FLT_EVAL_METHOD__=0""",
}
_FLOATING = {  # float, double, long double; IEEE 754 and the x87
    "MANT_DIG": "24 53 64",
    "DIG": "6 15 18",
    "DECIMAL_DIG": "9 17 21",
    "MIN_EXP": "(-125) (-1021) (-16381)",
    "MAX_EXP": "128 1024 16384",
    "MIN_10_EXP": "(-37) (-307) (-4931)",
    "MAX_10_EXP": "38 308 4932",
    "HAS_DENORM": "1 1 1",
    "EPSILON": "0x1p-23F 0x1p-52 0x1p-63L",
    "MIN": "0x1p-126F 0x1p-1022 0x1p-16382L",
    "DENORM_MIN": "0x1p-149F 0x1p-1074 0x1p-16445L",
    "MAX": "0x1.fffffep127F 0x1.fffffffffffffp1023 0x1.fffffffffffffffep16383L",
}
_VERSIONS = {"99": "199901L", "11": "201112L", "17": "201710L", "2x": "202000L"}

# The predefined names that do not have the form `__NAME__`, with capitals only.
UNRESERVED = frozenset(("linux", "unix", "i386"))
IRREGULAR = r"_I?LP(?:32|64)|_Pragma|__(?:linux|gnu_linux|unix|x86_64|amd64|i386)(?:__)?"
IRREGULAR += r"|__ATOMIC_[A-Z_]+|__U?INT(?:\d+|MAX)_C|__GCC_[A-Z0-9_]+|__has_\w+"


def standard(semantics: Semantics) -> list[str]:
    """The definitions that gcc keeps even under `-undef`."""
    version = _VERSIONS.get(semantics.edition)
    return ["__STDC__=1", "__STDC_HOSTED__=1", *([f"__STDC_VERSION__={version}"] * bool(version))]


def predefined(semantics: Semantics) -> list[str]:
    """The other definitions, each as `NAME=VALUE`."""
    wide = semantics.data_model == "LP64"
    found = [*_COMMON.split(), *_BY_MODEL[semantics.data_model].split(), *_integers(wide)]
    for name, values in _FLOATING.items():
        kinds = zip(("FLT", "DBL", "LDBL"), values.split(), strict=True)
        found += [f"__{kind}_{name}__={value}" for kind, value in kinds]
    found.append(f"__GNUC_{'GNU' if semantics.edition == '89' else 'STDC'}_INLINE__=1")
    if semantics.strict:
        return [*found, "__STRICT_ANSI__=1"]
    return [*found, "linux=1", "unix=1", *(() if wide else ("i386=1",))]


def _integers(wide: bool) -> list[str]:
    """The type, and the greatest value, behind each name of `<stdint.h>` and `<stddef.h>`."""
    exact = {8: ("char", ""), 16: ("short", ""), 32: ("int", "")}
    exact[64] = ("long", "L") if wide else ("long long", "LL")
    word = 64 if wide else 32
    widths = {"INTMAX": 64, "INTPTR": word}
    for bits in exact:
        fast = word if bits in (16, 32) else bits
        widths |= {f"INT{bits}": bits, f"INT_LEAST{bits}": bits, f"INT_FAST{bits}": fast}
    signed = {**widths, "PTRDIFF": word, "SIG_ATOMIC": 32}
    unsigned = {f"U{name}": bits for name, bits in widths.items()} | {"SIZE": word}
    found = [f"__WCHAR_TYPE__={'int' if wide else 'long'}", "__WINT_TYPE__=unsigned"]
    found += [f"__WCHAR_MAX__=0x7fffffff{'' if wide else 'L'}"]
    found += ["__CHAR16_TYPE__=unsigned short", "__CHAR32_TYPE__=unsigned"]
    for name, bits in signed.items():
        kind, suffix = exact[bits]
        found += [f"__{name}_TYPE__=signed {kind}", f"__{name}_MAX__={2**bits // 2 - 1:#x}{suffix}"]
    for name, bits in unsigned.items():
        kind, suffix = exact[bits]
        suffix = "U" * (bits >= 32) + suffix
        found += [f"__{name}_TYPE__=unsigned {kind}", f"__{name}_MAX__={2**bits - 1:#x}{suffix}"]
    return found
