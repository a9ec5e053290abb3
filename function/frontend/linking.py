"""Turns a draft into a program: only what is reachable, and no shared variables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple, get_args

from function.errors import UnsupportedError
from function.frontend.context import Context
from function.frontend.draft import Bodies, Draft, OpenBlock, Routine, callees
from function.frontend.operations import Escape, Note, Operation, Refuse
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

_OPERATIONS = frozenset(get_args(Operation))


class Footprint(NamedTuple):
    """The shared variables that a call may use, and those of them that it may write."""

    used: set[Var]
    written: set[Var]


def link(cx: Context) -> Program:
    draft = cx.draft
    bodies = _reachable(draft)
    _settle_memory(cx, bodies)
    sentences = []
    for body in bodies.values():
        for block in body.values():
            sentences += [step.sentence for step in block.steps if isinstance(step, Note)]
            for step in block.steps:
                if isinstance(step, Refuse):
                    raise UnsupportedError(*step)
    entry = next(iter(bodies))
    footprints = _footprints(draft, bodies) if len(bodies) > 1 else {}
    procedures = {name: _procedure(draft, name, bodies[name], footprints) for name in bodies}
    nondet = tuple(sorted(draft.nondet_functions.items()))
    return Program(procedures, entry, draft.symbols, tuple(dict.fromkeys(sentences)), nondet)


def _reachable(draft: Draft) -> Bodies:
    bodies: dict[str, dict[int, OpenBlock]] = {}
    names = [next(iter(draft.routines))]
    for name in names:
        if name in bodies:
            continue
        body = bodies[name] = {}
        stack = [draft.routines[name].entry]
        while stack:
            number = stack.pop()
            if number not in body:
                block = body[number] = draft.blocks[number]
                stack += reversed(block.successors)
                names += [step.callee for step in block.steps if type(step) is Call]
    return bodies


def _settle_memory(cx: Context, bodies: Bodies) -> None:
    """Unknown code that is given no pointer needs no model of memory, if nothing else does."""
    steps = (step for body in bodies.values() for block in body.values() for step in block.steps)
    if any(type(step) in _OPERATIONS and not _is_blind_escape(step) for step in steps):
        from function.frontend.memory.encode import encode

        encode(cx, bodies)


def _is_blind_escape(step: object) -> bool:
    return isinstance(step, Escape) and not step.arguments and step.callee is None


def _statements(block: OpenBlock) -> Iterator[Statement]:
    for step in block.steps:
        if isinstance(step, Mark | Assign | Havoc | Assume | Call | InRange):
            yield step


def _own_footprint(body: Mapping[int, OpenBlock]) -> Footprint:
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


def _footprints(draft: Draft, bodies: Bodies) -> dict[str, Footprint]:
    """A mod/ref analysis over the call graph, callees first."""
    graph = {name: callees(body) for name, body in list(bodies.items())[1:]}
    footprints: dict[str, Footprint] = {}
    for component in reversed(strong_components(graph)):
        total = Footprint(set(), set())
        for name in component:
            called = [footprints[callee] for callee in graph[name] if callee in footprints]
            for part in (_own_footprint(bodies[name]), *called):
                total.used.update(part.used & draft.shared)
                total.written.update(part.written & draft.shared)
        footprints.update(dict.fromkeys(component, total))
    return footprints


def _copy_of(draft: Draft, variable: Var) -> Var:
    return draft.variable(variable.name.split("#")[0], draft.symbols[variable], variable.sort)


def _procedure(
    draft: Draft, name: str, body: Mapping[int, OpenBlock], footprints: Mapping[str, Footprint]
) -> Procedure:
    """A procedure has copies of its own of the shared variables and of all channels it uses."""
    routine = draft.routines[name]
    used, written = map(sorted, footprints.get(name, Footprint(set(), set())))
    own: dict[Var, Var] = {}
    if name in footprints:
        others = [draft.routines[callee] for callee in dict.fromkeys([name, *callees(body)])]
        channels = [variable for other in others for variable in other.inputs + other.results]
        own = {variable: _copy_of(draft, variable) for variable in (*channels, *used)}
    outputs = [_copy_of(draft, variable) for variable in written]
    blocks = {}
    for number, block in body.items():
        statements = [_connected(draft, s, footprints) for s in _statements(block)]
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
    draft: Draft, statement: Statement, footprints: Mapping[str, Footprint]
) -> Statement:
    if not isinstance(statement, Call):
        return statement
    callee = draft.routines[statement.callee]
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
    return isinstance(first, Mark) and first.event in (Event.LOOP, Event.LABEL)
