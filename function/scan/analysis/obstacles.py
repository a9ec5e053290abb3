"""Why a loop or a recursion stays open: a cause that many share, and a reason of its own."""

from __future__ import annotations

from function.frontend.lowering.elsewhere import as_written
from function.ir.system import System
from function.report.obstacles import approximated
from function.report.phrases import listing

_NAMED = 3
NO_RANK = "no rank found"
BY_CALLS = "the result or effect of a call"
_CAUSES = {  # by a word in what the translation calls the value
    "()": BY_CALLS,
    "through a pointer": "a call through a pointer",
    "after": "a store that may change what it tests",
    "<loop>": "an inner loop",
    "floating": "floating-point arithmetic",
    "`": "the contents of memory",
}


def in_the_way(system: System) -> tuple[str, str]:
    havocs = [havoc for component in system.components for havoc in approximated(system, component)]
    whats = list(dict.fromkeys(as_written(h.what) for h in havocs if "%" not in h.what))
    for word, cause in _CAUSES.items():
        if named := [what for what in whats if word in what]:
            named = ["what an inner loop changes"] if word == "<loop>" else named
            return cause, f"its tests depend on {listing(named, _NAMED)}"
    return NO_RANK, "neither a rank nor an infinite run was found"
