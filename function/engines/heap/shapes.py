"""A shape domain: an order among addresses, and facts about the cells between two of them.

Objects are numbered as they are allocated. So "every link of a cell from 1 to `count` points to a
lower number" says that a list or tree has no cycle, and makes the address a measure of its size.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Container, Iterator, Mapping, Sequence

from function.analyses.fixpoint import maximal
from function.analyses.syntax import applications
from function.engines.heap.addresses import CELL, Addresses
from function.ir.build import (
    add,
    and_,
    eq,
    ge,
    gt,
    implies,
    ite,
    le,
    linear_parts,
    lt,
    or_,
    select,
    sub,
    zero,
)
from function.ir.evaluate import Value, evaluate_nodes
from function.ir.expr import FALSE, TRUE, App, Expr, Op, Sort, Var, const, subterms, variables
from function.ir.system import Point, Role

Range = tuple[Expr, Expr]
_NULL, _ONE, _BACK = const(0), const(1), const(-1)
_MOST_POINTERS, _MOST_CONSTANTS = 7, 3
_le, _add = functools.cache(le), functools.cache(add)


class Shape:
    """All candidates that no state seen so far refutes. A `fine` shape has more of them,
    among them those of `suggested` that speak of its variables."""

    def __init__(
        self, point: Point, addresses: Addresses, fine: bool, suggested: Sequence[Expr]
    ) -> None:
        holders = [v for v in point.variables if v in addresses.holders]
        self.pointers = [v for v in holders if v.sort is Sort.INT][:_MOST_POINTERS]
        links = [v for v in holders if v.sort is Sort.ARRAY]
        self.arrays = [v for v in point.variables if v.sort is Sort.ARRAY] if fine else links
        numbers = sorted(
            {n + more for n in addresses.constants if n >= 0 for more in (0, 1)} | {1, 1 + fine}
        )
        fixed: list[Expr] = [const(n) for n in numbers[: _MOST_CONSTANTS + 1] if n or fine]
        lows, highs = list(fixed), list[Expr](self.pointers)
        if fine or point.role is Role.EXIT:
            lows += [add(p, _ONE) for p in self.pointers]
        if fine:
            lows += self.pointers
            highs += fixed
        highs += [add(p, _BACK) for p in self.pointers]
        ranges = [r for r in itertools.product(lows, highs) if le(*r) is not FALSE]
        bodies = [body for array in links for body in _of_links(array, self.pointers, fine)]
        bodies += [body for array in self.arrays if fine for body in _of_values(array)]
        if point.role is Role.EXIT:  # what the call leaves unchanged
            pairs = itertools.combinations(self.arrays, 2)
            bodies += [eq(select(one, CELL), select(other, CELL)) for one, other in pairs]
        scope = {CELL, *point.variables}.difference(links)
        extra = [body for body in suggested if fine and scope.issuperset(variables(body))]
        bodies += [body for body in extra if CELL in variables(body)]
        read = (v for v in variables(*extra) if v.sort is Sort.INT and v is not CELL)
        self.integers = list(dict.fromkeys([*self.pointers, *read]))
        indices = (cell.args[1] for cell in applications(subterms(extra), Op.SELECT))
        self.offsets = sorted({0, *(linear_parts(index)[1] for index in indices)})
        self.reached = False
        self.order = dict.fromkeys(_of_pointers(self.pointers, lows, highs))
        self.order |= {fact: None for fact in extra if fact not in bodies}
        if point.role is Role.EXIT:
            self.order |= dict.fromkeys(_of_results(self.pointers, fine))
        self.ranges = {body: list(ranges) for body in bodies}
        self._ends = list(dict.fromkeys(lows + highs))
        self._nodes = subterms([*self.order, *self._ends, *bodies, CELL])
        self._claims: list[Expr] | None = None

    def include(self, state: Mapping[Var, Value]) -> None:
        """Drop what fails in `state`, which gives `CELL`, the integers and the arrays there."""
        values = evaluate_nodes(self._nodes, state)
        self.reached, self._claims = True, None
        self.order = {fact: None for fact in self.order if values[fact.serial]}
        gaps = {end: values[end.serial] - state[CELL] for end in self._ends}  # type: ignore[operator]
        for body, ranges in self.ranges.items():
            if not values[body.serial]:
                ranges[:] = [(low, high) for low, high in ranges if gaps[low] > 0 or gaps[high] < 0]

    def give_up(self) -> bool:
        """Claim nothing. True unless that was so before."""
        changed = not self.reached or bool(self.order or self.ranges)
        self.reached, self.order, self.ranges, self._claims = True, {}, {}, None
        return changed

    def ground(self) -> Expr:
        tightest = (fact for fact in self.order if _tighter(fact) not in self.order)
        return and_(*tightest) if self.reached else FALSE

    def claims(self) -> list[Expr]:
        """Formulas that hold for every `CELL`."""
        if self._claims is None:
            self._claims = []
            for body, ranges in self.ranges.items() if self.reached else ():
                inside = [
                    and_(_le(low, CELL), _le(CELL, high)) for low, high in self._widest(ranges)
                ]
                self._claims += [implies(or_(*inside), body)] if inside else []
        return self._claims

    def measures(self, moving: Container[Var]) -> Iterator[Expr]:
        """The ranks of a simple walk: how far its address is from NULL, or from the last object."""
        nodes = [pointer for pointer in self.pointers if pointer in moving]
        yield from nodes
        for node, last in ((n, p) for n in nodes for p in self.pointers if p is not n):
            yield ite(zero(node), _BACK, sub(last, node))
        for node, end in itertools.product(nodes, (_ONE, *self.pointers)):  # round a ring
            ahead = [node, *(sub(last, node) for last in self.pointers if last not in (node, end))]
            yield from (ite(eq(node, end), _BACK, way) for way in ahead if node is not end)

    def _widest(self, ranges: Sequence[Range]) -> list[Range]:
        def includes(outer: Range, inner: Range) -> bool:
            return self._below(outer[0], inner[0]) and self._below(inner[1], outer[1])

        inhabited = (span for span in ranges if not self._below(_add(span[1], _ONE), span[0]))
        return maximal(inhabited, includes)

    def _below(self, one: Expr, other: Expr) -> bool:
        fact = _le(one, other)
        return fact is TRUE or fact in self.order


@functools.cache
def _tighter(fact: Expr) -> Expr | None:
    return gt(fact.args[0], _NULL) if isinstance(fact, App) and fact.op is Op.NONNEG else None


def _of_pointers(pointers: Sequence[Var], lows: list[Expr], highs: list[Expr]) -> Iterator[Expr]:
    ends = dict.fromkeys([_NULL, *lows, *highs, *(add(high, _ONE) for high in highs)])
    facts = (le(one, other) for one, other in itertools.permutations(ends, 2))
    yield from (fact for fact in facts if fact not in (TRUE, FALSE))
    for one, other in itertools.permutations(pointers, 2):
        yield or_(zero(one), ge(one, other))
        yield or_(zero(one), gt(one, other))
        yield or_(gt(one, _NULL), zero(other))


def _of_results(pointers: Sequence[Var], fine: bool) -> Iterator[Expr]:
    """A recursion returns an argument, or the first object, in its base case and only there."""
    for one, other, third in itertools.permutations(pointers, 3):
        yield or_(eq(one, other), gt(third, _NULL))
        yield from [or_(eq(one, other), gt(one, third))] if fine else ()
    for one, other in itertools.permutations(pointers, 2):
        yield or_(eq(one, _ONE), gt(one, other))


def _of_links(array: Var, pointers: Sequence[Var], fine: bool) -> Iterator[Expr]:
    link = select(array, CELL)
    yield from (ge(link, _NULL), lt(link, CELL), or_(zero(link), gt(link, CELL)))
    yield from (below(link, pointer) for pointer in pointers for below in (le, lt))
    if fine:
        yield from (ge(link, add(CELL, _BACK)), gt(link, CELL), le(link, add(CELL, _ONE)))
        yield le(link, _ONE)
        yield from (or_(eq(link, end), gt(link, CELL)) for end in (_ONE, *pointers))
        yield from (ge(link, pointer) for pointer in pointers)


def _of_values(array: Var) -> Iterator[Expr]:
    value = select(array, CELL)
    yield from (compare(value, _NULL) for compare in (ge, gt, le))
