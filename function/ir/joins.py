"""Cut points at joins, for code in which many loops can each be followed by many others.

With cut points at loop heads alone, n guarded loops in sequence have n²/2 transitions. A cut at a
join needs an invariant of its own, so joins are cut only where that saves most of the transitions.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from function.ir.graph import reverse

_FAN = 4  # a join is cut once so many cut points lead to it, and so many lie behind it
_FEW = 100  # transitions; no more than these are never worth a cut

Graph = Mapping[int, Sequence[int]]


def joins_to_cut(graph: Graph, order: Sequence[int], cuts: Collection[int]) -> set[int]:
    """`order` is the reachable blocks in reverse postorder, and `cuts` breaks every cycle."""
    if len(cuts) * (len(cuts) + 1) <= _FEW:
        return set()
    predecessors = reverse({block: graph[block] for block in order})
    before = _pairs(_nearest(predecessors, order, {order[0], *cuts}), cuts)
    behind = _nearest(graph, order[::-1], set(cuts))
    wide = {block for block in order if behind[block].bit_count() >= _FAN}
    points = {order[0], *cuts}
    after = _pairs(_nearest(predecessors, order, points, wide), points)
    return points - {order[0], *cuts} if before > max(_FEW, 2 * after) else set()


def _nearest(
    neighbours: Graph, order: Sequence[int], points: set[int], wide: Collection[int] = ()
) -> dict[int, int]:
    """For each block, the `points` that it reaches by `neighbours` without passing one, as bits.

    A block of `wide` that reaches `_FAN` of them is added to `points`.
    """
    passed_on = {point: 1 << bit for bit, point in enumerate(points)}

    def reached(block: int) -> int:
        found = 0
        for neighbour in neighbours[block]:
            found |= passed_on.get(neighbour, 0)
        return found

    for block in order:
        if block not in points:
            passed_on[block] = reached(block)
            if block in wide and passed_on[block].bit_count() >= _FAN:
                passed_on[block] = 1 << len(points)
                points.add(block)
    return {block: reached(block) for block in order}


def _pairs(sources: Mapping[int, int], targets: Collection[int]) -> int:
    return sum(sources[target].bit_count() for target in targets)
