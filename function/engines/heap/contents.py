"""Candidates about the contents of arrays, from what the program stores in them and tests."""

from __future__ import annotations

from collections.abc import Iterator

from function.analyses.syntax import applications, comparisons, roots
from function.engines.heap.addresses import CELL
from function.ir.build import add, eq, ge, gt, le, linear_parts, lt, mul, not_, select, sub
from function.ir.expr import Const, Expr, Op, Sort, Var, conjuncts, subterms, variables
from function.ir.rewrite import substitute
from function.ir.system import System

_MOST_TESTS = 8
_MOST_STORED = 2
_TALLEST = 5


def cell_claims(system: System) -> list[Expr]:
    """Formulas about `CELL`, its neighbours and integer variables, or about the latter alone."""
    tests = list(dict.fromkeys(_tested(system)))[:_MOST_TESTS]
    stored = list(dict.fromkeys(_stored(system)))[:_MOST_STORED]
    return [*tests, *_progressions(system)] + [
        compare(*pair) for pair in stored for compare in (lt, le, gt, ge)
    ]


def _tested(system: System) -> Iterator[Expr]:
    """Both outcomes of each branch on cells that lie at fixed distances."""
    for component in system.components:
        for step in component.transitions:
            required = set.intersection(
                *(set(conjuncts(t.guard)) for t in system.outgoing[step.source])
            )
            for test in comparisons(subterms(roots([step]))):
                if test.height <= _TALLEST and test not in required and (claim := _at_cell(test)):
                    yield from (claim, not_(claim))


def _at_cell(test: Expr) -> Expr | None:
    """`test` with its last cell at `CELL`."""
    reads = applications(subterms((test,)), Op.SELECT)
    reads.sort(key=lambda read: -linear_parts(read.args[1])[1])
    images: dict[Expr, Expr] = {}
    for read in reads:
        array, index = read.args
        if not isinstance(array, Var) or not isinstance(gap := sub(index, reads[0].args[1]), Const):
            return None
        images[read] = select(array, add(CELL, gap))
    return substitute(test, images) if reads and variables(reads[0].args[1]) else None


def _progressions(system: System) -> Iterator[Expr]:
    """Where a loop writes a counter into successive cells: the cells' values, by their address."""
    for step in (step for step in system.transitions if step.source == step.target):
        for write in applications(subterms(step.updates.values()), Op.STORE):
            array, index, value = write.args
            stride, rise = (sub(step.after(e), e) for e in (index, value))
            if not (isinstance(array, Var) and isinstance(rise, Const) and rise.value):
                continue
            if not (isinstance(stride, Const) and abs(stride.value) == 1):
                continue
            slope = mul(stride, rise)
            base = sub(value, mul(slope, index))
            for way in (way for way in system.incoming[step.source] if way is not step):
                kept = {
                    e: v for v, e in way.updates.items() if step.updates[v] is v and variables(e)
                }
                start = substitute(way.after(base), kept)
                yield from (eq(base, start), eq(select(array, CELL), add(start, mul(slope, CELL))))


def _stored(system: System) -> Iterator[tuple[Expr, Var]]:
    """The cell of an array that a loop fills from a variable, with that variable."""
    for step in (step for component in system.components for step in component.transitions):
        for write in applications(subterms(step.updates.values()), Op.STORE):
            array, _, value = write.args
            if isinstance(array, Var):
                sources = (v for v in variables(value) if v in step.updates and v.sort is Sort.INT)
                yield from ((select(array, CELL), source) for source in sources)
