"""Proofs that an exit is unreachable, by a few steps of backward reachability."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from function.audit.invariants import guesses, inductive, within_scope
from function.audit.loops import Loop, blocks_of, with_blocks
from function.audit.queries import Queries
from function.ir.build import and_, between, zero
from function.ir.expr import FALSE, TRUE, Expr, Sort, const, var, variables
from function.ir.program import (
    GOAL_LABEL,
    Assign,
    Assume,
    Block,
    Branch,
    Call,
    Event,
    Jump,
    Leave,
    Mark,
    Position,
    Program,
    Statement,
)
from function.ir.rewrite import substitute
from function.ir.system import Invariants, Role, System, Transition

_DEPTH = 2  # transitions before the one that is to be refuted
_ROUNDS = var("%rounds")  # 1 once the loop has gone round
_EXIT = "<exit>"  # the function of the goals that stand for exits
_GOAL = Block((Mark(Event.LABEL, Position(0), _EXIT, GOAL_LABEL),), Leave.STOP)


def never_ends(program: Program, invariants: Invariants, queries: Queries) -> bool:
    """Whether it is certain that no run comes to its end, or to a goal of the property."""
    fresh = _fresh_numbers(program)
    changed: dict[str, dict[int, Block]] = {}
    for name, procedure in program.procedures.items():
        goal = next(fresh)
        ends = (Leave.STOP, Leave.RETURN) if name == program.entry else (Leave.STOP,)
        changed[name] = {goal: _GOAL} | {
            number: block._replace(terminator=Jump(goal))
            for number, block in procedure.blocks.items()
            if block.terminator in ends
        }
    system = queries.system_of(with_blocks(program, changed))
    goals = [at for at, point in system.points.items() if point.role is Role.GOAL]
    return _unreachable(system, goals, invariants, queries)


def never_left(program: Program, loop: Loop, invariants: Invariants, queries: Queries) -> bool:
    """Whether it is certain that no run leaves `loop` after a round, or returns from it."""
    blocks = blocks_of(program)
    callees = (p for name, p in program.procedures.items() if name != program.entry)
    if any(b.terminator is Leave.STOP for p in callees for b in p.blocks.values()) and any(
        isinstance(s, Call) for number in loop.body for s in blocks[number].statements
    ):
        return False
    watch = _watch_returns if loop.recursive else _watch_exits
    system = queries.system_of(watch(program, loop))
    goals = [at for at, point in system.points.items() if point.function == _EXIT]
    return _unreachable(system, goals, invariants, queries)


def _fresh_numbers(program: Program) -> Iterator[int]:
    return itertools.count(1 + max(blocks_of(program)))


def _watch_exits(program: Program, loop: Loop) -> Program:
    """An edge out of the loop leads to a goal if the loop has gone round."""
    fresh, head = _fresh_numbers(program), loop.point.block
    name, home = next((name, p) for name, p in program.procedures.items() if head in p.blocks)
    goal = next(fresh)
    changed = {goal: _GOAL}

    def edge(source: int, target: int) -> int:
        inside = source in loop.body
        if inside == (target in loop.body) and target != head:
            return target
        number = next(fresh)
        if target in loop.body:
            changed[number] = Block((Assign(_ROUNDS, const(inside)),), Jump(target))
        else:
            changed[number] = Block((), Branch(zero(_ROUNDS), target, goal))
        return number

    for number, block in home.blocks.items():
        match block.terminator:
            case Jump(target):
                changed[number] = block._replace(terminator=Jump(edge(number, target)))
            case Branch(test, then, otherwise):
                branch = Branch(test, edge(number, then), edge(number, otherwise))
                changed[number] = block._replace(terminator=branch)
    return with_blocks(program, {name: changed})


def _watch_returns(program: Program, loop: Loop) -> Program:
    """The first return is a goal. No recursive call has returned before it."""
    fresh = _fresh_numbers(program)
    cycle = {name: p for name, p in program.procedures.items() if p.entry in loop.body}

    def up_to_call(statements: tuple[Statement, ...]) -> Iterator[Statement]:
        for statement in statements:
            yield statement
            if isinstance(statement, Call) and statement.callee in cycle:
                yield Assume(FALSE)

    changed = {}
    for name, procedure in cycle.items():
        goal = next(fresh)
        changed[name] = {goal: _GOAL} | {
            number: Block(tuple(up_to_call(body)), Jump(goal) if isinstance(end, Leave) else end)
            for number, (body, end) in procedure.blocks.items()
        }
    return with_blocks(program, changed)


def _unreachable(
    system: System, goals: list[str], invariants: Invariants, queries: Queries
) -> bool:
    known = {
        at: fact if at == system.start else within_scope(system, at, fact)
        for at, fact in invariants.items()
        if at in system.points
    }
    if _is_cut_off(system, goals, known, queries):
        return True
    steps = (step for goal in goals for step in system.incoming[goal])
    tested = set(variables(*[step.guard for step in steps]))
    stronger = inductive(system, known, guesses(system, tested), queries)
    return stronger != known and _is_cut_off(system, goals, stronger, queries)


def _is_cut_off(system: System, goals: list[str], known: Invariants, queries: Queries) -> bool:
    """Whether each way from the start to a goal has a transition that no run takes."""

    def is_dead(step: Transition, then: Expr, depth: int) -> bool:
        inputs = (c for c in step.choices if c.exact and c.variable.sort is Sort.INT)
        typed = [between(c.variable, *c.havoc.fits) for c in inputs if c.havoc.fits]
        taken = and_(step.enabled(known), step.after(then), *typed)
        own = {c.variable: var(f"{c.variable.name}@{depth}", c.variable.sort) for c in step.choices}
        taken = substitute(taken, own)
        if queries.refutes(taken):
            return True
        if not depth or step.source == system.start:
            return False
        return all(is_dead(before, taken, depth - 1) for before in system.incoming[step.source])

    pending, seen = list(goals), set(goals)
    while pending:
        for step in system.incoming[pending.pop()]:
            if step.source not in seen and not is_dead(step, TRUE, _DEPTH):
                if step.source == system.start:
                    return False
                seen.add(step.source)
                pending.append(step.source)
    return True
