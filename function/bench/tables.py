"""A titled table, and its form for a terminal and for Markdown."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

_NUMBER = re.compile(r"-?[\d.]*")
_MARKDOWN = re.compile(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])")


class Table(NamedTuple):
    """Rows of text. Columns of numbers are aligned to the right."""

    title: str
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    note: str = ""

    def numeric(self, column: int) -> bool:
        """Whether the column holds only numbers."""
        return all(_NUMBER.fullmatch(row[column]) for row in self.rows)


def table(
    title: str, header: Iterable[str], rows: Iterable[Iterable[object]], note: str = ""
) -> Table:
    """A table of any values: None shows as a dash, and a float with two decimals."""
    cells = tuple(tuple(map(_cell, row)) for row in rows)
    return Table(printable(title), tuple(map(printable, header)), cells, printable(note))


def printable(text: str) -> str:
    """`text` without the characters that steer a terminal or are forbidden in XML."""
    return "".join(char if char.isprintable() else "\N{REPLACEMENT CHARACTER}" for char in text)


def as_text(tables: Iterable[Table], max_rows: int | None = None) -> str:
    """Aligned columns. Tables without rows are left out, and long ones cut at `max_rows`."""
    blocks = []
    for shown in (each for each in tables if each.rows):
        rows = shown.rows[:max_rows]
        lines = [shown.title, *("  " + line for line in _aligned(shown, [shown.header, *rows]))]
        if len(rows) < len(shown.rows):
            lines.append(f"  ... and {len(shown.rows) - len(rows)} more")
        blocks.append("\n".join([*lines, f"  {shown.note}"]).rstrip())
    return "\n\n".join(blocks) + "\n"


def as_markdown(tables: Iterable[Table]) -> str:
    """GitHub's tables, each under a heading."""
    blocks = []
    for shown in (each for each in tables if each.rows):
        rule = ["--:" if shown.numeric(i) else "---" for i in range(len(shown.header))]
        header, *rows = ([_escape(cell) for cell in row] for row in (shown.header, *shown.rows))
        grid = "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))
        blocks += [f"## {_escape(shown.title)}", grid, _escape(shown.note)]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _cell(value: object) -> str:
    if value is None:
        return "-"
    return f"{value:.2f}" if isinstance(value, float) else printable(str(value))


def _aligned(shown: Table, rows: Sequence[Sequence[str]]) -> list[str]:
    columns = []
    for index, cells in enumerate(zip(*rows, strict=True)):
        pad, width = str.rjust if shown.numeric(index) else str.ljust, max(map(len, cells))
        columns.append([pad(cell, width) for cell in cells])
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]


def _escape(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", text)
