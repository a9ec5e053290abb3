"""Take GNU spellings, attributes and pragmas out of the tokens, and keep what they mean."""

from __future__ import annotations

import re

from pycparser.c_lexer import Token

from function.errors import InputError
from function.frontend.syntax.lexer import DECIMAL, DIRECTIVE, END, INVALID, complaint, respell
from function.frontend.syntax.origins import input_error, unsupported_error
from function.options import Semantics
from function.tuples import NamedTuple

_TWICE_SPELT = ("asm", "const", "inline", "restrict", "signed", "typeof", "volatile")
_STANDARD_SPELLING = {
    **{f"__{word}{tail}": word for word in _TWICE_SPELT for tail in ("", "__")},
    "__alignof": "__alignof__",
    "__complex": "_Complex",
    "__complex__": "_Complex",
    "__int128__": "__int128",
    "__thread": "_Thread_local",
    "__float80": "long double",
    "__float128": "_Float128",
    "__int128_t": "__int128",
    "__uint128_t": "unsigned __int128",
    "_Float32": "float",
    "_Float32x": "double",
    "_Float64": "double",
    "_Float64x": "long double",
    "<:": "[",
    ":>": "]",
    "<%": "{",
    "%>": "}",
}
_NOT_FOR_THE_PARSER = frozenset((DECIMAL, DIRECTIVE, INVALID, "ATTRIBUTE", "EXTENSION"))

# These steer only warnings, optimisation, linking or the calling convention.
_HARMLESS = """access alloc_align alloc_size always_inline artificial assume_aligned cdecl cold
    common deprecated designated_init error externally_visible fallthrough fastcall flatten format
    format_arg gcc_struct hot leaf malloc may_alias maybe_unused no_icf no_instrument_function
    no_reorder no_sanitize no_sanitize_address no_sanitize_thread no_sanitize_undefined
    no_split_stack no_stack_protector noclone nocommon nodiscard noinline noipa nonstring
    noplt nothrow regparm retain returns_nonnull sentinel stdcall tls_model unavailable unused used
    visibility warn_unused_result warning counted_by fd_arg fd_arg_read fd_arg_write gnu_inline
    no_profile_instrument_function nocf_check returns_twice zero_call_used_regs"""
_HARMLESS_ATTRIBUTES = frozenset(_HARMLESS.split())
_TUNING = (
    r"-?O?[0-3sgz]|(-f)?(no-)?(strict-aliasing|omit-frame-pointer|stack-protector"
    r"|(tree|unroll|inline|align|ipa)[-\w]*)"
)
_BINDING_PRAGMA = r"redefine_extname|scalar_storage_order|ms_struct|weak\b|GCC\s+optimize.*wrapv"


class Attribute(NamedTuple):
    name: str  # without the optional underscores
    arguments: list[Token]
    opening: Token


class Cleaned(NamedTuple):
    """Standard tokens. The two tables are keyed by the index of the token that follows."""

    tokens: list[Token]
    attributes: dict[int, list[Attribute]]
    packing: dict[int, int | None]  # the `#pragma pack` in force from there on


def clean(tokens: list[Token]) -> Cleaned:
    """Leave only tokens that the grammar knows."""
    result = Cleaned([], {}, {})
    packing = _Packing()
    kept, done = result.tokens, 0
    for index in [
        index
        for index, token in enumerate(tokens)
        if token.type in _NOT_FOR_THE_PARSER or token.value in _STANDARD_SPELLING
    ]:
        if index < done:
            continue
        kept += tokens[done:index]
        token, done = tokens[index], index + 1
        if token.value in _STANDARD_SPELLING:
            kept += _standard(token, kept)
        elif token.type == "ATTRIBUTE":
            attributes, done = _read_attributes(tokens, index)
            if attributes:
                result.attributes.setdefault(len(kept), []).extend(attributes)
        elif token.type == DECIMAL:
            raise unsupported_error("decimal floating point", token)
        elif token.type == INVALID:
            raise input_error(complaint(token), token)
        elif token.type == DIRECTIVE and _obey_pragma(token, packing):
            result.packing[len(kept)] = packing.current
    kept += tokens[done:]
    return result


