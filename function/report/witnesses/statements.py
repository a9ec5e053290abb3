"""The statements of the user's file at which a witness can say something."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

from function.ir.program import Position
from function.report.source import Source, Word
from function.tuples import NamedTuple

_KEYWORDS = frozenset(
    ("if", "else", "while", "for", "do", "switch", "case", "default", "goto", "return", "typedef")
)
_DIRECTIVE = re.compile(r"\s*#\s*(if|endif)")


class Statement(NamedTuple):
    """An expression statement or a declaration, which stands in a block by itself."""

    words: tuple[Word, ...]  # with the semicolon
    following: Position | None  # the statement that runs next, and only then

    @property
    def position(self) -> Position:
        return self.words[0].position

    @property
    def callees(self) -> list[str]:
        """What stands before an argument list. For a call through a pointer it is a bracket."""
        before = (a.text for a, b in pairwise(self.words) if b.text == "(")
        return [text for text in before if text.isidentifier() or text in ")]"]


class Statements:
    def __init__(self, source: Source) -> None:
        self.source = source

    @cached_property
    def _words(self) -> list[Word]:
        return list(self.source.words(Position(1)))

    @cached_property
    def _places(self) -> list[tuple[int, int]]:
        return [word.position[:2] for word in self._words]

    @cached_property
    def _openers(self) -> list[int]:
        """For each token, the index of the innermost bracket around it, or -1."""
        stack, openers = [-1], []
        for index, word in enumerate(self._words):
            openers.append(stack[-1])
            if word.text in ("(", "[", "{"):
                stack.append(index)
            elif word.text in (")", "]", "}") and stack[1:]:
                stack.pop()
        return openers

    def _index(self, position: Position) -> int:
        return max(bisect_right(self._places, position[:2]) - 1, 0)

    def _around(self, index: int) -> Iterator[int]:
        while (index := self._openers[index]) >= 0:
            yield index

    def is_in_block_of(self, declaration: Position, position: Position) -> bool:
        """Whether the braces around `declaration` are also around `position`."""
        braces = (i for i in self._around(self._index(declaration)) if self._words[i].text == "{")
        block = next(braces, None)
        return block is None or block in self._around(self._index(position))

    def simple(self, position: Position) -> Statement | None:
        """The one that holds `position`, if any does."""
        words, first = self._words, self._index(position)
        last = first
        while first and words[first - 1].text not in (";", "{", "}") and not self._is_label(first):
            first -= 1
        while last + 1 < len(words) and words[last].text not in (";", "{", "}"):
            last += 1
        own = tuple(words[first : last + 1])
        opener = self._openers[first]
        if opener < 0 or words[opener].text != "{" or own[-1].text != ";" or own[0].text == ",":
            return None
        if any(word.text in _KEYWORDS for word in own):
            return None
        after = [word.text for word in words[last + 1 : last + 3]]
        is_next = len(after) == 2 and after[0] not in ("}", "else", "case") and after[1] != ":"
        return Statement(own, words[last + 1].position if is_next else None)

    def _is_label(self, index: int) -> bool:
        """Whether a label, which starts a statement of a block, ends before this token."""
        before = [word.text for word in self._words[max(index - 4, 0) : index]]
        return before[-1] == ":" and (
            before[:1] == ["case"] or before[-3:-2] in ([";"], ["{"], ["}"])
        )

    def ends_call(self, position: Position) -> bool:
        """Whether this is the closing parenthesis of a call, and not of a macro with arguments."""
        index = self._index(position)
        if self._places[index] != position[:2] or self._words[index].text != ")":
            return False
        return self._words[self._openers[index] - 1].text not in self._macros

    @cached_property
    def _macros(self) -> set[str]:
        text = "\n".join(self.source.lines)
        return set(re.findall(r"(?m)^\s*#\s*define\s+(\w+)\(", text))

    def loops(self) -> Iterator[Position]:
        """The keywords of the loops that are compiled as they stand, whatever is defined."""
        conditional, depth = set(), 0
        for number, line in enumerate(self.source.lines, 1):
            if directive := _DIRECTIVE.match(line):
                depth += 1 if directive[1] == "if" else -1
            if depth:
                conditional.add(number)
        tails = set()
        for index, (text, position, _) in enumerate(self._words):
            if text not in ("while", "for", "do") or position in tails:
                continue
            tails.add(self.source.test_keyword(position))
            is_plain = all(self._words[i].text == "{" for i in self._around(index))
            never = [word.text for word in self.source.condition(position)] == ["0"]
            if is_plain and not never and position.line not in conditional:
                yield position
