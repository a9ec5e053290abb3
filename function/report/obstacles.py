"""Why a loop resisted, and what the user can do about it."""

from __future__ import annotations

from collections.abc import Iterator

from function.analyses.slicing import control_slice
from function.ir.program import Assume, Havoc
from function.ir.system import Component, System
from function.report.outcome import Outcome
from function.report.phrases import listing

_NAMED = 4


def approximated(system: System, component: Component) -> list[Havoc]:
    """The approximated values of a round on which it depends whether another follows."""
    blocks = [block for p in system.program.procedures.values() for block in p.blocks.values()]
    steps = (statement for block in blocks for statement in block.statements)
    traps = {s.undefined[:2] for s in steps if isinstance(s, Assume) and s.undefined}
    needed = control_slice(component.transitions)
    havocs = (
        choice.havoc
        for step in component.transitions
        for choice in step.choices
        if not choice.exact and choice.variable in needed[step.source]
    )
    return [havoc for havoc in havocs if (havoc.position, havoc.what) not in traps]


def obstacles(outcome: Outcome, component: Component) -> Iterator[str]:
    assert outcome.system is not None
    havocs = approximated(outcome.system, component)
    if named := listing((f"{havoc.what} at {havoc.position.shown}" for havoc in havocs), _NAMED):
        yield f"in the way: its tests depend on values that are only approximated: {named}"
    else:
        yield "in the way: neither a rank nor an infinite run was found"
    yield f"next step: {', or '.join(_steps(outcome, havocs))}"


def _steps(outcome: Outcome, havocs: list[Havoc]) -> list[str]:
    assert outcome.system is not None
    whats = {havoc.what for havoc in havocs}
    missing = [name for name in outcome.system.program.unknown_functions if f"{name}()" in whats]
    steps = []
    if missing:
        steps.append(f"give {listing(missing, _NAMED)} a body, in the file or with -include")
    if any(attempt.ending == "memory" for attempt in outcome.attempts):
        steps.append("raise --memory")
    elif any(attempt.ending == "timeout" for attempt in outcome.attempts) and not missing:
        steps.append("try a longer --timeout")
    if outcome.semantics.entry != "main" and not missing:
        steps.append("start from a caller with --entry")
    return steps or ["state what the loop relies on with __VERIFIER_assume before it"]
