"""Scans: a cursor that reads as it moves stays below the end of memory, if its reads are safe.

An index of 32 bits may wrap around first. On request it is a hypothesis that its object is smaller.
"""

from __future__ import annotations

from collections.abc import Sequence

from function.frontend.cfg.builder import TEMPORARY, Builder
from function.frontend.cfg.pointers import offset_of
from function.frontend.flat.cells import MEMORY
from function.frontend.flat.cursors import additive_flows, cursors, summands
from function.frontend.flat.encoding import Blocks, Lemma, Reading
from function.ir import build
from function.ir.expr import Bounds, Var, const
from function.ir.graph import reverse_postorder
from function.ir.program import Aspect, Assume, Meaning, Symbol, Undefined

_LARGE = 1 << 31  # bytes


def bound_scans(
    cfg: Builder, blocks: Blocks, inside: set[int], followed: Sequence[Var], assumes_more: bool
) -> None:
    """Only the loads of moving pointers get a cut, since the others' would bound nothing.

    A slice keeps a cut if it needs the value that is loaded, or the cursor that is `followed`.
    """
    flows = additive_flows(blocks, inside, followed)
    origins: dict[Var, list[Var]] = {}  # the cursors that flow into each variable
    for cursor in dict.fromkeys([*cursors(flows), *followed]):
        for variable in reverse_postorder(flows, [cursor]):
            origins.setdefault(variable, []).append(cursor)
    addresses = Bounds(0, cfg.model.ptrdiff.range.high)
    symbol = Symbol("the end of memory", addresses, meaning=Meaning(Aspect.SIZE, home=MEMORY))
    end = cfg.variable("%end", symbol)
    for steps in map(blocks.__getitem__, inside):
        for index, step in enumerate(steps):
            if isinstance(step, Reading):
                moved = [c for v in summands(offset_of(step.source)) for c in origins.get(v, ())]
                subjects = (*step.holders, *(c for c in moved if c in followed))
                is_small = assumes_more and any(is_narrow(cfg.symbols[c]) for c in moved)
                steps[index] = Lemma(subjects, _cut(cfg, step, end, is_small)) if moved else step


def is_narrow(index: Symbol) -> bool:
    """Whether it wraps around at the size of a large object."""
    return index.bounds is not None and index.bounds.high - index.bounds.low + 1 == 2 * _LARGE


def _cut(cfg: Builder, load: Reading, end: Var, is_small: bool) -> Assume:
    address, base = offset_of(load.source), load.source.base
    starts = [build.nonneg(address), *([build.nonneg(base.offset)] if base else [])]
    inside = build.and_(*starts, build.le(build.add(address, const(load.size)), end))
    name = cfg.name_of(base) if base else TEMPORARY
    what = "read past " + ("an object" if TEMPORARY in name else f"the object at `{name}`")
    if is_small and base:
        subject = "that it scans" if TEMPORARY in name else f"at `{name}`"
        holds = cfg.hypothesis(f"the object {subject} is smaller than 1 GiB", in_hangs=1)
        near = build.between(load.source.delta, -_LARGE // 2, _LARGE // 2)
        inside = build.and_(inside, build.implies(holds, near))
    return Assume(inside, Undefined(load.position, what))
