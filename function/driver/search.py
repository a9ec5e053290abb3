"""The search for a verdict, narrow first: several translations of one program take turns.

The *modular* one passes over callees by summaries and over the library by contracts. It is small,
but can only prove; a large program is first tried even without its memory. The *exact* one inlines,
and can also refute. Each may be searched once more under its hypotheses, for a precondition.
"""

from __future__ import annotations

import gc
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from functools import partial
from math import inf

from function.analyses.syntax import multiplications, roots
from function.driver import hypotheses
from function.driver.stopwatch import Stopwatch
from function.driver.translation import with_goals
from function.frontend.load import Lowered, Source
from function.ir.cutpoints import build_system
from function.ir.expr import Bounds, subterms
from function.ir.libz3 import main_context
from function.ir.system import Component, System
from function.ir.temporal import is_refutable
from function.options import Options, Semantics, Tuning
from function.portfolio.knowledge import Knowledge
from function.portfolio.opening import small_components
from function.portfolio.papers import CONDITIONAL
from function.portfolio.runner import Runner
from function.portfolio.schedules import BRIEF, FULL, beside_modular, schedule, tuned
from function.portfolio.stage import Stage
from function.portfolio.supervisor import LimitError, supervise
from function.proof.certificate import NonTermination, Termination
from function.result import Attempt
from function.solver.budget import Deadline
from function.tuples import NamedTuple

Turns = Generator[float, None, None]  # the work of each
_SIDE = 0.7  # the work that a side search gets for each unit of the exact one
_HEAD_START = 0.4  # work that a narrow search has before the exact one
_LAST_RESORT = 9.0  # work of the exact search of a small `main`, before the modular one joins
_LARGE = 1000  # terms in the cycles of a system
_GLANCE = 0.5  # work for the search without memory
_AFTERTHOUGHT = 1.5  # work for a precondition once there is a FALSE, or for TRUE once there is one
_PATIENCE = 3.0  # seconds; a safety net for the trees' precondition


class View(NamedTuple):
    """One translation, and what is known of it."""

    semantics: Semantics
    knowledge: Knowledge


class _Lane:
    """A search in the queue. The one whose `clock` is lowest has the next turn."""

    def __init__(self, turns: Turns, clock: float = 0, share: float = 1, most: float = inf) -> None:
        self.turns = turns
        self.clock = clock
        self.share = share
        self.left = most  # work

    def advance(self) -> bool:
        """False once it is over."""
        work = next(self.turns, inf)
        self.clock += work / self.share
        self.left -= work
        return work < inf and self.left > 0


