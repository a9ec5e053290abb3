"""Outlining: each loop but the one in focus becomes a procedure, whose summary stands for it.

The procedure goes round any number of times. The last round, which leaves the loop, stays where it
was. So the loop in focus has one head, and the others need invariants at most, and no ranks.
"""

from __future__ import annotations

from collections.abc import Mapping

from function.frontend.cfg.builder import TEMPORARY, Builder, OpenBlock, Routine
from function.frontend.cfg.linking import footprint
from function.ir.build import nonneg
from function.ir.expr import FALSE
from function.ir.focus import FOCUS, has_label
from function.ir.graph import natural_loops
from function.ir.program import Assume, Call, Event, Havoc, Jump, Leave, Mark, Origin, Symbol


def outline(cfg: Builder, entry: int) -> list[str]:
    """The names of the new routines. Inner loops go first, so each is outlined once."""
    body = cfg.reachable(entry)
    loops = natural_loops({number: block.successors for number, block in body.items()}, entry)
    names, nowhere = [], _dead_end(cfg, Leave.STOP)
    for head, loop in reversed(loops.items()):
        if loop is None or any(has_label(body[number].steps, FOCUS) for number in loop):
            continue
        blocks = {number: body[number] for number in sorted(loop)}
        routine = _rounds(cfg, head, blocks)
        cfg.routines[routine.name] = routine
        names.append(routine.name)
        body[head].steps = [Call(routine.name, (), (), routine.position), *body[head].steps]
        for block in blocks.values():
            block.redirect({head: nowhere})
    return names


def _dead_end(cfg: Builder, end: Leave) -> int:
    """For the paths that the other copy of a round stands for."""
    number = cfg.block()
    cfg.blocks[number].steps, cfg.blocks[number].terminator = [Assume(FALSE)], end
    return number


def _rounds(cfg: Builder, head: int, loop: Mapping[int, OpenBlock]) -> Routine:
    steps = (step for block in (loop[head], *loop.values()) for step in block.steps)
    mark = next((step for step in steps if isinstance(step, Mark)), None)
    mark = mark or Mark(Event.LOOP, cfg.position, "")
    cfg.shared.update(footprint(loop).used)
    entry, again, leave = cfg.block(), cfg.block(), cfg.block()
    nowhere = _dead_end(cfg, Leave.RETURN)
    copies = {number: cfg.block() for number in loop}
    for number, block in loop.items():
        copy = cfg.blocks[copies[number]]
        copy.steps, copy.terminator = list(block.steps), block.terminator
        copy.redirect(dict.fromkeys(block.successors, nowhere) | copies | {head: again})
    cfg.blocks[entry].terminator, cfg.blocks[leave].terminator = Jump(again), Leave.RETURN
    cfg.current = again
    goes_on = cfg.variable(TEMPORARY, Symbol(TEMPORARY))
    cfg.emit(Mark(Event.LOOP, mark.position, mark.function))
    cfg.emit(Havoc(goes_on, Origin.INEXACT, mark.position, "the rounds of a loop"))
    cfg.branch(nonneg(goes_on), copies[head], leave)
    return Routine(cfg.unique("<loop>"), mark.position, entry)
