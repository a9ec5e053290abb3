"""Run a preprocessor, with our own headers and macros in the place of the host's."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import tempfile

from function.errors import InputError
from function.frontend.syntax import macros
from function.frontend.syntax.limits import MAX_PREPROCESSED_BYTES
from function.options import Semantics

MAIN_FILE = "<stdin>"  # the name of the user's file in line markers
_HEADERS = os.path.join(os.path.dirname(__file__), "include")
_DEFINITION = r"[A-Za-z_$][\w$]*(\([\w$,. ]*\))?(=[^\n\r\0]*)?"


def expand(text: str, path: str, semantics: Semantics) -> str:
    """`text` preprocessed, with line markers as gcc writes them."""
    for definition in semantics.defines:
        if not re.fullmatch(_DEFINITION, definition):
            raise InputError(f"-D {definition!r} is not of the form NAME or NAME=VALUE")
    target = macros.predefined(semantics.data_model)
    definitions = [*(f"{name}={value}" for name, value in target.items()), *semantics.defines]
    folders = [*map(os.path.abspath, semantics.include_dirs), _HEADERS]
    if gcc := shutil.which("gcc"):
        return _with_gcc(gcc, text, path, definitions, folders)

    from function.frontend.syntax.fallback import with_pcpp

    return with_pcpp(text, path, definitions, folders)


def missing_include(name: str) -> str:
    return f"cannot find the included file {name!r}; name its folder with -I"


def _with_gcc(gcc: str, text: str, path: str, definitions: list[str], folders: list[str]) -> str:
    """The text goes in on standard input, so gcc sees neither its encoding nor its name."""
    command = [gcc, "-E", "-xc", "-std=gnu17", "-nostdinc", "-undef", "-w", "-Wfatal-errors"]
    command += [f"-D{definition}" for definition in definitions]
    command += [f"-I{folder}" for folder in folders]
    home = os.path.dirname(os.path.abspath(path))
    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as messages:
        source.write(text.encode("utf-8", "replace"))
        source.seek(0)
        with subprocess.Popen(
            [*command, "-"],
            stdin=source,
            stdout=subprocess.PIPE,
            stderr=messages,
            cwd=home if os.path.isdir(home) else None,
            env={"PATH": os.environ.get("PATH", os.defpath), "LC_ALL": "C"},  # no CPATH
        ) as process:
            assert process.stdout is not None
            output = process.stdout.read(MAX_PREPROCESSED_BYTES + 1)
        if len(output) > MAX_PREPROCESSED_BYTES:
            raise InputError(f"expands past the limit of {MAX_PREPROCESSED_BYTES >> 20} MB", path)
        if process.returncode != 0:
            messages.seek(0)
            raise _first_error(messages.read(2**20).decode("utf-8", "replace"), path)
    return output.decode("utf-8", "replace")


def _first_error(messages: str, path: str) -> InputError:
    error = re.search(r"(?m)^(.*?): (?:fatal )?error: (.*)", messages)
    if error is None:
        return InputError("the preprocessor, gcc, failed", path)
    cause = error[2][:200]
    if cause.endswith(": No such file or directory"):
        cause = missing_include(cause.rpartition(":")[0])
    if not error[1].startswith(MAIN_FILE):
        cause += f" (in {error[1]})"
    line = re.search(rf"{MAIN_FILE}:(\d+)", messages[: error.end()])
    return InputError(cause, path, int(line[1]) if line else None)
