"""One self-contained HTML page: the source beside the proof or the infinite run."""

from __future__ import annotations

import os
from collections.abc import Sequence
from importlib.resources import files
from xml.etree.ElementTree import Element, tostring

from function.ir.expr import TRUE
from function.ir.system import Component, Location, System
from function.proof.certificate import NonTermination, Piece, Ranking, Termination
from function.report.decision_tree import Gap, Test, Tree, decision_tree
from function.report.divergence import divergence, lines_run
from function.report.examples.example import Example
from function.report.markup import add
from function.report.outcome import Outcome
from function.report.phrases import Wording, capital, place, value_text
from function.report.plot import COLOURS, plot
from function.report.text import (
    advice,
    assumptions,
    conditions_and_bounds,
    cut_notes,
    loop_details,
    shown_loops,
)
from function.version import VERSION

_MAX_DRAWN = 30  # loops with a tree and a plot
_MAX_LINES = 5_000  # of a longer file only the surroundings of the loops are shown
_SURROUNDINGS = 15
_MAX_LINE_LENGTH = 2_000
_MAX_ROUNDS = _MAX_COLUMNS = 8


def html_page(outcome: Outcome) -> str:
    root = Element("html", lang="en")
    head, body = add(root, "head"), add(root, "body")
    verdict = outcome.verdict.upper()
    add(head, "meta", charset="utf-8")
    add(head, "meta", name="viewport", content="width=device-width, initial-scale=1")
    add(head, "title", f"{os.path.basename(outcome.path)}: {verdict}")
    add(head, "style", files(__package__).joinpath("page.css").read_text("utf-8"))
    header = add(body, "header")
    add(header, "span", verdict, f"verdict {outcome.verdict}")
    add(header, "h1", outcome.path)
    add(header, "p", f"{capital(outcome.reason)}.")
    main = add(body, "main")
    code, findings = add(main, "section", css="source"), add(main, "section")
    _source(code, outcome.text, _findings(findings, outcome))
    add(body, "footer", f"function-prover {VERSION}. Every proof on this page passed the checker.")
    return f"<!DOCTYPE html>\n{tostring(root, encoding='unicode', method='html')}\n"


def _findings(parent: Element, outcome: Outcome) -> dict[int, str]:
    """Returns the style of each source line that the findings speak of."""
    system, proof = outcome.system, outcome.proof
    styles: dict[int, str] = {}
    if system is not None and isinstance(proof, NonTermination) and outcome.example is not None:
        styles = _run(parent, system, proof, outcome.example)
    if lines := list(conditions_and_bounds(outcome)):
        _lines(_card(parent, "The program as a whole"), lines)
    if system is not None and isinstance(proof, Termination):
        styles = _loops(parent, system, proof, outcome)
    if assumed := assumptions(outcome):
        items = add(_card(parent, "Assumptions"), "ul")
        for assumption in assumed:
            add(items, "li", assumption)
    return styles


def _card(parent: Element, title: str, style: str = "", line: int | None = None) -> Element:
    card = add(parent, "article", css=style)
    if line is None:
        add(card, "h2", title)
    else:
        add(add(card, "h2"), "a", title, href=f"#L{line}")
    return card


def _lines(card: Element, lines: Sequence[str]) -> None:
    for line in lines:
        add(card, "p", line, "formula")


def _loops(parent: Element, system: System, proof: Termination, outcome: Outcome) -> dict[int, str]:
    styles: dict[int, str] = {}
    components = sorted(system.components, key=lambda component: component.name in proof.arguments)
    located = [(c, location) for c in components for location in shown_loops(outcome, c)]
    for number, (component, location) in enumerate(located):
        closed = component.name in proof.arguments
        style, line = "true" if closed else "unknown", system.points[location].position.line
        styles.setdefault(line, style)
        verdict = f"proved by {outcome.engines[component.name]}" if closed else "resisted"
        card = _card(parent, f"{capital(place(system, location))}: {verdict}", style, line)
        shown = proof if closed else outcome.conditional
        if not closed:
            _lines(card, list(loop_details(system, proof, component, location)))
            _lines(card, advice(outcome, component, location))
        if shown is not None:
            if not closed:
                add(card, "h3", "Under the precondition")
            _lines(card, list(loop_details(system, shown, component, location)))
            _lines(card, cut_notes(outcome, location) if outcome.verdict == "true" else [])
            if number < _MAX_DRAWN and not system.points[location].library:
                _pictures(card, system, shown, component, location)
    return styles


