"""The checker. It knows the IR and z3, and nothing of how a proof was found."""

from __future__ import annotations

from functools import lru_cache

from function.ir.system import System
from function.proof.certificate import NonTermination, Proof
from function.proof.nontermination import check_nontermination
from function.proof.obligations import Prover, RefusalError
from function.proof.termination import check_termination


def check(system: System, proof: Proof, deadline: float) -> None:
    """Return if `proof` is valid, and raise `RefusalError` if it is not or `deadline` passes."""
    if isinstance(proof, NonTermination):
        check_nontermination(subject(system, proof), proof, Prover(deadline))
    else:
        check_termination(system, proof, Prover(deadline))


def subject(system: System, proof: Proof) -> System:
    """The system that `proof` speaks of."""
    if not isinstance(proof, NonTermination) or not proof.unfolding:
        return system
    return unfolded(system, proof.unfolding)


@lru_cache(maxsize=1)
def unfolded(system: System, depth: int) -> System:
    """It takes long to build, so the search and the check of its finding share it."""
    from function.ir.unfold import TooLargeError, unfolded_system

    try:
        return unfolded_system(system.program, depth)
    except TooLargeError:
        raise RefusalError(f"unfolding calls {depth} deep is too large") from None
