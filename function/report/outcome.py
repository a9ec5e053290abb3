"""All that a report is made from."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from function.ir.system import Location, System
from function.options import Semantics
from function.proof.certificate import NonTermination, Termination
from function.result import Attempt
from function.tuples import NamedTuple

if TYPE_CHECKING:
    from function.audit.reliance import Reliance
    from function.report.examples.example import Example
    from function.report.precondition import Precondition
    from function.report.replay import Lasso


class Outcome(NamedTuple):
    """Every proof in here has passed the checker."""

    path: str
    text: str  # of the user's file, decoded
    sha256: str  # of its bytes
    semantics: Semantics
    verdict: str  # "true", "false" or "unknown"
    reason: str
    system: System | None  # the one that `proof` refers to; None if the program was not read
    proof: Termination | NonTermination | None  # for UNKNOWN, the closed components, or None
    conditional: Termination | None  # for UNKNOWN or FALSE, a proof under a precondition
    engines: Mapping[Location, str]  # who closed each component
    attempts: tuple[Attempt, ...]
    folded: System | None = None  # `system` before calls were unfolded; `conditional` refers to it
    lasso: Lasso | None = None  # for FALSE, the first rounds of the run
    example: Example | None = None  # for FALSE, the run that is shown; `lasso` is its
    precondition: Precondition | None = None  # that of `conditional`, as it is shown
    reliances: tuple[Reliance, ...] = ()  # the loops whose proof, or `conditional`, rests on a cut
    ranked: frozenset[Location] = frozenset()  # inner loops that resisted only with their nest
    assumed: tuple[str, ...] = ()  # what the verdict needs beyond the translation's assumptions
    linked: tuple[tuple[str, Semantics], ...] = ()  # other files that the run passes through
    witnesses: tuple[tuple[str, str], ...] = ()  # the path and the text of each
    destination: str = ""  # the path of the file that is being written
