"""Whether a proof that assumes no overflow is vacuous: only an overflow ends the loop."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from function.audit.exits import never_left
from function.audit.loops import loop_at, with_blocks
from function.audit.queries import Queries, SpentError
from function.ir.build import between
from function.ir.program import Assign, Assume, Program, Statement
from function.ir.system import Location, System
from function.solver.budget import Deadline

_AUDIT = 60, 0.2  # queries and work


def needs_overflow(system: System, head: Location, goes_round: bool, end: Deadline) -> bool:
    """A loop that is not known to go round may have no way out after a round for that reason."""
    loop, program = loop_at(system, head), system.program
    with suppress(SpentError):
        if never_left(_within_types(program), loop, {}, Queries(end, *_AUDIT)):
            return goes_round or not never_left(program, loop, {}, Queries(end, *_AUDIT))
    return False


def _within_types(program: Program) -> Program:
    """Only the runs in which each signed variable is given values of its type."""

    def cut(statements: Sequence[Statement]) -> Iterator[Statement]:
        for statement in statements:
            yield statement
            if isinstance(statement, Assign) and (fits := program.symbols[statement.target].fits):
                yield Assume(between(statement.target, *fits))

    changed = {
        name: {n: b._replace(statements=tuple(cut(b.statements))) for n, b in own.blocks.items()}
        for name, own in program.procedures.items()
    }
    return with_blocks(program, changed)
