"""Proofs under hypotheses about the world, such as that the input is finite or a list acyclic.

The front end gives each hypothesis a flag, which is a first input. So a proof under hypotheses is
an ordinary proof under a precondition, and the checker needs no rule for it.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from function.ir.build import and_, ge
from function.ir.expr import Expr, Var, const
from function.ir.program import Havoc, Origin
from function.ir.rewrite import substitute
from function.ir.system import System, Transition
from function.proof.certificate import Termination
from function.proof.checker import check
from function.proof.obligations import RefusalError
from function.proof.termination import conjoin

_HOLDS = const(1)


def hypotheses(system: System) -> dict[Var, Havoc]:
    """Those on which the program's control flow depends."""
    choices = (choice for step in system.outgoing[system.start] for choice in step.choices)
    return {c.variable: c.havoc for c in choices if c.havoc.origin is Origin.HYPOTHESIS}


def _flags(system: System, sentences: Collection[str]) -> dict[Var, Expr]:
    """The inputs, and the variables that keep them."""
    return {v: _HOLDS for v, symbol in system.symbols.items() if symbol.text in sentences}


def assuming(system: System) -> System:
    """The same locations and variables, with every hypothesis taken to hold."""
    flags = _flags(system, {havoc.what for havoc in hypotheses(system).values()})

    def specialised(step: Transition) -> Transition:
        calls = (call._replace(guard=substitute(call.guard, flags)) for call in step.summaries)
        return replace(
            step,
            guard=substitute(step.guard, flags),
            updates={v: substitute(value, flags) for v, value in step.updates.items()},
            summaries=tuple(calls),
        )

    return replace(system, transitions=tuple(map(specialised, system.transitions)))


def needed(system: System, proof: Termination, deadline: float) -> list[str] | None:
    """The hypotheses with which a proof for `assuming(system)` passes the checker, if any do."""

    def suffice(sentences: Collection[str]) -> bool:
        try:
            check(system, conditional(system, proof, sentences), deadline)
        except RefusalError:
            return False
        return True

    kept = [havoc.what for havoc in hypotheses(system).values()]
    if not suffice(kept):
        return None
    for sentence in list(kept):
        if suffice(others := [other for other in kept if other != sentence]):
            kept = others
    return kept


def conditional(system: System, proof: Termination, sentences: Collection[str]) -> Termination:
    """A proof for `assuming(system)` as one for `system`, under these hypotheses."""
    flags = _flags(system, sentences)
    kept = {
        location: and_(*[ge(v, _HOLDS) for v in point.variables if v in flags])
        for location, point in system.points.items()
    }
    precondition = and_(*[ge(flag, _HOLDS) for flag in hypotheses(system) if flag in flags])
    return Termination(conjoin(proof.invariants, kept), proof.arguments, precondition)
