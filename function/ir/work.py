"""A count of the work that this process has done, which is the same in every run of it.

A unit is about a second of a current processor. The prices below were fitted to CPU times.
"""

from __future__ import annotations


class Work:
    """The inner loops of the prover add to these counters."""

    listed = 0  # nodes of expressions
    evaluated = 0  # nodes
    terms = 0  # of linear forms that were built
    regions = 0  # that the numerical back end made or measured, times their dimensions
    moves = 0  # of simulated runs
    compiled = 0  # nodes that these evaluated
    queries = 0
    text = 0  # characters that z3 read
    resources = 0  # z3's own count, which its `rlimit` bounds
    checks = 0  # of budgets

    def total(self) -> float:
        micro = 1.5 * self.listed + 2.5 * self.evaluated + 10 * self.terms + 15 * self.regions
        micro += 5 * self.moves + 0.06 * self.compiled + 700 * self.queries + 0.45 * self.text
        return (micro + 5 * self.checks) / 1e6 + self.resources / RESOURCES_PER_UNIT


RESOURCES_PER_UNIT = 1.7e6
WORK = Work()
