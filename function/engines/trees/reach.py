"""The forward analysis of a flow from some of its states."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from function.analyses.fixpoint import stabilise
from function.domains.numeric.region import Region
from function.domains.trees.cuts import cuts_of, within
from function.domains.trees.transfer import Transfer
from function.engines.trees.flows import Flow
from function.ir.graph import weak_topological_order
from function.ir.system import Location

_DELAY = 2


def reach(flow: Flow, seeds: Sequence[tuple[Location, Region]], transfer: Transfer) -> Flow:
    """A part of `flow` that holds the `seeds` and that no move leaves, but to leave `flow`.

    Its regions are bounded by cuts that can label nodes.
    """
    nodes = transfer.nodes
    hulls: dict[Location, Region] = {}
    limits = [half for _, seed in seeds for c in seed.constraints() for half in c.inequalities()]

    def update(location: Location, widen: bool) -> bool:
        transfer.poll()
        arriving = [seed for at, seed in seeds if at == location]
        arriving += _images(flow, _inside(flow, hulls), location)
        old = new = hulls.get(location, nodes.bottom)
        for region in arriving:
            new = new.join(nodes.of(region.constraints()))
        if old.includes(new):
            return False
        hulls[location] = old.widen(new, limits) if widen else new
        return True

    order = weak_topological_order(flow.graph())
    known = None
    while known != (known := dict(hulls)):
        stabilise(order, update, _DELAY)
    return Flow(_inside(flow, hulls), flow.moves)


def after_turn(loop: Flow, head: Location, transfer: Transfer, cell: Region) -> list[Region]:
    """Where the states of `cell` are when they next come back to `head`."""
    body = loop.only(at for at in loop.regions if at != head)
    seeds = [(at, image) for at in body.regions for image in _images(loop, {head: cell}, at)]
    return _images(loop, {head: cell, **reach(body, seeds, transfer).regions}, head)


def _inside(flow: Flow, hulls: Mapping[Location, Region]) -> dict[Location, Region]:
    parts = {
        at: within(region, cuts_of(hulls[at].constraints()))
        for at, region in flow.regions.items()
        if at in hulls
    }
    return {at: part for at, part in parts.items() if part is not None}


def _images(flow: Flow, states: Mapping[Location, Region], target: Location) -> list[Region]:
    return [
        image
        for source, region in states.items()
        for move in flow.moves[source]
        if move.legs[0].target == target and (image := move.image(region))
    ]
