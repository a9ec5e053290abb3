"""The decision tree behind the ordered pieces of a ranking function."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from enum import Enum

from function.ir.build import not_
from function.ir.expr import FALSE, TRUE, Expr, conjuncts, disjuncts
from function.proof.certificate import Piece
from function.report.formulas import assuming
from function.tuples import NamedTuple

_MAX_TESTS = 60


class Gap(Enum):
    UNDEFINED = "no rank"
    CUT = "more pieces"


class Test(NamedTuple):
    condition: Expr
    then: Tree
    otherwise: Tree


Tree = Test | Gap | int  # a leaf is the index of its piece


def decision_tree(pieces: Sequence[Piece]) -> Tree:
    """A tree that leads each state to the first piece whose condition holds in it."""
    budget = iter(range(_MAX_TESTS))

    def grow(candidates: list[tuple[int, Expr]]) -> Tree:
        candidates = [(index, rest) for index, rest in candidates if rest is not FALSE]
        if not candidates:
            return Gap.UNDEFINED
        if candidates[0][1] is TRUE:
            return candidates[0][0]
        if next(budget, None) is None:
            return Gap.CUT
        uses = Counter(part for _, rest in candidates for part in conjuncts(rest))
        test = max(conjuncts(candidates[0][1]), key=lambda part: uses[part] + uses[not_(part)])
        then, otherwise = (
            grow([(index, assuming(fact, rest)) for index, rest in candidates])
            for fact in (test, not_(test))
        )
        return then if then == otherwise else Test(test, then, otherwise)

    return grow(
        [(i, case) for i, piece in enumerate(pieces) for case in disjuncts(piece.condition)]
    )
