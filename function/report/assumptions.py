"""The words for what a verdict takes for granted: cuts, and mathematical integers."""

from __future__ import annotations

from typing import TYPE_CHECKING

from function.ir.program import Havoc, Position, Undefined
from function.ir.system import Role
from function.report.phrases import place_of

if TYPE_CHECKING:
    from function.audit.vacuity import Vacuity

UNAUDITED = "Some run is free of undefined behaviour; the search for one was not completed."


def otherwise(cut: Undefined) -> str:
    return f"otherwise it would {cut.what} at {cut.position.shown}"


def vacuous(vacuity: Vacuity) -> str:
    """Why a checked proof gives no TRUE."""
    loop, cut, certain = vacuity
    fault = f"it would {cut.what} at {cut.position.shown}"
    if loop is None:
        return f"every run has undefined behaviour: {fault}"
    stopped = "the recursion of " * (loop.role is Role.ENTRY) + place_of(loop)
    if certain:
        return f"only undefined behaviour keeps a run from staying in {stopped}: {fault}"
    return f"no run was found that leaves {stopped} without undefined behaviour: {fault}"


def outgrowing_input(havoc: Havoc) -> str:
    return (
        f"Inputs are mathematical integers: on the cycle, the one at {havoc.position.shown} "
        "may have to leave its type."
    )


def mathematical_integers(position: Position, conditional: bool = False) -> str:
    return (
        f"Signed integers are mathematical: {'under the precondition, ' * conditional}"
        f"a value at {position.shown} may leave its type, where C would overflow."
    )
