"""Linking: from routines to a program, in which procedures share no variables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping

from function.errors import UnsupportedError
from function.frontend.cfg.builder import Bodies, Builder, OpenBlock, Routine, callees
from function.frontend.cfg.instructions import Note, Refuse
from function.ir.expr import Expr, Var, variables
from function.ir.graph import strong_components
from function.ir.program import (
    Assign,
    Assume,
    Block,
    Branch,
    Call,
    Event,
    Havoc,
    InRange,
    Jump,
    Leave,
    Mark,
    Procedure,
    Program,
    Statement,
    Terminator,
)
from function.ir.rewrite import substitute
from function.tuples import NamedTuple


class Footprint(NamedTuple):
    """The shared variables that a call may use, and those of them that it may write."""

    used: set[Var]
    written: set[Var]


def link(cfg: Builder, bodies: Bodies) -> Program:
    """`bodies` hold no operation on memory that has an effect."""
    sentences = []
    for body in bodies.values():
        for block in body.values():
            sentences += [step.sentence for step in block.steps if isinstance(step, Note)]
            for step in block.steps:
                if isinstance(step, Refuse):
                    raise UnsupportedError(step.construct, step.position.line, step.position.origin)
    entry = next(iter(bodies))
    footprints = _footprints(cfg, bodies) if len(bodies) > 1 else {}
    procedures = {name: _procedure(cfg, name, bodies[name], footprints) for name in bodies}
    nondet = tuple(sorted(cfg.nondet_functions.items()))
    assumed, unknown = tuple(dict.fromkeys(sentences)), tuple(cfg.boundary.unknown_functions)
    return Program(procedures, entry, cfg.symbols, assumed, nondet, unknown)


def _statements(block: OpenBlock) -> Iterator[Statement]:
    for step in block.steps:
        if isinstance(step, Mark | Assign | Havoc | Assume | Call | InRange):
            yield step


def footprint(body: Mapping[int, OpenBlock]) -> Footprint:
    read: list[Expr] = []
    written = set()
    for block in body.values():
        if isinstance(block.terminator, Branch):
            read.append(block.terminator.condition)
        for statement in _statements(block):
            if isinstance(statement, Assign | Havoc):
                written.add(statement.target)
                read.append(statement.value if isinstance(statement, Assign) else statement.where)
            elif isinstance(statement, Assume):
                read.append(statement.condition)
            elif isinstance(statement, InRange):
                read += (statement.value, statement.guard)
    return Footprint(written.union(variables(*read)), written)


def _footprints(cfg: Builder, bodies: Bodies) -> dict[str, Footprint]:
    """A mod/ref analysis over the call graph, callees first."""
    graph = {name: callees(body) for name, body in list(bodies.items())[1:]}
    footprints: dict[str, Footprint] = {}
    for component in reversed(strong_components(graph)):
        total = Footprint(set(), set())
        for name in component:
            called = [footprints[callee] for callee in graph[name] if callee in footprints]
            for part in (footprint(bodies[name]), *called):
                total.used.update(part.used & cfg.shared)
                total.written.update(part.written & cfg.shared)
        footprints.update(dict.fromkeys(component, total))
    return footprints


def _procedure(
    cfg: Builder, name: str, body: Mapping[int, OpenBlock], footprints: Mapping[str, Footprint]
) -> Procedure:
    """A procedure has copies of its own of the shared variables and of all channels it uses."""
    routine = cfg.routines[name]
    used, written = map(sorted, footprints.get(name, Footprint(set(), set())))
    own: dict[Var, Var] = {}
    if name in footprints:
        others = [cfg.routines[callee] for callee in dict.fromkeys([name, *callees(body)])]
        channels = [variable for other in others for variable in other.inputs + other.results]
        own = {variable: cfg.copy_of(variable) for variable in (*channels, *used)}
    outputs = [cfg.copy_of(variable) for variable in written]
    blocks = {}
    for number, block in body.items():
        statements = [_connected(cfg, s, footprints) for s in _statements(block)]
        end = block.terminator
        if own:
            statements = [_renamed(statement, own) for statement in statements]
            if isinstance(end, Branch):
                end = end._replace(condition=substitute(end.condition, own))
            elif end is Leave.RETURN:
                statements += map(Assign, outputs, [own[variable] for variable in written])
        blocks[number] = Block(tuple(statements), end)
    parameters = tuple(own[variable] for variable in (*routine.inputs, *used))
    results = (*[own[variable] for variable in routine.results], *outputs)
    tidy = _without_chains(blocks, routine)
    return Procedure(name, routine.position, parameters, results, routine.entry, tidy)


def _connected(
    cfg: Builder, statement: Statement, footprints: Mapping[str, Footprint]
) -> Statement:
    if not isinstance(statement, Call):
        return statement
    callee = cfg.routines[statement.callee]
    used, written = map(sorted, footprints[statement.callee])
    return statement._replace(
        arguments=(*callee.inputs, *used), results=(*callee.results, *written)
    )


def _renamed(statement: Statement, own: Mapping[Var, Var]) -> Statement:
    match statement:
        case Assign(target, value):
            return Assign(own.get(target, target), substitute(value, own))
        case Assume(condition, undefined):
            return Assume(substitute(condition, own), undefined)
        case InRange(value, bounds, position, guard):
            return InRange(substitute(value, own), bounds, position, substitute(guard, own))
        case Havoc(target=target, where=where):
            return statement._replace(target=own.get(target, target), where=substitute(where, own))
        case Call(callee, arguments, results, position):
            passed = tuple(substitute(argument, own) for argument in arguments)
            return Call(callee, passed, tuple(own[result] for result in results), position)
    return statement


def _without_chains(blocks: Mapping[int, Block], routine: Routine) -> dict[int, Block]:
    """Append each block to its only predecessor, unless it starts with a loop or a label."""
    arrivals = Counter(target for block in blocks.values() for target in block.successors)
    merged: dict[int, Block] = {}
    stack = [routine.entry]
    while stack:
        number = stack.pop()
        if number in merged:
            continue
        statements = list(blocks[number].statements)
        end: Terminator = blocks[number].terminator
        while isinstance(end, Jump) and arrivals[end.target] == 1:
            following = blocks[end.target]
            if _is_landmark(following):
                break
            statements += following.statements
            end = following.terminator
        merged[number] = Block(tuple(statements), end)
        stack += reversed(merged[number].successors)
    return merged


def _is_landmark(block: Block) -> bool:
    first = block.statements[0] if block.statements else None
    return isinstance(first, Mark) and first.event in (Event.LOOP, Event.LIBRARY, Event.LABEL)
