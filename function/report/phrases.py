"""The words for places, variables and values that all reports share."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from function.ir.evaluate import Value
from function.ir.expr import Const, Expr, Sort, Var, const
from function.ir.program import Havoc, Origin
from function.ir.system import Location, Point, Role, System
from function.report.expressions import TEMPORARY, Namer, c_text
from function.report.formulas import tidy
from function.report.source_terms import SourceTerms

MAX_CHARACTERS = 240
_MAX_BITS = 130
_MAX_CELLS = 8
_STARTUP = "<start>"  # a loop without a mark of its own or after it falls to this procedure


def printable(text: str) -> str:
    """`text` without what a terminal would obey, or what XML and UTF-8 cannot hold."""
    if text.isprintable():
        return text
    return re.sub("[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)


def place(system: System, location: Location) -> str:
    return place_of(system.points[location])


def place_of(point: Point) -> str:
    if point.role is Role.ENTRY:
        return f"the function {point.function} at {point.position.shown}"
    if point.function == _STARTUP:
        return "a loop of the C library"
    if point.library:
        return f"{point.library}() called at {point.position.shown} in {point.function}"
    return f"the loop at {point.position.shown} in {point.function}"


def capital(phrase: str) -> str:
    return phrase if re.match(r"\w+\(", phrase) else phrase[:1].upper() + phrase[1:]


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


def first_inputs(system: System) -> dict[Var, Havoc]:
    """What a precondition may speak of."""
    choices = (choice for step in system.outgoing[system.start] for choice in step.choices)
    return {choice.variable: choice.havoc for choice in choices if choice.exact}


def _input_names(system: System) -> dict[Var, str]:
    """A name stands in angle brackets where, as C at the entry, it would mean something else."""

    def text(havoc: Havoc) -> str:
        symbol = system.symbols.get(havoc.target)
        if symbol and TEMPORARY not in symbol.text:
            return symbol.text
        return f"{havoc.what}()" if havoc.origin is Origin.INPUT else havoc.what

    def is_global(havoc: Havoc) -> bool:
        return havoc.target in system.symbols and system.symbols[havoc.target].function is None

    program, inputs = system.program, first_inputs(system)
    blocks = program.procedures[program.entry].blocks.values()
    havocs = (s for block in blocks for s in block.statements if isinstance(s, Havoc))
    given = [havoc for havoc in havocs if havoc.origin is Origin.PARAMETER]
    parameters = {text(havoc) for havoc in given if not is_global(havoc)}
    taken = {*map(text, given), *(s.text for s in program.symbols.values() if s.function is None)}
    counts = Counter((text(h), h.origin is Origin.PARAMETER, is_global(h)) for h in inputs.values())
    names = {}
    for variable, havoc in inputs.items():
        name, at_entry = text(havoc), havoc.origin is Origin.PARAMETER
        words = set(re.findall(r"(?<![.>\w$])[\w$]+", name))
        if havoc.origin is Origin.HYPOTHESIS:
            name = f"<{havoc.what}>"
        elif counts[name, at_entry, is_global(havoc)] > 1:
            name = f"<{name} at {havoc.position.shown}, column {havoc.position.column}>"
        elif not at_entry and (words & taken or name.endswith("()")):
            name = f"<{name} at {havoc.position.shown}>"
        elif is_global(havoc) and words & parameters:
            name = f"<the global {name}>"
        names[variable] = name
    copies = Counter(names.values())
    numbered = enumerate(names.items(), 1)
    return {v: name if copies[name] == 1 else f"{name[:-1]} #{n}>" for n, (v, name) in numbered}


class Wording:
    """Shows expressions over the variables of one location: at the start, the first inputs."""

    def __init__(self, system: System, location: Location, limit: int | None = MAX_CHARACTERS):
        scope = [v for v in system.points[location].variables if v in system.symbols]
        namer = Namer({variable: system.symbols[variable] for variable in scope})
        inputs = _input_names(system) if location == system.start else {}
        symbols = {v: system.symbols[v] for v in (*scope, *inputs) if v in system.symbols}
        self.terms = SourceTerms(symbols, lambda variable: inputs.get(variable) or namer(variable))
        self.name: Callable[[Var], str] = self.terms.name
        self._limit = limit

    def __call__(self, expr: Expr) -> str:
        return self._text(self.terms(tidy(expr) if expr.sort is Sort.BOOL else expr))

    def _text(self, expr: Expr) -> str:
        return c_text(expr, self.name, self._limit)

    def rank(self, entries: Sequence[Expr]) -> str:
        texts = [self._text(self.terms.rank(entry)) for entry in entries]
        return texts[0] if len(entries) == 1 else f"({', '.join(texts)})"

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
