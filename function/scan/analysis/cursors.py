"""Which cursors of a loop are worth a question of their own, and which calls move them."""

from __future__ import annotations

import re

from function.audit.loops import statements_of
from function.frontend.cfg.builder import TEMPORARY
from function.frontend.flat.cursors import summands
from function.frontend.lowering.elsewhere import as_written
from function.ir.expr import Expr, Var, conjuncts, variables
from function.ir.program import Aspect, Havoc
from function.ir.system import System, Transition
from function.scan.analysis.proofs import head_of

_CALL = re.compile(r"([\w$]+)\(\)")
_NARROW = 1 << 16  # values; a cursor has more


def candidates(system: System) -> list[str]:
    """The texts of those that a round moves: first those that scan, then those of plain tests."""
    head = head_of(system)
    found: dict[str, None] = {}
    for step in (step for step in system.transitions if step.source == step.target == head):
        tests = sorted(conjuncts(step.guard), key=lambda t: (not _is_cut(system, t), t.height))
        tested = [v for test in tests for v in variables(test) if v in step.updates]
        for variable in dict.fromkeys([*tested, *step.updates]):
            text = system.symbols[variable].text
            if re.fullmatch(r"\*\w+", text) and _is_narrow(system, variable):
                found[text[1:]] = None  # it shows only by the byte that it points to
            elif _is_cursor(system, step, variable):
                found[text] = None
    return list(found)


def _is_cut(system: System, test: Expr) -> bool:
    meanings = (system.symbols[variable].meaning for variable in variables(test))
    return test.height <= 3 and any(m and m.aspect is Aspect.SIZE for m in meanings)


def _is_narrow(system: System, variable: Var) -> bool:
    bounds = system.symbols[variable].bounds
    return bounds is not None and bounds.high - bounds.low < _NARROW


def _is_cursor(system: System, step: Transition, variable: Var) -> bool:
    """Its new value comes from the old one, or from a call or an inner loop."""
    symbol, read = system.symbols[variable], set(variables(step.updates[variable]))
    is_hidden = TEMPORARY in symbol.text or (
        symbol.meaning and symbol.meaning.aspect is not Aspect.OFFSET
    )
    if step.updates[variable] is variable or _is_narrow(system, variable) or is_hidden:
        return False
    own = (c.havoc.what for c in step.choices if c.variable in read and c.havoc.target is variable)
    is_given = any(" after " in what or "<loop>" in what for what in own)
    return variable in read or is_given or bool(_added_results(step, variable))


def _added_results(step: Transition, variable: Var) -> list[str]:
    added = set(summands(step.updates[variable]))
    whats = (choice.havoc.what for choice in step.choices if choice.variable in added)
    return [what for what in whats if _CALL.fullmatch(what)]


def movers(system: System, cursor: str) -> set[str]:
    """The calls that may write `cursor`, or whose results a round adds to it."""
    havocs = [step for step in statements_of(system.program) if isinstance(step, Havoc)]
    whats = [havoc.what.partition(f"`{cursor}` after ")[2] for havoc in havocs]
    for step in system.transitions:
        named = (v for v in step.updates if system.symbols[v].text == cursor)
        whats += [what for variable in named for what in _added_results(step, variable)]
    return {as_written(found[1]) for found in map(_CALL.fullmatch, whats) if found}
