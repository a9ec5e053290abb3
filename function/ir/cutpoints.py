"""From a program to its transition system: one transition for each pair of cut points."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from function.ir.expr import FALSE, TRUE, Expr, Var, const, var
from function.ir.focus import FOCUS, has_label, in_focus
from function.ir.graph import reverse, reverse_postorder
from function.ir.joins import joins_to_cut
from function.ir.program import (
    GOAL_LABEL,
    Assign,
    Assume,
    Block,
    Call,
    Event,
    Havoc,
    Leave,
    Mark,
    Procedure,
    Program,
    Symbol,
)
from function.ir.simplify import simplify
from function.ir.symbolic import STEPS, Arrival, CallSite, Executor, Fragment
from function.ir.system import Location, Point, Role, Summary, System, Transition

_START, _END = "start", "end"


def build_system(program: Program, count_steps: bool = False) -> System:
    """The simplified system. With `count_steps` it keeps the ways to the end, and their lengths."""
    builder = _Builder(program, count_steps)
    transitions = [t for p in program.procedures.values() for t in builder.transitions(p)]
    points = builder.points
    if program.has_focus:
        blocks = {n: block for p in program.procedures.values() for n, block in p.blocks.items()}
        inside = in_focus({n: (b.statements, b.successors) for n, b in blocks.items()})
        heads = {n for n in inside if has_label(blocks[n].statements, FOCUS)}
        points = {
            at: p._replace(is_exempt=p.block not in inside, is_focus=p.block in heads)
            for at, p in points.items()
        }
    raw = System(program, _START, points, tuple(transitions), builder.symbols, count_steps)
    return simplify(raw)


def _calls(procedure: Procedure) -> list[str]:
    statements = (s for block in procedure.blocks.values() for s in block.statements)
    return [statement.callee for statement in statements if isinstance(statement, Call)]


def _stopping(program: Program) -> set[str]:
    """The procedures that can end the run, themselves or through their callees."""
    direct = [
        name
        for name, procedure in program.procedures.items()
        for block in procedure.blocks.values()
        if block.terminator is Leave.STOP or any(isinstance(s, Assume) for s in block.statements)
    ]
    callers = reverse({name: _calls(p) for name, p in program.procedures.items()})
    return set(reverse_postorder(callers, direct))


def _written(procedure: Procedure) -> Iterator[Var]:
    for block in procedure.blocks.values():
        for statement in block.statements:
            if isinstance(statement, Assign | Havoc):
                yield statement.target
            elif isinstance(statement, Call):
                yield from statement.results


def _is_goal(block: Block) -> bool:
    return any(isinstance(s, Mark) and s.label == GOAL_LABEL for s in block.statements)


class _Builder:
    """Makes the raw transitions, whose `updates` list only the variables that are written."""

    def __init__(self, program: Program, count_steps: bool) -> None:
        self.program = program
        self.count_steps = count_steps
        self.symbols = dict(program.symbols)
        self.points: dict[Location, Point] = {}
        self.name_counts: dict[str, int] = {}
        self.stopping = _stopping(program)
        self.arguments = {name: self._arguments(p) for name, p in program.procedures.items()}
        if count_steps:
            entry = program.procedures[program.entry]
            self.points[_END] = Point(Role.END, entry.position, entry.name, ())

    def _arguments(self, procedure: Procedure) -> dict[Var, Var]:
        """For each parameter, the variable that still has its first value at the exit."""
        written = set(_written(procedure)) if procedure.parameters else set()
        kept = {}
        for parameter in procedure.parameters:
            kept[parameter] = parameter
            if parameter in written:
                kept[parameter] = var(f"{parameter.name}@entry", parameter.sort)
                symbol = self.symbols.get(parameter, Symbol(parameter.name))
                text = f"\\old({symbol.text})"
                self.symbols[kept[parameter]] = symbol._replace(text=text, scope=None)
        return kept

    def transitions(self, procedure: Procedure) -> Iterator[Transition]:
        graph = {number: block.successors for number, block in procedure.blocks.items()}
        order = {n: rank for rank, n in enumerate(reverse_postorder(graph, [procedure.entry]))}
        heads = {later for n in order for later in graph[n] if order[later] <= order[n]}
        cuts = [n for n in order if n in heads or _is_goal(procedure.blocks[n])]
        joins = joins_to_cut(graph, list(order), cuts)
        cuts = sorted({*cuts, *joins}, key=order.__getitem__)
        names: dict[int | Leave, Location] = {
            n: self._name_cut(procedure, n, n in joins) for n in cuts
        }
        names |= self._name_ends(procedure)
        executor = Executor(procedure.blocks, order, set(cuts), self.symbols, self.count_steps)
        for number in (procedure.entry, *cuts):
            first = self.arguments[procedure.name] if number == procedure.entry else {}
            fragment = executor.fragment(number, {copy: p for p, copy in first.items()})
            yield from self._leaving(names[number], fragment, names)

    def _name_cut(self, procedure: Procedure, number: int, is_join: bool) -> Location:
        """Names come from the source, so that certificates survive changes in block numbering."""
        mark = _nearest_mark(procedure, number)
        role = Role.GOAL if _is_goal(procedure.blocks[number]) else Role.LOOP
        name = f"{mark.function}:{mark.position.line}"
        if is_join:
            role, name = Role.JOIN, f"{name}:join{number}"
        count = self.name_counts[name] = self.name_counts.get(name, 0) + 1
        name = name if count == 1 else f"{name}#{count}"
        library = mark.label if mark.event is Event.LIBRARY and role is Role.LOOP else ""
        self.points[name] = Point(role, mark.position, mark.function, (), number, library)
        return name

    def _name_ends(self, procedure: Procedure) -> dict[int | Leave, Location]:
        name, position = procedure.name, procedure.position
        ends: dict[int | Leave, Location] = {Leave.STOP: _END, Leave.RETURN: _END}
        if name == self.program.entry:
            self.points[_START] = Point(Role.START, position, name, (), procedure.entry)
            return {procedure.entry: _START, **(ends if self.count_steps else {})}
        entry, exit_ = f"{name}:entry", f"{name}:exit"
        self.points[entry] = Point(
            Role.ENTRY, position, name, procedure.parameters, procedure.entry
        )
        interface = (*self.arguments[name].values(), *procedure.outputs)
        self.points[exit_] = Point(Role.EXIT, position, name, interface)
        return {**ends, procedure.entry: entry, Leave.RETURN: exit_}

    def _leaving(
        self, source: Location, fragment: Fragment, names: Mapping[int | Leave, Location]
    ) -> Iterator[Transition]:
        choices = tuple(fragment.choices.values())
        summaries = tuple(map(self._summary, fragment.calls))

        def transition(target: Location, arrival: Arrival, passed: int) -> Transition:
            guard, values = arrival
            steps = values.get(STEPS, const(1))
            return Transition(
                source, target, guard, values, choices, TRUE, summaries[:passed], steps
            )

        for end, arrival in fragment.arrivals.items():
            if end in names and arrival.guard is not FALSE:
                yield transition(names[end], arrival, len(summaries))
        for call, arrival, order in fragment.calls:
            parameters = self.program.procedures[call.callee].parameters
            values = {**arrival.values, **dict(zip(parameters, call.arguments, strict=True))}
            yield transition(f"{call.callee}:entry", Arrival(arrival.guard, values), order)

    def _summary(self, site: CallSite) -> Summary:
        name = site.call.callee
        interface = (*self.arguments[name].values(), *self.program.procedures[name].outputs)
        values: tuple[Expr, ...] = (*site.call.arguments, *site.call.results)
        binding = dict(zip(interface, values, strict=True))
        return Summary(f"{name}:exit", site.arrival.guard, binding, name in self.stopping)


def _nearest_mark(procedure: Procedure, number: int) -> Mark:
    """The first mark at or after the start of a block."""
    queue, seen = [number], {number}
    for current in queue:
        block = procedure.blocks[current]
        for statement in block.statements:
            if isinstance(statement, Mark) and statement.event is not Event.ENTRY:
                return statement
        queue += [successor for successor in block.successors if successor not in seen]
        seen.update(block.successors)
    return Mark(Event.LOOP, procedure.position, procedure.name)
