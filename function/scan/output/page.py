"""One self-contained HTML page. It runs no script: the style sheet does the filtering."""

from __future__ import annotations

from collections.abc import Iterable
from importlib.resources import files
from itertools import groupby
from xml.etree.ElementTree import Element, tostring

from function.report.markup import add
from function.scan.findings import Finding, Report
from function.scan.output.phrases import call, claim, failure_place, summary, tags
from function.scan.records import ENDS, ENDS_IF, HANGS, OPEN
from function.scan.sources import Sources
from function.version import VERSION

_ORDER = (HANGS, ENDS_IF, OPEN, ENDS)
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_SURROUNDINGS = 2
_MAX_LINES = 60  # of a longer loop, the start is shown, and the lines of a round
_MAX_LINE_LENGTH = 400


def page(report: Report, sources: Sources) -> str:
    root = Element("html", lang="en")
    head, body = add(root, "head"), add(root, "body", css="scan")
    add(head, "meta", charset="utf-8")
    add(head, "meta", name="viewport", content="width=device-width, initial-scale=1")
    add(head, "meta", http_equiv="Content-Security-Policy", content=_POLICY)
    add(head, "title", "function-prover scan")
    for package in ("function.report", __package__):
        add(head, "style", files(package).joinpath("page.css").read_text("utf-8"))
    header = add(body, "header")
    add(header, "h1", "Which loops end")
    for line in summary(report):
        add(header, "p", line)
    if report.failures:
        box = add(body, "article", css="failures")
        add(box, "h2", "Not read, and so not scanned")
        _list(box, (f"{failure_place(failure)}: {failure.cause}" for failure in report.failures))
    filters, main = add(body, "nav"), add(body, "main")
    for status in _ORDER:
        findings = report.with_status(status)
        label = add(filters, "label", css=status)
        box = add(label, "input", type="checkbox", id=f"show-{status}", checked="")
        box.tail = f" {status} ({len(findings)})"
        for finding in findings:
            _card(main, finding, sources)
    _functions(body, report)
    if report.notes:
        notes = add(body, "details", css="appendix")
        add(notes, "summary", f"Notes ({len(report.notes)})")
        _list(notes, (f"{note.file}: {note.text}" for note in report.notes))
    add(body, "footer", f"function-prover {VERSION}. Every status but open passed the checker.")
    return f"<!DOCTYPE html>\n{tostring(root, encoding='unicode', method='html')}\n"


def _card(parent: Element, finding: Finding, sources: Sources) -> None:
    entry = finding.entry
    card = add(parent, "details", css=f"entry {entry.status}")
    if entry.status == HANGS and not finding.intended:
        card.set("open", "")
    title = add(card, "summary")
    add(title, "span", entry.status, "verdict")
    add(title, "code", f"{entry.file}:{entry.line}")
    add(title, "span", claim(finding))
    for tag in tags(finding):
        add(title, "span", tag, "tag")
    content = add(card, "div", css="content")
    _code(add(content, "section", css="source"), finding, sources)
    side = add(content, "section")
    facts = {
        "Why": entry.reason,
        "Input": entry.hang and call(entry.hang),
        "It ends if": entry.condition,
        "Rank": entry.rank,
        "Rounds, at most": entry.bound,
        "Cause": entry.cause,
    }
    for name, value in facts.items():
        if value:
            add(side, "h3", name)
            add(side, "p", value, "" if name in ("Why", "Cause") else "formula")
    if entry.assumptions:
        add(side, "h3", "Assumptions")
        _list(side, entry.assumptions)
    if entry.hang:
        driver = add(side, "details")
        add(driver, "summary", "A driver that hangs")
        add(driver, "pre", entry.hang.driver)


def _code(parent: Element, finding: Finding, sources: Sources) -> None:
    """The entry's text with its first line marked, or the lines of a round wherever they are."""
    entry = finding.entry
    last = min(max(entry.line, entry.last_line) + _SURROUNDINGS, entry.line + _MAX_LINES)
    marked = {(entry.file, entry.line), *(entry.hang.round if entry.hang else ())}
    shown = marked | {(entry.file, n) for n in range(max(1, entry.line - _SURROUNDINGS), last + 1)}
    ordered = sorted(shown, key=lambda place: (place[0] != entry.file, place))
    for file, places in groupby(ordered, key=lambda place: place[0]):
        if file != entry.file:
            add(parent, "div", file, "gap")
        previous = None
        for number in (number for _, number in places if number <= len(sources[file].lines)):
            if previous not in (None, number - 1):
                add(parent, "div", "⋮", "gap")
            code = sources.line(file, number)[:_MAX_LINE_LENGTH]
            add(parent, "div", code, "key" if (file, number) in marked else "", data_line=number)
            previous = number
        if file == entry.file and (previous or 0) < entry.last_line:
            add(parent, "div", f"⋮ to line {entry.last_line}", "gap")


def _functions(parent: Element, report: Report) -> None:
    section = add(parent, "details", css="appendix")
    add(section, "summary", f"Functions, with their callees ({len(report.functions)})")
    table = add(section, "table")
    for finding in sorted(report.functions, key=lambda f: _ORDER.index(f.entry.status)):
        entry = finding.entry
        row = add(table, "tr", css=f"entry {entry.status}")
        add(add(row, "td"), "span", entry.status, "verdict")
        for cell in (entry.function, f"{entry.file}:{entry.line}", entry.condition or entry.reason):
            add(row, "td", cell)


def _list(parent: Element, items: Iterable[str]) -> None:
    listing = add(parent, "ul")
    for item in items:
        add(listing, "li", item)
