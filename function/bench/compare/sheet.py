"""Delimited text as programs write it and as spreadsheets save it again."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from function.bench.records import unguard
from function.errors import InputError

DELIMITERS = ",;\t|"
_NO_VALUE = ("", "-", "--", "–", "—", "?", "n/a", "#n/a", "na", "nan", "null", "none")
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # a fraction, or thousands


class Row(NamedTuple):
    """A row that is not empty."""

    line: int
    cells: tuple[str, ...]


def rows(text: str, delimiter: str, path: str) -> Iterator[Row]:
    """The rows of `text` that hold something, with their cells trimmed."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for row in reader:
            cells = tuple(unguard(cell.replace("\ufeff", "").strip()) for cell in row)
            if any(cells):
                yield Row(reader.line_num, cells)
    except csv.Error as error:
        raise InputError(f"is not valid CSV: {error}", path, reader.line_num) from None


def decimal_mark(times: Sequence[str], delimiter: str) -> str | None:
    """The mark that the file's unambiguous times use; None if `1,234` could mean either."""
    numbers = [number for number in map(_bare, times) if not _AMBIGUOUS.fullmatch(number)]
    marks = {mark for number in numbers if (mark := _own_mark(number))}
    if marks:
        return marks.pop() if len(marks) == 1 else None
    return "," if delimiter == ";" and any("," in time for time in times) else "."


def seconds(cell: str, mark: str | None) -> float | None:
    """The time in `cell`, or None if it is blank. Raises ValueError with the cause."""
    if cell.lower() in _NO_VALUE:
        return None
    number = _bare(cell)
    if not _AMBIGUOUS.fullmatch(number):
        mark = _own_mark(number)
    elif mark is None:
        raise ValueError(f"the time {cell!r} is ambiguous: the file mixes decimal marks")
    whole, _, fraction = number.rpartition(mark) if mark and mark in number else (number, "", "")
    if re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+", whole):
        whole = re.sub(r"[.,]", "", whole)
    plain = f"{whole}.{fraction}" if fraction else whole
    if not re.fullmatch(r"(\d{1,12}|\d{0,12}\.\d+)(e[-+]?\d{1,2})?", plain):
        raise ValueError(f"{cell!r} is not a time in seconds")
    return float(plain)


def _bare(cell: str) -> str:
    """Without the unit, and without the blanks and apostrophes that group digits."""
    number = re.sub(r"[\s'’]", "", cell.lower()).removeprefix("+")
    return re.sub(r"(?<=\d)(s|secs?|seconds?)$", "", number)


def _own_mark(number: str) -> str | None:
    """The last mark, unless it is repeated: then it groups thousands."""
    marks = re.findall(r"[.,]", number)
    return marks[-1] if marks and marks.count(marks[-1]) == 1 else None
