"""Scans: a cursor that reads as it moves stays below the end of memory, if its reads are safe.

An index of 32 bits may wrap around first, unless it is into an array member of a fixed size.
On request it is a hypothesis that its object is small too.
"""

from __future__ import annotations

from collections.abc import Sequence

from function.frontend.cfg.builder import TEMPORARY, Builder
from function.frontend.cfg.pointers import OPEN_ENDED, Pointer, offset_of
from function.frontend.flat.cells import MEMORY
from function.frontend.flat.cursors import additive_flows, cursors, summands
from function.frontend.flat.encoding import Blocks, Lemma, Reading, Writing
from function.ir import build
from function.ir.expr import TRUE, Bounds, Expr, Var, const
from function.ir.focus import FOCUS
from function.ir.graph import reverse_postorder
from function.ir.program import Aspect, Assume, Mark, Meaning, Symbol, Undefined

_LARGE = 1 << 31  # bytes


def bound_scans(
    cfg: Builder, blocks: Blocks, inside: set[int], followed: Sequence[Var], assumes_more: bool
) -> None:
    """Cut the loads of moving pointers, and the stores to array members by a followed index.

    A slice keeps a cut if it needs the value that is loaded, or the cursor that is `followed`.
    """
    flows = additive_flows(blocks, inside, followed)
    origins: dict[Var, list[Var]] = {}  # the cursors that flow into each variable
    for cursor in dict.fromkeys([*cursors(flows), *followed]):
        for variable in reverse_postorder(flows, [cursor]):
            origins.setdefault(variable, []).append(cursor)

    def moving(pointer: Pointer) -> list[Var]:
        return [c for v in summands(offset_of(pointer)) for c in origins.get(v, ())]

    home = _focus_function(blocks, inside) if assumes_more else None
    addresses = Bounds(0, cfg.model.ptrdiff.range.high)
    symbol = Symbol("the end of memory", addresses, meaning=Meaning(Aspect.SIZE, home=MEMORY))
    end = cfg.variable("%end", symbol)
    for steps in map(blocks.__getitem__, inside):
        for index, step in enumerate(steps):
            if isinstance(step, Reading) and (moved := moving(step.source)):
                subjects = (*step.holders, *(c for c in moved if c in followed))
                may_wrap = assumes_more and any(is_short_index(cfg.symbols[c]) for c in moved)
                small = _in_small_object(cfg, step, home) if may_wrap else TRUE
                steps[index] = Lemma(subjects, _cut(cfg, step, end, small))
            elif isinstance(step, Writing) and (cut := _in_member(step)):
                own = (c for c in moving(step.target) if c in followed)
                steps[index] = Lemma(tuple(c for c in own if is_short_index(cfg.symbols[c])), cut)


def _focus_function(blocks: Blocks, inside: set[int]) -> str | None:
    steps = (step for number in sorted(inside) for step in blocks[number])
    return next((s.function for s in steps if isinstance(s, Mark) and s.label == FOCUS), None)


def _in_member(store: Writing) -> Assume | None:
    _, delta, window, part = store.target
    if window is None or part is None or window[1] == OPEN_ENDED:
        return None
    inside = build.between(build.sub(delta, window[0]), 0, window[1] - 1)
    what = f"write past the array `{part.path}`"
    return Assume(inside, Undefined(store.position, what, leaves_member=True))


def is_short_index(index: Symbol) -> bool:
    """Whether it wraps around at the size of a large object."""
    return index.bounds is not None and index.bounds.high - index.bounds.low + 1 == 2 * _LARGE


def _in_small_object(cfg: Builder, load: Reading, home: str | None) -> Expr:
    """Only a name of the loop's function `home` means the same to the reader."""
    if (base := load.source.base) is None:
        return TRUE
    name = cfg.name_of(base)
    is_own = TEMPORARY not in name and cfg.symbols[base.offset].function == home
    subject = f"the object at `{name}`" if is_own else "the size of each object that it scans"
    holds = cfg.hypothesis(f"{subject} is smaller than 1 GiB", in_hangs=1)
    return build.implies(holds, build.between(load.source.delta, -_LARGE // 2, _LARGE // 2))


def _cut(cfg: Builder, load: Reading, end: Var, small: Expr) -> Assume:
    address, base = offset_of(load.source), load.source.base
    starts = [build.nonneg(address), *([build.nonneg(base.offset)] if base else [])]
    inside = build.and_(*starts, build.le(build.add(address, const(load.size)), end))
    name = cfg.name_of(base) if base else TEMPORARY
    what = "read past " + ("an object" if TEMPORARY in name else f"the object at `{name}`")
    return Assume(build.and_(inside, small), Undefined(load.position, what))
