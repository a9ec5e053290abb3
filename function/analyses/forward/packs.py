"""Variable packing (Blanchet et al. 2003): relations are kept only within small groups."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from function.analyses.syntax import comparisons
from function.ir.build import linear_parts
from function.ir.expr import App, Expr, Op, Sort, Var, reachable, subterms
from function.ir.system import Transition

Pack = tuple[Var, ...]


class Packing:
    """Groups of at most `size` variables, by how `transitions` use them together."""

    def __init__(self, transitions: Sequence[Transition], size: int) -> None:
        self.transitions = transitions
        self.size = size
        self._groups: dict[Var, list[Var]] | None = None

    def packs(self, variables: Iterable[Var]) -> tuple[Pack, ...]:
        """A partition of the integers among `variables`. A few of them all stay together."""
        integers = [variable for variable in variables if variable.sort is Sort.INT]
        if len(integers) <= self.size:
            return (tuple(integers),)
        if self._groups is None:
            self._groups = _merge(_affinities(self.transitions), self.size)
        packs: dict[Var, list[Var]] = {}
        for variable in integers:
            packs.setdefault(self._groups.get(variable, [variable])[0], []).append(variable)
        return tuple(map(tuple, packs.values()))


def _merge(affinities: Iterable[list[Var]], size: int) -> dict[Var, list[Var]]:
    groups: dict[Var, list[Var]] = {}
    for related in affinities:
        for other in related[1:]:
            first, second = (groups.setdefault(v, [v]) for v in (related[0], other))
            if first is not second and len(first) + len(second) <= size:
                first += second
                groups.update(dict.fromkeys(second, first))
    return groups


def _affinities(transitions: Sequence[Transition]) -> Iterator[list[Var]]:
    """Variables that belong together, the strongest reasons first."""
    counters: list[Var] = []
    for test in comparisons(subterms(step.guard for step in transitions)):
        yield [term for term in linear_parts(test.args[0])[0] if isinstance(term, Var)]
    for step in transitions:
        for variable, value in step.updates.items():
            if value is not variable and variable.sort is Sort.INT:
                flow = reachable([value], _data)
                sources = [node for node in flow if isinstance(node, Var)]
                computed = any(isinstance(n, App) and n.op not in (Op.ITE, Op.SELECT) for n in flow)
                yield [variable, *sources]
                counters += [variable] if computed and variable in sources else []
    yield from map(list, pairwise(counters))


def _data(node: App) -> Sequence[Expr]:
    """The operands that flow into the value of `node`."""
    return () if node.op is Op.SELECT else node.args[node.op is Op.ITE :]
