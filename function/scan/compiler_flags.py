"""What the words of a gcc or clang command say about the meaning of a file."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from function.errors import InputError
from function.options import Semantics, validate_semantics

_C_SUFFIXES = (".c", ".h", ".i")
_C_LANGUAGES = ("c", "c-header", "cpp-output")
_WITH_VALUE = (  # a flag comes before those that it starts with
    *("-include-pch", "-isystem-after", "-isysroot", "-iquote", "-isystem", "-idirafter"),
    *("-include", "-imacros", "-I", "-D", "-U", "-x", "-o", "-MF", "-MT", "-MQ"),
    *("-Xlinker", "-Xassembler", "-mllvm"),
)
_LONG_FORMS = {
    "--include-directory": "-I",
    "--define-macro": "-D",
    "--undefine-macro": "-U",
    "--include": "-include",
    "--imacros": "-imacros",
    "--language": "-x",
    "--std": "-std",
    "-std": "-std",
}
_SWITCHES = {
    "-ansi": {"std": "c89"},
    "-m32": {"data_model": "ILP32"},
    "-m64": {"data_model": "LP64"},
    "-fwrapv": {"signed_overflow": "wrap"},
    "-fno-strict-overflow": {"signed_overflow": "wrap"},
    "-fno-wrapv": {"signed_overflow": "unbounded"},
}
_UNMODELLED = (
    r"-f(unsigned-char|no-signed-char|short-enums|short-wchar|unsigned-bitfields|pack-struct.*)"
    r"|-ffast-math|-Ofast|-m16|-mx32|-mbig-endian|--sysroot.*|--target=.*|-target"
)
_LISTS = ("include_dirs", "system_include_dirs", "includes", "defines", "undefines")


def is_c(path: str, words: Sequence[str]) -> bool:
    """Whether the command compiles `path` as C. A C++ driver takes a `.c` file for C++."""
    language = "none"
    for flag, value in _options(words):
        if flag == "-x":
            language = value
        elif not flag.startswith("-") and os.path.basename(flag) == os.path.basename(path):
            break
    if language != "none":
        return language in _C_LANGUAGES
    drivers = (os.path.basename(word) for word in words[:2] if not word.startswith("-"))
    return path.endswith(_C_SUFFIXES) and not any(re.search(r"\+\+[-\d.]*$", d) for d in drivers)


def read_flags(words: Sequence[str], resolve: Callable[[str], str]) -> tuple[Semantics, list[str]]:
    """The meaning that `words` give a file, and the flags that change it in ways we cannot."""
    flags, unmodelled = Semantics(), []
    paths: dict[str, list[str]] = {}
    for flag, value in _options(words):
        if flag == "-D" and value:
            flags = with_flags(flags, {"defines": [value]})
        elif flag == "-U" and value:
            flags = with_flags(flags, {"undefines": [value]})
        elif flag in ("-I", "-iquote", "-isystem", "-idirafter") and value not in ("", "-"):
            paths.setdefault(flag, []).append(resolve(value))
        elif flag in ("-include", "-imacros") and value:  # else it is looked for like a header
            found = resolve(value)
            paths.setdefault(flag, []).append(found if os.path.isfile(found) else value)
        elif flag == "-std" and (standard := _standard(value)):
            flags = flags._replace(std=standard)
        elif flag in _SWITCHES:
            flags = with_flags(flags, _SWITCHES[flag])
        elif flag == "-std" or re.fullmatch(_UNMODELLED, flag):
            unmodelled.append(f"{flag}={value}" if value else flag)

    def listed(*names: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(path for name in names for path in paths.get(name, ())))

    flags = flags._replace(
        include_dirs=listed("-iquote", "-I"),
        system_include_dirs=listed("-isystem", "-idirafter"),
        includes=listed("-imacros", "-include"),
    )
    return flags, unmodelled


def with_flags(flags: Semantics, later: Mapping[str, Any]) -> Semantics:
    """`flags` followed by the fields in `later`: lists grow, and a `-U` takes back a `-D`."""
    if gone := later.get("undefines"):
        kept = (macro for macro in flags.defines if re.split(r"[=(]", macro)[0] not in gone)
        flags = flags._replace(defines=tuple(kept))
    changes: dict[str, Any] = {
        name: (*getattr(flags, name), *value) if name in _LISTS else value
        for name, value in later.items()
    }
    return flags._replace(**changes)


def _options(words: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each flag with its value, however the two were joined. Other words have none."""
    rest = _unwrapped(words)
    for word in rest:
        name, equals, value = word.partition("=")
        if name in _LONG_FORMS:
            yield _LONG_FORMS[name], value if equals else next(rest, "")
        elif word.startswith(_WITH_VALUE):
            flag = next(flag for flag in _WITH_VALUE if word.startswith(flag))
            yield flag, word.removeprefix(flag) or next(rest, "")
        else:
            yield word, ""


def _unwrapped(words: Sequence[str]) -> Iterator[str]:
    """What the driver passes on to the preprocessor counts like its own flags."""
    for word in words:
        if word.startswith("-Wp,"):
            yield from word.split(",")[1:]
        elif word not in ("-Xclang", "-Xpreprocessor"):
            yield word


def _standard(name: str) -> str | None:
    name = re.sub(r"^(c|gnu)(23|2y)$", r"\g<1>2x", name.replace("199409", "1990"))
    try:
        return validate_semantics(Semantics(std=name)).std
    except InputError:
        return None
