"""pycparser's parser on a ready list of tokens, with errors that name a line."""

from __future__ import annotations

from typing import NoReturn

from pycparser.c_lexer import Token
from pycparser.c_parser import Coord, CParser

from function.frontend.syntax.lexer import END
from function.frontend.syntax.limits import MAX_DEPTH
from function.frontend.syntax.origins import input_error

_VAGUE_MESSAGES = ("before: ", "Invalid ", "At end of input")


class Cursor(CParser):  # type: ignore[misc]
    """Replaces the token helpers, in which pycparser spends most of its time."""

    def __init__(self, tokens: list[Token]) -> None:
        super().__init__()
        self.tokens = [*tokens, tokens[-1]]  # END twice, for a look-ahead of two
        self.index = 0
        self.depth = 0
        self.type_names: set[str] = set()  # of any scope: only these need a look-up

    def descend(self) -> None:
        """Count one level of nesting. The caller restores `depth`."""
        self.depth += 1
        if self.depth > MAX_DEPTH:
            self.refuse_depth()

    def refuse_depth(self) -> NoReturn:
        self.refuse(f"the program is nested deeper than the limit of {MAX_DEPTH:,} levels")

    def refuse(self, cause: str) -> NoReturn:
        raise input_error(cause, self.tokens[self.index])

    def unexpected(self, expected: str | None = None) -> NoReturn:
        token = self.tokens[self.index]
        if token.type == END:
            self.index = max(self.index - 1, 0)
        place = "at the end of the input" if token.type == END else f"before {token.value[:40]!r}"
        self.refuse(f"syntax error {place}" + (f": expected {expected}" if expected else ""))

    def _parse_error(self, msg: str, coord: Coord | str | None) -> NoReturn:
        if msg.startswith(_VAGUE_MESSAGES):
            self.unexpected()
        self.refuse(msg[0].lower() + msg[1:])

    def _add_typedef_name(self, name: str, coord: Coord | None) -> None:
        super()._add_typedef_name(name, coord)
        self.type_names.add(name)

    def _peek(self, k: int = 1) -> Token:
        token = self.tokens[self.index + k - 1]
        if token.value in self.type_names:
            token.type = "TYPEID" if self._is_type_in_scope(token.value) else "ID"
        return token

    def _peek_type(self, k: int = 1) -> str:
        token = self.tokens[self.index + k - 1]
        kind: str = self._peek(k).type if token.value in self.type_names else token.type
        return kind

    def _advance(self) -> Token:
        token = self._peek()
        if token.type == END:
            self.unexpected()
        self.index += 1
        return token

    def _accept(self, token_type: str) -> Token | None:
        token = self.tokens[self.index]
        if token.value in self.type_names:
            self._peek()
        if token.type != token_type:
            return None
        self.index += 1
        return token

    def _expect(self, token_type: str) -> Token:
        return self._accept(token_type) or self.unexpected(_EXPECTED.get(token_type))

    def _mark(self) -> int:
        return self.index

    def _reset(self, mark: int) -> None:
        self.index = mark

    def _tok_coord(self, tok: Token) -> Coord:
        return Coord(tok.filename, tok.lineno, tok.column)


_EXPECTED = {
    "SEMI": "';'",
    "COLON": "':'",
    "LPAREN": "'('",
    "RPAREN": "')'",
    "RBRACKET": "']'",
    "RBRACE": "'}'",
    "WHILE": "'while'",
    "ID": "a name",
}
