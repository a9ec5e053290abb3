"""Guarantee and recurrence as termination: no run may go on for ever without meeting a goal."""

from __future__ import annotations

from function.ir.program import (
    END_OF_RUN,
    GOAL_LABEL,
    Assume,
    Block,
    Event,
    Jump,
    Leave,
    Mark,
    Program,
)

_DISCARDED = "A run that violates an assumption, such as __VERIFIER_assume, does not count."


def observe(program: Program, again: bool) -> Program:
    """A run that ends waits for ever instead. Unless goals must come `again`, one ends the run."""
    fresh = max(number for procedure in program.procedures.values() for number in procedure.blocks)
    procedures = {}
    for name, procedure in program.procedures.items():
        fresh += 1
        marks = [Mark(event, procedure.position, END_OF_RUN) for event in (Event.LOOP, Event.STEP)]
        blocks = {fresh: Block(tuple(marks), Jump(fresh))}
        for number, block in procedure.blocks.items():
            goals = [s for s in block.statements if isinstance(s, Mark) and s.label == GOAL_LABEL]
            if goals and not again:
                block = Block((goals[0],), Leave.STOP)
            elif block.terminator is Leave.STOP:
                block = block._replace(terminator=Jump(fresh))
            blocks[number] = block
        procedures[name] = procedure._replace(blocks=blocks)
    statements = (s for p in procedures.values() for b in p.blocks.values() for s in b.statements)
    notes = (_DISCARDED,) if any(isinstance(s, Assume) for s in statements) else ()
    return program._replace(procedures=procedures, assumptions=program.assumptions + notes)


def is_refutable(program: Program) -> bool:
    """Whether a run shows every goal that it meets. A call that is not inlined may hide some."""
    return len(program.procedures) == 1
