"""A finite set of states as a formula. States on a line, as a counter leaves them, are one case."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from operator import sub

from function.ir.build import and_, between, eq, or_, weighted_sum
from function.ir.expr import Expr, const

Point = tuple[int, ...]

_SHORTEST_LINE = 4


def exactly(terms: Sequence[Expr], points: Collection[Point], ranged: bool) -> Expr:
    """That the values of `terms` are one of `points`.

    If `ranged`, it also states their ranges, so that the checker can use bit-vectors.
    """
    columns = [set(column) for column in zip(*points, strict=True)]
    shared = [eq(t, const(*seen)) for t, seen in zip(terms, columns, strict=True) if len(seen) == 1]
    varying = [index for index, seen in enumerate(columns) if len(seen) > 1]
    varying.sort(key=lambda index: len(columns[index]))  # modes before counters
    shared += [between(terms[i], min(columns[i]), max(columns[i])) for i in varying if ranged]
    rows = sorted({tuple(point[index] for index in varying) for point in points})
    return and_(*shared, or_(*_cases([terms[index] for index in varying], rows)))


def _cases(terms: Sequence[Expr], rows: Sequence[Point]) -> Iterator[Expr]:
    steps = [tuple(map(sub, later, row)) for row, later in pairwise(rows)]
    first = 0
    while first < len(rows):
        last = first
        while last < len(steps) and steps[last] == steps[first] and 1 in steps[first]:
            last += 1
        if last - first + 1 >= _SHORTEST_LINE:
            yield _segment(terms, rows[first], steps[first], last - first)
            first = last + 1
        else:
            yield and_(*map(eq, terms, map(const, rows[first])))
            first += 1


def _segment(terms: Sequence[Expr], start: Point, step: Point, length: int) -> Expr:
    """The points `start + k * step` for `k` from 0 to `length`. A term with step 1 tells `k`."""
    counter, low = terms[step.index(1)], start[step.index(1)]
    values = (
        weighted_sum((d, counter), constant=x - d * low) for x, d in zip(start, step, strict=True)
    )
    return and_(between(counter, low, low + length), *map(eq, terms, values))
