"""A recursion as a loop: each recursive call is either passed over, or entered never to return.

An endless chain of calls is then an infinite run. A call that is passed over has its summary.
"""

from __future__ import annotations

from collections.abc import Sequence

from function.frontend.cfg import inlining
from function.frontend.cfg import instructions as op
from function.frontend.cfg.builder import OpenBlock
from function.frontend.codebase.index import Index, Name
from function.frontend.lowering.context import Context
from function.frontend.lowering.entry import START
from function.ir.focus import FOCUS
from function.ir.program import Call, Event, Jump, Leave, Mark


def cycle_of(index: Index, function: Name) -> set[Name]:
    """The functions that it calls and that call it. Empty if it is not recursive."""
    component = index.component_of[function]
    if len(component) == 1 and function not in index.graph[function]:
        return set()
    return {member for member in component if isinstance(member, Name)}


def as_loop(cx: Context, members: Sequence[str]) -> dict[int, OpenBlock]:
    """One graph with a copy of each member. The lowering has put an `Invoke` on each way in."""
    cfg = cx.cfg

    def inlines(call: op.Invoke) -> bool:
        return call.callee not in members

    for name, body in inlining.inline(cfg, START, inlines).items():
        if name in members:
            routine = cfg.routines[name]
            body[routine.entry].steps[:0] = [Mark(Event.LABEL, routine.position, name, FOCUS)]
        for block in body.values():
            at = next((i for i, step in enumerate(block.steps) if isinstance(step, Call)), None)
            if at is not None and isinstance(call := block.steps[at], Call):
                if call.callee not in members:
                    raise cx.error("the functions to be inlined call one another")
                block.steps, block.terminator = (
                    block.steps[:at],
                    Jump(cfg.routines[call.callee].entry),
                )
            elif block.terminator is Leave.RETURN:
                block.terminator = Leave.STOP
    return cfg.reachable(cfg.routines[START].entry)
