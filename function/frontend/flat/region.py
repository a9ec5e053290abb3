"""The part of a graph that a question is about: the loop in focus, and the ways into it."""

from __future__ import annotations

from enum import Enum

from function.frontend.cfg.builder import TEMPORARY, Builder, OpenBlock
from function.frontend.flat.cells import Body
from function.ir.build import nonneg, not_
from function.ir.focus import FOCUS, has_label, in_focus
from function.ir.graph import natural_loops, reverse, reverse_postorder
from function.ir.program import Assume, Branch, Havoc, Jump, Origin, Symbol


class Start(Enum):
    HEAD = "head"  # of the loop, in any state
    LEAD_IN = "lead-in"  # in any state at the last loop head before it, or at the entry
    ENTRY = "entry"


def inside_of(body: Body) -> set[int]:
    return in_focus({number: (block.steps, block.successors) for number, block in body.items()})


def towards_focus(cfg: Builder, body: Body, start: Start) -> dict[int, OpenBlock]:
    """A run ends where it cannot come to the loop any more, or where another could begin."""
    graph = {number: block.successors for number, block in body.items()}
    entry, inside, before = next(iter(body)), inside_of(body), reverse(graph)
    starts = [number for number, block in body.items() if has_label(block.steps, FOCUS)]
    useful, closed = set(inside), set[int]()
    if start is Start.ENTRY:
        starts, useful = [entry], set(reverse_postorder(before, starts))
    elif start is Start.LEAD_IN:
        exits = {later for number in inside for later in graph[number]}
        closed = {entry, *natural_loops(graph, entry), *exits} - inside
        useful = set(reverse_postorder(before | {n: [] for n in closed}, sorted(inside)))
        starts = sorted(useful & closed)
    first, stop = cfg.block(), cfg.block()
    for number in useful:
        block = body[number]
        block.redirect({n: stop for n in graph[number] if n not in useful or n in closed})
        if number not in inside and isinstance(end := block.terminator, Branch):
            _assume_going_on(block, end, stop)
    cfg.current = first
    for number in filter(useful.__contains__, starts[:-1]):
        pick = cfg.variable(TEMPORARY, Symbol(TEMPORARY))
        cfg.emit(Havoc(pick, Origin.INEXACT, cfg.position, "the way to the loop"))
        cfg.branch(nonneg(pick), cfg.block(), number)
    cfg.close(Jump(starts[-1] if useful.intersection(starts[-1:]) else stop))
    return cfg.reachable(first)


def _assume_going_on(block: OpenBlock, end: Branch, stop: int) -> None:
    """Unlike a branch, an assumption is sliced away unless the loop needs what it tests."""
    if stop in (end.then, end.otherwise):
        stays = end.otherwise == stop
        block.steps.append(Assume(end.condition if stays else not_(end.condition)))
        block.terminator = Jump(end.then if stays else end.otherwise)
