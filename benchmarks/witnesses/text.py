"""A C file as tokens, with text to be put between them. No macro is expanded."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from benchmarks.witnesses.formats import Item, WitnessError, require

_TOKEN = re.compile(
    r"""(?s)/\*.*?\*/|//[^\n]*|\#(?:\\\n|[^\n])*|("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|[\w$]+|\S)"""
)
NONDET = re.compile(r"\b(?:__VERIFIER_)?nondet\w*")
LOOPS = ("while", "for", "do")


class Token(NamedTuple):
    text: str
    offset: int
    line: int
    column: int


class Text:
    """Tokens are named by their indices."""

    def __init__(self, source: str) -> None:
        self._source = source
        self.tokens = list(_tokens(source))
        self.words = [token.text for token in self.tokens]
        self._at = {(token.line, token.column): index for index, token in enumerate(self.tokens)}
        self._insertions: dict[int, list[str]] = defaultdict(list)
        self._wrapped: set[int] = set()
        self.partner: dict[int, int] = {}  # of each bracket
        self.depth: list[int] = []  # in braces
        opened: list[int] = []
        for index, word in enumerate(self.words):
            self.depth.append((self.depth or [0])[-1] + (word == "{") - (word == "}"))
            if word in ("(", "[", "{"):
                opened.append(index)
            elif word in (")", "]", "}") and opened:
                self.partner[index] = opened.pop()
                self.partner[self.partner[index]] = index

    def index(self, item: Item, allowed: tuple[str, ...] = ()) -> int:
        index = self._at.get((item.line or 0, item.column or 0))
        if index is None or (allowed and self.words[index] not in allowed):
            raise WitnessError(f"no {item.kind} can stand at {item.line}:{item.column}")
        return index

    def before(self, index: int, text: str) -> None:
        self._insertions[self.tokens[index].offset].append(f" {text} ")

    def after(self, index: int, text: str) -> None:
        token = self.tokens[index]
        self._insertions[token.offset + len(token.text)].insert(0, f" {text} ")

    def edited(self) -> str:
        cuts = sorted(self._insertions)
        pieces = (self._source[a:b] for a, b in zip([0, *cuts], [*cuts, None], strict=True))
        added = ("".join(self._insertions[cut]) for cut in [*cuts, -1])
        return "".join(piece + text for piece, text in zip(pieces, added, strict=True))

    def end_of(self, first: int) -> int:
        """The last token of the statement that starts at `first`."""
        word = self.words[first]
        if word == "{":
            return self.partner[first]
        if word == "do":
            return self.partner[self.end_of(first + 1) + 2] + 1
        if word in ("if", "while", "for", "switch"):
            last = self.end_of(self.partner[first + 1] + 1)
            has_else = word == "if" and self.words[last + 1] == "else"
            return self.end_of(last + 2) if has_else else last
        if self.words[first + 1] == ":":
            return self.end_of(first + 2)
        return self._next(";", first)

    def _next(self, word: str, index: int) -> int:
        """Brackets that open on the way are skipped."""
        while self.words[index] != word:
            index = max(index, self.partner.get(index, 0)) + 1
        return index

    def condition(self, keyword: int) -> tuple[int, int]:
        """The tokens on either side of the condition of an `if` or a loop."""
        if self.words[keyword] == "do":
            keyword = self.end_of(keyword + 1) + 1
        if self.words[keyword] != "for":
            return keyword + 1, self.partner[keyword + 1]
        first = self._next(";", keyword + 2)
        return first, self._next(";", first + 1)

    def declares_bare(self, index: int) -> bool:
        """Whether this name is being declared without an initialiser."""
        first = index
        while self.words[first - 1] not in (";", "{", "}"):
            first -= 1
        kind, second = self.words[first : first + 2]
        is_declaration = (
            kind.isidentifier() and second.isidentifier() and kind not in ("return", "goto")
        )
        is_listed = self.words[index - 1] == "," or self.words[index - 1].isidentifier()
        is_local = self.depth[index] > 0 and kind not in ("static", "extern", "else", "do")
        return is_declaration and is_listed and is_local and self.words[index + 1] in (",", ";")

    def tests(self) -> Iterator[int]:
        """The keywords of all `if` statements and loops."""
        tails = set()
        for index, word in enumerate(self.words):
            if word in (*LOOPS, "if") and index not in tails:
                tails.add(self.condition(index)[0] - 1)
                yield index

    def wrap_condition(self, keyword: int, opening: str, closing: str) -> None:
        left, right = self.condition(keyword)
        if right == left + 1 and keyword not in self._wrapped:
            self.after(left, "1")
        self._wrapped.add(keyword)
        self.after(left, f"{opening} (")
        self.before(right, f") {closing}")

    def run_before(self, item: Item, first: int, code: str) -> None:
        """Let `code` run whenever the statement at `first` is about to."""
        previous = self.words[first - 1]
        is_start = previous in (";", "{", "}", ":", ")", "else", "do") and self.depth[first]
        require(is_start, f"no statement starts at {item.line}:{item.column}")
        if previous in (";", "{", "}") or (previous == ":" and self.words[first - 3] in ";{}"):
            self.before(first, code)
        else:
            self.before(first, f"{{ {code}")
            self.after(self.end_of(first), "}")


def _tokens(source: str) -> Iterator[Token]:
    line, scanned = 1, 0
    for match in _TOKEN.finditer(source):
        if match[1]:
            start = match.start()
            line += source.count("\n", scanned, start)
            scanned = start
            yield Token(match[1], start, line, start - source.rfind("\n", 0, start))
