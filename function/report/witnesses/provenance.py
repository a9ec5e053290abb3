"""What every witness says of its origin."""

from __future__ import annotations

import time

from function.report.outcome import Outcome

PRODUCER = "function-prover"


def specification(outcome: Outcome) -> str:
    return f"CHECK( init({outcome.semantics.entry}()), LTL(F end) )"


def creation_time() -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime())
