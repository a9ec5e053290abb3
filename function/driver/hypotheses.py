"""Proofs under hypotheses about the world, such as that the input is finite or a list acyclic.

The front end gives each hypothesis a flag, which is a first input. So a proof under hypotheses is
an ordinary proof under a precondition, and the checker needs no rule for it.
"""

from __future__ import annotations

from dataclasses import replace

from function.ir.build import and_, ge
from function.ir.expr import Expr, Var, const
from function.ir.program import Havoc, Origin
from function.ir.rewrite import substitute
from function.ir.system import System, Transition
from function.proof.certificate import Termination
from function.proof.termination import conjoin

_HOLDS = const(1)


def hypotheses(system: System) -> dict[Var, Havoc]:
    """Those on which the program's control flow depends."""
    choices = (choice for step in system.outgoing[system.start] for choice in step.choices)
    return {c.variable: c.havoc for c in choices if c.havoc.origin is Origin.HYPOTHESIS}


def _flags(system: System) -> dict[Var, Expr]:
    """The inputs, and the variables that keep them."""
    sentences = {havoc.what for havoc in hypotheses(system).values()}
    return {v: _HOLDS for v, symbol in system.symbols.items() if symbol.text in sentences}


def assuming(system: System) -> System:
    """The same locations and variables, with every hypothesis taken to hold."""
    flags = _flags(system)

    def specialised(step: Transition) -> Transition:
        calls = (call._replace(guard=substitute(call.guard, flags)) for call in step.summaries)
        return replace(
            step,
            guard=substitute(step.guard, flags),
            updates={v: substitute(value, flags) for v, value in step.updates.items()},
            summaries=tuple(calls),
        )

    return replace(system, transitions=tuple(map(specialised, system.transitions)))


def conditional(system: System, proof: Termination) -> Termination:
    """A proof for `assuming(system)` as one for `system`. It has yet to be checked."""
    flags = _flags(system)
    kept = {
        location: and_(*[ge(v, _HOLDS) for v in point.variables if v in flags])
        for location, point in system.points.items()
    }
    precondition = and_(*[ge(flag, _HOLDS) for flag in hypotheses(system)])
    return Termination(conjoin(proof.invariants, kept), proof.arguments, precondition)
