"""The entry point: picks the command, and turns failures into one line and an exit code."""

from __future__ import annotations

import contextlib
import gc
import importlib
import io
import os
import signal
import sys
from typing import NoReturn

from function.errors import InputError, InternalError

_COMMANDS = ("prove", "check", "scan", "bench", "compare")
_BAD_INPUT, _INTERNAL_ERROR = 2, 3


def main(argv: list[str]) -> int:
    name, arguments = (argv[0], argv[1:]) if argv and argv[0] in _COMMANDS else ("prove", argv)
    try:
        code: int = importlib.import_module(f"function.cli.{name}").main(arguments)
        sys.stdout.flush()
    except InputError as error:
        return _complain(str(error), _BAD_INPUT)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except KeyboardInterrupt:
        return _complain("interrupted", 128 + signal.SIGINT)
    except Exception as error:
        if "-v" in arguments or "--verbose" in arguments:
            import traceback

            told = error.traceback if isinstance(error, InternalError) else traceback.format_exc()
            sys.stderr.write(told)
        cause = error if isinstance(error, InternalError) else repr(error)
        return _complain(f"internal error: {cause}", _INTERNAL_ERROR)
    return code


def _complain(message: str, code: int) -> int:
    with contextlib.suppress(OSError):
        print("function-prover:", *message.splitlines(), file=sys.stderr)
    return code


def run() -> NoReturn:
    for number in (signal.SIGTERM, signal.SIGHUP):  # unwind, so that children and drafts go
        if signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, lambda received, _: sys.exit(128 + received))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    gc.set_threshold(500_000)  # imports and parsing make many objects and little garbage
    code = main(sys.argv[1:])
    gc.freeze()  # nor need the interpreter look for any as it shuts down
    sys.exit(code)
