"""Skolem functions for inputs: the constants of a move, or functions of the state that mimic it."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from function.analyses.runs.subsystem import Move, limits
from function.analyses.syntax import comparisons
from function.engines.nontermination.path_conditions import integer, path_of
from function.ir.build import linear_parts, weighted_sum
from function.ir.evaluate import Value, as_expr, evaluate
from function.ir.expr import Expr, Op, Var, variables
from function.ir.rewrite import substitute, substitute_all

Inputs = dict[Var, Expr]


def constant_inputs(move: Move) -> Inputs:
    chosen = zip(move.edges.choices, move.inputs, strict=True)
    return {choice.variable: as_expr(value) for choice, value in chosen if choice.exact}


def plain_inputs(move: Move) -> Inputs:
    """The constants of `move`, with zero wherever that is admissible and has the same outcome."""
    edges, inputs = move.edges, list(move.inputs)
    if not edges.inexact and any(inputs):
        outcome = edges.successors(*move.state, *inputs)[move.way]
        for index, value in enumerate(move.inputs):
            low, high = limits(edges.choices[index]) or (0, 0)
            if value and isinstance(value, int) and low <= 0 <= high:
                inputs[index] = 0
                if edges.successors(*move.state, *inputs)[move.way] != outcome:
                    inputs[index] = value
    return constant_inputs(move._replace(inputs=tuple(inputs)))


def following_inputs(move: Move, ahead: Sequence[Move], varying: Collection[Var]) -> Inputs:
    """Each of `varying` follows the state so that its tightest test keeps the slack it had.

    The tests are those of `move` and of the moves `ahead`. This is model-based projection
    (Komuravelli, Gurfinkel and Chaki 2014), read as a Skolem function.
    """
    tests: list[Expr] = []
    for later in (*reversed(ahead), move):
        path = path_of(later)
        unknown = {c.variable for c in later.edges.choices if later is not move or not c.exact}
        tests = [*path.literals, *substitute_all(tests, path.updates)]
        tests = [test for test in tests if unknown.isdisjoint(variables(test))]
    constants, point = constant_inputs(move), move.named()
    inputs: Inputs = {choice: choice for choice in constants}
    for choice in sorted(constants, key=lambda choice: choice in varying):
        function = _tracking(choice, tests, point) if choice in varying else None
        solution = {choice: function or constants[choice]}
        tests = substitute_all(tests, solution)
        inputs = {other: substitute(value, solution) for other, value in inputs.items()}
    return inputs


def _tracking(choice: Var, tests: Sequence[Expr], point: dict[Var, Value]) -> Expr | None:
    options = []
    for test in comparisons(tests):
        [total] = test.args
        terms, _ = linear_parts(total)
        factor = terms.pop(choice, 0)
        if abs(factor) == 1 and terms and choice not in variables(*terms):
            slack = integer(evaluate(total, point))
            function = weighted_sum((1, choice), (-factor, total), constant=factor * slack)
            options.append((test.op is not Op.ZERO, slack, function))
    return min(options)[-1] if options else None
