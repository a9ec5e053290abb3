"""The names that a certificate file gives to locations, variables and choices.

They come from the source and not from the translation: `main:7:3` is the loop at line 7, column 3,
`x:4:7` the variable that is declared at 4:7, and `x?5:30` its value as it is chosen at 5:30.
Namesakes, such as the copies of inlined code, are told apart by `#2`, `#3`, ... in program order.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import TypeVar

from function.ir.expr import Var, var
from function.ir.program import Assign, Call, Havoc, Position, Program
from function.ir.system import Location, Role, System
from function.proof.certificate import Proof
from function.proof.renaming import rename
from function.tuples import NamedTuple

T = TypeVar("T")


class Labels(NamedTuple):
    """Both mappings are one-to-one, and in program order."""

    locations: Mapping[Location, Location]
    variables: Mapping[Var, Var]  # and choices

    def apply(self, proof: Proof) -> Proof:
        """A name that is not listed stays."""
        return rename(
            proof, lambda at: self.locations.get(at, at), lambda _, v: self.variables.get(v, v)
        )

    def inverse(self) -> Labels:
        return Labels(
            {label: at for at, label in self.locations.items()},
            {label: variable for variable, label in self.variables.items()},
        )


def labels_of(system: System) -> Labels:
    """Only what the system uses gets a label, so an unused temporary shifts no ordinal."""
    order = {v: rank for rank, v in enumerate(dict.fromkeys(_in_order(system)))}

    def text(variable: Var) -> str:
        symbol = system.symbols.get(variable)
        return (symbol.text if symbol else variable.name).lstrip("@")

    def declared(variable: Var) -> str:
        symbol = system.symbols.get(variable)
        return f":{_shown(symbol.declared)}" if symbol and symbol.declared else ""

    state = {v for point in system.points.values() for v in point.variables}
    choices = {c.variable: c for step in system.transitions for c in step.choices}.values()
    stems = [(v, text(v) + declared(v)) for v in sorted(state, key=order.__getitem__)]
    stems += [
        (c.variable, f"{text(c.variable)}?{_shown(c.havoc.position)}")
        for c in sorted(choices, key=lambda c: (c.site or (), order.get(c.havoc.target, 0)))
    ]
    variables = {v: var(label, v.sort) for v, label in _numbered(stems)}
    return Labels(dict(_numbered((at, _place(system, at)) for at in system.points)), variables)


def _shown(position: Position) -> str:
    return f"{position.line}:{position.column}"


def _place(system: System, location: Location) -> str:
    point = system.points[location]
    if point.role in (Role.START, Role.END):
        return point.role.name.lower()
    kind = "" if point.role is Role.LOOP else f"{point.role.value} "
    return f"{kind}{point.function}:{_shown(point.position)}"


def _numbered(stems: Iterable[tuple[T, str]]) -> Iterator[tuple[T, str]]:
    counts: Counter[str] = Counter()
    for thing, stem in stems:
        counts[stem] += 1
        yield thing, stem if counts[stem] == 1 and "#" not in stem else f"{stem}#{counts[stem]}"


def _in_order(system: System) -> Iterator[Var]:
    yield from _written(system.program)
    yield from system.symbols
    for point in system.points.values():
        yield from point.variables


def _written(program: Program) -> Iterator[Var]:
    for procedure in program.procedures.values():
        yield from procedure.parameters
        for block in procedure.blocks.values():
            for statement in block.statements:
                if isinstance(statement, Assign | Havoc):
                    yield statement.target
                elif isinstance(statement, Call):
                    yield from statement.results
