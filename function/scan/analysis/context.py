"""How much of a code base a question reads: which callees, and which callers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from function.frontend.codebase.index import Index, Name
from function.ir.graph import reverse_postorder
from function.tuples import NamedTuple

Chain = tuple[Name, ...]  # each function calls the next

_SMALL = 80  # steps
_LOOP = 60  # the steps that a loop counts as, since it needs a summary
_MOST_CALLERS = 3  # in a chain


class Depth(NamedTuple):
    """How much of the callees a question reads."""

    steps: int  # that all copies may add
    largest: int  # steps of one callee
    loops: bool  # whether a callee may have any
    writers_first: bool = False  # whether callees of callees that write nothing come last


def inlined(
    index: Index, chain: Chain, first: Sequence[str], depth: Depth, all_calls: bool
) -> tuple[Name, ...]:
    """`chain` without its first function, and as many callees as `depth` allows.

    The calls `first` in its last function go before the others, which need `all_calls`. Near
    callees go before far ones. None closes a cycle of calls.
    """
    steps = depth.steps
    chosen = dict.fromkeys(chain, 1)  # with the number of copies
    wanted = [(chain[-1], name) for name in first]
    wanted += [(caller, name) for caller in chain[::-1] for name in index.definitions[caller].calls]
    later = wanted[len(first) :] if all_calls else []
    pure: list[tuple[Name, str]] = []
    for queue in (wanted[: len(first)], later, pure):
        for caller, name in queue:
            callee = index.resolved(caller.module, name)
            if callee is None or callee in chosen or not _may_be_inlined(index, callee, depth):
                continue
            definition = index.definitions[callee]
            copies = sum(n * index.definitions[f].calls.get(name, 0) for f, n in chosen.items())
            cost = copies * (definition.steps + _LOOP * len(definition.loops))
            if cost > steps or _closes_cycle(index, [*chosen, callee]):
                continue
            chosen[callee], steps = copies, steps - cost
            for inner in definition.calls:
                is_last = depth.writers_first and _is_pure(index, callee, inner)
                (pure if is_last else queue).append((callee, inner))
    return tuple(chosen)[1:]


def _is_pure(index: Index, caller: Name, name: str) -> bool:
    callee = index.resolved(caller.module, name)
    return callee is not None and not any(index.effect(callee).writes)


def _may_be_inlined(index: Index, callee: Name, depth: Depth) -> bool:
    """One that reports an error decides nothing. What a large recursion does is never all seen."""
    definition = index.definitions[callee]
    largest = _SMALL if callee in index.entangled else depth.largest
    fits = definition.steps <= min(largest, depth.largest) and (depth.loops or not definition.loops)
    return fits and not definition.obstacle and callee not in index.stopping


def within_reach(index: Index, function: Name, calls: Sequence[str], depth: Depth) -> list[Name]:
    """All that `inlined` may choose for any of these calls, however many steps it has."""
    found: dict[Name, None] = {}
    pending = [callee for name in calls if (callee := index.resolved(function.module, name))]
    for callee in pending:
        if callee not in found and _may_be_inlined(index, callee, depth):
            found[callee] = None
            pending += index.callees(callee)
    return list(found)


def _closes_cycle(index: Index, functions: Sequence[Name]) -> bool:
    """Whether the last calls itself, through the others. Calls of the first are not inlined."""
    graph = {function: index.callees(function) for function in functions[1:]}
    starts = [callee for callee in graph[functions[-1]] if callee in graph]
    return functions[-1] in reverse_postorder(graph, starts)


def reached(index: Index, chain: Chain, steps: int) -> tuple[Name, ...]:
    """`chain` without its first function, and the nearest callees with so many `steps` in all."""
    chosen, seen = list(chain), set(chain)
    pending = list(chain[::-1])
    for caller in pending:
        called = [
            function
            for callee in index.graph[caller]
            for function in (index.graph[callee] if isinstance(callee, str) else [callee])
        ]
        for callee in called:
            if isinstance(callee, Name) and callee not in seen:
                seen.add(callee)
                definition = index.definitions[callee]
                if definition.steps <= steps and not definition.obstacle:
                    steps -= definition.steps
                    chosen.append(callee)
                    pending.append(callee)
    return tuple(chosen[1:])


def inlined_steps(index: Index, function: Name, bodies: Sequence[Name]) -> int:
    """The size of `function` with a copy of each of `bodies` for each call, but for recursion."""
    sizes: dict[Name, int] = {}

    def size(caller: Name) -> int:
        if caller not in sizes:
            sizes[caller], definition = 0, index.definitions[caller]
            calls = ((index.resolved(caller.module, f), n) for f, n in definition.calls.items())
            copies = (n * size(callee) for callee, n in calls if callee and callee in bodies)
            sizes[caller] = definition.steps + sum(copies)
        return sizes[caller]

    return size(function)


def is_public(index: Index, function: Name) -> bool:
    """Whether code that is not in the scan can call it: any file may include a header."""
    definition = index.definitions[function]
    return not definition.is_static or definition.span.file.endswith(".h")


def extensions(index: Index, chain: Chain) -> list[Chain] | None:
    """`chain` with each caller of its first function before it. None unless those are all known."""
    first = chain[0]
    if is_public(index, first) or first in index.addressed or len(chain) > _MOST_CALLERS:
        return None
    callers = index.callers[first]
    if not callers or any(
        caller in chain or index.definitions[caller].obstacle for caller in callers
    ):
        return None
    return [(caller, *chain) for caller in callers]


def ways_in(index: Index, function: Name) -> Iterator[Chain]:
    """Chains from public functions to `function`, the shortest first."""
    chains: list[Chain] = [(function,)]
    seen = {function}
    for chain in chains:
        if is_public(index, chain[0]):
            yield chain
        elif len(chain) <= 2 * _MOST_CALLERS:
            callers = sorted(index.callers[chain[0]], key=lambda f: index.definitions[f].steps)
            chains += [(caller, *chain) for caller in callers if caller not in seen]
            seen.update(callers)
