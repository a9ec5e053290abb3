"""Constant propagation over a program, for the variables that a witness asks about.

The transition system has lost its constants, and with them where most pointers lead.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping

from function.ir.expr import Const, Expr, Sort, Var, variables
from function.ir.program import Assign, Block, Call, Havoc, Program
from function.ir.rewrite import substitute

# The variables that are written on every path, each with its value if it has only one. Of the
# inlined copies of one C variable, only the latest is listed: the one that its name means.
Constants = Mapping[Var, Const | None]


def constants(program: Program, wanted: Iterable[Var]) -> Mapping[int, Constants]:
    """What holds at the start of each block that can be reached."""
    return _Propagation(program, wanted).run()


def folded(expr: Expr, known: Constants) -> Expr:
    values = {v: value for v in variables(expr) if (value := known.get(v)) is not None}
    return substitute(expr, values)


class _Propagation:
    def __init__(self, program: Program, wanted: Iterable[Var]) -> None:
        self._program = program
        self._blocks = {n: b for p in program.procedures.values() for n, b in p.blocks.items()}
        self._copies: dict[object, list[Var]] = defaultdict(list)
        for variable in program.symbols:
            self._copies[self._identity(variable)].append(variable)
        self._tracked = self._sources(wanted)
        self._states: dict[int, Constants] = {}
        self._waiting: dict[int, None] = {}

    def _identity(self, variable: Var) -> object:
        symbol = self._program.symbols.get(variable)
        return (symbol.text, symbol.scope) if symbol and symbol.scope else variable

    def _sources(self, wanted: Iterable[Var]) -> set[Var]:
        """The backward slice of `wanted` along assignments, with all copies."""
        values: dict[Var, list[Expr]] = defaultdict(list)
        for statement in (s for block in self._blocks.values() for s in block.statements):
            if isinstance(statement, Assign):
                values[statement.target].append(statement.value)
            elif isinstance(statement, Call):
                parameters = self._program.procedures[statement.callee].parameters
                for parameter, argument in zip(parameters, statement.arguments, strict=True):
                    values[parameter].append(argument)
        found, pending = set(), list(wanted)
        while pending:
            if (variable := pending.pop()) not in found and variable.sort is Sort.INT:
                found.add(variable)
                pending += (*variables(*values[variable]), *self._copies[self._identity(variable)])
        return found

    def run(self) -> Mapping[int, Constants]:
        self._arrive(self._program.procedures[self._program.entry].entry, {})
        while self._waiting:
            number = next(iter(self._waiting))
            del self._waiting[number]
            after = self._through(self._blocks[number], dict(self._states[number]))
            for successor in self._blocks[number].successors:
                self._arrive(successor, after)
        return self._states

    def _arrive(self, number: int, new: Constants) -> None:
        old = self._states.get(number)
        if old is not None:
            new = {v: value if new[v] is value else None for v, value in old.items() if v in new}
        if new != old:
            self._states[number], self._waiting[number] = new, None

    def _through(self, block: Block, state: dict[Var, Const | None]) -> Constants:
        def value_of(expr: Expr) -> Const | None:
            return value if isinstance(value := folded(expr, state), Const) else None

        def write(target: Var, expr: Expr | None = None) -> None:
            if target in self._tracked:
                value = value_of(expr) if expr else None
                for copy in self._copies[self._identity(target)]:
                    state.pop(copy, None)
                state[target] = value

        for statement in block.statements:
            match statement:
                case Assign(target, value):
                    write(target, value)
                case Havoc():
                    write(statement.target)
                case Call(name, arguments, results):
                    callee = self._program.procedures[name]
                    passed = zip(callee.parameters, arguments, strict=True)
                    entry = {v: value_of(e) for v, e in passed if v in self._tracked}
                    self._arrive(callee.entry, entry)
                    for result in results:
                        write(result)
        return state
