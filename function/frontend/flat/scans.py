"""Scans: a cursor that reads as it moves stays below the end of memory, if its reads are safe."""

from __future__ import annotations

from collections.abc import Iterator

from function.frontend.cfg.builder import TEMPORARY, Builder
from function.frontend.cfg.pointers import offset_of
from function.frontend.flat.cells import MEMORY
from function.frontend.flat.encoding import Blocks, Lemma, Reading
from function.ir import build
from function.ir.expr import App, Bounds, Expr, Op, Var, const
from function.ir.graph import cyclic_components, reverse_postorder
from function.ir.program import Aspect, Assign, Assume, Meaning, Symbol, Undefined


def _summands(value: Expr) -> Iterator[Var]:
    for term in build.linear_parts(value)[0]:
        if isinstance(term, Var):
            yield term
        elif isinstance(term, App) and term.op in (Op.WRAP, Op.ITE):
            for part in term.args[:1] if term.op is Op.WRAP else term.args[1:]:
                yield from _summands(part)


def bound_scans(cfg: Builder, blocks: Blocks, inside: set[int]) -> None:
    """Only the loads of moving pointers get a cut, since the others' would bound nothing."""
    flows: dict[Var, list[Var]] = {}
    for step in (step for number in sorted(inside) for step in blocks[number]):
        if isinstance(step, Assign):
            flows.setdefault(step.target, [])
            for source in _summands(step.value):
                flows.setdefault(source, []).append(step.target)
    moving = set(reverse_postorder(flows, [cycle[0] for cycle in cyclic_components(flows)]))
    addresses = Bounds(0, cfg.model.ptrdiff.range.high)
    symbol = Symbol("the end of memory", addresses, meaning=Meaning(Aspect.SIZE, home=MEMORY))
    end = cfg.variable("%end", symbol)
    for steps in map(blocks.__getitem__, inside):
        for index, step in enumerate(steps):
            if isinstance(step, Reading) and moving.intersection(_summands(offset_of(step.source))):
                steps[index] = Lemma(step.holders, _cut(cfg, step, end))


def _cut(cfg: Builder, load: Reading, end: Var) -> Assume:
    address, base = offset_of(load.source), load.source.base
    starts = [build.nonneg(address), *([build.nonneg(base.offset)] if base else [])]
    inside = build.and_(*starts, build.le(build.add(address, const(load.size)), end))
    name = cfg.name_of(base) if base else TEMPORARY
    what = "read past " + ("an object" if TEMPORARY in name else f"the object at `{name}`")
    return Assume(inside, Undefined(load.position, what))