def _pictures(
    card: Element, system: System, proof: Termination, component: Component, location: Location
) -> None:
    argument = proof.arguments.get(component.name)
    pieces = argument.pieces.get(location, ()) if isinstance(argument, Ranking) else ()
    show = Wording(system, location)
    if isinstance(tree := decision_tree(pieces), Test):
        add(card, "h3", "Decision tree")
        _tree(add(card, "div", css="tree"), tree, pieces, show)
    plot(card, pieces, proof.invariants.get(location, TRUE), show)


def _tree(parent: Element, tree: Tree, pieces: Sequence[Piece], show: Wording) -> None:
    if isinstance(tree, Gap):
        add(parent, "span", tree.value, "gap")
    elif isinstance(tree, int):
        add(parent, "code", show.rank(pieces[tree].rank), f"leaf piece{tree % COLOURS}")
    else:
        add(parent, "code", show(tree.condition), "test")
        branches = add(parent, "ul")
        for answer, branch in (("yes", tree.then), ("no", tree.otherwise)):
            item = add(branches, "li")
            add(item, "span", answer, "answer")
            _tree(item, branch, pieces, show)


def _run(
    parent: Element, system: System, proof: NonTermination, example: Example
) -> dict[int, str]:
    lasso = example.lasso
    point = system.points[lasso.head]
    card = _card(parent, "The infinite run", "false", point.position.line)
    _lines(card, list(divergence(system, proof, example)))
    show = Wording(system, lasso.head)
    columns = [v for v in point.variables if show.terms.is_source(v)][:_MAX_COLUMNS]
    if columns and lasso.visits:
        add(card, "h3", f"Values at {point.position.shown}")
        table = add(add(card, "div", css="wide"), "table")
        titles = add(table, "tr")
        for title in ("round", *map(show.name, columns)):
            add(titles, "th", title)
        for number, visit in enumerate(lasso.visits[:_MAX_ROUNDS], 1):
            row = add(table, "tr")
            for value in (number, *(visit.state.get(variable, 0) for variable in columns)):
                add(row, "td", value_text(value))
    legend = add(card, "p", "In the source: ")
    add(legend, "span", "on the way", "key stem").tail = " "
    add(legend, "span", "in the cycle", "key false")
    cycle = [*lines_run(lasso.cycle), point.position.line]
    return dict.fromkeys(lines_run(lasso.stem), "stem") | dict.fromkeys(cycle, "false")


def _source(parent: Element, text: str, styles: dict[int, str]) -> None:
    lines = text.removesuffix("\n").split("\n")
    numbers: Sequence[int] = range(1, len(lines) + 1)
    if len(lines) > _MAX_LINES:
        near = {n + d for n in [1, *styles] for d in range(-_SURROUNDINGS, _SURROUNDINGS + 1)}
        numbers = [number for number in numbers if number in near]
    previous = 0
    for number in (*numbers, len(lines) + 1):
        if number > previous + 1:
            add(parent, "div", f"lines {previous + 1} to {number - 1} are left out", "gap")
        if number <= len(lines):
            line = lines[number - 1]
            line = line if len(line) <= _MAX_LINE_LENGTH else f"{line[:_MAX_LINE_LENGTH]}..."
            add(parent, "div", line, styles.get(number, ""), id=f"L{number}", data_line=number)
        previous = number
