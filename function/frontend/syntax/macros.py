"""The predefined macros: those of gcc on x86 Linux that programs use, for each data model."""

from __future__ import annotations

_COMMON = {
    "__GNUC__": "12",
    "__GNUC_MINOR__": "2",
    "__GNUC_PATCHLEVEL__": "0",
    "__linux__": "1",
    "__unix__": "1",
    "__CHAR_BIT__": "8",
    "__SCHAR_MAX__": "0x7f",
    "__SHRT_MAX__": "0x7fff",
    "__INT_MAX__": "0x7fffffff",
    "__LONG_LONG_MAX__": "0x7fffffffffffffffLL",
    "__SIZEOF_SHORT__": "2",
    "__SIZEOF_INT__": "4",
    "__SIZEOF_LONG_LONG__": "8",
    "__SIZEOF_FLOAT__": "4",
    "__SIZEOF_DOUBLE__": "8",
    "__ORDER_LITTLE_ENDIAN__": "1234",
    "__ORDER_BIG_ENDIAN__": "4321",
    "__BYTE_ORDER__": "1234",
    "__INT8_TYPE__": "signed char",
    "__INT16_TYPE__": "short",
    "__INT32_TYPE__": "int",
    "__UINT8_TYPE__": "unsigned char",
    "__UINT16_TYPE__": "unsigned short",
    "__UINT32_TYPE__": "unsigned int",
}
_BY_MODEL = {  # ILP32, LP64
    "__i386__": ("1", None),
    "__ILP32__": ("1", None),
    "__x86_64__": (None, "1"),
    "__amd64__": (None, "1"),
    "__LP64__": (None, "1"),
    "_LP64": (None, "1"),
    "__SIZEOF_INT128__": (None, "16"),
    "__SIZEOF_LONG__": ("4", "8"),
    "__SIZEOF_POINTER__": ("4", "8"),
    "__SIZEOF_SIZE_T__": ("4", "8"),
    "__SIZEOF_LONG_DOUBLE__": ("12", "16"),
    "__LONG_MAX__": ("0x7fffffffL", "0x7fffffffffffffffL"),
    "__SIZE_MAX__": ("0xffffffffU", "0xffffffffffffffffUL"),
    "__PTRDIFF_MAX__": ("0x7fffffff", "0x7fffffffffffffffL"),
    "__SIZE_TYPE__": ("unsigned int", "unsigned long"),
    "__PTRDIFF_TYPE__": ("int", "long"),
    "__INTPTR_TYPE__": ("int", "long"),
    "__UINTPTR_TYPE__": ("unsigned int", "unsigned long"),
    "__WCHAR_TYPE__": ("long", "int"),
    "__INT64_TYPE__": ("long long", "long"),
    "__UINT64_TYPE__": ("unsigned long long", "unsigned long"),
}
STANDARD = {"__STDC__": "1", "__STDC_HOSTED__": "1", "__STDC_VERSION__": "201710L"}
_COMPUTED = ("__LINE__", "__FILE__", "__BASE_FILE__", "__DATE__", "__TIME__", "__COUNTER__")

# Every word that the preprocessor replaces of its own accord.
NAMES = frozenset((*_COMMON, *_BY_MODEL, *STANDARD, *_COMPUTED, "_Pragma"))


def predefined(data_model: str) -> dict[str, str]:
    """The macros of the target, `STANDARD` aside."""
    chosen = {name: values[data_model == "LP64"] for name, values in _BY_MODEL.items()}
    return _COMMON | {name: value for name, value in chosen.items() if value is not None}
