"""The ways to migrate a certificate, cheapest first.

Every solver query runs in a child process, since the engines' workers are forked from this one.
"""

from __future__ import annotations

from function.driver.migration.rebinding import rebind
from function.ir.system import System
from function.options import Limits
from function.portfolio.supervisor import LimitError, supervise
from function.proof.certificate import Proof
from function.proof.checker import check
from function.proof.document import Certificate
from function.proof.obligations import RefusalError
from function.solver.budget import Deadline

_CHECK_SHARE = 0.5  # of the remaining time, for a check after which there is more to try


def migrate(
    system: System, unfolded: System, certificate: Certificate, limits: Limits, end: Deadline
) -> tuple[Proof, str | None]:
    """A proof of the certificate's claim that has passed the checker, and what had to be done.

    The old proof speaks of `unfolded`. Raises `RefusalError` if there is none to be had.
    """

    def refusal(proof: Proof, deadline: Deadline) -> str | None:
        try:
            reason: str | None = supervise(
                lambda: _refusal(system, proof, deadline.at), deadline.at, limits.memory
            )
        except LimitError as limit:
            return f"the check was not completed: {limit}"
        return reason

    old, labelled = certificate.proof, certificate.fingerprint is not None
    reason = None
    if not labelled and (reason := refusal(old, end.share(_CHECK_SHARE))) is None:
        return old, None
    rebound = rebind(old, unfolded, labelled)
    if labelled or rebound != old:
        reason = refusal(rebound, end.share(_CHECK_SHARE))
    if reason is None:
        return rebound, "its names were bound anew"

    from function.driver.migration.reproof import candidates

    try:
        for proof in candidates(system, rebound, certificate.semantics, limits, end):
            if refusal(proof, end) is None:
                return proof, "its claim was proved again"
    except RefusalError as refuted:
        raise RefusalError(f"{reason}; {refuted}") from None
    raise RefusalError(f"{reason}; the claim could not be proved again", refuted=False)


def _refusal(system: System, proof: Proof, deadline: float) -> str | None:
    try:
        check(system, proof, deadline)
    except RefusalError as refusal:
        return str(refusal)
    return None
