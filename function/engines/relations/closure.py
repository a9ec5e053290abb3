"""The fixpoint over disjunctions of ranking relations (Chawdhary et al. 2008, section 3.3).

The paper composes a relation with the ranking relations of an inner loop. Here it is carried
through the inner loop by widening, which also serves unstructured cycles and recursion, and gives
the checker a relation at every location.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping, Sequence

from function.analyses.fixpoint import maximal, stabilise
from function.analyses.paths import Path
from function.analyses.problem import Problem
from function.domains.linear import Constraint, Linear
from function.domains.numeric.region import Region
from function.engines.relations.abstraction import Abstraction, Precision, Ranked
from function.engines.relations.cycles import Cycles, cycles_of
from function.ir.build import and_, or_
from function.ir.expr import TRUE, Expr
from function.ir.graph import cyclic_components, reverse_postorder, weak_topological_order
from function.ir.system import Component, Location
from function.proof.certificate import TransitionInvariant, earlier

Graph = Mapping[Location, Sequence[Location]]

_MAX_RELATIONS = 200
_HEADS_TRIED = 3
_RESTARTS = 3
_DELAY = 1


def transition_invariant(
    problem: Problem, component: Component, precisions: Sequence[Precision]
) -> TransitionInvariant | None:
    """Show that a head is visited finitely often, take it out, and go on with the inner loops."""
    if (cycles := cycles_of(problem, component)) is None:
        return None
    successors, inside = problem.system.graph, component.locations
    graph = {at: [target for target in successors[at] if target in inside] for at in inside}
    relations: dict[tuple[Location, Location], Expr] = {}
    ranks: dict[Location, tuple[Expr, ...]] = {}
    while loops := cyclic_components(graph):
        loop = {location: graph[location] for location in loops[-1]}
        attempts = (
            _Closure(cycles, loop, head, precision)
            for head in list(loop)[:_HEADS_TRIED]
            for precision in precisions
        )
        closure = next((attempt for attempt in attempts if attempt.solve()), None)
        if closure is None:
            return None
        head = closure.head
        for location in reverse_postorder(graph, [head]):
            relations[head, location] = closure.formula(location) if location in loop else TRUE
        ranks[head] = tuple(dict.fromkeys(ranked.rank.to_expr() for ranked in closure.ranked))
        del graph[head]
    return TransitionInvariant(relations, ranks)


class _Closure:
    """The relations from a visit of `head` to each later location of `loop`."""

    def __init__(self, cycles: Cycles, loop: Graph, head: Location, precision: Precision) -> None:
        self.head = head
        self.budget = cycles.budget
        self.outgoing = {
            location: [p for p in cycles.outgoing[location] if p.transition.target in loop]
            for location in loop
        }
        self.incoming: dict[Location, list[tuple[int, Path]]] = {location: [] for location in loop}
        self.order = weak_topological_order({name: loop[name] for name in loop if name != head})
        inside = (path for name in loop if name != head for path in self.outgoing[name])
        for number, path in enumerate(inside):
            self.incoming[path.transition.target].append((number, path))
        own = cycles.variables[head]
        self.rfs = Abstraction(own, self.outgoing[head], precision, self.budget)
        self.carried = {earlier(variable): form for variable, form in self.rfs.past.items()}
        self.support = [constraint.substitute(self.rfs.past) for constraint in cycles.support[head]]
        unchanged = (Constraint.zero(self.rfs.past[v].plus(Linear(((v, -1),)))) for v in own)
        self.identity = cycles.domain.top(self.rfs.scope).meet(*unchanged)
        self.ranked: list[Ranked] = []
        self.inner: dict[Location, list[Region]] = {}

    def solve(self) -> bool:
        """Start again while a failure has brought new predicates: they may prevent it."""
        for _ in range(_RESTARTS):
            known = len(self.rfs.predicates)
            if self._iterate():
                return True
            if len(self.rfs.predicates) == known:
                break
        return False

    def _iterate(self) -> bool:
        """fix (RFS† ∘ F), with a work list. False is ⊤."""
        self.ranked, self.inner = [], {location: [] for location in self.outgoing}
        pending = deque([self.identity])
        for _ in range(_MAX_RELATIONS):
            if not pending:
                return True
            for longer in self._once_more(pending.popleft()):
                if any(known.relation.includes(longer) for known in self.ranked):
                    continue
                abstracted = self.rfs.abstract(longer)
                if abstracted is None:
                    return False
                for new in abstracted:
                    self._add(new, pending)
        return False

    def _add(self, new: Ranked, pending: deque[Region]) -> None:
        if any(known.relation.includes(new.relation) for known in self.ranked):
            return
        for known in [known for known in self.ranked if new.relation.includes(known.relation)]:
            self.ranked.remove(known)
            if known.relation in pending:
                pending.remove(known.relation)
        self.ranked.append(new)
        pending.append(new.relation)

    def _once_more(self, relation: Region) -> Iterator[Region]:
        """`relation` composed with each way from the head back to it."""
        relation = relation.meet(*self.support)
        for path in self.outgoing[self.head]:
            longer, target = self._compose(relation, path), path.transition.target
            if longer.is_empty():
                continue
            if target == self.head:
                yield longer
            elif not any(known.includes(longer) for known in self.inner[target]):
                yield from self._through_inner_loops(longer, target)

    def _compose(self, relation: Region, path: Path) -> Region:
        self.budget.check()
        enabled = relation.meet(*path.constraints)
        return enabled if enabled.is_empty() else enabled.image({**self.carried, **path.updates})

    def _through_inner_loops(self, relation: Region, first: Location) -> Iterator[Region]:
        """Each location keeps one relation for each path into it."""
        states: dict[Location, dict[int, Region]] = {location: {} for location in self.outgoing}
        states[first][-1] = relation

        def arriving(path: Path) -> list[Region]:
            sources = states[path.transition.source].values()
            composed = [self._compose(source, path) for source in sources]
            return [region for region in composed if not region.is_empty()]

        def update(location: Location, widen: bool) -> bool:
            state, before = states[location], dict(states[location])
            for number, path in self.incoming[location]:
                for new in arriving(path):
                    if any(known.includes(new) for known in state.values()):
                        continue
                    old = state.get(number, new.domain.bottom)
                    state[number] = old.widen(new, self.rfs.predicates) if widen else old.join(new)
            return state != before

        stabilise(self.order, update, _DELAY)
        for location, state in states.items():
            self.inner[location] = maximal(
                [*self.inner[location], *state.values()], Region.includes
            )
        for _, path in self.incoming[self.head]:
            yield from arriving(path)

    def formula(self, location: Location) -> Expr:
        at_head = [ranked.relation for ranked in self.ranked]
        regions = at_head if location == self.head else self.inner[location]
        return or_(*[and_(*[c.to_expr() for c in region.constraints()]) for region in regions])
