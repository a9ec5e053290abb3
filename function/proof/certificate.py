"""What an engine claims, and the checker re-proves, about a transition system.

A formula at a location speaks of that location's variables. Quantified variables have names that
start with `@`.
"""

from __future__ import annotations

from collections.abc import Mapping

from function.ir.expr import TRUE, Expr, Var, var
from function.ir.system import Invariants, Location
from function.tuples import NamedTuple


class Piece(NamedTuple):
    condition: Expr
    rank: tuple[Expr, ...]  # most significant first


class Ranking(NamedTuple):
    """A piecewise ranking function into tuples of naturals, for one component.

    At a location the first piece whose condition holds applies, and one must. Shorter tuples are
    padded with leading zeros. An entry `e` stands for the natural number `max(0, e + 1)`, so an
    entry counts as falling only while it is not negative, and a multiphase tuple is a rank as it
    stands. The tuple falls lexicographically over every `stride` successive transitions inside
    the component; with empty tuples this says that there are never that many.
    """

    pieces: Mapping[Location, tuple[Piece, ...]]
    stride: int = 1


class TransitionInvariant(NamedTuple):
    """A disjunctively well-founded relation (Podelski and Rybalchenko 2004), for one component.

    `relations[a, b]` holds between any state at `a` (its variables renamed by `earlier`) and any
    later one at `b`; a missing pair is FALSE. `ranks` names the heads `a`, which cut every cycle of
    the component. `relations[a, a]` implies that one of `ranks[a]` was not negative and has fallen.
    The heads are in order: the relations of one ignore the paths through an earlier one.
    """

    relations: Mapping[tuple[Location, Location], Expr]
    ranks: Mapping[Location, tuple[Expr, ...]]


Argument = Ranking | TransitionInvariant


class Termination(NamedTuple):
    """Every run whose first inputs satisfy `precondition` ends.

    The precondition speaks of the exact choices of the transitions that leave the start.

    `bound`, if there is one, has pieces for every location; those of the start speak of its
    choices. Its entries are not negative and are read as they stand, as the coefficients of an
    ordinal. Along each transition it falls by at least the transition's `steps` plus the bounds,
    at their entries, of the procedures that are called on the way. So it bounds the steps until
    the run ends, a goal is reached or the current procedure returns.
    """

    invariants: Invariants
    arguments: Mapping[Location, Argument]  # by `Component.name`
    precondition: Expr = TRUE
    bound: Ranking | None = None


class Step(NamedTuple):
    """Take the transition to `target`. An exact choice that is not listed is 0."""

    target: Location
    inputs: Mapping[Var, Expr]  # constants


class RecurrentPiece(NamedTuple):
    """States at one location, and the inputs that keep them going, as functions of the state."""

    condition: Expr
    inputs: Mapping[Var, Expr]  # an exact choice that is not listed is 0


class NonTermination(NamedTuple):
    """A stem from the start into a set of states that the run never has to leave.

    At a location the first region whose condition holds applies. Stem and closure hold for every
    value of the inexact choices. The set may take in a long approach as well as the final cycle.
    `unfolding` is the depth to which calls are inlined in the system that all this refers to.
    """

    stem: tuple[Step, ...]
    regions: Mapping[Location, tuple[RecurrentPiece, ...]]
    unfolding: int = 0


Proof = Termination | NonTermination


def earlier(variable: Var) -> Var:
    """The name of `variable`'s value at the first of the two states in a relation."""
    return var(f"{variable.name}@earlier", variable.sort)
