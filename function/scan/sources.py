"""The scanned files as they were written, for the reports, the marks and the fingerprints."""

from __future__ import annotations

import re
from functools import cached_property

from function.errors import InputError
from function.files import legible
from function.ir.program import Position
from function.report.source import Source
from function.scan.database import read_regular
from function.scan.records import Entry

_MARK = re.compile(r"function-prover:\s*endless\b(?!-)")
_COMMENT_OR_LITERAL = re.compile(
    r"""(/\*.*?\*/|//(?:\\\n|[^\n])*)|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'""", re.DOTALL
)


class SourceFile(Source):
    def head(self, entry: Entry) -> str:
        """A loop's keyword and condition, or its label or macro, whatever the layout."""
        start = Position(entry.line, entry.column)
        test = self.test_keyword(start)
        words = self.condition(test) if test else []
        return " ".join([self.word(start), *(word.text for word in words)])

    @cached_property
    def marked_lines(self) -> set[int]:
        """The line of each comment that marks a loop as endless, or else the next with code."""
        if not _MARK.search(self._text):
            return set()
        code = _COMMENT_OR_LITERAL.sub(_blanked, self._text).split("\n")
        lines = set()
        for comment in _COMMENT_OR_LITERAL.finditer(self._text):
            if comment[1] and _MARK.search(comment[1]):
                start = self._text.count("\n", 0, comment.start())
                lines.add(next((n + 1 for n in range(start, len(code)) if code[n].strip()), 0))
        return lines


class Sources(dict[str, SourceFile]):
    """Each file is read when it is first asked for. One that has gone is empty."""

    def __missing__(self, path: str) -> SourceFile:
        try:
            text = legible(read_regular(path))
        except InputError:
            text = ""
        return self.setdefault(path, SourceFile(text))

    def line(self, path: str, number: int) -> str:
        return "".join(self[path].lines[max(number - 1, 0) : number])


def _blanked(token: re.Match[str]) -> str:
    return "\n" * token[0].count("\n") if token[1] else token[0]
