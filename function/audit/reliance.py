"""Which loops have a proof that rests on a cut: it no longer checks once the cut is waived."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, partial

from function.audit.cuts import Waived, blame, cuts_in
from function.audit.invariants import inductive
from function.audit.loops import Loop, blocks_of, loop_at, statements_of
from function.audit.queries import Queries, SpentError
from function.ir.build import and_, le, lt, mod, neg, nonneg, not_, sub, zero
from function.ir.expr import FALSE, App, Const, Expr, Op, conjuncts, variables
from function.ir.graph import cyclic_components
from function.ir.program import Undefined
from function.ir.system import Component, Invariants, System, Transition
from function.proof.certificate import Termination
from function.proof.obligations import RefusalError
from function.proof.termination import check_argument
from function.solver.budget import Budget, Deadline
from function.solver.smt import Decider
from function.tuples import NamedTuple

_ALLOWANCE = 1500  # queries, and one for each block
_CHECK = 10  # what checking an argument counts as
_CHECK_WORK = 1.0
_SLOWDOWN = 4  # seconds that a unit of work may take on a busy machine
_MOST_GUARDS = 4


class Reliance(NamedTuple):
    loop: Loop
    cuts: tuple[Undefined, ...]  # on which the proof of its component rests
    told: tuple[Undefined, ...]  # those of them that belong to this loop of a nest


class Waivers:
    """The proof, tried on the program with fewer cuts."""

    def __init__(self, system: System, proof: Termination, deadline: Deadline) -> None:
        self._blocks = blocks_of(system.program)
        self.cuts = cuts_in(statements_of(system.program))
        self.queries = Queries(deadline, _ALLOWANCE + len(self._blocks))
        self.keeping = cache(partial(Waived, system, proof=proof, queries=self.queries))
        self._proof = proof
        graph = {number: block.successors for number, block in self._blocks.items()}
        self._can_repeat = len(system.program.procedures) > 1 or bool(cyclic_components(graph))

    def reliances(self) -> Iterator[Reliance]:
        """When the allowance is spent, a proof is taken to rest on the first cut in its loop."""
        if not self._can_repeat:
            return
        system = self.keeping(frozenset()).system
        for component in system.components:
            loops = [loop_at(system, location) for location in system.heads(component.locations)]
            inside = self._cuts_of(max(loops, key=lambda loop: len(loop.body)))
            try:
                loops = [loop for loop in loops if not self._has_guard_rank(component, loop)]
                if not loops or self._holds(component, frozenset()):
                    continue
                nearest = list(dict.fromkeys([*inside, *self.cuts]))
                cuts = blame(nearest, partial(self._holds, component))
            except SpentError:
                cuts = tuple(inside[:1])
            for loop in loops if cuts else ():
                yield Reliance(loop, cuts, tuple(c for c in cuts if self._owner(c, loops) is loop))

    def _cuts_of(self, loop: Loop) -> list[Undefined]:
        return cuts_in(s for number in sorted(loop.body) for s in self._blocks[number].statements)

    def _owner(self, cut: Undefined, loops: Sequence[Loop]) -> Loop:
        around = (loop for loop in loops if cut in self._cuts_of(loop))
        return min(around, key=lambda loop: len(loop.body), default=loops[0])

    def _holds(self, whole: Component, kept: frozenset[Undefined]) -> bool:
        """Whether the proof covers the cycles that are left of `whole` with the cuts `kept`."""
        waived = self.keeping(kept)
        parts = (c for c in waived.system.components if c.name in whole.locations)
        return all(self._checks(waived.system, waived.invariants, part) for part in parts)

    def _checks(self, system: System, invariants: Invariants, component: Component) -> bool:
        if all(invariants.get(location) is FALSE for location in component.locations):
            return True
        if (argument := self._proof.arguments.get(component.name)) is None:
            return False
        self.queries.spend(_CHECK)
        prover = Decider(Budget.of(min(_CHECK_WORK, self.queries.deadline.remaining / _SLOWDOWN)))
        try:
            check_argument(system, invariants, component, argument, prover)
        except RefusalError as refusal:
            self.queries.spend(0 if refusal.refuted else _ALLOWANCE // 2)
            return False
        return True

    def _has_guard_rank(self, component: Component, loop: Loop) -> bool:
        """Whether a test of the loop ranks it, as in a counting loop, whatever an engine chose."""
        system = self.keeping(frozenset()).system
        members = {at for at in component.locations if system.points[at].block in loop.body}
        steps = [t for t in component.transitions if t.source in members and t.target in members]
        first = next((step for step in steps if step.source == loop.location), None)
        tests = conjuncts(first.guard) if first else ()
        ranks = [t.args[0] for t in tests if isinstance(t, App) and t.op is Op.NONNEG]

        def is_rank(rank: Expr) -> bool:
            for step in steps:
                falls = (lt if step.target == loop.location else le)(step.after(rank), rank)
                holds = and_(falls, nonneg(rank)) if step.source == loop.location else falls
                if not self.queries.refutes(step.enabled({}), not_(holds)):
                    return False
            return True

        live = set.intersection(*(set(system.points[at].variables) for at in members))
        if any(map(is_rank, [r for r in ranks if set(variables(r)) <= live][:_MOST_GUARDS])):
            return True
        return len(steps) == 1 and any(self._is_hit(steps[0], t) for t in tests[:_MOST_GUARDS])

    def _is_hit(self, step: Transition, test: Expr) -> bool:
        """Whether `test` is `gap != 0`, and equal strides always close the gap exactly."""
        waived = self.keeping(frozenset())
        match test:
            case App(Op.NOT, (App(Op.ZERO, (gap,)),)) if set(variables(gap)) <= step.updates.keys():
                stride = sub(step.after(gap), gap)
            case _:
                return False
        if not isinstance(stride, Const) or not stride.value:
            return False
        ahead = and_(nonneg(gap if stride.value < 0 else neg(gap)), zero(mod(gap, stride)))
        found = inductive(waived.system, waived.invariants, {step.source: [ahead]}, self.queries)
        return self.queries.refutes(found[step.source], not_(ahead))
