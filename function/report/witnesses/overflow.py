"""Runs on which no signed value overflows. Only those are runs of C."""

from __future__ import annotations

from function.ir.build import between, implies
from function.ir.program import Assume, Block, InRange, Program, Statement
from function.report.witnesses.sites import blocks_of


def without_overflow(program: Program) -> Program:
    """The same program, but a run ends where it would overflow."""

    def checked(statement: Statement) -> Statement:
        if not isinstance(statement, InRange):
            return statement
        return Assume(implies(statement.guard, between(statement.value, *statement.bounds)))

    def checking(block: Block) -> Block:
        return block._replace(statements=tuple(map(checked, block.statements)))

    procedures = {
        name: procedure._replace(blocks={n: checking(b) for n, b in procedure.blocks.items()})
        for name, procedure in program.procedures.items()
    }
    return program._replace(procedures=procedures)


def can_overflow(program: Program) -> bool:
    statements = (s for block in blocks_of(program).values() for s in block.statements)
    return any(isinstance(statement, InRange) for statement in statements)
