"""Existential abstraction of a problem to the variables that the program's own tests read.

What is left out are arrays, and what only the checks of memory accesses need. The abstraction has
more behaviours, so its invariants and ranks hold of the original.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from function.analyses.problem import Problem
from function.analyses.slicing import tested_variables
from function.analyses.syntax import applications, comparisons
from function.ir.build import and_, nonneg, not_
from function.ir.expr import FALSE, TRUE, Expr, Op, Var, conjuncts, subterms, var, variables
from function.ir.program import Havoc, Origin, Position
from function.ir.rewrite import substitute_all
from function.ir.system import Choice, Transition


def without_memory(problem: Problem) -> Problem:
    system = problem.system
    tested = tested_variables(system.program, indirect=False)
    tested |= {var(f"{variable.name}@entry") for variable in tested}
    tested |= {
        c.variable for t in system.transitions for c in t.choices if c.havoc.target in tested
    }

    def visible(formula: Expr) -> Expr:
        return and_(*[part for part in conjuncts(formula) if tested.issuperset(variables(part))])

    points = {
        at: point._replace(variables=tuple(filter(tested.__contains__, point.variables)))
        for at, point in system.points.items()
    }
    steps = tuple(
        _abstracted(step, tested, visible, points[step.source].position)
        for step in system.transitions
    )
    system = replace(system, points=points, transitions=steps)
    waiting = {component.name for component in problem.open}
    return problem._replace(
        system=system,
        invariants={at: visible(fact) for at, fact in problem.invariants.items()},
        open=tuple(component for component in system.components if component.name in waiting),
    )


def _abstracted(
    step: Transition, tested: set[Var], visible: Callable[[Expr], Expr], position: Position
) -> Transition:
    """A hidden test or cell becomes a choice, unless the guard decides it."""
    updates = {v: value for v, value in step.updates.items() if v in tested}
    bindings = [{v: e for v, e in call.binding.items() if v in tested} for call in step.summaries]
    roots = [step.guard, *updates.values(), *(call.guard for call in step.summaries)]
    roots += [value for binding in bindings for value in binding.values()]
    nodes, required = subterms(roots), set(conjuncts(step.guard))
    images: dict[Expr, Expr] = {
        c: var(f"hidden?{c.serial}") for c in applications(nodes, Op.SELECT)
    }
    for test in comparisons(nodes):
        if not tested.issuperset(variables(test)):
            opposite = images.get(not_(test))
            free = not_(opposite) if opposite else nonneg(var(f"hidden?{test.serial}"))
            images[test] = TRUE if test in required else FALSE if not_(test) in required else free
    image = dict(zip(roots, substitute_all(roots, images), strict=True))
    hidden = [v for v in variables(*image.values()) if v not in tested]
    choices = [
        c._replace(havoc=c.havoc._replace(where=visible(c.havoc.where))) for c in step.choices
    ]
    choices += [Choice(v, Havoc(v, Origin.INEXACT, position, "memory"), None, None) for v in hidden]
    return replace(
        step,
        guard=image[step.guard],
        updates={v: image[value] for v, value in updates.items()},
        choices=tuple(c for c in choices if c.variable in tested or c.variable in hidden),
        facts=visible(step.facts),
        summaries=tuple(
            call._replace(
                guard=image[call.guard], binding={v: image[e] for v, e in binding.items()}
            )
            for call, binding in zip(step.summaries, bindings, strict=True)
        ),
    )
