"""Whether a verdict needs mathematical integers: a signed value that control reads may overflow.

Up to the first overflow every value fits its type, so each operation is tried on values that fit.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress

from function.analyses.slicing import tested_variables
from function.audit.invariants import guesses, inductive
from function.audit.loops import blocks_of, statements_of, with_blocks
from function.audit.queries import Queries, SpentError, has_time_for
from function.ir.build import and_, between, eq, implies, ite, not_, or_, zero
from function.ir.expr import (
    TRUE,
    App,
    Const,
    Expr,
    Op,
    Sort,
    Var,
    const,
    subterms,
    var,
    variables,
)
from function.ir.graph import reverse, reverse_postorder
from function.ir.program import (
    Assign,
    Assume,
    Block,
    Branch,
    Call,
    Event,
    Havoc,
    InRange,
    Mark,
    Origin,
    Position,
    Program,
    Statement,
)
from function.ir.rewrite import substitute
from function.ir.symbolic import Executor, Fragment
from function.ir.system import Choice, Location, System
from function.proof.certificate import NonTermination, Termination
from function.solver.budget import Deadline, OutOfTimeError
from function.tuples import NamedTuple

Site = tuple[int, int]  # a block, and the index of a statement in it
Inputs = Mapping[Var, Expr] | None  # None: any
ALARM = var("%overflow")
_ALLOWANCE = 120  # queries
_MOST_OPERATIONS = 200  # more take quadratic time, and are just said to be able to overflow


class _Risk(NamedTuple):
    """`operation` is the first to overflow on a path from `location` if `condition` holds."""

    operation: InRange
    location: Location
    condition: Expr
    choices: Mapping[Var, Choice]


def deciding_operations(program: Program) -> dict[Site, InRange]:
    """The signed operations whose results may reach a test."""
    blocks = blocks_of(program)
    found = {
        (number, index): statement
        for number, block in blocks.items()
        for index, statement in enumerate(block.statements)
        if isinstance(statement, InRange)
    }
    tested = tested_variables(program, indirect=True) if found else set()
    return {
        (number, index): operation
        for (number, index), operation in found.items()
        if _is_read(operation, blocks[number], index, tested)
    }


def _escapes(operation: InRange) -> Expr:
    return and_(operation.guard, not_(between(operation.value, *operation.bounds)))


def with_alarms(program: Program, operations: Mapping[Site, InRange]) -> Program:
    """Each of `operations` becomes a `Havoc` of `ALARM`, which is 1 if it overflows, or else 0."""

    def alarm(operation: InRange) -> Havoc:
        rings = eq(ALARM, ite(_escapes(operation), const(1), const(0)))
        return Havoc(ALARM, Origin.INEXACT, operation.position, "an overflow", where=rings)

    changed = {
        name: {n: _replaced(n, block, operations, alarm) for n, block in procedure.blocks.items()}
        for name, procedure in program.procedures.items()
    }
    return with_blocks(program, changed)


def overflow_in_proof(system: System, proof: Termination, deadline: Deadline) -> Position | None:
    """An operation in or before a loop that the invariants do not keep within its type."""
    facts = {**proof.invariants, system.start: proof.precondition}
    queries = Queries(deadline, _ALLOWANCE)
    tried: set[Var] = set()
    for risk in _risks(system, list(system.points), deadline) if system.components else ():
        with suppress(SpentError, OutOfTimeError):
            if queries.refutes(_in_state(system, risk, facts.get(risk.location, TRUE), None)):
                continue
            if fresh := set(variables(risk.operation.value)) - tried:
                tried |= fresh
                facts = {**inductive(system, facts, guesses(system, fresh), queries)}
                if queries.refutes(_in_state(system, risk, facts.get(risk.location, TRUE), None)):
                    continue
        return risk.operation.position
    return None


def overflow_in_recurrent_set(
    system: System, proof: NonTermination, deadline: Deadline
) -> Position | None:
    """An operation that may overflow in some state of the set, under the proof's inputs."""
    states: dict[Location, list[tuple[Expr, Inputs]]] = {}
    for location, pieces in proof.regions.items():
        uncovered = TRUE
        for condition, inputs in pieces:
            states.setdefault(location, []).append((and_(uncovered, condition), inputs))
            uncovered = and_(uncovered, not_(condition))
    queries = Queries(deadline, _ALLOWANCE)
    for risk in _risks(system, list(states), deadline):
        with suppress(SpentError, OutOfTimeError):
            if queries.refutes(or_(*[_in_state(system, risk, *s) for s in states[risk.location]])):
                continue
        return risk.operation.position
    return None


def _is(node: Expr, op: Op) -> bool:
    return isinstance(node, App) and node.op is op


