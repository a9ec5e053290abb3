"""Running a schedule: the stages take turns, each in a child process, with slices of work.

With one job, all that a stage sees depends on work alone, so the search repeats. Time matters only
at the end of the run, and to the safety net that suspends a stage which has stopped counting.
The brief stages that open a schedule share one process, as a new one would cost more than they do.
"""

from __future__ import annotations

import itertools
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from functools import cache, partial
from math import inf

from function.options import Limits
from function.portfolio.child import POLL_SECONDS, Child, Message, first_look, own_megabytes, ready
from function.portfolio.knowledge import Knowledge
from function.portfolio.opening import small_components
from function.portfolio.stage import Stage
from function.portfolio.worker import Worker
from function.proof.codec import decode
from function.result import Attempt
from function.solver.budget import Deadline

_ROUND = 9.0  # work, in which each stage has a turn
_EARLY = 0.25  # of its slice, which a stage that ended in it is taken to have used
_LEAD = 0.25  # work; then the stage before the first that looks for a hang lets that one in
_PRODUCTIVE = 3  # components; a stage that closed so many in its slice earns another
_STUCK = 4.0  # CPU seconds without a sign of life, after which a stage loses its turn
_STUCK_CHECKING = 8.0


class _Task:
    """A stage from its first turn to its last. Without a stage it is the checker."""

    def __init__(self, stage: Stage | None) -> None:
        self.stage = stage
        self.engine = stage.engine if stage else "checker"
        self.weight = stage.weight if stage else 1
        opening = stage.opening if stage else 0
        self.fractions = itertools.chain((opening, 1 - opening), itertools.repeat(1))  # of slices
        if stage and stage.portion:
            self.fractions = itertools.chain(itertools.repeat(stage.portion))
        self.child: Child | None = None
        self.hands_on = bool(stage and stage.work)  # whether its process may serve the next stage
        self.news: list[Message] = []  # what other stages have found since it last heard
        self.listening = False  # whether it waits for a slice
        self.checking = False
        self.slice = self.seconds = self.started = 0.0
        self.open_before = 0  # components, at the start of its turn
        self.owed = 0.0  # work that it gets out of turn: the rest of a slice, or an earned one
        self.silent_since: float | None = None  # its CPU time, less the time that it has slept
        self.megabytes = 0.0
        self.ending: str | None = None
        self.rejected: list[str] = []
        self.detail = ""


