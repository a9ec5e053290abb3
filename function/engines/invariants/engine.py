"""The engine that finds invariants only, for the engines after it."""

from __future__ import annotations

from collections.abc import Iterator

from function.engines.invariants.forward import infer
from function.engines.protocol import Finding, Problem, Progress


def run(problem: Problem) -> Iterator[Finding]:
    if invariants := infer(problem):
        yield Progress(invariants, {})