class Search:
    def __init__(
        self,
        source: Source,
        options: Options,
        end: Deadline,
        watch: Stopwatch,
        meanwhile: Callable[[], None],
    ) -> None:
        self._meanwhile = meanwhile
        self.source = source
        self.options = options
        self.end = end
        self.watch = watch
        self.views: list[View] = []
        self._runners: list[tuple[str, Runner]] = []
        self._lanes: list[_Lane] = []

    @property
    def attempts(self) -> tuple[Attempt, ...]:
        return tuple(
            attempt._replace(name=attempt.name + suffix)
            for suffix, runner in self._runners
            for attempt in runner.attempts
        )

    def run(self, semantics: Semantics, stages: Sequence[Stage]) -> View:
        """The view with a verdict, or else the one that says most."""
        with self.watch.phase("front end"):
            exact = Lowered(self.source, semantics)
        self._lanes = self._plan(exact, semantics, stages)
        self._serve(lambda: bool(self._decided()))
        best = self._decided() or min(reversed(self.views), key=_shortfall)
        known = best.knowledge
        is_refuted = isinstance(known.proof, NonTermination)
        if is_refuted and not known.hypothetical and _may_break_hypothesis(known):
            self._lanes = [_Lane(self._under_hypotheses(known), most=_AFTERTHOUGHT)]
            self._serve(lambda: False)
        if is_refuted and not (known.hypothetical or known.conditional or self.options.engine):
            self._find_precondition(known)
        return best

    def _find_precondition(self, knowledge: Knowledge) -> None:
        """The inputs on which a refuted program does end. The verdict must not wait long for it."""
        system = knowledge.system
        has_inputs = any(c.exact for step in system.outgoing[system.start] for c in step.choices)
        if not has_inputs or len(subterms(roots(system.transitions))) > _LARGE:
            return
        known = Knowledge(system)
        known.learn(knowledge.partial, "")
        end = min(self.end.share(0.3), Deadline.after(_PATIENCE))
        runner = Runner(known, self.options.limits, end)
        self._runners.append((" [for a precondition]", runner))
        with self.watch.phase("engines and checker"):
            runner.run([tuned(CONDITIONAL, self.options.tuning)])
        knowledge.conditional = known.conditional

    def _serve(self, is_done: Callable[[], bool]) -> None:
        """A proof under a hypothesis that every FALSE must meet leaves little to search for."""
        try:
            while self._lanes and not is_done():
                lane = min(self._lanes, key=lambda lane: lane.clock)
                if not lane.advance():
                    lane.turns.close()
                    self._lanes.remove(lane)
                if any(_cannot_hang(view.knowledge) for view in self.views):
                    for lane in self._lanes:
                        lane.left = min(lane.left, _AFTERTHOUGHT * lane.share)
        finally:
            for lane in self._lanes:
                lane.turns.close()

    def _plan(self, exact: Lowered, semantics: Semantics, stages: Sequence[Stage]) -> list[_Lane]:
        """Bounds on the steps take the slowest engine, so library code has to ask for them."""
        options = self.options
        if options.engine or options.portfolio or semantics.liveness:
            return [_Lane(self._search(semantics, stages, exact))]
        is_narrow = (semantics.entry != "main" and exact.takes_pointers) or exact.is_blown_up
        if is_narrow and "count_steps" not in options.semantics:
            semantics = semantics._replace(count_steps=False)
            stages = schedule(options, semantics)
        main = _Lane(self._search(semantics, stages, exact))
        if "modular" in options.semantics or not (exact.has_calls or is_narrow):
            return [main]
        modular = semantics._replace(modular=True, count_steps=False)
        side = _Lane(self._search(modular, BRIEF), share=_SIDE)
        if not is_narrow or semantics.count_steps:
            side.clock = _LAST_RESORT if semantics.entry == "main" else _LAST_RESORT / 3
            return [main, side]
        main = _Lane(self._search(semantics, beside_modular(stages), exact), _HEAD_START / _SIDE)
        if not (exact.is_large and exact.uses_memory):
            return [side, main]
        bare = self._search(modular._replace(forget_memory=True), BRIEF[:1])
        return [_Lane(bare, share=inf, most=_GLANCE), side, main]

    def _decided(self) -> View | None:
        return next((view for view in self.views if view.knowledge.proof is not None), None)

    def _search(
        self, semantics: Semantics, stages: Sequence[Stage], lowered: Lowered | None = None
    ) -> Turns:
        if self.views and self.end.remaining <= 0:
            return
        with self.watch.phase("front end"):
            program = with_goals((lowered or Lowered(self.source, semantics)).link(), semantics)
        with self.watch.phase("transition system"):
            knowledge = Knowledge(build_system(program, semantics.count_steps))
        self.views.append(View(semantics, knowledge))
        is_final = not self.options.engine and not semantics.forget_memory
        if is_final and hypotheses.hypotheses(knowledge.system):
            clock = min(lane.clock for lane in self._lanes)
            self._lanes.append(_Lane(self._under_hypotheses(knowledge), clock, _SIDE / 3))
        stages = _fitted(stages, knowledge.system)
        if semantics.liveness and not is_refutable(program):
            stages = [stage for stage in stages if stage.engine != "recurrent"]
        suffix = " [without memory]" if semantics.forget_memory else " [modular]"
        yield from self._turns(knowledge, stages, "" if lowered else suffix)

    def _turns(self, knowledge: Knowledge, stages: Sequence[Stage], suffix: str) -> Turns:
        runner = Runner(knowledge, self.options.limits, self.end, self._meanwhile)
        self._runners.append((suffix, runner))
        main_context()  # made once for all workers; no query runs here, so forking is safe
        gc.freeze()  # or each worker's first collection would copy every page
        pauses = len(self._lanes) > 1 or bool(suffix)
        with closing(runner.turns(stages, pauses)) as turns:
            while True:
                with self.watch.phase("engines and checker"):
                    work = next(turns, None)
                if work is None:
                    return
                yield work

    def _under_hypotheses(self, knowledge: Knowledge) -> Turns:
        """A proof goes to `knowledge` as its conditional one."""
        system = knowledge.system
        assumed = Knowledge(hypotheses.assuming(system))
        assumed.learn(knowledge.partial, "")
        assumed.engines = dict(knowledge.engines)
        yield from self._turns(assumed, BRIEF, " [under hypotheses]")
        if not isinstance(found := assumed.proof, Termination):
            return
        job = partial(hypotheses.needed, system, found, self.end.at)
        try:
            sentences = supervise(job, self.end.at, self.options.limits.memory)
        except LimitError:
            return
        if sentences:
            knowledge.hypothetical = hypotheses.conditional(system, found, sentences)
        elif sentences is not None and knowledge.proof is None:  # it needed none after all
            knowledge.proof = hypotheses.conditional(system, found, ())
            knowledge.engines, knowledge.finisher = assumed.engines, assumed.finisher