class Runner:
    """Fills `knowledge` until it holds a proof, every stage has finished, or `end` has come.

    `meanwhile` is called once, as soon as a stage is at work.
    """

    def __init__(
        self,
        knowledge: Knowledge,
        limits: Limits,
        end: Deadline,
        meanwhile: Callable[[], None] = lambda: None,
    ) -> None:
        self._meanwhile = cache(meanwhile)
        self.knowledge = knowledge
        self.limits = limits
        self.end = end
        self.attempts: list[Attempt] = []
        self._tasks: list[_Task] = []  # those that have begun and not ended
        self._running: dict[Child, _Task] = {}
        self._spare: _Task | None = None  # it has finished, and its process waits for another stage
        self._refuter: _Task | None = None  # the first that looks for a hang
        self._inherited = 0.0  # MB that each child shares with this process

    def run(self, stages: Sequence[Stage]) -> None:
        for _ in self.turns(stages, pauses=False):
            pass

    def turns(self, stages: Sequence[Stage], pauses: bool = True) -> Generator[float, None, None]:
        """Pause after each turn, or one for each job, and tell about how much work that was."""
        tasks = [_Task(stage) for stage in stages if self._applies(stage)]
        self._refuter = next((task for task in tasks if task.engine == "recurrent"), None)
        try:
            yield from self._take_turns(tasks, pauses)
            self._finish_all()
            if not self.knowledge.open and self.knowledge.proof is None:
                self._give_turn(_Task(None), 0)
                while self._running and not self._over():
                    self._poll()
        finally:
            self._finish_all()

    def _applies(self, stage: Stage) -> bool:
        return not stage.only_small or bool(small_components(self.knowledge, stage.tuning.domain))

    def _wants_engines(self) -> bool:
        """A program without loops needs no engine, unless its steps are to be bounded."""
        known = self.knowledge
        return bool(known.open) or (known.system.counts_steps and not self.attempts)

    def _over(self) -> bool:
        return self.knowledge.proof is not None or self.end.remaining <= 0

    def _take_turns(self, tasks: Sequence[_Task], pauses: bool) -> Iterator[float]:
        served: list[_Task] = []
        for task, following in itertools.pairwise(itertools.cycle(tasks)):
            is_due = pauses and len(served) >= self.limits.jobs
            while len(self._running) >= (1 if is_due else self.limits.jobs):
                if not self._goes_on(tasks):
                    break
                self._poll()
            if is_due and self._goes_on(tasks):
                yield sum(done.slice * (_EARLY if done.ending else 1) for done in served)
                served.clear()
            if not self._goes_on(tasks):
                break
            live = [other for other in tasks if other.ending is None]
            fraction = next(task.fractions)
            if all(other.child in self._running for other in live):
                self._poll()
            elif fraction and task in live and task.child not in self._running:
                share = self.limits.jobs * task.weight / sum(other.weight for other in live)
                is_leading = following is self._refuter and self._awaits_refuter()
                most = _LEAD if is_leading and task is not following else inf
                self._give_turn(task, min(1, share) * _ROUND, fraction, most)
                served += [task] * pauses
        if self.knowledge.proof is None and self._wants_engines():  # the limit has cut these off
            self._tasks += [task for task in tasks if task.child is None]

    def _goes_on(self, tasks: Sequence[_Task]) -> bool:
        return self._wants_engines() and not self._over() and any(t.ending is None for t in tasks)

    def _awaits_refuter(self) -> bool:
        return self._refuter is not None and self._refuter.child is None

    def _give_turn(self, task: _Task, whole: float, fraction: float = 1, most: float = inf) -> None:
        """Of its `fraction` of a `whole` slice, it gets at `most` so much now."""
        task.slice = whole * fraction
        work = min(task.slice, most)
        if task.stage and task.stage.work:
            task.slice = whole = work = task.stage.work
        if task.child is None and task.stage and self._spare and self._spare.child:
            task.child, task.hands_on = self._spare.child, not task.stage.persists
            task.child.tell((task.stage.plain, whole, work, self._spare.news))
            self._spare = None
            self._tasks.append(task)
        elif task.child is None:
            worker = partial(Worker, self.knowledge, self.end)
            task.child = Child(lambda *pipes: worker(*pipes).run(task.stage, whole, work))
            self._tasks.append(task)
        elif task.listening:
            task.child.tell((work, task.news))
            task.listening, task.news = False, []
        else:
            task.child.freeze(False)
        task.owed, task.open_before = task.slice - work, len(self.knowledge.open)
        task.started, task.silent_since = time.monotonic(), None
        self._running[task.child] = task

    def _end_turn(self, child: Child) -> None:
        task = self._running.pop(child)
        task.seconds += time.monotonic() - task.started

    def _poll(self) -> None:
        self._meanwhile()
        speaking = ready(list(self._running), min(POLL_SECONDS, self.end.remaining))
        for child, task in list(self._running.items()):
            if task.ending is not None:  # for memory, while another was looked at
                continue
            for message in child.receive() if child in speaking else ():
                self._handle(task, message)
            if child.closed and task.ending is None:
                task.ending, task.detail = "crash", child.stop()
            if task.ending is not None:
                self._finish(task)
            elif task.listening:
                self._end_turn(child)
                if task.open_before - len(self.knowledge.open) >= _PRODUCTIVE:
                    task.owed += task.slice
            elif time.monotonic() - task.started > first_look(self.limits.memory):
                self._watch(task, child)
        if not self._awaits_refuter():
            self._give_owed_turns()

    def _give_owed_turns(self) -> None:
        for task in self._tasks:
            if task.owed and task.listening and len(self._running) < self.limits.jobs:
                self._give_turn(task, task.owed)

    def _watch(self, task: _Task, child: Child) -> None:
        """Suspend a stage that is stuck, and end the largest if they all take too much memory."""
        used, asleep = child.activity()
        task.silent_since = used if task.silent_since is None else task.silent_since
        task.silent_since -= POLL_SECONDS * asleep
        if used - task.silent_since > (_STUCK_CHECKING if task.checking else _STUCK):
            child.freeze(True)
            self._end_turn(child)
        self._inherited = self._inherited or own_megabytes()
        task.megabytes = max(0, child.megabytes() - self._inherited)
        alive = [other for other in self._tasks if other.ending is None]
        if self._inherited + sum(other.megabytes for other in alive) > self.limits.memory:
            largest = max(alive, key=lambda other: other.megabytes)
            largest.ending = "memory"
            self._finish(largest)

    def _handle(self, task: _Task, message: Message) -> None:
        known = self.knowledge
        task.silent_since = None  # any message is a sign of life
        match message:
            case ("progress" | "hint" | "conditional", *_):
                known.absorb(message)
                for other in filter(None, (*self._tasks, self._spare)):
                    other.news += [message] if other is not task else []
            case ("proof", encoded, backend):
                if known.proof is None:
                    known.proof, known.finisher = decode(encoded), task.engine
                known.backend = backend or known.backend
                task.ending = "finished"
            case ("checking", checking):
                task.checking = checking
            case ("refused", reason, True):
                task.rejected.append(reason)
            case ("refused", reason, False):
                task.detail = reason
            case ("suspended", backend):
                known.backend, task.listening = backend or known.backend, True
            case ("done", backend):
                known.backend = backend or known.backend
                task.ending = task.ending or ("finished" if self.end.remaining > 0 else "timeout")
            case ("crash", summary, traceback):
                task.ending = "memory" if summary.startswith("MemoryError") else "crash"
                task.detail = traceback

    def _finish(self, task: _Task) -> None:
        if task.child is not None:
            is_idle = task.ending == "finished" and self.knowledge.proof is None
            if task.hands_on and is_idle and self._spare is None:
                self._spare = task
            else:
                task.child.stop()
            if task.child in self._running:
                self._end_turn(task.child)
        self._tasks.remove(task)
        name = task.stage.name if task.stage else task.engine
        late = self.knowledge.proof is None and self.end.remaining <= 0
        ending = task.ending = task.ending or ("timeout" if late else "overtaken")
        self.attempts.append(Attempt(name, task.seconds, ending, tuple(task.rejected), task.detail))

    def _finish_all(self) -> None:
        for task in list(self._tasks):
            self._finish(task)
        if self._spare and self._spare.child:
            self._spare.child.stop()
        self._spare = None
