"""Alpha-renaming of a proof: the same argument about other variables and locations."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from function.ir.expr import Expr, Var, var, variables
from function.ir.rewrite import substitute
from function.ir.system import Location
from function.proof.certificate import (
    Argument,
    NonTermination,
    Piece,
    Proof,
    Ranking,
    RecurrentPiece,
    Step,
    Termination,
    TransitionInvariant,
    earlier,
)

START = "start"  # in every system and every format
_EARLIER = earlier(var("")).name


def rename(
    proof: Proof, place: Callable[[Location], Location], name: Callable[[Location, Var], Var]
) -> Proof:
    """`name` is asked for each variable and choice, with the old location at which it is used."""

    def term(expr: Expr, at: Location, since: Location | None = None) -> Expr:
        def image(v: Var) -> Var:
            if since is not None and v.name.endswith(_EARLIER):
                return earlier(name(since, var(v.name.removesuffix(_EARLIER), v.sort)))
            return v if v.name.startswith("@") else name(at, v)

        return substitute(expr, {v: image(v) for v in variables(expr)})

    def rank(entries: tuple[Expr, ...], at: Location) -> tuple[Expr, ...]:
        return tuple(term(entry, at) for entry in entries)

    def inputs(given: Mapping[Var, Expr], at: Location) -> dict[Var, Expr]:
        return {name(at, choice): term(value, at) for choice, value in given.items()}

    def ranking(old: Ranking) -> Ranking:
        pieces = {
            place(at): tuple(Piece(term(p.condition, at), rank(p.rank, at)) for p in pieces)
            for at, pieces in old.pieces.items()
        }
        return Ranking(pieces, old.stride)

    def argument(old: Argument) -> Argument:
        if isinstance(old, Ranking):
            return ranking(old)
        return TransitionInvariant(
            {(place(a), place(b)): term(r, b, since=a) for (a, b), r in old.relations.items()},
            {place(at): rank(entries, at) for at, entries in old.ranks.items()},
        )

    if isinstance(proof, Termination):
        return Termination(
            {place(at): term(fact, at) for at, fact in proof.invariants.items()},
            {place(at): argument(old) for at, old in proof.arguments.items()},
            term(proof.precondition, START),
            proof.bound and ranking(proof.bound),
        )
    sources = (START, *(step.target for step in proof.stem))
    return NonTermination(
        tuple(
            Step(place(step.target), inputs(step.inputs, at))
            for at, step in zip(sources, proof.stem, strict=False)
        ),
        {
            place(at): tuple(
                RecurrentPiece(term(r.condition, at), inputs(r.inputs, at)) for r in regions
            )
            for at, regions in proof.regions.items()
        },
        proof.unfolding,
    )
