"""Give the preprocessor's output the lines and columns of the user's file."""

from __future__ import annotations

from collections import defaultdict

from pycparser.c_lexer import Token

from function.frontend.syntax.expand import shown_name
from function.frontend.syntax.lexer import DIRECTIVE
from function.frontend.syntax.origins import provenance, read_marker
from function.ir.program import SourceLine

_MAX_ALIGNED = 400  # tokens of a line that are compared each with each


def restore_positions(expanded: list[Token], written: list[Token], path: str) -> list[Token]:
    """A token from a macro stands at the macro's name, one from a header at the `#include`."""
    tokens, own = _restore_lines(expanded[:-1], path)
    originals = _by_line(written[:-1])
    for line, produced in _by_line(own).items():
        _restore_columns(produced, originals.get(line, []))
    return [*tokens, written[-1]]


def _restore_lines(expanded: list[Token], path: str) -> tuple[list[Token], list[Token]]:
    """All tokens but the line markers, and those among them that are from the user's file."""
    tokens: list[Token] = []
    own: list[Token] = []
    included: list[Token] = []
    system: list[bool] = []  # for each open header
    shift, file = 0, ""
    names: dict[str, str] = {}
    place, placed = path, 0  # the provenance of one line of the output, and that line
    for token in expanded:
        if token.type == DIRECTIVE and (marker := read_marker(token.value)):
            shift, file = marker.line - token.lineno - 1, marker.file or file
            if marker.enters:
                system.append(marker.system)
            elif marker.returns and system:
                system.pop()
            while included and not system:
                foreign = included.pop()
                foreign.lineno, foreign.column = max(marker.line - 1, 1), 1
            continue
        tokens.append(token)
        if not system:
            token.lineno += shift
            own.append(token)
            continue
        if token.lineno != placed:
            placed = token.lineno
            name = names.get(file) or names.setdefault(file, shown_name(file, path))
            place = provenance(path, SourceLine(name, placed + shift), system[-1])
        token.filename = place
        included.append(token)
    return tokens, own


def _by_line(tokens: list[Token]) -> dict[int, list[Token]]:
    lines = defaultdict(list)
    for token in tokens:
        lines[token.lineno].append(token)
    return lines


def _restore_columns(produced: list[Token], originals: list[Token]) -> None:
    """The preprocessor keeps no spacing, so match its tokens with those that were written."""
    if not originals:
        return
    partners = _partners([token.value for token in produced], [token.value for token in originals])
    following = 0
    for index, token in enumerate(produced):
        partner = partners.get(index)
        token.column = originals[following if partner is None else partner].column
        if partner is not None:
            following = min(partner + 1, len(originals) - 1)


def _partners(produced: list[str], written: list[str]) -> dict[int, int]:
    """A long common subsequence, as a map from indices of `produced` to indices of `written`."""
    shorter = min(len(produced), len(written))
    head = next((i for i in range(shorter) if produced[i] != written[i]), shorter)
    tail = next((i for i in range(shorter - head) if produced[~i] != written[~i]), shorter - head)
    partners = {i: i for i in range(head)}
    partners.update({len(produced) - 1 - i: len(written) - 1 - i for i in range(tail)})
    produced, written = produced[head : len(produced) - tail], written[head : len(written) - tail]
    if produced and len(written) > 1:
        from difflib import SequenceMatcher

        matcher = SequenceMatcher(None, produced, written, autojunk=len(written) > _MAX_ALIGNED)
        for start, origin, size in matcher.get_matching_blocks():
            partners.update({head + start + i: head + origin + i for i in range(size)})
    return partners
