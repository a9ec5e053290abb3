"""The search for a verdict, narrow first: several translations of one program take turns.

The *modular* one passes over callees by summaries and over the library by contracts. It is small,
but can only prove; a large program is first tried even without its memory. The *exact* one inlines,
and can also refute. Each may be searched once more under its hypotheses, for a precondition.
"""

from __future__ import annotations

import gc
from collections.abc import Generator, Sequence
from contextlib import closing
from functools import partial
from typing import NamedTuple

import z3

from function.driver import hypotheses
from function.driver.stopwatch import Stopwatch
from function.driver.translation import with_goals
from function.frontend.load import Lowered, Source
from function.ir.cutpoints import build_system
from function.ir.expr import Bounds
from function.options import Options, Semantics
from function.portfolio.knowledge import Knowledge
from function.portfolio.runner import Runner
from function.portfolio.schedules import BRIEF, schedule
from function.portfolio.stage import Stage
from function.portfolio.supervisor import LimitError, supervise
from function.proof.certificate import NonTermination, Termination
from function.result import Attempt
from function.solver.budget import Deadline

Rounds = Generator[None, None, None]
_BRIEF_PACE = 0.6  # of the work that a round of the main search has
_OVER = object()


class View(NamedTuple):
    """One translation, and what is known of it."""

    semantics: Semantics
    knowledge: Knowledge


class Search:
    def __init__(self, source: Source, options: Options, end: Deadline, watch: Stopwatch) -> None:
        self.source = source
        self.options = options
        self.end = end
        self.watch = watch
        self.views: list[View] = []
        self._searched: list[View] = []  # those that have had a round
        self._runners: list[tuple[str, Runner]] = []
        self._waiting: list[Rounds] = []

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
        self._waiting = self._plan(exact, semantics, stages)
        try:
            while self._waiting and not self._decided() and not self._is_settled():
                rounds = self._waiting[0]
                goes_on = next(rounds, _OVER) is not _OVER
                self._waiting = [*self._waiting[1:], *[rounds] * goes_on]
        finally:
            for rounds in self._waiting:
                rounds.close()
        best = self._decided() or min(reversed(self.views), key=_shortfall)
        known = best.knowledge
        is_refuted = isinstance(known.proof, NonTermination)
        if is_refuted and not known.hypothetical and _may_break_hypothesis(known):
            next(_once(self._under_hypotheses(known)), None)
        return best

    def _plan(self, exact: Lowered, semantics: Semantics, stages: Sequence[Stage]) -> list[Rounds]:
        """Bounds on the steps take the slowest engine, so library code has to ask for them."""
        options = self.options
        if options.engine or options.portfolio or semantics.liveness:
            return [self._search(semantics, stages, exact, is_alone=True)]
        is_library = semantics.entry != "main" and exact.takes_pointers
        is_narrow = is_library or exact.is_blown_up
        if is_narrow and "count_steps" not in options.semantics:
            semantics = semantics._replace(count_steps=False)
            stages = schedule(options, semantics)
        if "modular" in options.semantics or not (exact.has_calls or is_narrow):
            return [self._search(semantics, stages, exact, is_alone=True)]
        modular = semantics._replace(modular=True, count_steps=False)
        both = [self._search(semantics, stages, exact), self._search(modular, BRIEF)]
        if is_narrow and not semantics.count_steps:
            if exact.is_large and exact.uses_memory:
                both.append(_once(self._search(modular._replace(forget_memory=True), BRIEF)))
            return both[::-1]
        return [both[0], _delayed(both[1], 2 if semantics.entry == "main" else 0)]

    def _is_settled(self) -> bool:
        """Whether a hypothesis rules out FALSE, and a round of search has not done without it."""
        return any(_cannot_hang(view.knowledge) for view in self._searched)

    def _decided(self) -> View | None:
        return next((view for view in self.views if view.knowledge.proof is not None), None)

    def _search(
        self,
        semantics: Semantics,
        stages: Sequence[Stage],
        lowered: Lowered | None = None,
        is_alone: bool = False,
    ) -> Rounds:
        if self.views and self.end.remaining <= 0:
            return
        with self.watch.phase("front end"):
            program = with_goals((lowered or Lowered(self.source, semantics)).link(), semantics)
        with self.watch.phase("transition system"):
            knowledge = Knowledge(build_system(program, semantics.count_steps))
        self.views.append(View(semantics, knowledge))
        if hypotheses.hypotheses(knowledge.system) and not self.options.engine:
            self._waiting.insert(1, self._under_hypotheses(knowledge))
            is_alone = False
            if not _may_break_hypothesis(knowledge):
                yield  # that search goes first, since its success rules out FALSE
        rounds = self._rounds(knowledge, stages, "" if lowered else " [modular]", is_alone)
        with closing(rounds):
            first = next(rounds, _OVER)
            self._searched.append(View(semantics, knowledge))
            if first is not _OVER:
                yield
                yield from rounds

    def _rounds(
        self, knowledge: Knowledge, stages: Sequence[Stage], suffix: str, is_alone: bool = False
    ) -> Rounds:
        runner = Runner(knowledge, self.options.limits, self.end, _BRIEF_PACE if suffix else 1)
        self._runners.append((suffix, runner))
        z3.main_ctx()  # made once for all workers; no query runs here, so forking is safe
        gc.freeze()  # or each worker's first collection would copy every page
        rounds = runner.rounds(stages, is_alone)
        try:
            while True:
                with self.watch.phase("engines and checker"):
                    if next(rounds, _OVER) is _OVER:
                        return
                yield
        finally:
            rounds.close()

    def _under_hypotheses(self, knowledge: Knowledge) -> Rounds:
        """A proof goes to `knowledge` as its conditional one."""
        system = knowledge.system
        assumed = Knowledge(hypotheses.assuming(system))
        assumed.learn(knowledge.partial, "")
        assumed.engines = dict(knowledge.engines)
        yield from self._rounds(assumed, BRIEF, " [under hypotheses]")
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


def _once(rounds: Rounds) -> Rounds:
    """Only the first round."""
    next(rounds, None)
    rounds.close()
    yield from ()


def _delayed(rounds: Rounds, turns: int) -> Rounds:
    for _ in range(turns):
        yield
    yield from rounds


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
