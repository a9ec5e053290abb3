"""The strongest inductive shapes, found from below with one counterexample after another.

This is symbolic abstraction (Reps, Sagiv and Yorsh 2004) over indexed predicates (Lahiri and Bryant
2004). The solver never sees a quantifier, only instances.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from function.analyses.houdini import houdini, weaken
from function.engines.heap.addresses import CELL, find_addresses, touched
from function.engines.heap.contents import cell_claims
from function.engines.heap.shapes import Shape
from function.ir.build import add, and_, eq, not_, select
from function.ir.evaluate import ArrayValue, Value
from function.ir.expr import Expr, Var, const, var
from function.ir.rewrite import substitute
from function.ir.system import Invariants, Location, System, Transition
from function.solver.budget import Budget
from function.solver.smt import Model, Solver, UndecidedError

_PATIENCE = 0.5


def infer(system: System, known: Invariants, fine: bool, end: Budget) -> dict[Location, Shape]:
    addresses = find_addresses(system)
    suggested = cell_claims(system) if fine else []
    shapes = {at: Shape(point, addresses, fine, suggested) for at, point in system.points.items()}
    shapes[system.start].give_up()
    solver = Solver(end, _PATIENCE)
    houdini(system.transitions, lambda step: _settle(solver, step, known, shapes))
    return shapes


def assumed(step: Transition, shapes: Mapping[Location, Shape], cells: Sequence[Expr]) -> Expr:
    """That `step` is taken from a state of its shape, as far as these cells are concerned."""
    claims = {at: and_(shapes[at].ground(), *shapes[at].claims()) for at in step.premises}
    enabled = step.enabled(claims)
    return and_(*[substitute(enabled, {CELL: cell}) for cell in cells or [const(0)]])


def _settle(
    solver: Solver, step: Transition, known: Invariants, shapes: Mapping[Location, Shape]
) -> bool:
    """Weaken the shape at the target until `step` keeps it; true if it has changed."""
    shape = shapes[step.target]
    addresses = [CELL, *touched(step)]
    cells = [var(f"@address{n}") for n in range(len(addresses))]
    pointers = {p: var(f"@pointer{n}") for n, p in enumerate(shape.integers)}
    contents = {
        (array, cell, offset): var(f"@cell{m}.{n}.{offset}")
        for m, array in enumerate(shape.arrays)
        for n, cell in enumerate(cells)
        for offset in shape.offsets
    }
    near = [add(cell, const(offset)) for cell in cells for offset in shape.offsets]
    naming = list(map(eq, cells, addresses))
    naming += [eq(name, step.updates[pointer]) for pointer, name in pointers.items()]
    naming += [
        eq(name, select(step.updates[a], add(cell, const(offset))))
        for (a, cell, offset), name in contents.items()
    ]

    def violation() -> Expr:
        kept = step.after(and_(shape.ground(), *shape.claims()))
        return and_(assumed(step, shapes, near), not_(kept))

    def admit(model: Model) -> None:
        state: dict[Var, Value] = {pointer: model[name] for pointer, name in pointers.items()}
        for cell in cells:
            for array in shape.arrays:
                row = {
                    model.integer(cell) + d: model.integer(contents[array, cell, d])
                    for d in shape.offsets
                }
                state[array] = ArrayValue(0, row)
            shape.include({**state, CELL: model[cell]})

    with solver.scope(step.enabled(known), *naming):
        try:
            return weaken(solver, violation, admit)
        except UndecidedError:
            return shape.give_up()
