"""A witness of non-termination as a table of steps for `runtime.c`.

Each place that matters gets a number, and reports it when the run passes. A step is a place and the
value that the witness wants there.
"""

from __future__ import annotations

from collections import defaultdict

from benchmarks.witnesses.edges import Edges
from benchmarks.witnesses.formats import Witness
from benchmarks.witnesses.text import Text
from benchmarks.witnesses.waypoints import Waypoints


def with_inputs(text: Text, witness: Witness) -> str:
    items = (*witness.stem, *witness.cycle)
    places: dict[object, int] = defaultdict(lambda: len(places) + 1)
    is_graph = witness.recurrent_set is not None
    instrument = Edges(text, places, witness) if is_graph else Waypoints(text, places)
    steps = {item: instrument.step(item) for item in dict.fromkeys(items)}
    instrument.finish()
    rows = ", ".join(f"{{{places[steps[item][0]]}, {steps[item][1]}}}" for item in items)
    return (
        f"const int witness_is_lasso = 1, witness_is_graph = {int(is_graph)},"
        f" witness_stem = {len(witness.stem)}, witness_length = {len(items)};"
        f" const struct witness_step witness_steps[] = {{{rows}}};\n#line 1\n{text.edited()}"
    )
