"""Cuts, the assumptions that end a run at undefined behaviour, and a program without some."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property

from function.audit.invariants import inductive, within_scope
from function.audit.loops import with_blocks
from function.audit.queries import Queries
from function.ir.build import ite, nonneg, not_, or_, zero
from function.ir.expr import App, Expr, Op, conjuncts, subterms, var
from function.ir.program import Assign, Assume, Havoc, Origin, Statement, Undefined
from function.ir.rewrite import substitute
from function.ir.system import Invariants, System
from function.proof.certificate import Termination

_WAIVER = var("%waiver")
_DIVISIONS = (Op.QUOT, Op.REM, Op.DIV, Op.MOD)
_MOST_BLAMED = 3


def cut_of(statement: Statement) -> Undefined | None:
    """Undefined behaviour after which the run may go on is no cut: nothing can rest on it."""
    undefined = statement.undefined if isinstance(statement, Assume) else None
    return None if undefined is None or undefined.may_go_on else undefined


def cuts_in(statements: Iterable[Statement]) -> list[Undefined]:
    return list(dict.fromkeys(filter(None, map(cut_of, statements))))


def blame(
    cuts: Sequence[Undefined], suffice: Callable[[frozenset[Undefined]], bool]
) -> tuple[Undefined, ...]:
    """A few of `cuts` that are needed, early ones preferred. All of them suffice; none do not.

    The last cut of the shortest prefix that suffices is needed (Junker 2004, QuickXplain).
    """
    needed: list[Undefined] = []
    end = len(cuts)
    while end and len(needed) < _MOST_BLAMED:
        low = 0
        while end - low > 1:
            middle = min(2 * low + 1, (low + end) // 2)
            enough = suffice(frozenset([*cuts[:middle], *needed]))
            low, end = (low, middle) if enough else (middle, end)
        end -= 1
        needed.append(cuts[end])
        if not end or suffice(frozenset(needed)):
            break
    return tuple(reversed(needed))


class Waived:
    """A program in which only the cuts `kept` end a run, and what is left of its invariants."""

    def __init__(
        self, original: System, kept: frozenset[Undefined], proof: Termination, queries: Queries
    ) -> None:
        program = original.program
        changed = {
            name: {
                number: block._replace(statements=tuple(_waive(block.statements, kept)))
                for number, block in procedure.blocks.items()
            }
            for name, procedure in program.procedures.items()
        }
        self.program = with_blocks(program, changed)
        self._counts_steps = original.counts_steps  # or fewer variables would be live
        self._proof = proof
        self._queries = queries

    @cached_property
    def system(self) -> System:
        return self._queries.system_of(self.program, self._counts_steps)

    @cached_property
    def invariants(self) -> Invariants:
        """The conjuncts that are still inductive."""
        system = self.system
        candidates = {
            at: conjuncts(within_scope(system, at, fact))
            for at, fact in self._proof.invariants.items()
            if at in system.points
        }
        known = {system.start: self._proof.precondition}
        return inductive(system, known, candidates, self._queries)


def _waive(statements: Iterable[Statement], kept: frozenset[Undefined]) -> Iterator[Statement]:
    """A waived cut still reads its condition, so that the proof's variables stay live.

    A division by zero that it lets through gives any value.
    """
    waived = set()
    for statement in statements:
        cut = cut_of(statement)
        if isinstance(statement, Assume) and cut is not None and cut not in kept:
            waived.add(statement.condition)
            yield Havoc(_WAIVER, Origin.INEXACT, cut.position, cut.what)
            yield Assume(or_(statement.condition, nonneg(_WAIVER)))
        elif isinstance(statement, Assign) and waived:
            anything: dict[Expr, Expr] = {
                node: ite(zero(node.args[1]), _WAIVER, node)
                for node in subterms((statement.value,))
                if isinstance(node, App) and node.op in _DIVISIONS
                if not_(zero(node.args[1])) in waived
            }
            yield Assign(statement.target, substitute(statement.value, anything))
        else:
            yield statement
