"""Runs on which each array that is only read holds one value everywhere, such as a buffer of zeros.

Its cells then are one integer, and a loop that reads them all has a small recurrent set.
"""

from __future__ import annotations

from dataclasses import replace

from function.analyses.syntax import applications, roots
from function.ir.build import and_, eq, filled, forall, select
from function.ir.evaluate import ArrayValue, evaluate
from function.ir.expr import Const, Expr, Op, Sort, Var, const, subterms, var
from function.ir.rewrite import substitute
from function.ir.system import System, Transition
from function.proof.certificate import NonTermination

_FIRST, _ANY = const(0), var("@cell")


def constant_inputs(system: System) -> dict[Var, Var]:
    """The arrays that no transition changes and a cycle indexes, each with the input that it is."""
    found: dict[Var, Var] = {}
    spoilt: set[Var] = set()
    for step in system.transitions:
        inputs = {c.variable for c in step.choices if c.exact and step.source == system.start}
        for array, value in step.updates.items():
            if array.sort is Sort.ARRAY and value is not array:
                given = value if isinstance(value, Var) and value in inputs else None
                if given is None or found.setdefault(array, given) is not given:
                    spoilt.add(array)
    cyclic = subterms(roots(step for c in system.components for step in c.transitions))
    cells = applications(cyclic, Op.SELECT)
    indexed = {cell.args[0] for cell in cells if not isinstance(cell.args[1], Const)}
    return {array: given for array, given in found.items() if array in indexed - spoilt}


def uniform(system: System, arrays: dict[Var, Var]) -> System:
    """Each read of these arrays is one of their first cell."""
    values: dict[Var, Expr] = {a: filled(select(a, _FIRST)) for a in (*arrays, *arrays.values())}

    def changed(step: Transition) -> Transition:
        updates = {v: e if v in arrays else substitute(e, values) for v, e in step.updates.items()}
        return replace(step, guard=substitute(step.guard, values), updates=updates)

    return replace(system, transitions=tuple(map(changed, system.transitions)))


def lifted(system: System, arrays: dict[Var, Var], proof: NonTermination) -> NonTermination:
    """A proof for `uniform(system, arrays)` as one for `system`."""
    first, *rest = proof.stem
    inputs = dict(first.inputs)
    for given in filter(inputs.__contains__, arrays.values()):
        value = evaluate(inputs[given], {})
        assert isinstance(value, ArrayValue)
        inputs[given] = filled(const(value.read(0)))
    regions = {}
    for location, pieces in proof.regions.items():
        present = [array for array in system.points[location].variables if array in arrays]
        alike = [forall(_ANY, eq(select(array, _ANY), select(array, _FIRST))) for array in present]
        regions[location] = tuple(p._replace(condition=and_(p.condition, *alike)) for p in pieces)
    return proof._replace(stem=(first._replace(inputs=inputs), *rest), regions=regions)
