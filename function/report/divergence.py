"""The text that explains an infinite run."""

from __future__ import annotations

from collections.abc import Iterator

from function.ir.build import or_
from function.ir.system import System
from function.proof.certificate import NonTermination
from function.report.text import place, shown


def divergence(system: System, proof: NonTermination) -> Iterator[str]:
    for location, regions in proof.regions.items():
        condition = or_(*[region.condition for region in regions])
        yield f"Always true at {place(system, location)}: {shown(system, condition)}"
