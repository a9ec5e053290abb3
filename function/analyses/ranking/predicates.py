"""Predicates for control-flow refinement: tests that split the nodes of an unranked cycle."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from function.analyses.projection import image
from function.analyses.ranking import terms
from function.analyses.ranking.facts import linearised
from function.analyses.ranking.plans import Split
from function.analyses.ranking.refined_cfg import Edge, Node, nodes_of
from function.analyses.syntax import roots
from function.domains.linear import Constraint, Linear
from function.ir.build import nonneg, not_, zero
from function.ir.expr import Const, Expr, Op, Sort, reachable, var
from function.ir.system import Location, System
from function.solver.smt import Solver


def offers(edges: Sequence[Edge], split: Split) -> Iterator[tuple[Node, Constraint]]:
    """The tests of one kind, each with the node that it may split."""
    for node in nodes_of(edges):
        units = [Linear.of({quantity: 1}) for quantity in node.quantities]
        differences = (x.plus(y, -1) for x, y in itertools.combinations(units, 2))
        forms = units if split is Split.SIGNS else differences if split is Split.ORDERS else ()
        yield from ((node, Constraint.nonneg(form)) for form in forms)
    for edge, path in [(e, p) for e in edges for p in e.paths]:
        if split is Split.GUARDS:
            yield from ((edge.source, test) for test in edge.precondition(path))
        elif split is Split.RESULTS:
            yield from ((edge.target, test) for test in image(path.constraints, path.updates))
        elif split is Split.TRENDS:
            tested = [constraint.form for constraint in edge.precondition(path)]
            for form in tested + [Linear.of({v: 1}) for v in path.updates]:
                if terms.speaks_of(form, path.updates):
                    yield edge.source, Constraint.zero(form.substitute(path.updates).plus(form, -1))


def choose(
    solver: Solver, edges: Sequence[Edge], split: Split, most: int
) -> dict[Node, list[Expr]]:
    """For each node, up to `most` tests of this kind that go both ways in it, simplest first."""
    offered: dict[Node, dict[Constraint, None]] = {}
    for node, constraint in offers(edges, split):
        if terms.speaks_of(constraint.form, node.quantities):
            for side in constraint.inequalities():
                offered.setdefault(node, {})[_oriented(side)] = None
    chosen: dict[Node, list[Expr]] = {}
    for node, constraints in offered.items():
        tests = map(terms.formula, sorted(constraints, key=_complexity))
        with solver.scope(linearised(node.known)):
            deciding = (test for test in tests if _goes_both_ways(solver, test))
            if found := list(itertools.islice(deciding, most)):
                chosen[node] = found
    return chosen


def _complexity(constraint: Constraint) -> tuple[bool, int]:
    """The limits of machine types come last."""
    return abs(constraint.form.constant) >= 1 << 15, len(constraint.form.terms)


def _goes_both_ways(solver: Solver, test: Expr) -> bool:
    return not solver.refutes(linearised(test)) and not solver.refutes(linearised(not_(test)))


def argument_tests(system: System, exit_: Location) -> list[Expr]:
    """The tests that a procedure starts with, in terms of the variables of its exit."""
    entry = exit_.removesuffix("exit") + "entry"
    scope = system.points[exit_].variables
    copies = {
        var(v.name.removesuffix("@entry")): Linear.unit(v) for v in scope if v.sort is Sort.INT
    }
    found = terms.comparisons(roots(system.outgoing.get(entry, ())))
    sides = [s for c in found if terms.speaks_of(c.form, copies) for s in c.inequalities()]
    oriented = [_oriented(side.substitute(copies)) for side in sides]
    return [terms.formula(side) for side in sorted(dict.fromkeys(oriented), key=_complexity)]


def result_tests(system: System, exit_: Location) -> list[Expr]:
    """Whether a procedure has failed, by the signs of the outputs that it sets to constants."""
    tests: dict[Expr, None] = {}
    for step in system.incoming[exit_]:
        for variable, value in step.updates.items():
            arms = reachable([value], lambda node: node.args[1:] if node.op is Op.ITE else ())
            for constant in (arm.value for arm in arms if isinstance(arm, Const)):
                tests[nonneg(variable) if constant < 0 else zero(variable)] = None
    return list(tests)


def _oriented(inequality: Constraint) -> Constraint:
    """One name for a test and its negation."""
    return inequality if inequality.form.terms[0][1] > 0 else inequality.negated()