def demote_keywords(tokens: list[Token], semantics: Semantics) -> None:
    """Make names of the words that are no keywords under `-std`."""
    names = {"asm", "typeof"} if semantics.strict else set()
    if semantics.edition == "89":
        names |= {"restrict", "inline"} if semantics.strict else {"restrict"}
    elif semantics.edition == "2x":
        names.discard("typeof")
    for token in tokens if names else ():
        if token.value in names:
            token.type = "ID"


def _standard(token: Token, before: list[Token]) -> list[Token]:
    """For compilers without `_Float32` and its kin, glibc defines them as the same types."""
    defined = any(earlier.type == "TYPEDEF" for earlier in before[-3:])
    if defined and token.value.startswith("_Float") and before[-1].type in ("FLOAT", "DOUBLE"):
        return [token]
    return [respell(token, word) for word in _STANDARD_SPELLING[token.value].split()]


def _read_attributes(tokens: list[Token], start: int) -> tuple[list[Attribute], int]:
    """Read `__attribute__((a, b(1)))` or `[[a, gnu::b(1)]]`, and give the index after it."""
    opening = tokens[start]
    index, closer = start + 1, "]"
    if opening.value != "[[":
        index, closer = _after(tokens, index, "(", opening), ")"
    found = []
    while tokens[index].value != closer:
        word = tokens[index].value
        index += 1
        if word in (",", ":") or (word and tokens[index].value == ":"):
            continue
        if not word.isidentifier():
            raise _malformed(opening)
        end = _group_end(tokens, index, opening) if tokens[index].value == "(" else index
        name = word.strip("_").lower() if word == "_Noreturn" else word.strip("_")
        if name in ("asm", "pack"):  # the tree keeps these names for labels and pragmas
            raise unsupported_error(f"the attribute {name}", opening)
        options = " ".join(token.value for token in tokens[index + 1 : end - 1])
        if name not in _HARMLESS_ATTRIBUTES and not (name == "optimize" and _only_tunes(options)):
            arguments = clean(tokens[index + 1 : end - 1]).tokens if end > index else []
            found.append(Attribute(name, arguments, opening))
        index = end
    return found, _after(tokens, index, closer, opening)


def _only_tunes(options: str) -> bool:
    """Whether these options of the attribute `optimize` leave arithmetic alone."""
    return all(re.fullmatch(_TUNING, option) for option in re.findall(r'[^\s",]+', options))


def _after(tokens: list[Token], index: int, doubled: str, opening: Token) -> int:
    if [token.value for token in tokens[index : index + 2]] != [doubled, doubled]:
        raise _malformed(opening)
    return index + 2


def _group_end(tokens: list[Token], index: int, opening: Token) -> int:
    depth = 0
    while (token := tokens[index]).type != END:
        index += 1
        depth += (token.value == "(") - (token.value == ")")
        if depth == 0:
            return index
    raise _malformed(opening)


def _malformed(opening: Token) -> InputError:
    return input_error("syntax error in an attribute", opening)


class _Packing:
    """The state of `#pragma pack`."""

    def __init__(self) -> None:
        self.current: int | None = None
        self.saved: list[int | None] = []

    def obey(self, arguments: list[str], directive: Token) -> None:
        if arguments == ["pop"]:
            self.current = self.saved.pop() if self.saved else self.current
            return
        if arguments[0] == "push":
            self.saved.append(self.current)
            arguments = arguments[1:]
        if arguments in ([""], ["0"], ["1"], ["2"], ["4"], ["8"], ["16"]):
            self.current = int(arguments[0] or 0) or None
        elif arguments:
            raise unsupported_error("this form of #pragma pack", directive)


def _obey_pragma(directive: Token, packing: _Packing) -> bool:
    """Whether `directive` sets the packing. gcc ignores the pragmas that it does not know."""
    if "pragma" not in directive.value:
        return False
    text = re.sub(r"(?s)/\*.*?\*/|//.*", " ", directive.value).partition("pragma")[2].strip()
    if re.match(_BINDING_PRAGMA, text):
        raise unsupported_error(f"#pragma {text.split()[0]}", directive)
    pack = re.match(r"pack\s*\((.*)\)", text)
    if pack:
        packing.obey([argument.strip() for argument in pack[1].split(",")], directive)
    return pack is not None
