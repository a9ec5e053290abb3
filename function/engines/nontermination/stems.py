"""Stems of lassos: how far a run is feasible, whatever its inexact choices turn out to be."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from function.analyses.runs.subsystem import Move, OutgoingEdges
from function.engines.nontermination.skolem import constant_inputs, plain_inputs
from function.ir.build import and_, filled, not_
from function.ir.evaluate import as_expr
from function.ir.expr import TRUE, Expr, Var, const, var, variables
from function.ir.rewrite import substitute, substitute_all
from function.proof.certificate import Step
from function.solver.smt import Solver
from function.tuples import NamedTuple


class Entry(NamedTuple):
    """The states before a move, in terms of earlier inexact choices that satisfy `known`."""

    edges: OutgoingEdges
    values: tuple[Expr, ...]
    known: Expr

    def outside(self, condition: Expr) -> Expr:
        values = dict(zip(self.edges.variables, self.values, strict=True))
        return and_(self.known, not_(substitute(condition, values)))


class Stem:
    """The first `length` moves are taken for every value of the inexact choices."""

    def __init__(self, moves: Sequence[Move], solver: Solver) -> None:
        self.moves = moves
        self.length = len(moves) - 1
        self._uncertain: dict[int, Entry] = {}
        for index, move in enumerate(moves[:-1]):
            if index not in self._uncertain and not move.edges.inexact:
                continue
            guard, following = self._follow(index)
            if guard is not TRUE and not solver.refutes(following.known, not_(guard)):
                self.length = index
                break
            if variables(*following.values):
                self._uncertain[index + 1] = following

    def entry(self, index: int) -> Entry:
        move = self.moves[index]
        certain = Entry(move.edges, tuple(map(as_expr, move.state)), TRUE)
        return self._uncertain.get(index, certain)

    def _follow(self, index: int) -> tuple[Expr, Entry]:
        move, (edges, state, known) = self.moves[index], self.entry(index)
        values = dict(zip(edges.variables, state, strict=True)) | constant_inputs(move)
        for unknown in (choice.variable for choice in edges.inexact):
            values[unknown] = var(f"{unknown.name}@stem{index}", unknown.sort)
        roots = (edges.guards[move.way], edges.outcomes, *move.step.updates.values())
        guard, outcomes, *after = substitute_all(roots, values)
        return guard, Entry(self.moves[index + 1].edges, tuple(after), and_(known, outcomes))

    def steps(self, length: int) -> tuple[Step, ...]:
        inputs = constant_inputs if self._uncertain else plain_inputs
        return tuple(Step(move.step.target, listed(inputs(move))) for move in self.moves[:length])


def listed(inputs: Mapping[Var, Expr]) -> dict[Var, Expr]:
    """A certificate leaves out the inputs that are zero."""
    zeros = (const(0), filled(const(0)))
    return {choice: value for choice, value in inputs.items() if value not in zeros}
