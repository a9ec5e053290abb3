"""The words for places, variables and values that all reports share."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from function.ir.evaluate import Value
from function.ir.expr import Const, Expr, Sort, Var, const
from function.ir.program import Position
from function.ir.system import Location, Role, System
from function.report.expressions import Namer, c_text
from function.report.formulas import tidy

MAX_CHARACTERS = 240
_MAX_BITS = 130
_MAX_CELLS = 8


def printable(text: str) -> str:
    """`text` without what a terminal would obey, or what XML and UTF-8 cannot hold."""
    if text.isprintable():
        return text
    return re.sub("[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)


def place(system: System, location: Location) -> str:
    point = system.points[location]
    if point.role is Role.ENTRY:
        return f"the function {point.function} at line {point.position.line}"
    return f"the loop at line {point.position.line} in {point.function}"


def capital(phrase: str) -> str:
    return phrase[:1].upper() + phrase[1:]


def listing(items: Iterable[object], most: int) -> str:
    """`a, b and c`, or `a, b and 7 more`."""
    texts = list(dict.fromkeys(map(str, items)))
    if len(texts) > most:
        texts[most - 1 :] = [f"{len(texts) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def value_text(value: Value) -> str:
    if isinstance(value, int):
        if value.bit_length() > _MAX_BITS:
            return f"about {'-' * (value < 0)}2^{value.bit_length()}"
        return str(value)
    cells = [f"[{index}] = {value_text(cell)}" for index, cell in sorted(value.cells.items())]
    if len(cells) > _MAX_CELLS:
        return "{" + ", ".join(cells[:_MAX_CELLS]) + ", ...}"
    rest = f"{'elsewhere' if cells else 'everywhere'} {value_text(value.default)}"
    return "{" + ", ".join([*cells, rest]) + "}"


class Wording:
    """Shows expressions over the variables of one location: at the start, the first inputs."""

    def __init__(self, system: System, location: Location, limit: int | None = MAX_CHARACTERS):
        read: dict[Var, Position] = {}
        if location == system.start:
            choices = (choice for step in system.outgoing[location] for choice in step.choices)
            read = {choice.variable: choice.havoc.position for choice in choices if choice.exact}
        scope = [v for v in (*system.points[location].variables, *read) if v in system.symbols]
        self.name = Namer({variable: system.symbols[variable] for variable in scope}, read)
        self._limit = limit

    def __call__(self, expr: Expr) -> str:
        return c_text(tidy(expr) if expr.sort is Sort.BOOL else expr, self.name, self._limit)

    def rank(self, entries: Sequence[Expr]) -> str:
        return self(entries[0]) if len(entries) == 1 else f"({', '.join(map(self, entries))})"

    def ordinal(self, entries: Sequence[Expr]) -> str:
        parts = []
        for power, entry in reversed(list(enumerate(reversed(entries)))):
            text = self(entry)
            omega = "ω" if power == 1 else f"ω^{power}"
            if power and entry is const(1):
                parts.append(omega)
            elif entry is not const(0):
                factor = text if isinstance(entry, Const | Var) else f"({text})"
                parts.append(f"{omega}·{factor}" if power else text)
        return " + ".join(parts).replace(" + -", " - ") or "0"
