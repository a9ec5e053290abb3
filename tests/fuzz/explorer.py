"""The true verdict on a generated program, by visiting all its states."""

from tests.fuzz.generator import UnboundedError

MOST_STATES = 6000


def explore(program):
    """The verdict as the prover spells it; None if the state space is not small."""
    first = (0, program.first_state)
    graph, waiting = {}, [first]
    try:
        while waiting and len(graph) <= MOST_STATES:
            if (node := waiting.pop()) not in graph:
                graph[node] = set(program.instructions[node[0]](node[1]))
                waiting += graph[node]
    except UnboundedError:
        return None
    if waiting:
        return None
    return "true" if _is_acyclic(graph) else "false"


def _is_acyclic(graph):
    entering = dict.fromkeys(graph, 0)
    for successors in graph.values():
        for node in successors:
            entering[node] += 1
    removed = [node for node, count in entering.items() if count == 0]
    for node in removed:
        for successor in graph[node]:
            entering[successor] -= 1
            if entering[successor] == 0:
                removed.append(successor)
    return len(removed) == len(graph)
