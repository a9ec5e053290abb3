"""Run a preprocessor: with the system's headers where they fit the data model, else with ours."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import tempfile

from function.errors import InputError, UnsupportedError
from function.frontend.syntax import macros
from function.frontend.syntax.limits import MAX_PREPROCESSED_BYTES
from function.options import Semantics
from function.tuples import NamedTuple

MAIN_FILE = "<stdin>"  # the name of the user's file in line markers
_HERE = os.path.dirname(os.path.abspath(__file__))
OWN_HEADERS = os.path.join(_HERE, "include")
_EXTRA_HEADERS = os.path.join(_HERE, "extra")  # they go before the system's
_PROBE = os.path.join(_HERE, "probe.h")
_MACHINE = {"ILP32": "-m32", "LP64": "-m64"}
_NAME = r"[A-Za-z_$][\w$]*"
_DEFINITION = rf"{_NAME}(\([\w$,. ]*\))?(=[^\n\r\0]*)?"
_OF_THE_SYSTEM = r"""(?:sys|arpa|net|netinet|linux|asm|bits|gnu)/.*|(?:aio|byteswap|cpuid|dirent
    |dlfcn|elf|endian|err|error|execinfo|features|fnmatch|ftw|getopt|glob|grp|iconv|ifaddrs|langinfo
    |libgen|libintl|mqueue|netdb|paths|poll|pty|pwd|regex|sched|search|semaphore|spawn|syscall
    |sysexits|syslog|termios|ucontext|utime|values|wait|wordexp|\w+intrin)\.h"""


class Expansion(NamedTuple):
    text: str  # with line markers as gcc writes them
    own_headers: bool  # whether our headers and macros stood in for the system's
    by_gcc: bool


def expand(text: str, path: str, semantics: Semantics) -> Expansion:
    """`text` preprocessed. Names in line markers are relative to the folder of `path`."""
    for definition in semantics.defines:
        if not re.fullmatch(_DEFINITION, definition):
            raise InputError(f"-D {definition!r} is not of the form NAME or NAME=VALUE")
    for name in semantics.undefines:
        if not re.fullmatch(_NAME, name):
            raise InputError(f"-U {name!r} is not the name of a macro")
    gcc = shutil.which("gcc")
    if gcc is None:
        from function.frontend.syntax.fallback import with_pcpp

        return Expansion(with_pcpp(text, path, semantics), own_headers=True, by_gcc=False)
    if not semantics.own_headers:
        output, messages = _run([*_command(gcc, semantics, False), "-E"], text, path)
        if output is not None:
            return Expansion(output, own_headers=False, by_gcc=True)
        if not _lacks_the_model(messages):
            raise _first_error(messages, path, own_headers=False)
    output, messages = _run([*_command(gcc, semantics, True), "-E"], text, path)
    if output is None:
        raise _first_error(messages, path, own_headers=True)
    return Expansion(output, own_headers=True, by_gcc=True)


def gcc_accepts(text: str, path: str, semantics: Semantics) -> bool:
    """Whether gcc finds no error in a file that `expand` has taken. It generates no code."""
    gcc = shutil.which("gcc")
    if gcc is None:
        return False
    check = [_MACHINE[semantics.data_model], "-fsyntax-only"]
    if not semantics.own_headers:
        output, messages = _run([*_command(gcc, semantics, False), *check], text, path)
        if not _lacks_the_model(messages):
            return output is not None
    return _run([*_command(gcc, semantics, True), *check], text, path)[0] is not None


def system_folders(semantics: Semantics, own_headers: bool) -> list[str]:
    ours = [OWN_HEADERS, _EXTRA_HEADERS] if own_headers else [_EXTRA_HEADERS]
    return [*map(os.path.abspath, semantics.system_include_dirs), *ours]


def forced_includes(semantics: Semantics) -> list[str]:
    """The files of `-include`: in the working folder, or else to be looked for like a header."""
    return [
        os.path.abspath(name) if os.path.isfile(name) else os.path.join(os.curdir, name)
        for name in semantics.includes
    ]


def missing_include(
    name: str, path: str, line: int | None, origin: tuple[str, int] | None, own_headers: bool
) -> InputError | UnsupportedError:
    if own_headers and re.fullmatch(_OF_THE_SYSTEM, name, re.VERBOSE):
        return UnsupportedError(f"<{name}> without the system's headers", line or 1, origin)
    cause = f"cannot find the included file {name!r}; name its folder with -I"
    return InputError(cause, path, line, origin)


def shown_name(file: str, path: str) -> str:
    """A preprocessor's name for a header, as a path that is absolute if the user's `path` is."""
    full = os.path.normpath(os.path.join(os.path.dirname(os.path.abspath(path)), file))
    if full.startswith(_HERE + os.sep):
        return f"<{full.removeprefix(OWN_HEADERS + os.sep).removeprefix(_EXTRA_HEADERS + os.sep)}>"
    if os.path.isabs(path):
        return full
    if not os.path.isabs(file):
        return os.path.normpath(os.path.join(os.path.dirname(path), file))
    return full.removeprefix(os.path.join(os.getcwd(), ""))


def _lacks_the_model(messages: str) -> bool:
    return _PROBE in messages or bool(re.search(r"error: .*-m(32|64)", messages))


def _command(gcc: str, semantics: Semantics, own_headers: bool) -> list[str]:
    """Each of the user's values starts with a letter, `_`, `$`, `/` or `./`: none is an option."""
    flags = [os.path.abspath(gcc), "-xc", f"-std={semantics.std}", "-w", "-Wfatal-errors"]
    if own_headers:
        flags += ["-nostdinc", "-undef", *(f"-D{macro}" for macro in macros.predefined(semantics))]
    else:
        flags += [_MACHINE[semantics.data_model], "-include", _PROBE]
    flags += [f"-U{name}" for name in semantics.undefines]
    flags += [f"-D{definition}" for definition in semantics.defines]
    flags += [f"-I{os.path.abspath(folder)}" for folder in semantics.include_dirs]
    for folder in system_folders(semantics, own_headers):
        flags += ["-isystem", folder]
    for file in forced_includes(semantics):
        flags += ["-include", file]
    return flags


def _run(command: list[str], text: str, path: str) -> tuple[str | None, str]:
    """gcc's output, or None and its messages. It reads standard input, and so no file name."""
    home = os.path.dirname(os.path.abspath(path))
    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as messages:
        source.write(text.encode("utf-8", "surrogateescape"))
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
        if process.returncode == 0:
            return output.decode("utf-8", "surrogateescape"), ""
        messages.seek(0)
        return None, messages.read(2**20).decode("utf-8", "replace")


def _first_error(messages: str, path: str, own_headers: bool) -> InputError | UnsupportedError:
    error = re.search(r"(?m)^(.*?)(?::(\d+))?(?::\d+)?: (?:fatal )?error: (.*)", messages)
    if error is None:
        return InputError("the preprocessor, gcc, failed", path)
    file, number, cause = error[1], error[2], error[3][:200]
    origin = (shown_name(file, path), int(number)) if number and file != MAIN_FILE else None
    found = re.search(rf"{MAIN_FILE}:(\d+)", messages[: error.end()])
    line = int(found[1]) if found else None
    if cause.endswith(": No such file or directory"):
        name = cause.rpartition(":")[0].removeprefix("./")
        return missing_include(name, path, line, origin, own_headers)
    return InputError(cause, path, line, origin)
