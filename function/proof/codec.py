"""Proofs as JSON values."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar

from function.ir.expr import Expr, Sort, Var, var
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
)
from function.proof.terms import MalformedError, TermReader, TermWriter

T = TypeVar("T")
Json = dict[str, Any]
_KINDS = {dict: "an object", list: "a list", str: "a string", int: "a number", bool: "a boolean"}


def encode(proof: Proof) -> Json:
    term = TermWriter()
    if isinstance(proof, NonTermination):
        return _write_nontermination(proof, term) | {"terms": term.table}
    return {
        "kind": "termination",
        "precondition": term(proof.precondition),
        "invariants": {location: term(fact) for location, fact in proof.invariants.items()},
        "arguments": {name: _write_argument(a, term) for name, a in proof.arguments.items()},
        "bound": proof.bound and _write_argument(proof.bound, term),
        "terms": term.table,
    }


def _write_argument(argument: Argument, term: TermWriter) -> Json:
    if isinstance(argument, Ranking):
        pieces = {
            location: [{"if": term(p.condition), "rank": list(map(term, p.rank))} for p in pieces]
            for location, pieces in argument.pieces.items()
        }
        return {"kind": "ranking", "stride": argument.stride, "pieces": pieces}
    heads = [
        {
            "at": head,
            "ranks": list(map(term, ranks)),
            "relations": {b: term(r) for (a, b), r in argument.relations.items() if a == head},
        }
        for head, ranks in argument.ranks.items()
    ]
    return {"kind": "transition-invariant", "heads": heads}


def _write_nontermination(proof: NonTermination, term: TermWriter) -> Json:
    def inputs(values: Mapping[Var, Expr]) -> Json:
        return {choice.name: term(value) for choice, value in values.items()}

    return {
        "kind": "non-termination",
        "unfolding": proof.unfolding,
        "stem": [{"to": step.target, "inputs": inputs(step.inputs)} for step in proof.stem],
        "regions": {
            location: [{"if": term(r.condition), "inputs": inputs(r.inputs)} for r in regions]
            for location, regions in proof.regions.items()
        },
    }


def field(record: Any, name: str, kind: type[T]) -> T:
    """`record[name]`, which must be there and be of this kind (`object` admits any)."""
    if not isinstance(record, dict) or name not in record:
        raise MalformedError(f"the field {name!r} is missing")
    value = record[name]
    if not isinstance(value, kind) or (kind is int and isinstance(value, bool)):
        raise MalformedError(f"the field {name!r} is not {_KINDS[kind]}")
    return value


def decode(record: Any) -> Proof:
    """Raises `MalformedError` for anything that `encode` could not have written."""
    term = TermReader(field(record, "terms", list))
    kind = field(record, "kind", str)
    if kind == "non-termination":
        return _read_nontermination(record, term)
    if kind != "termination":
        raise MalformedError(f"{kind!r} is not a kind of proof")
    return Termination(
        {at: term(fact, Sort.BOOL) for at, fact in field(record, "invariants", dict).items()},
        {at: _read_argument(a, term) for at, a in field(record, "arguments", dict).items()},
        term(field(record, "precondition", object), Sort.BOOL),
        None if record.get("bound") is None else _read_ranking(record["bound"], term),
    )


def _read_rank(record: Any, name: str, term: TermReader) -> tuple[Expr, ...]:
    return tuple(term(entry, Sort.INT) for entry in field(record, name, list))


def _read_ranking(record: Any, term: TermReader) -> Ranking:
    table = field(record, "pieces", dict)
    pieces = {
        location: tuple(
            Piece(term(field(piece, "if", object), Sort.BOOL), _read_rank(piece, "rank", term))
            for piece in field(table, location, list)
        )
        for location in table
    }
    return Ranking(pieces, field(record, "stride", int))


def _read_argument(record: Any, term: TermReader) -> Argument:
    kind = field(record, "kind", str)
    if kind == "ranking":
        return _read_ranking(record, term)
    if kind != "transition-invariant":
        raise MalformedError(f"{kind!r} is not a kind of argument")
    heads = {field(head, "at", str): head for head in field(record, "heads", list)}
    relations = {
        (at, location): term(relation, Sort.BOOL)
        for at, head in heads.items()
        for location, relation in field(head, "relations", dict).items()
    }
    ranks = {at: _read_rank(head, "ranks", term) for at, head in heads.items()}
    return TransitionInvariant(relations, ranks)


def _read_nontermination(record: Any, term: TermReader) -> NonTermination:
    def inputs(owner: Any) -> dict[Var, Expr]:
        values = {name: term(form) for name, form in field(owner, "inputs", dict).items()}
        if any(value.sort is Sort.BOOL for value in values.values()):
            raise MalformedError("an input is a formula, not a value")
        return {var(name, value.sort): value for name, value in values.items()}

    table = field(record, "regions", dict)
    regions = {
        location: tuple(
            RecurrentPiece(term(field(region, "if", object), Sort.BOOL), inputs(region))
            for region in field(table, location, list)
        )
        for location in table
    }
    stem = tuple(Step(field(s, "to", str), inputs(s)) for s in field(record, "stem", list))
    if (unfolding := field(record, "unfolding", int)) < 0:
        raise MalformedError("the field 'unfolding' is negative")
    return NonTermination(stem, regions, unfolding)
