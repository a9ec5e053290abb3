"""Running a schedule: each stage in a child process, with its slice of time and of memory."""

from __future__ import annotations

import time
from collections.abc import Sequence

from function.analyses.problem import Hint
from function.options import Limits
from function.portfolio.child import POLL_SECONDS, Child, Message, ready
from function.portfolio.knowledge import Knowledge
from function.portfolio.stage import Stage
from function.portfolio.worker import Worker
from function.proof.certificate import Termination
from function.proof.codec import Json, decode
from function.result import Attempt
from function.solver.budget import Deadline

_GRACE = 0.15  # seconds that an engine gets to notice its deadline, before it is killed
_SHORTEST_SLICE = 0.05
_FIRST_ROUND = 10.0  # seconds; however long the limit, every stage gets an early try
_WORTH_A_RETRY = 1.5  # a stage that ran out of time runs again if it can get this much more
_PRODUCTIVE = 3  # components; a stage that closed so many in its slice goes on, for twice as long


class _Running:
    def __init__(self, stage: Stage | None, deadline: Deadline, child: Child) -> None:
        self.stage = stage
        self.deadline = deadline
        self.child = child
        self.started = time.monotonic()
        self.checking_until = 0.0
        self.ending: str | None = None
        self.closed = 0  # components
        self.rejected: list[str] = []
        self.detail = ""

    @property
    def engine(self) -> str:
        return self.stage.engine if self.stage else "checker"


class Runner:
    """Fills `knowledge` until it holds a proof, the stages are used up, or `end` has come."""

    def __init__(self, knowledge: Knowledge, limits: Limits, end: Deadline) -> None:
        self.knowledge = knowledge
        self.limits = limits
        self.end = end
        self.attempts: list[Attempt] = []
        self._running: list[_Running] = []
        self._cut_short: dict[Stage, float] = {}

    def run(self, stages: Sequence[Stage]) -> None:
        try:
            horizon = Deadline.after(_FIRST_ROUND) if len(stages) > 2 else self.end
            while stages and self._wants_engines() and not self._over():
                self._round(list(stages), min(horizon, self.end))
                stages, horizon = self._retries(), self.end
            self._finish_all()
            if not self.knowledge.open and not self._over():
                self._start(None, self.end)
                while self._running:
                    self._poll()
        finally:
            self._finish_all()

    def _wants_engines(self) -> bool:
        """A program without loops needs no engine, unless its steps are to be bounded."""
        known = self.knowledge
        return bool(known.open) or (known.system.counts_steps and not self.attempts)

    def _over(self) -> bool:
        return self.knowledge.proof is not None or self.end.remaining <= 0

    def _round(self, waiting: list[Stage], horizon: Deadline) -> None:
        while (waiting or self._running) and self._wants_engines() and not self._over():
            while waiting and len(self._running) < self.limits.jobs:
                share = self.limits.jobs * waiting[0].weight / sum(s.weight for s in waiting)
                seconds = max(_SHORTEST_SLICE, min(1, share) * horizon.remaining)
                self._start(waiting.pop(0), Deadline.after(seconds))
            for stage in self._poll():
                seconds = min(2 * self._cut_short.pop(stage), 0.8 * self.end.remaining)
                horizon = min(Deadline(horizon.at + seconds), self.end)
                self._start(stage, Deadline.after(seconds))

    def _retries(self) -> list[Stage]:
        """As many of the stages that were cut short as can now get clearly longer slices."""
        cut_short, self._cut_short = self._cut_short, {}
        stages, budget = [], self.end.remaining * self.limits.jobs
        for stage, seconds in sorted(cut_short.items(), key=lambda item: -item[0].weight):
            if _WORTH_A_RETRY * seconds <= min(budget, self.end.remaining):
                budget -= _WORTH_A_RETRY * seconds
                stages.append(stage._replace(weight=seconds))
        return stages

    def _start(self, stage: Stage | None, deadline: Deadline) -> None:
        child = Child(lambda send: Worker(self.knowledge, self.end, send).run(stage, deadline))
        self._running.append(_Running(stage, deadline, child))

    def _poll(self) -> list[Stage]:
        """The stages that were stopped in the middle of useful work."""
        productive = []
        speaking = ready([run.child for run in self._running], POLL_SECONDS)
        for run in list(self._running):
            if run.child in speaking:
                for message in run.child.receive():
                    self._handle(run, message)
            if run.ending is None:
                self._enforce_limits(run)
            if run.ending is not None:
                self._finish(run)
            if run.stage and run.ending == "timeout" and run.closed >= _PRODUCTIVE:
                productive.append(run.stage)
        return productive if self._wants_engines() and not self._over() else []

    def _enforce_limits(self, run: _Running) -> None:
        now = time.monotonic()
        if run.child.closed:
            run.ending, run.detail = "crash", run.child.stop()
        elif now > min(max(run.deadline.at + _GRACE, run.checking_until), self.end.at):
            run.ending = "timeout"
        elif now - run.started > 2 * POLL_SECONDS and self._too_large(run):
            run.ending = "memory"

    def _too_large(self, run: _Running) -> bool:
        return run.child.megabytes() > self.limits.memory / self.limits.jobs

    def _handle(self, run: _Running, message: Message) -> None:
        known = self.knowledge
        match message:
            case ("progress", part):
                learnt = _termination(part)
                known.learn(learnt, run.engine)
                run.closed += len(learnt.arguments)
            case ("hint", cycle, carrier):
                known.hints.append(Hint(cycle, _termination(carrier).precondition))
            case ("conditional", encoded):
                known.conditional = _termination(encoded)
            case ("proof", encoded, backend):
                if known.proof is None:
                    known.proof, known.finisher = decode(encoded), run.engine
                known.backend = backend or known.backend
                run.ending = "finished"
            case ("checking", until):
                run.checking_until = until or time.monotonic() + _GRACE
            case ("refused", reason, True):
                run.rejected.append(reason)
            case ("refused", reason, False):
                run.detail = reason
            case ("done", backend):
                known.backend = backend or known.backend
                run.ending = run.ending or ("finished" if run.deadline.remaining > 0 else "timeout")
            case ("crash", summary, traceback):
                run.ending = "memory" if summary.startswith("MemoryError") else "crash"
                run.detail = traceback

    def _finish(self, run: _Running) -> None:
        run.child.stop()
        self._running.remove(run)
        seconds = time.monotonic() - run.started
        pressed = run.ending == "finished" and run.deadline.remaining < seconds
        if run.stage and (run.ending == "timeout" or pressed):  # engines share out their slices
            self._cut_short[run.stage] = seconds
        name = run.stage.name if run.stage else run.engine
        ending = run.ending or ("timeout" if self.end.remaining <= 0 else "overtaken")
        self.attempts.append(Attempt(name, seconds, ending, tuple(run.rejected), run.detail))

    def _finish_all(self) -> None:
        for run in list(self._running):
            self._finish(run)


def _termination(encoded: Json) -> Termination:
    proof = decode(encoded)
    assert isinstance(proof, Termination)
    return proof
