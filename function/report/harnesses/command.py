"""How a driver takes in the user's file, and the command that builds it."""

from __future__ import annotations

import hashlib
import os
import re
import shlex
from pathlib import Path

from function.ir.interface import Linkage
from function.options import Semantics
from function.report.outcome import Outcome

RENAMED_MAIN = "main_of_the_file"
UNNAMED = "THIS-FILE.c"  # stands for a driver whose path is not known yet
_LENIENT = ["-no-pie", "-Wl,--unresolved-symbols=ignore-all"]  # for what the run does not call
_VISIBILITY = ("visibility", "__visibility__")


def building(outcome: Outcome, linkage: Linkage) -> tuple[str, str]:
    """The lines at the top of the driver, and a shell command that is safe in a C comment."""
    # A hidden symbol must be defined, even if nothing calls it.
    lacks_symbols = bool(outcome.linked or linkage.unreached)
    names = [name for name in _VISIBILITY if name not in linkage.names]
    visible = [f'-D{name}(...)={name}("default")' for name in names] * lacks_symbols
    path = os.path.abspath(outcome.path)
    commands, objects = [], []
    for number, (other, semantics) in enumerate(outcome.linked, 1):
        objects.append(f"linked{number}.o")
        renamed = f"-Dmain={RENAMED_MAIN}_{number}"
        source = os.path.abspath(other)
        compiler = [*_compiler(source, semantics), *visible]
        commands.append([*compiler, renamed, "-c", source, "-o", objects[-1]])
    words = [*_compiler(path, outcome.semantics), *visible]
    rename = f"#define main {RENAMED_MAIN}\n"
    if not _is_on_disk(outcome):
        inclusion = f"{rename}{outcome.text}\n\n"
    elif path.isprintable() and not re.search(r'["\\]|\?\?', path):
        inclusion = f'{rename}#include "{path}"\n'
    else:  # no directive can name it
        words += [f"-Dmain={RENAMED_MAIN}", "-include", path]
        inclusion = ""
    words += [os.path.abspath(outcome.destination) if outcome.destination else UNNAMED, *objects]
    words += ["-lm", *_LENIENT * bool(objects)]
    lines = (" ".join(map(_quoted, command)) for command in (*commands, words, ["./a.out"]))
    return f"{inclusion}#undef main\n", " && ".join(lines)


def named(driver: str, path: str) -> str:
    """A driver whose command names the file that it is saved in."""
    return re.sub(
        rf" {re.escape(UNNAMED)}(?=( linked\d+\.o)* -lm)",
        lambda _: f" {_quoted(os.path.abspath(path))}",
        driver,
        count=1,
    )


def _compiler(path: str, semantics: Semantics) -> list[str]:
    words = ["gcc", "-O0", "-g", "-w", "-fsanitize=address,undefined", f"-std={semantics.std}"]
    words += ["-m32"] * (semantics.data_model == "ILP32")
    words += ["-fwrapv"] * (semantics.signed_overflow == "wrap")
    words += ["-Uunix", "-Ulinux", "-Ui386"] * path.endswith(".i")
    words += [f"-I{os.path.abspath(folder)}" for folder in semantics.include_dirs]
    words += [w for at in semantics.system_include_dirs for w in ("-isystem", os.path.abspath(at))]
    words += [f"-U{name}" for name in semantics.undefines]
    words += [f"-D{definition}" for definition in semantics.defines]
    for name in semantics.includes:
        words += ["-include", os.path.abspath(name) if os.path.exists(name) else name]
    return words


def _is_on_disk(outcome: Outcome) -> bool:
    """Text may also come from a pipe, or from the Python interface."""
    path = Path(outcome.path)
    try:
        return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == outcome.sha256
    except OSError:
        return False


def _quoted(word: str) -> str:
    """For bash, and without what would end the line or the comment."""
    if word.isprintable() and not re.search(r"\*/|/\*|\?\?", word):
        return shlex.quote(word)
    plain = re.compile(rb"[\w /.=+-]")
    data = [bytes([byte]) for byte in os.fsencode(word)]
    return "$'" + "".join(b.decode() if plain.match(b) else f"\\x{b.hex()}" for b in data) + "'"
