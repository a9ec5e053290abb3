"""A comparison as one HTML page, which loads nothing and runs nothing."""

from __future__ import annotations

from html import escape

from function.bench.compare.comparison import Comparison, overview, per_task, unmatched
from function.bench.compare.plots import cactus, scatter
from function.bench.tables import Table, printable

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #24292f; background: white;
       max-width: 68rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.5rem; overflow-wrap: anywhere; }
h2, summary { font-size: 1.1rem; font-weight: 600; margin: 2rem 0 .5rem; }
summary { cursor: pointer; }
p { color: #57606a; font-size: .9rem; }
svg { max-width: 100%; height: auto; margin: 0 1rem 1rem 0; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .25rem .7rem; text-align: left; border-bottom: 1px solid #e1e4e8; }
th { border-bottom-color: #24292f; vertical-align: bottom; }
tbody tr:hover { background: #f6f8fa; }
td:first-child { white-space: nowrap; }
details table { font-size: .8rem; }
.n { text-align: right; }
"""
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def page(comparison: Comparison) -> str:
    """The tables and plots of `comparison`."""
    first, others = comparison.runs[0].tool, len(comparison.runs) - 1
    title = escape(printable(f"{first} and {others} more" if others else first))
    totals, *tables = overview(comparison)
    parts = [f"<h1>Termination results: {title}</h1>", _section(totals), cactus(comparison)]
    parts += [_section(table) for table in tables if table.rows]
    if others:
        parts.append("<h2>Task by task</h2>")
        parts.append(f"<p>Above the diagonal, {escape(printable(first))} took less time.</p>")
        parts += [scatter(comparison, other) for other in range(1, others + 1)]
    for table in (unmatched(comparison), per_task(comparison)):
        if table.rows:
            summary = f"<summary>{escape(table.title)}</summary>"
            parts.append(f"<details>{summary}{_table(table)}</details>")
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"<title>{title}</title><style>{_STYLE}</style>"
    )
    body = "\n".join(parts)
    return f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>\n{body}\n</body></html>\n'


def _section(table: Table) -> str:
    note = f"<p>{escape(table.note)}</p>" if table.note else ""
    return f"<h2>{escape(table.title)}</h2>{_table(table)}{note}"


def _table(table: Table) -> str:
    classes = [' class="n"' if table.numeric(index) else "" for index in range(len(table.header))]

    def row(tag: str, cells: tuple[str, ...]) -> str:
        pairs = zip(classes, cells, strict=True)
        return f"<tr>{''.join(f'<{tag}{kind}>{escape(cell)}</{tag}>' for kind, cell in pairs)}</tr>"

    head, body = row("th", table.header), "\n".join(row("td", cells) for cells in table.rows)
    return f'<div class="scroll"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>'
