"""Orders and cycles of directed graphs. Successors that are not keys of the graph are ignored."""

from __future__ import annotations

import heapq
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

Node = TypeVar("Node", bound=Hashable)


def reverse_postorder(graph: Mapping[Node, Sequence[Node]], roots: Iterable[Node]) -> list[Node]:
    """The nodes reachable from `roots`. Only an edge that closes a cycle goes backward in it."""
    seen: set[Node] = set()
    finished: list[Node] = []
    for root in roots:
        if root in seen:
            continue
        seen.add(root)
        stack = [(root, reversed(graph[root]))]
        while stack:
            node, successors = stack[-1]
            for successor in successors:
                if successor not in seen and successor in graph:
                    seen.add(successor)
                    stack.append((successor, reversed(graph[successor])))
                    break
            else:
                finished.append(node)
                stack.pop()
    return finished[::-1]


def reverse(graph: Mapping[Node, Sequence[Node]]) -> dict[Node, list[Node]]:
    predecessors: dict[Node, list[Node]] = {node: [] for node in graph}
    for node, successors in graph.items():
        for successor in successors:
            if successor in predecessors:
                predecessors[successor].append(node)
    return predecessors


def strong_components(graph: Mapping[Node, Sequence[Node]]) -> list[list[Node]]:
    """Kosaraju's algorithm. Components are in topological order, their nodes in `graph`'s."""
    unassigned = reverse(graph)
    rank = {node: index for index, node in enumerate(graph)}
    components = []
    for node in reverse_postorder(graph, graph):
        if node in unassigned:
            members = reverse_postorder(unassigned, [node])
            for member in members:
                del unassigned[member]
            components.append(sorted(members, key=rank.__getitem__))
    return components


def cyclic_components(graph: Mapping[Node, Sequence[Node]]) -> list[list[Node]]:
    """The strong components that hold a cycle."""
    return [c for c in strong_components(graph) if len(c) > 1 or c[0] in graph[c[0]]]


class Loop(NamedTuple, Generic[Node]):
    """A component of a weak topological order."""

    head: Node
    body: list[Node | Loop[Node]]


def weak_topological_order(graph: Mapping[Node, Sequence[Node]]) -> list[Node | Loop[Node]]:
    """Bourdoncle's hierarchical order (1993). A loop's head is its first node in `graph`."""
    order: list[Node | Loop[Node]] = []
    for head, *rest in strong_components(graph):
        if rest or head in graph[head]:
            order.append(Loop(head, weak_topological_order({node: graph[node] for node in rest})))
        else:
            order.append(head)
    return order


def natural_loops(graph: Mapping[Node, Sequence[Node]], root: Node) -> dict[Node, set[Node] | None]:
    """The nodes of the loop of each head, outer loops first. None for one with several entries."""
    order = {node: rank for rank, node in enumerate(reverse_postorder(graph, [root]))}
    predecessors = reverse({node: graph[node] for node in order})
    loops: dict[Node, set[Node] | None] = {}
    for head in order:
        pending = [node for node in predecessors[head] if order[node] >= order[head]]
        if pending:
            body = {head}
            while pending and order[pending[-1]] >= order[head]:
                if (node := pending.pop()) not in body:
                    body.add(node)
                    pending += predecessors[node]
            loops[head] = None if pending else body
    return loops


class Worklist:
    """Nodes to visit again, in the order of `nodes`."""

    def __init__(self, nodes: Iterable[str], first: Iterable[str]) -> None:
        self.ranks = {name: rank for rank, name in enumerate(nodes)}
        self.heap: list[tuple[int, str]] = []
        self.waiting: set[str] = set()
        for name in first:
            self.add(name)

    def add(self, name: str) -> None:
        if name not in self.waiting:
            self.waiting.add(name)
            heapq.heappush(self.heap, (self.ranks[name], name))

    def __iter__(self) -> Iterator[str]:
        while self.heap:
            name = heapq.heappop(self.heap)[1]
            self.waiting.remove(name)
            yield name
