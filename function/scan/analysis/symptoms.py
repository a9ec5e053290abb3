"""What the system of a loop shows of the further questions that are worth asking about it."""

from __future__ import annotations

from function.analyses.syntax import applications
from function.frontend.flat.scans import is_short_index
from function.frontend.lowering.elsewhere import THROUGH_POINTER
from function.ir.build import eq, sub
from function.ir.expr import Const, Op, conjuncts, const, subterms, variables
from function.ir.program import Aspect, Symbol
from function.ir.system import Choice, System

EOF = -1
_BIT_COUNTS = ("__builtin_ctz", "__builtin_clz", "__builtin_ffs")


def _choices(system: System) -> list[Choice]:
    return [c for step in system.transitions if step.source != system.start for c in step.choices]


def _live(system: System) -> list[Symbol]:
    return [system.symbols[v] for point in system.points.values() for v in point.variables]


def has_choices(system: System) -> bool:
    """Without any, no round depends on a load from an address that moves."""
    return bool(_choices(system))


def counts_bits(system: System) -> bool:
    """Whether it depends on the place of a bit, of which it knows only the range."""
    return any(choice.havoc.what.startswith(_BIT_COUNTS) for choice in _choices(system))


def counts_signed(system: System) -> bool:
    """Whether it tests a signed variable that it counts, as `while (n--)` does."""
    for step in (step for component in system.components for step in component.transitions):
        tests = applications(subterms([step.guard]), Op.ZERO)
        compared = variables(*tests, *applications(conjuncts(step.guard), Op.NONNEG))
        moves = (sub(step.updates.get(v, v), v) for v in compared if system.symbols[v].fits)
        if any(isinstance(move, Const) and move.value for move in moves):
            return True
    return False


def walks(system: System) -> bool:
    return any(symbol.meaning and symbol.meaning.is_node for symbol in _live(system))


def scans_by_short_index(system: System) -> bool:
    live = _live(system)
    is_scan = any(symbol.meaning and symbol.meaning.aspect is Aspect.SIZE for symbol in live)
    return is_scan and any(map(is_short_index, live))


def tests_for_eof(system: System) -> bool:
    """Whether the result of a callback is compared with -1, rather than taken for an error."""
    steps = system.transitions
    results = {c.variable for s in steps for c in s.choices if c.havoc.what == THROUGH_POINTER}
    tests = set(subterms(step.guard for step in steps))
    return any(eq(result, const(EOF)) in tests for result in results)
