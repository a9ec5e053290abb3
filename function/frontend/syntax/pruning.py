"""Dead declaration elimination: drop what system headers declare and the program cannot name.

It works on preprocessed text, since making tokens of a header costs more than all of this.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable

from function.frontend.syntax.origins import read_marker
from function.tuples import NamedTuple

_SKIPPED = r""""(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)++'|/\*.*?\*/|//[^\n]*"""
_LANDMARK = re.compile(rf"""[^;{{}}#"'/]*+([;{{}}]|#[^\n]*|{_SKIPPED}|.|\Z)""", re.DOTALL)
_WORD = re.compile(rf"[\w$]+|[][(){{}}=,*]|#[^\n]*|{_SKIPPED}", re.DOTALL)
_NAME = re.compile(r"[\w$]+")
_RAW_STRING = r'R"[^\s()\\"]{0,16}\('  # it can hold anything, so it would mislead the cuts
_TAGS = ("struct", "union", "enum")
_ATTRIBUTED_TAG = r"(?s)\b(?:struct|union|enum)\s*__attribute"
_WITH_ARGUMENTS = frozenset(
    """__attribute__ __attribute asm __asm __asm__ typeof __typeof __typeof__ _Alignas _Atomic
    _Static_assert""".split()  # noqa: SIM905
)
_KEYWORDS = frozenset(
    """auto char const double enum extern float inline int long register restrict short signed
    static struct typedef union unsigned void volatile _Bool _Complex _Noreturn _Thread_local
    __const __const__ __extension__ __inline __inline__ __int128 __restrict __restrict__ __signed
    __signed__ __thread __volatile __volatile__""".split()  # noqa: SIM905
)
_LOCAL = frozenset(("static", "inline", "__inline", "__inline__"))
_ACTING = frozenset(  # without being named
    spelling
    for name in ("constructor", "destructor", "section", "alias", "ifunc")
    for spelling in (name, f"__{name}__")
)


class _Declaration(NamedTuple):
    start: int
    end: int
    system: bool  # whether all of it is in system headers


def prune(text: str, roots: Iterable[str]) -> str:
    """`text` without the declarations of system headers that the rest, and `roots`, cannot reach.

    Directives stay, and each remaining token keeps its line and column.
    """
    if re.search(_RAW_STRING, text):
        return text
    wanted = set(_NAME.findall(" ".join(roots)))
    declarers: dict[str, list[_Declaration]] = defaultdict(list)
    dropped = set()
    types: set[str] = set()
    tags: set[str] = set()
    for declaration in _declarations(text):
        piece = text[declaration.start : declaration.end]
        names = _declared(_WORD.findall(piece), types, tags) if declaration.system else None
        if names is None:
            wanted.update(_NAME.findall(piece))
            continue
        dropped.add(declaration)
        for name in names:
            declarers[name].append(declaration)
    pending = list(wanted)
    while pending:
        for declaration in declarers.pop(pending.pop(), ()):
            dropped.discard(declaration)
            pending += _WORD.findall(text, declaration.start, declaration.end)
    pieces, done = [], 0
    for start, end, _ in sorted(dropped):
        pieces += [text[done:start], _blanked(text[start:end])]
        done = end
    return "".join(pieces) + text[done:]


def _declarations(text: str) -> list[_Declaration]:
    """Cut `text` after each top-level `;` and function body. The pieces cover it."""
    found = []
    start = scanned = depth = 0
    files = [False]  # for each open file, whether it is a system header
    system, is_body = True, False
    for match in _LANDMARK.finditer(text):
        mark = match[1]
        if mark[:1] == "#":
            system &= files[-1] or not text[scanned : match.start(1)].strip()
            scanned = match.end()
            if (marker := read_marker(mark)) and marker.enters:
                files.append(marker.system)
            elif marker and marker.returns and len(files) > 1:
                files.pop()
        elif mark == "{":
            if depth == 0:
                head = re.sub(r"#.*", "", text[start : match.start(1)]).rstrip()
                if not head and files[-1]:  # K&R: the cuts before this body were wrong
                    return [_Declaration(0, len(text), False)]
                is_body = not head or (
                    head.endswith(")") and "=" not in head and not re.search(_ATTRIBUTED_TAG, head)
                )
            depth += 1
        elif mark in ("}", ";"):
            depth -= mark == "}"
            if depth == 0 and (mark == ";" or is_body):
                found.append(_Declaration(start, match.end(), system and files[-1]))
                start = scanned = match.end()
                system, is_body = True, False
    return [*found, _Declaration(start, len(text), False)]


def _declared(words: list[str], types: set[str], tags: set[str]) -> list[str] | None:
    """A superset of the names that a declaration puts in the file's scope.

    None if it defines something that counts without being named. `types` and `tags` hold the names
    of earlier declarations, and gain those of this one.
    """
    words = [word for word in words if word[0] not in "#/"]
    if not _ACTING.isdisjoint(words) or not words or words[0].strip("_") == "asm":
        return None
    names, ordinary = [], []
    opened: list[bool] = []  # for each open bracket, whether the names in it can be declarators
    visible, before, previous = True, "", ""
    for word, following in zip(words, [*words[1:], ""], strict=True):
        if word in "([{":
            if word == "{" and not opened and previous == ")" and _LOCAL.isdisjoint(words):
                return None
            opened.append(visible)
            groups = (
                previous in _KEYWORDS or previous in types or before in _TAGS or previous in "(*,}"
            )
            visible = visible and word == "(" and (groups or following == "*")
        elif word in ")]}":
            visible = opened.pop() if opened else True
        elif word == "=" and not opened:
            return None
        elif word in _KEYWORDS or word in _WITH_ARGUMENTS or word in "=,*":
            pass
        elif previous in _TAGS:
            if following == "{" or word not in tags:
                names.append(word)
            tags.add(word)
        elif visible and word not in types and following != "{":
            ordinary.append(word)
        before, previous = previous, word
    if "{" in words:  # an enumerator follows `{` or `,`, and an attribute may precede a tag
        pairs = list(zip(words, words[1:], strict=False))  # noqa: RUF007
        names += [first for first, second in pairs if second == "{"]
        if "enum" in words:
            names += [second for first, second in pairs if first in "{,"]
    if words[0] == "typedef" or words[:2] == ["__extension__", "typedef"]:
        types.update(ordinary)
    return [name for name in (*names, *ordinary) if name not in _KEYWORDS and _NAME.match(name)]


def _blanked(piece: str) -> str:
    *lines, last = piece.split("\n")
    if "#" not in piece:
        return "\n" * len(lines) + " " * len(last)
    directives = {match.start() for match in _WORD.finditer(piece) if match[0][0] == "#"}
    kept, offset = [], 0
    for line in lines:
        kept.append(line if offset + line.find("#") in directives else "")
        offset += len(line) + 1
    return "\n".join([*kept, " " * len(last)])
