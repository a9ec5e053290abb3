"""The user's file as it was written: what stands at a position, and where statements start.

It has a small lexer of its own, since it needs the text before preprocessing, and since reports may
not import the front end.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate, islice

from function.ir.program import Position
from function.tuples import NamedTuple

_WORD = r"""(?s)/\*.*?\*/|//[^\n]*|\#(?:\\\n|[^\n])*
    |("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|[\w$]+|\+\+|--|<<|>>|[<>=!]=|\S)"""
_OPENING, _CLOSING = ("(", "[", "{"), (")", "]", "}")


class Word(NamedTuple):
    text: str
    position: Position
    depth: int  # how many brackets, opened since the start of the scan, are around it


class Source:
    """No macro is expanded, so a search gives None where a macro hides what it looks for."""

    def __init__(self, text: str) -> None:
        self._text = text
        self.lines = text.split("\n")

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *accumulate(len(line) + 1 for line in self.lines)]

    def words(self, start: Position) -> Iterator[Word]:
        """The tokens from `start` on."""
        offset = self._starts[min(start.line, len(self._starts)) - 1] + start.column - 1
        depth = 0
        for match in re.compile(_WORD, re.VERBOSE).finditer(self._text, offset):
            if match[1]:
                line = bisect_right(self._starts, match.start())
                depth -= match[1] in _CLOSING
                yield Word(
                    match[1], Position(line, match.start() - self._starts[line - 1] + 1), depth
                )
                depth += match[1] in _OPENING

    def word(self, position: Position) -> str:
        """The token that starts exactly at `position`, or the empty string."""
        first = next(self.words(position), None)
        return first.text if first and first.position[:2] == position[:2] else ""

    def test_keyword(self, keyword: Position) -> Position | None:
        """The keyword before the condition of a statement. For `do` that is its `while`."""
        word = self.word(keyword)
        if word != "do":
            return keyword if word in ("if", "while", "for") else None
        previous, open_loops = "", 0
        for text, position, depth in self.words(keyword):
            if depth == 0:
                open_loops += (text == "do") - (text == "while" and previous in (";", "}"))
                if not open_loops:
                    return position
            previous = text
        return None

    def condition(self, keyword: Position) -> list[Word]:
        """The tokens of the condition of the `if`, `while`, `for` or `do` at `keyword`."""
        clauses: list[list[Word]] = [[]]
        start = self.test_keyword(keyword)
        for word in islice(self.words(start), 2, None) if start else ():
            if word.depth <= 0:
                break
            if word.text == ";" and word.depth == 1:
                clauses.append([])
            else:
                clauses[-1].append(word)
        return clauses[len(clauses) // 2]

    def viewpoint(self, head: Position) -> Position:
        """Where the names of a claim at `head` are looked up: a `for` has declared its own."""
        if self.word(head) != "for":
            return head
        return next((word.position for word in self.words(head) if word.text == ";"), head)

    def first_statement(self, head: Position) -> Position | None:
        """The statement that runs whenever a `do`, a label or a function's name is passed."""
        words = self.words(head)
        first, second = next(words, None), next(words, None)
        if first is None or second is None:
            return None
        if second.text in ("(", ")") and first.text not in ("do", "while", "for", "if"):
            second = next((word for word in words if word.text == "{"), None)
        elif second.text == ":":
            second = next(words, None)
        elif first.text != "do":
            return None
        while second and second.text == "{":
            second = next(words, None)
        after = next(words, None)
        if second is None or second.text == "}" or (after and after.text == ":"):
            return None  # a label can be reached in other ways too
        return second.position
