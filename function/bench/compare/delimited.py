"""Results from a table in any of the known layouts."""

from __future__ import annotations

import contextlib
import itertools
from collections import Counter
from collections.abc import Iterator, Sequence

from function.bench.compare import sheet
from function.bench.compare.entries import VERDICTS, Entry, is_unconfirmed, result_of, verdict_of
from function.bench.compare.layouts import LAYOUTS, Columns
from function.bench.compare.sheet import Row
from function.errors import InputError

_MAX_TITLE_ROWS = 30
_FAILURES = ("timeout", "error")
_FOOTERS = ("total", "totals", "sum")
_OTHER_PROPERTIES = ("unreach-", "valid-", "no-overflow", "no-data-race", "def-behavior")


def read_table(text: str, path: str, default_tool: str) -> list[Entry]:
    """The entries of a table whose header may stand below a title."""
    delimiter, header, layout = _find_header(text, path)
    body = list(_body(list(sheet.rows(text, delimiter, path)), header, layout, path))
    timed = [index for columns in layout for index in (columns.wall, columns.cpu)]
    mark = sheet.decimal_mark([_cell(row, index) for row in body for index in timed], delimiter)
    entries = []
    for columns in layout:
        tools = _tool_names(body, columns, default_tool)
        for row, tool in zip(body, tools, strict=True):
            try:
                entries += _entry(row, columns, tool, mark)
            except ValueError as error:
                raise InputError(str(error), path, row.line) from None
    return entries


def _find_header(text: str, path: str) -> tuple[str, Row, list[Columns]]:
    """The delimiter is the one that gives the widest header."""
    found = [header for each in sheet.DELIMITERS if (header := _header(text, each, path))]
    if not found:
        known = "the columns `task` and `result`, or `X` and `X result` for each tool X"
        raise InputError(f"has no header of a result table, such as {known}", path)
    return max(found, key=lambda header: len(header[1].cells))


def _header(text: str, delimiter: str, path: str) -> tuple[str, Row, list[Columns]] | None:
    above: list[Sequence[str]] = []
    with contextlib.suppress(InputError):  # quotes make no sense with the wrong delimiter
        for row in itertools.islice(sheet.rows(text, delimiter, path), _MAX_TITLE_ROWS):
            for layout in LAYOUTS:
                if columns := layout(row.cells, above):
                    return delimiter, row, columns
            above.append(row.cells)
    return None


def _body(rows: list[Row], header: Row, layout: list[Columns], path: str) -> Iterator[Row]:
    """The rows about tasks, without repeated headers, totals and notes."""
    needed = max(columns.result for columns in layout) + 1
    for row in rows:
        if row.line <= header.line or row.cells == header.cells:
            continue
        filled = [cell for cell in row.cells if cell]
        if len(filled) == 1 or filled[0].lower().rstrip(":") in _FOOTERS:
            continue
        # StarExec may end a row at the status of a run that did not complete.
        failed = all(_status(row, columns) in _FAILURES for columns in layout)
        if (len(row.cells) < needed and not failed) or any(row.cells[len(header.cells) :]):
            cause = f"has {len(row.cells)} cells, but the header has {len(header.cells)}"
            raise InputError(cause, path, row.line)
        yield row


def _tool_names(body: list[Row], columns: Columns, default: str) -> list[str]:
    """The tool of each row, with its configuration if it was run in several."""
    if columns.tool is None:
        return [columns.name or default] * len(body)
    pairs = [(_cell(r, columns.tool) or default, _cell(r, columns.configuration)) for r in body]
    count = Counter(tool for tool, _ in dict.fromkeys(pairs))
    return [f"{tool} {setting}" if count[tool] > 1 else tool for tool, setting in pairs]


def _entry(row: Row, columns: Columns, tool: str, mark: str | None) -> list[Entry]:
    task, word = _cell(row, columns.task), _cell(row, columns.result)
    status = _status(row, columns)
    if (not word and not status) or _cell(row, columns.asked).startswith(_OTHER_PROPERTIES):
        return []
    if not task:
        raise ValueError("has a result but no task")
    result = result_of(word) or ("error" if columns.free_text else None)
    if status in _FAILURES:
        result = status
    elif result == "unknown" and "error" in _cell(row, columns.status):
        result = "error"
    if result is None:
        raise ValueError(f"{word!r} is not a result such as YES, NO, MAYBE or TIMEOUT")
    wall, cpu = (sheet.seconds(_cell(row, index), mark) for index in (columns.wall, columns.cpu))
    expected = verdict_of(_cell(row, columns.expected))
    unconfirmed = result in VERDICTS and is_unconfirmed(word, _cell(row, columns.category))
    return [Entry(tool, columns.prefix + task, result, wall, cpu, expected, row.line, unconfirmed)]


def _status(row: Row, columns: Columns) -> str | None:
    word = _cell(row, columns.status)
    without_result = not _cell(row, columns.result)
    return "error" if without_result and "error" in word else result_of(word)


def _cell(row: Row, index: int | None) -> str:
    return row.cells[index] if index is not None and index < len(row.cells) else ""
