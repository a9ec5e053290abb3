"""An analysis's trees as parts of a certificate."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from math import lcm

from function.domains.numeric.region import Region
from function.domains.trees import formulas
from function.domains.trees.affine import Affine
from function.domains.trees.leaves import ZERO, Rank
from function.engines.trees.backward import Trees
from function.engines.trees.program import Analysis
from function.ir.build import quot
from function.ir.expr import TRUE, Expr, const
from function.ir.system import Location
from function.proof.certificate import Piece, Ranking


def domains(analysis: Analysis, locations: Iterable[Location]) -> dict[Location, Expr]:
    """Where the trees are defined. No move leaves these states, so they are invariants."""
    return {at: formulas.domain(analysis.trees[at], analysis.regions[at]) for at in locations}


def ranking(trees: Trees, regions: Mapping[Location, Region]) -> Ranking:
    """The last coefficient falls by whole units, so its integer part falls too. The others only
    have to keep their order, so they are scaled to integers.
    """
    pieces = {at: formulas.pieces(trees[at], region) for at, region in regions.items()}
    ranks = [rank for found in pieces.values() for _, rank in found]
    scale = lcm(*[function.denominator for rank in ranks for function in rank.coefficients[1:]])

    def scaled(function: Affine) -> Expr:
        return function.form.scaled(scale // function.denominator).to_expr()

    def entries(rank: Rank) -> tuple[Expr, ...]:
        last = quot(rank.at(0).form.to_expr(), const(rank.at(0).denominator))
        return *map(scaled, reversed(rank.coefficients[1:])), last

    def listed(found: Sequence[tuple[Expr, Rank]]) -> tuple[Piece, ...]:
        """Where nothing is left to do, no condition is needed."""
        rest = [Piece(TRUE, (const(0),)) for _, rank in found if rank == ZERO]
        return *[Piece(c, entries(rank)) for c, rank in found if rank != ZERO], *rest

    return Ranking({at: listed(found) for at, found in pieces.items()})
