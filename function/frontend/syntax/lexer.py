"""Text to tokens in one pass. Several times faster than pycparser's lexer, and it reads GNU C."""

from __future__ import annotations

import re
from itertools import islice

from pycparser.c_lexer import Token

from function.errors import InputError
from function.files import legible
from function.frontend.syntax.limits import MAX_NUMBER_LENGTH, MAX_TOKENS

DIRECTIVE = "DIRECTIVE"  # a whole preprocessor line
INVALID = "INVALID"  # an error only if it reaches the parser
DECIMAL = "DECIMAL"  # a decimal floating type
END = "END"

_COMMENT = r"/\*.*?\*/|//[^\n]*"
_STRING = r'"(?:[^"\\\n]|\\[^\n])*+"'
_TOKEN = re.compile(  # DOS's end-of-file mark and the no-break space count as blanks
    rf"((?:[ \t\n\f\v\x1a\xa0]+|{_COMMENT})*+)("
    r"[;,(){}\]?~]"
    r'|(?:u8|[uUL])?R"(?P<fence>[^\s()\\"]{0,16})\(.*?\)(?P=fence)"'
    rf"|(?:u8|[uUL])?(?:{_STRING}|'(?:[^'\\\n]|\\[^\n])++')"
    r"|\.?[0-9](?:[eEpP][+-]|[\w.])*+"
    r"|(?:[\w$]++|\\u[0-9a-fA-F]{4}|\\U000[0-9a-fA-F]{5})++"
    rf"|(?:#|%:)(?:{_STRING}|{_COMMENT}|\\[ \t]*\n|[^\n])*+"
    r"|\.\.\.|<<=?|>>=?|\+\+|--|->|&&|\|\||[-+*/%&|^<>=!]=|<[:%]|[:%]>|\[\["
    r"|/\*.*|[\"'][^\n]*|.|\Z)",
    re.DOTALL,
)
_INTEGER = re.compile(
    r"(?:0[xX][0-9a-fA-F]+|0[bB][01]+|0[0-7]*|[1-9][0-9]*)"
    r"(?:[uU](?:ll|LL|[lL])?|(?:ll|LL|[lL])[uU]?)?"
)
_FLOATING = (
    r"(?:(?:[0-9]*\.[0-9]+|[0-9]+\.)(?:[eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+"
    r"|0[xX](?:[0-9a-fA-F]+\.?[0-9a-fA-F]*|\.[0-9a-fA-F]+)[pP][-+]?[0-9]+)"
    r"(?:[fFlL]?|(?P<exotic>[ijIJ]?(?:[fF][0-9]+x?|[dD][fFdDlL]?|[qQwWfFlL])?[ijIJ]?))"
)

_KEYWORDS = """auto break case char const continue default do double else enum extern float for goto
    if inline int long register restrict return short signed sizeof static struct switch typedef
    union unsigned void volatile while asm typeof __int128 _Alignas _Alignof _Atomic _Bool _Complex
    _Generic _Noreturn _Static_assert _Thread_local __auto_type __label__"""
_PUNCTUATORS = """... ELLIPSIS  <<= LSHIFTEQUAL  >>= RSHIFTEQUAL  ++ PLUSPLUS  -- MINUSMINUS
    -> ARROW  && LAND  || LOR  << LSHIFT  >> RSHIFT  <= LE  >= GE  == EQ  != NE  *= TIMESEQUAL
    /= DIVEQUAL  %= MODEQUAL  += PLUSEQUAL  -= MINUSEQUAL  &= ANDEQUAL  |= OREQUAL  ^= XOREQUAL
    = EQUALS  + PLUS  - MINUS  * TIMES  / DIVIDE  % MOD  | OR  & AND  ~ NOT  ^ XOR  ! LNOT  < LT
    > GT  ? CONDOP  ( LPAREN  ) RPAREN  [ LBRACKET  ] RBRACKET  { LBRACE  } RBRACE  , COMMA
    . PERIOD  ; SEMI  : COLON""".split()  # noqa: SIM905

