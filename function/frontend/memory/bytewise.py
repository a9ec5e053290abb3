"""Integers in the caller's memory whose bytes are also read in other groups, as in a parser.

Two views of the same bits cannot both be inputs. So these accesses are split into single bytes.
"""

from __future__ import annotations

from collections.abc import Iterator

from function.frontend.cfg import instructions as op
from function.frontend.cfg.builder import TEMPORARY, Bodies, Builder, Step
from function.frontend.cfg.pointers import moved
from function.frontend.memory.layout import Access, Layout
from function.frontend.memory.outside import INPUTS
from function.frontend.types import CHAR, Integer, unsigned
from function.ir import build
from function.ir.expr import Expr, Var, const
from function.ir.program import Assign, Symbol

_BYTE = unsigned(CHAR)


def split_overlapping(cfg: Builder, bodies: Bodies, layout: Layout) -> bool:
    """Rewrite `bodies`; true if there was anything to split, and so `layout` is outdated."""
    homes = (home for home in layout.homes if any(s.contents in INPUTS for s in home.sites))
    wide: set[Access] = set()
    for fields in (home.fields for home in homes):
        mixed = [field for field in fields if field.is_punned or not field.regular]
        accesses = [access for field in mixed for access in field.accesses]
        if all(isinstance(a.type, Integer) and a.type.width == 8 * a.type.size for a in accesses):
            wide.update(access for access in accesses if access.type.size > 1)
    for body in bodies.values() if wide else ():
        for block in body.values():
            block.steps = [new for step in block.steps for new in _split(cfg, step, wide)]
    return bool(wide)


def _split(cfg: Builder, step: Step, wide: set[Access]) -> Iterator[Step]:
    """x86 is little-endian."""
    if not isinstance(step, Access) or step not in wide:
        yield step
    elif isinstance(step, op.Store):
        assert isinstance(step.value, Expr)
        for index in range(step.type.size):
            byte = build.mod(build.div(step.value, const(256**index)), const(256))
            yield step._replace(target=moved(step.target, const(index)), value=byte, type=_BYTE)
    else:
        assert isinstance(step.target, Var) and isinstance(step.type, Integer)
        parts: list[tuple[int, Expr]] = []
        for index in range(step.type.size):
            loaded = cfg.variable(TEMPORARY, Symbol(TEMPORARY, _BYTE.range, declared=step.position))
            yield op.Load(loaded, moved(step.source, const(index)), _BYTE, step.position, "")
            parts.append((256**index, loaded))
        value = build.weighted_sum(*parts)
        yield Assign(
            step.target, build.wrap(value, *step.type.range) if step.type.signed else value
        )
