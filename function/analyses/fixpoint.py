"""Chaotic iteration along a weak topological order (Bourdoncle 1993, the recursive strategy)."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from function.ir.graph import Loop
from function.ir.system import Location

T = TypeVar("T")
Order = Sequence[Location | Loop[Location]]


def stabilise(order: Order, update: Callable[[Location, bool], bool], delay: int) -> None:
    """Call `update(node, widen)`, which says whether the node changed, until none does.

    A head is widened after `delay` plain passes through its loop. The count starts again each time
    the loop is entered, so that what comes from outside is joined, not extrapolated.
    """
    for element in order:
        if not isinstance(element, Loop):
            update(element, False)
            continue
        update(element.head, False)
        stabilise(element.body, update, delay)
        passes = 0
        while update(element.head, passes >= delay):
            stabilise(element.body, update, delay)
            passes += 1


def nodes(order: Order) -> Iterator[Location]:
    for element in order:
        if isinstance(element, Loop):
            yield element.head
            yield from nodes(element.body)
        else:
            yield element


def maximal(elements: Iterable[T], includes: Callable[[T, T], bool]) -> list[T]:
    """The antichain of the `elements` that no other one includes."""
    kept: list[T] = []
    for new in elements:
        if not any(includes(old, new) for old in kept):
            kept = [*[old for old in kept if not includes(new, old)], new]
    return kept
