"""Program slicing (Weiser 1981): only what decides whether the loop in focus goes round again.

The slice has every run of the graph, but for the time spent in cycles that decide nothing. Those
are the loops of callees and inner loops, which have questions of their own.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from function.frontend.cfg.builder import OpenBlock
from function.frontend.flat.encoding import Blocks, Encoded, Lemma
from function.ir.expr import Var, variables
from function.ir.focus import FOCUS, LEFT, has_label
from function.ir.graph import reverse_postorder
from function.ir.program import Assign, Assume, Branch, Havoc, Jump, Mark


def slice_graph(body: Mapping[int, OpenBlock], blocks: Blocks, wanted: Sequence[Var]) -> set[Var]:
    """Give `body` those of `blocks` that matter, and return the variables that do: `wanted` too."""
    graph = {number: block.successors for number, block in body.items()}
    order = reverse_postorder(graph, [next(iter(graph))])[::-1]
    reads: dict[Var, list[Var]] = {}
    for step in (step for steps in blocks.values() for step in steps):
        for subject, read in _dependences(step):
            reads.setdefault(subject, []).extend(read)
    fixed = {
        n for n in order if not graph[n] or any(has_label(blocks[n], m) for m in (FOCUS, LEFT))
    }
    needed: set[Var] = set()
    deciding: set[int] = set()
    while True:
        kept = fixed | {n for n in order if any(_matters(step, needed) for step in blocks[n])}
        following = _following(graph, order, kept, deciding)
        ends = (body[number].terminator for number in deciding)
        pending = list(variables(*[end.condition for end in ends if isinstance(end, Branch)]))
        pending += wanted
        if needed.issuperset(pending):
            break
        for variable in pending:
            if variable not in needed:
                needed.add(variable)
                pending += reads.get(variable, ())
    for number in order:
        block, steps = body[number], blocks[number]
        block.steps = [
            step.assume if isinstance(step, Lemma) else step
            for step in steps
            if isinstance(step, Assign | Havoc | Assume | Lemma | Mark)
            if isinstance(step, Mark) or _matters(step, needed)
        ]
        if isinstance(block.terminator, Branch) and number not in deciding:
            ahead = next(following[n] for n in graph[number] if n in following)
            block.terminator = Jump(ahead)
    return needed


def _dependences(step: Encoded) -> list[tuple[Var, list[Var]]]:
    match step:
        case Assign(target, value):
            return [(target, variables(value))]
        case Havoc(target=target, where=where):
            return [(target, variables(where))]
        case Lemma(subjects, assume):
            return [(subject, variables(assume.condition)) for subject in subjects]
        case Assume(condition):
            read = variables(condition)
            return [(variable, read) for variable in read]
    return []


def _matters(step: Encoded, needed: set[Var]) -> bool:
    if isinstance(step, Assume):
        return not needed.isdisjoint(variables(step.condition))
    if isinstance(step, Lemma):
        return not needed.isdisjoint(step.subjects)
    return isinstance(step, Assign | Havoc) and step.target in needed


def _following(
    graph: Mapping[int, tuple[int, ...]], order: list[int], kept: set[int], deciding: set[int]
) -> dict[int, int]:
    """The first block that is kept or deciding from each block on.

    A branch decides if that differs between its arms, or if one never comes to such a block.
    """
    while True:
        following = {number: number for number in kept | deciding}
        before, grown = len(deciding), True
        while grown:
            grown = False
            for number in order:
                ahead = {following[n] for n in graph[number] if n in following}
                if len(ahead) > 1 and number not in deciding:
                    deciding.add(number)
                    following[number], grown = number, True
                elif len(ahead) == 1 and number not in following:
                    following[number], grown = ahead.pop(), True
        endless = set(order) - following.keys()
        deciding.update(endless, (n for n in order if not endless.isdisjoint(graph[n])))
        if len(deciding) == before:
            return following
