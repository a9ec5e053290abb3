"""The loops of a function as its text has them, and the blocks of each in its graph."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from pycparser import c_ast

from function.frontend.cfg.builder import OpenBlock
from function.frontend.codebase.items import walk
from function.frontend.lowering.context import Context
from function.frontend.syntax.nodes import ComputedGoto
from function.ir.focus import FOCUS, LEFT
from function.ir.graph import cyclic_components, reverse, reverse_postorder
from function.ir.program import Event, Jump, Mark

STATEMENTS = (c_ast.While, c_ast.DoWhile, c_ast.For)


def heads_of(node: c_ast.Node) -> list[c_ast.Node]:
    """The loop statements and labels in `node`. A loop's number is its place in its function's."""
    return [part for part in walk(node) if isinstance(part, (*STATEMENTS, c_ast.Label))]


def dispatched(body: c_ast.Node) -> set[c_ast.Node]:
    """The labels that only a computed goto leads to. They join the loop of an earlier label."""
    parts = list(walk(body))
    if not any(isinstance(part, ComputedGoto) for part in parts):
        return set()
    named = {part.name for part in parts if isinstance(part, c_ast.Goto)}
    return {part for part in parts if isinstance(part, c_ast.Label) and part.name not in named}


def cycles_of(
    cx: Context, body: Mapping[int, OpenBlock], heads: Sequence[c_ast.Node], number: int
) -> set[int]:
    """The blocks on the cycles through a head that pass no earlier head.

    Every cycle has a head that comes first in the text, so each belongs to one loop.
    """
    earlier = {block for head in heads[:number] for block in cx.heads.get(head, ())}
    graph = {n: block.successors for n, block in body.items() if n not in earlier}
    own = set(cx.heads.get(heads[number], ()))
    return {n for cycle in cyclic_components(graph) if not own.isdisjoint(cycle) for n in cycle}


def set_focus(cx: Context, name: str, number: int) -> None:
    """Mark the head of one loop of a function that is lowered, and the ways out of it."""
    cfg = cx.cfg
    if name not in cfg.functions:  # no call of it can run
        return
    function, source = cfg.functions[name], cx.callgraph.functions[name].body
    heads = heads_of(source)
    body = cfg.reachable(function.entry)
    inside = cycles_of(cx, body, heads, number)
    own = [heads[number]]
    if isinstance(heads[number], c_ast.Label):
        own += dispatched(source).intersection(heads[number:])
    for head in inside.intersection(block for node in own for block in cx.heads.get(node, ())):
        body[head].steps.insert(1, Mark(Event.LABEL, cx.position_of(heads[number]), name, FOCUS))
    if cfg.only_refutes and name == cx.semantics.entry:
        _stop_beyond(cx, body, inside)
    exits = {
        n: cfg.block() for at in sorted(inside) for n in body[at].successors if n not in inside
    }
    for target, block in exits.items():
        cfg.blocks[block].steps.append(Mark(Event.LABEL, function.position, name, LEFT))
        cfg.blocks[block].terminator = Jump(target)
    for block in inside:
        body[block].redirect(exits)


def _stop_beyond(cx: Context, body: Mapping[int, OpenBlock], inside: set[int]) -> None:
    """A run ends where it cannot come to the loop any more."""
    graph = {number: block.successors for number, block in body.items()}
    useful, stop = reverse_postorder(reverse(graph), sorted(inside)), cx.cfg.block()
    useless = dict.fromkeys(body.keys() - useful, stop)
    for number in useful:
        body[number].redirect(useless)
