"""The interface of a lowered program, with or without a model of its memory."""

from __future__ import annotations

from functools import cache, partial
from typing import TYPE_CHECKING

from function.frontend.cfg.boundary import Received
from function.frontend.cfg.pointers import Pointer
from function.frontend.lowering import linkage
from function.frontend.lowering.context import Context
from function.frontend.types import PointerTo
from function.ir.interface import Given, Interface

if TYPE_CHECKING:
    from function.frontend.memory.model import Model


def describe(cx: Context, model: Model | None) -> Interface:
    c_type, families = cache(partial(linkage.c_type, cx)), None
    if model is not None:
        from function.frontend.memory.interface import Families

        families = Families(model, c_type)

    def given(received: Received) -> Given:
        name, kind, value = received
        target = c_type(kind.target) if isinstance(kind, PointerTo) else None
        if isinstance(value, Pointer):
            return Given(
                name, c_type(kind), families.reference(value) if families else None, target
            )
        return Given(name, c_type(kind), value, target)

    boundary = cx.cfg.boundary
    return Interface(
        cx.semantics.entry,
        tuple(map(given, boundary.arguments)),
        tuple(map(given, boundary.globals)),
        tuple(families or ()),
        linkage.linkage(cx),
    )
