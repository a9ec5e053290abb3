"""The failures that are told to the user as one line."""

from __future__ import annotations


class InputError(Exception):
    """A file or an option cannot be used. The command exits with 2."""

    def __init__(
        self,
        cause: str,
        file: str | None = None,
        line: int | None = None,
        origin: tuple[str, int] | None = None,
    ) -> None:
        super().__init__(cause, file, line, origin)
        self.cause = cause
        self.file = file
        self.line = line
        self.origin = origin  # the file and line where included or preprocessed text was written

    def __str__(self) -> str:
        if self.file is None:
            return self.cause
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{place}{_in_parentheses(self.origin)}: {self.cause}"


class InternalError(Exception):
    """The prover itself failed. The command exits with 3."""

    def __init__(self, cause: str, traceback: str = "") -> None:
        super().__init__(cause)
        self.traceback = traceback


class UnsupportedError(Exception):
    """Valid C that cannot even be over-approximated. The verdict is UNKNOWN."""

    def __init__(self, construct: str, line: int, origin: tuple[str, int] | None = None) -> None:
        super().__init__(construct, line, origin)
        self.construct = construct
        self.line = line
        self.origin = origin  # the file and line where included or preprocessed text was written

    def __str__(self) -> str:
        place = f"line {self.line}{_in_parentheses(self.origin)}"
        return f"unsupported construct at {place}: {self.construct}"


def _in_parentheses(origin: tuple[str, int] | None) -> str:
    return f" ({origin[0]}:{origin[1]})" if origin else ""
