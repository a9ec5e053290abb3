"""The coarsest model of memory, which needs no analysis: every load gives any value."""

from __future__ import annotations

from collections.abc import Iterator
from typing import get_args

from function.frontend.cfg import instructions as op
from function.frontend.cfg.builder import Bodies, Step
from function.frontend.cfg.pointers import Handle, object_of, offset_of
from function.frontend.memory.model import MEMORY_SAFETY
from function.ir.expr import Var
from function.ir.program import Assign, Havoc, Origin, Position

_OPERATIONS = frozenset(get_args(op.Operation))


def forget(bodies: Bodies) -> None:
    """Replace the memory operations. Pointer variables keep their objects, and offsets in bytes."""
    for body in bodies.values():
        for block in body.values():
            block.steps = [new for step in block.steps for new in _without_memory(step)]


def _without_memory(step: Step) -> Iterator[Step]:
    if type(step) not in _OPERATIONS:
        yield step
    elif isinstance(step, op.Point):  # the offset first, since it may depend on the old object
        yield Assign(step.target.offset, offset_of(step.value))
        yield Assign(step.target.object, object_of(step.value))
    else:
        yield op.Note(MEMORY_SAFETY)
        target, position = getattr(step, "target", None), getattr(step, "position", Position(1))
        parts = target if isinstance(target, Handle) else [target] * isinstance(target, Var)
        yield from (Havoc(part, Origin.INEXACT, position, "memory") for part in parts if part)
