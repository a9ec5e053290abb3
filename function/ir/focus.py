"""The focus of a program: the one loop that it is asked about. Other cycles need no argument."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from function.ir.graph import cyclic_components
from function.ir.program import Mark

FOCUS = "<focus>"  # the label of a mark in the loop's head
LEFT = "<left>"  # ... and of one on each way out of it


def has_label(statements: Iterable[object], label: str) -> bool:
    return any(isinstance(step, Mark) and step.label == label for step in statements)


def in_focus(blocks: Mapping[int, tuple[Iterable[object], Sequence[int]]]) -> set[int]:
    """Of blocks with their statements and successors, those on the cycles of the loop."""
    graph = {n: after for n, (steps, after) in blocks.items() if not has_label(steps, LEFT)}
    heads = {n for n in graph if has_label(blocks[n][0], FOCUS)}
    return {n for cycle in cyclic_components(graph) if not heads.isdisjoint(cycle) for n in cycle}