def _is_read(operation: InRange, block: Block, index: int, tested: set[Var]) -> bool:
    """Its operands are in the slice, and its statement does not only write something outside."""
    operands = set(variables(operation.value))
    if not operands <= tested:
        return False
    stored = False
    for statement in block.statements[index + 1 :]:
        match statement:
            case Mark(Event.STEP):
                return not stored
            case Assign(target, value) if not operands.isdisjoint(variables(value)):
                if target in tested:
                    return True
                stored = True
            case Call() | Assume(_, None):
                return True
    return not stored or isinstance(block.terminator, Branch)


def _risks(system: System, locations: Sequence[Location], deadline: Deadline) -> Iterator[_Risk]:
    """Each operation becomes a call, since symbolic execution lists those with their guards."""
    operations = deciding_operations(system.program)
    if len(operations) > _MOST_OPERATIONS or (
        operations and not has_time_for(system.program, deadline)
    ):
        yield _Risk(next(iter(operations.values())), locations[0], TRUE, {})
        return
    probes = {_probe_name(operation): operation for operation in operations.values()}
    constants = _constants(system.program) if operations else {}
    for location, fragment in _fragments(system, operations, locations) if operations else ():
        earlier: list[Expr] = []
        for call, arrival, _ in fragment.calls:
            if call.callee in probes and (fits := zero(call.arguments[0])) is not TRUE:
                condition = substitute(and_(arrival.guard, not_(fits), *earlier), constants)
                yield _Risk(probes[call.callee], location, condition, fragment.choices)
                earlier.append(implies(arrival.guard, fits))


def _constants(program: Program) -> dict[Var, Expr]:
    """The variables that only ever get one constant. The system's invariants lack them."""
    values: dict[Var, set[Expr]] = {
        v: {v} for p in program.procedures.values() for v in p.parameters
    }
    for statement in statements_of(program):
        match statement:
            case Assign(target, value):
                values.setdefault(target, set()).add(value)
            case Havoc(target):
                values.setdefault(target, set()).add(target)
            case Call(results=results):
                values |= {result: {result} for result in results}
    return {v: one for v, (one, *more) in values.items() if not more and isinstance(one, Const)}


def _fragments(
    system: System, operations: Mapping[Site, InRange], locations: Sequence[Location]
) -> Iterator[tuple[Location, Fragment]]:
    """From each location. Operations after the program's last loop or call are left out."""
    program, points = system.program, system.points
    for name, procedure in program.procedures.items():
        graph = {number: block.successors for number, block in procedure.blocks.items()}
        order = {n: rank for rank, n in enumerate(reverse_postorder(graph, [procedure.entry]))}
        heads = {later for n in order for later in graph[n] if order[later] <= order[n]}
        busy = [n for n in order if n in heads or _calls(procedure.blocks[n])]
        ahead = set(reverse_postorder(reverse(graph), busy) if name == program.entry else order)
        blocks = {
            n: _replaced(n, block, operations, _probe) if n in ahead else block
            for n, block in procedure.blocks.items()
        }
        cuts = heads | {point.block for point in points.values() if point.block is not None}
        executor = Executor(blocks, order, cuts, program.symbols, False)
        for location in locations:
            if (first := points[location].block) is not None and first in order:
                yield location, executor.fragment(first, {})


def _calls(block: Block) -> bool:
    return any(isinstance(statement, Call) for statement in block.statements)


def _probe_name(operation: InRange) -> str:
    return f"%{operation.position[:2]} {operation.value.serial}"


def _probe(operation: InRange) -> Call:
    return Call(
        _probe_name(operation),
        (ite(_escapes(operation), const(1), const(0)),),
        (),
        operation.position,
    )


def _replaced(
    number: int,
    block: Block,
    operations: Mapping[Site, InRange],
    by: Callable[[InRange], Statement],
) -> Block:
    """Every statement keeps its site."""
    statements = (
        by(operations[number, index]) if (number, index) in operations else statement
        for index, statement in enumerate(block.statements)
    )
    return block._replace(statements=tuple(statements))


def _in_state(system: System, risk: _Risk, state: Expr, inputs: Inputs) -> Expr:
    """When `risk` comes true from `state`, with all values within their types."""
    steps = system.outgoing[risk.location]
    theirs = {c.site: c.variable for step in steps for c in step.choices if c.exact}
    read = variables(risk.condition)
    facts = [fact for v in read for fact in _fitting(system, v, v)]
    renamed = {}
    for choice in (risk.choices[v] for v in read if v in risk.choices):
        facts += _fitting(system, choice.variable, choice.havoc.target)
        if not any(_is(node, Op.FORALL) for node in subterms((choice.havoc.where,))):
            facts.append(choice.havoc.where)
        if named := theirs.get(choice.site):
            unlisted = const(0) if inputs is not None and named.sort is Sort.INT else named
            renamed[choice.variable] = (inputs or {}).get(named, unlisted)
    return and_(state, substitute(and_(risk.condition, *facts), renamed))


def _fitting(system: System, value: Var, like: Var) -> list[Expr]:
    symbol = system.program.symbols.get(like)
    ends = symbol and (symbol.bounds or symbol.fits)
    return [between(value, *ends)] if ends and value.sort is Sort.INT else []
