"""Several iterations as one, for ranks that fall only every so many steps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from function.ir.build import and_
from function.ir.expr import Expr, Var, var
from function.ir.rewrite import substitute
from function.ir.system import Transition


def composed(steps: Sequence[Transition], stride: int) -> list[Transition]:
    """One transition for each sequence of `stride` of `steps`."""
    chains = list(steps)
    for length in range(1, stride):
        chains = [_then(a, b, length) for a in chains for b in steps if a.target == b.source]
    return chains


def _then(first: Transition, second: Transition, position: int) -> Transition:
    fresh = {
        c.variable: var(f"{c.variable.name}+{position}", c.variable.sort) for c in second.choices
    }
    values: dict[Var, Expr] = {**first.updates, **fresh}
    calls = [
        call._replace(
            guard=substitute(call.guard, values),
            binding={v: substitute(e, values) for v, e in call.binding.items()},
        )
        for call in second.summaries
    ]
    return replace(
        first,
        target=second.target,
        guard=and_(first.guard, substitute(and_(second.facts, second.guard), values)),
        updates={v: substitute(e, values) for v, e in second.updates.items()},
        summaries=(*first.summaries, *calls),
    )
