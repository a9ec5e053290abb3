"""An abstraction that follows one cursor of a loop and forgets the rest, before slicing.

A parser or a decoder ends since a cursor advances, whichever way its tests of the data go. Such a
test becomes a free choice, and a costly computation gives any value. So no run is lost.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from function.frontend.cfg.builder import TEMPORARY, Builder
from function.frontend.flat.cells import Body
from function.frontend.flat.cursors import Flows, additive_flows, cursors
from function.frontend.flat.encoding import Blocks
from function.ir.build import nonneg
from function.ir.expr import App, Expr, Op, Var, subterms, variables
from function.ir.graph import natural_loops, reverse, reverse_postorder
from function.ir.program import Assign, Branch, Havoc, Jump, Origin, Symbol

_MOST_TERMS = 40  # a shift by a variable has more


def coarsen(
    cfg: Builder, body: Body, blocks: Blocks, inside: set[int], named: Sequence[Var]
) -> None:
    """`named` are the cursor's variables and cells. A test of the data stays if it is an exit."""
    flows = additive_flows(blocks, inside, named)
    pointers = _other_pointers(cfg, flows, named)
    own = set(reverse_postorder({v: flows[v] for v in flows if v not in pointers}, named))
    sources = {v: earlier for v, earlier in reverse(flows).items() if v not in pointers}
    strides = set(reverse_postorder(sources, named))
    others = set(cursors(flows)) - strides
    for steps in blocks.values():
        for index, step in enumerate(steps):
            if isinstance(step, Assign) and step.target not in strides:
                is_dropped = step.target in pointers or _is_costly(step.value)
                steps[index] = _any(cfg, step.target) if is_dropped else step
    writes = [s for n in sorted(inside) for s in blocks[n] if isinstance(s, Assign | Havoc)]
    writes = [step for step in writes if step.target not in strides]
    foreign = _computed_from(others, writes)
    data = _computed_from((step.target for step in writes if isinstance(step, Havoc)), writes)
    kept = strides | own
    for number in sorted(inside - _loop_tests(body, blocks, inside, strides)):
        if isinstance(end := body[number].terminator, Branch):
            read = set(variables(end.condition))
            is_wanted = read & kept or not inside.issuperset(body[number].successors)
            if read & foreign or (read & data and not is_wanted) or _is_costly(end.condition):
                pick = cfg.variable(TEMPORARY, Symbol(TEMPORARY))
                blocks[number].append(_any(cfg, pick))
                body[number].terminator = end._replace(condition=nonneg(pick))


def _loop_tests(body: Body, blocks: Blocks, inside: set[int], strides: set[Var]) -> set[int]:
    """The cheap tests at the heads of the loops that move the cursor, whatever they count."""
    graph = {number: block.successors for number, block in body.items()}
    found = set()
    for head, loop in natural_loops(graph, next(iter(graph))).items():
        steps = (step for number in loop or () for step in blocks[number])
        if head in inside and any(isinstance(s, Assign) and s.target in strides for s in steps):
            test = head
            while isinstance(end := body[test].terminator, Jump) and end.target != head:
                test = end.target
            if isinstance(end, Branch) and not _is_costly(end.condition):
                found.add(test)
    return found


def _other_pointers(cfg: Builder, flows: Flows, named: Sequence[Var]) -> set[Var]:
    """Those that move by themselves. Lengths flow between them, so only a copy is an alias."""
    copies = {v: later for v, later in flows.items() if cfg.symbols[v].meaning}
    if copies.keys().isdisjoint(named):  # an index, which a pointer may stand for
        forward, back = (set(reverse_postorder(g, named)) for g in (flows, reverse(flows)))
        aliases = forward & back
    else:
        starts = [v for v in named if v in copies]
        aliases = {*reverse_postorder(copies, starts), *reverse_postorder(reverse(copies), starts)}
    return {v for v in cursors(flows) if v in copies and v not in aliases}


def _any(cfg: Builder, variable: Var) -> Havoc:
    return Havoc(variable, Origin.INEXACT, cfg.position, "the loop's data")


def _is_costly(value: Expr) -> bool:
    nodes = subterms([value])
    return len(nodes) > _MOST_TERMS or any(isinstance(n, App) and n.op is Op.BITAND for n in nodes)


def _computed_from(sources: Iterable[Var], writes: Sequence[Assign | Havoc]) -> set[Var]:
    readers: dict[Var, list[Var]] = {step.target: [] for step in writes}
    for step in writes:
        for read in variables(step.value) if isinstance(step, Assign) else ():
            readers.setdefault(read, []).append(step.target)
    return set(reverse_postorder(readers, sorted(readers.keys() & sources)))