# pycparser's name for the kind of each fixed spelling.
_KINDS = {
    **{keyword: keyword.upper() for keyword in _KEYWORDS.split()},
    **dict(zip(_PUNCTUATORS[::2], _PUNCTUATORS[1::2], strict=True)),
    **dict.fromkeys(("_Float16", "_Float128", "__builtin_va_list"), "DOUBLE"),  # any basic type
    **dict.fromkeys(("_Decimal32", "_Decimal64", "_Decimal128"), DECIMAL),
    **dict.fromkeys(("__attribute__", "__attribute", "[["), "ATTRIBUTE"),
    **dict.fromkeys(("__real__", "__real", "__imag__", "__imag"), "COMPLEX_PART"),
    "__alignof__": "_ALIGNOF",
    "__builtin_offsetof": "OFFSETOF",
    "__extension__": "EXTENSION",
    "": END,
}


_RAW_STRING, _ESCAPED_NAME = "RAW_STRING", "ESCAPED_NAME"  # they do not leave this module
_IRREGULAR = frozenset((END, DIRECTIVE, "STRING_LITERAL", "CHAR_CONST", _RAW_STRING, _ESCAPED_NAME))


def tokenize(text: str, path: str) -> list[Token]:
    """The tokens of `text`, the last of kind END. Columns count characters."""
    kinds = dict(_KINDS)
    tokens = []
    line = column = 1
    plain = text.isascii()
    for match in islice(_TOKEN.finditer(legible(text)), MAX_TOKENS + 1):
        gap, value, _ = match.groups()
        if "\n" in gap:
            line += gap.count("\n")
            column = len(gap) - gap.rfind("\n")
        else:
            column += len(gap)
        kind = kinds.get(value) or kinds.setdefault(value, _kind(value))
        tokens.append(Token(kind, value, line, column, path))
        column += len(value)
        if kind in _IRREGULAR:
            if kind is END:
                return tokens
            if "\n" in value:
                line += value.count("\n")
                column = len(value) - value.rfind("\n")
            if kind is _RAW_STRING or kind is _ESCAPED_NAME or not plain:
                _normalise(tokens[-1], text[match.start(2) : match.end(2)])
    raise InputError(f"the program is longer than the limit of {MAX_TOKENS:,} tokens", path, line)


def _normalise(token: Token, written: str) -> None:
    """Give a literal the bytes of the file, and a raw string or a name its ordinary spelling."""
    if token.type is _ESCAPED_NAME:
        token.type = "ID"
        written = re.sub(r"\\(u.{4}|U.{8})", lambda code: chr(int(code[1][1:], 16)), token.value)
    elif token.type is _RAW_STRING:
        token.type = "STRING_LITERAL"
        body = written[written.index("(") + 1 : written.rindex(")")]
        body = body.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
        written = f'{written.partition("R")[0]}"{body}"'
    token.value = written


def respell(token: Token, spelling: str) -> Token:
    """The keyword or punctuator `spelling` in the place of `token`."""
    return Token(_KINDS[spelling], spelling, token.lineno, token.column, token.filename)


def complaint(token: Token) -> str:
    """What is wrong with a token of kind INVALID."""
    value = token.value
    if value.startswith("/*"):
        return "the comment is not closed"
    if value[0] in "\"'":
        return "empty character constant" if value[:2] == "''" else "the quotation is not closed"
    if len(value) > MAX_NUMBER_LENGTH:
        return f"the number is longer than the limit of {MAX_NUMBER_LENGTH:,} characters"
    return f"invalid number {value[:40]!r}" if len(value) > 1 else f"stray {value!r}"


def _kind(value: str) -> str:
    first, last = value[0], value[-1]
    if first == "#" or value.startswith("%:"):
        return DIRECTIVE
    if first in "0123456789.":
        return _number_kind(value)
    if last == '"' and re.match(r'\w*R"', value):
        return _RAW_STRING
    if "\\" in value and re.fullmatch(r"[\w$\\]{6,}", value):
        return _ESCAPED_NAME
    if last == '"' and re.fullmatch(rf"\w*{_STRING}", value):
        return "STRING_LITERAL"
    if last == "'" and re.fullmatch(r"\w*'(?:[^'\\]|\\.)+'", value):
        return "CHAR_CONST"
    return "ID" if value.replace("$", "_").isidentifier() else INVALID


def _number_kind(value: str) -> str:
    if len(value) > MAX_NUMBER_LENGTH:
        return INVALID
    if _INTEGER.fullmatch(value):
        return "INT_CONST_DEC"  # the parser treats all bases alike
    if _INTEGER.fullmatch(re.sub("[ijIJ]", "", value, count=1)):
        return "EXOTIC_CONST"  # imaginary
    if floating := re.fullmatch(_FLOATING, value):
        return "EXOTIC_CONST" if floating["exotic"] else "FLOAT_CONST"
    return INVALID