def _fitted(stages: Sequence[Stage], system: System) -> Sequence[Stage]:
    """The default order, changed where running the program is cheaper than a failed proof."""
    if list(map(_untuned, stages)) != list(map(_untuned, FULL)):
        return stages
    if len(small_components(Knowledge(system), "polyhedra")) == len(system.components):
        first = [s for s in stages if s.work or s.name == "recurrent.quick"]
        stages = [*first, *(s for s in stages if s not in first)]  # what the trees leave may hang
    if not any(choice.exact for step in system.transitions for choice in step.choices):
        stages = sorted(
            stages, key=lambda s: not (s.work or s.entry == "quick" or s.engine == "recurrent")
        )
    cyclic = [step for component in system.components for step in component.transitions]
    if multiplications(roots(cyclic)):  # the other provers seldom cope with these
        stages = [
            s._replace(weight=9, opening=0.7) if _untuned(s).name == "synthesis" else s
            for s in stages
        ]
    if _is_large(system.components) and _is_large(_without_counting_loops(system)):
        stages = sorted(stages, key=lambda s: s.name != "recurrent.quick")
    return stages


def _is_large(components: Sequence[Component]) -> bool:
    steps = (step for component in components for step in component.transitions)
    return len(subterms(e for step in steps for e in (step.guard, *step.updates.values()))) > _LARGE


def _without_counting_loops(system: System) -> list[Component]:
    from function.analyses.ranking.guessing import counter_ranking  # small programs do not ask

    return [c for c in system.components if counter_ranking(c, system.symbols) is None]


def _untuned(stage: Stage) -> Stage:
    return stage._replace(tuning=Tuning())


def _may_break_hypothesis(knowledge: Knowledge) -> bool:
    """Whether a run that counts as FALSE may."""
    havocs = hypotheses.hypotheses(knowledge.system).values()
    return any(havoc.fits == Bounds(0, 0) for havoc in havocs)


def _cannot_hang(knowledge: Knowledge) -> bool:
    return knowledge.hypothetical is not None and not _may_break_hypothesis(knowledge)


def _shortfall(view: View) -> tuple[bool, bool, int, bool]:
    known = view.knowledge
    loops = {known.system.points[at].position for c in known.open.values() for at in c.locations}
    return not known.hypothetical, not known.conditional, len(loops), view.semantics.modular
