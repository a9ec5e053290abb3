"""One stage in its own process: run the engine, check each claim, and pass on those that hold."""

from __future__ import annotations

import gc
import importlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import permutations
from math import inf

from function.analyses.problem import Engine, Hint, Problem, Progress
from function.domains.numeric.backend import loaded_backend, prefer
from function.ir.build import and_, not_
from function.ir.expr import TRUE, App, Expr, Op, subterms
from function.ir.rewrite import substitute
from function.ir.work import WORK
from function.portfolio.child import Listen, Message, Send
from function.portfolio.knowledge import Knowledge
from function.portfolio.opening import small_components
from function.portfolio.stage import Stage
from function.proof.certificate import Proof, Termination
from function.proof.checker import check
from function.proof.codec import encode
from function.proof.obligations import Prover, RefusalError
from function.proof.termination import check_argument, check_invariants, conjoin
from function.solver.budget import METER, Budget, Deadline, ExhaustedError
from function.solver.smt import Decider

_PACKAGES = {"recurrent": "nontermination"}  # where it differs from the public name
_GROWTH = 4  # of the budgets, from one run of an engine to the next
_RESERVE = 0.25  # of a stage's budget, which is there to share out however much it has used
_BEAT = 0.25  # work between two signs of life
_COLLECTION = 1.0  # work between two collections of garbage
_CHECK_SHARE = 0.6  # of the run's remaining time, which one claim's check may take


def load_engine(stage: Stage) -> Engine:
    package = _PACKAGES.get(stage.engine, stage.engine)
    module = importlib.import_module(f"function.engines.{package}.engine")
    engine: Engine = getattr(module, stage.entry)
    return engine


def _without_quantifiers(fact: Expr) -> Expr:
    """The engines ask for models, which z3 is slow to give for quantified formulas."""
    quantified = (n for n in subterms((fact,)) if isinstance(n, App) and n.op is Op.FORALL)
    dropped: dict[Expr, Expr] = dict.fromkeys(quantified, TRUE)
    return substitute(fact, dropped)


class Worker:
    """`end` is the deadline of the whole run. It bounds the checker, and no engine."""

    def __init__(self, knowledge: Knowledge, end: Deadline, send: Send, listen: Listen) -> None:
        self.knowledge = knowledge
        self.system = knowledge.system
        self.end = end
        self.send = send
        self.listen = listen
        self._reported = self._collected = WORK.total()
        self._slice_end = 0.0
        self._told: list[Message] = []  # what it has sent and not taken in itself

    def run(self, stage: Stage | None, budget: float, work: float) -> None:
        """`work` is the first slice. Without a stage, check the proof that the parts make up."""
        gc.disable()  # when z3's objects are freed affects its search, so work decides that too
        if stage is None:
            self._conclude(self.knowledge.partial, self.end)
            self.send(("done", loaded_backend()))
            return
        METER.on_check = self._keep_to_slice
        while True:
            self._slice_end = inf if stage.work else WORK.total() + work
            self._persist(stage, budget)
            self._report()
            self.send(("done", loaded_backend()))
            plain, budget, work, news = self.listen()  # unless the process is ended here
            stage = Stage.of(plain)
            for message in (*self._told, *news):
                self.knowledge.absorb(message)
            self._told.clear()

    def attempt(self, stage: Stage | None, work: float) -> None:
        """Run an engine once, in this process and within `work`."""
        with suppress(ExhaustedError):
            if stage is None:
                self._conclude(self.knowledge.partial, self.end)
            else:
                self._follow(stage, Budget.of(work))

    def _persist(self, stage: Stage, work: float) -> None:
        """Run the engine, with larger budgets for as long as it gives up for lack of them."""
        METER.effort = 1
        while True:
            METER.starved = False
            with suppress(ExhaustedError):
                reserve = 0 if stage.work else _RESERVE * work * METER.effort
                self._follow(stage, Budget.of(work * METER.effort, reserve))
            if self.knowledge.proof is not None or not (METER.starved and stage.persists):
                return
            METER.effort *= _GROWTH

    def _keep_to_slice(self) -> None:
        """At the end of a slice, wait for the next, and learn what the other stages found."""
        done = WORK.total()
        if done >= self._reported + _BEAT:
            self._report()
        if done >= self._collected + _COLLECTION:
            self._collected = done
            gc.collect()
        if done >= self._slice_end:
            self._report()
            self.send(("suspended", loaded_backend()))
            work, news = self.listen()
            for message in news:
                self.knowledge.absorb(message)
            self._slice_end = WORK.total() + work

    def _report(self) -> None:
        self._reported = WORK.total()
        self.send(("alive",))

    def _tell(self, news: Message) -> None:
        self._told.append(news)
        self.send(news)

    def _follow(self, stage: Stage, budget: Budget) -> None:
        prefer(stage.tuning.backend)
        known = self.knowledge
        components, hints = tuple(known.open.values()), tuple(known.hints)
        if stage.only_small:
            components = small_components(known, stage.tuning.domain)
        invariants = {at: _without_quantifiers(fact) for at, fact in known.invariants.items()}
        problem = Problem(
            self.system, invariants, components, hints, stage.tuning, budget, known.arguments
        )
        for finding in load_engine(stage)(problem):
            if isinstance(finding, Hint):
                carrier = Termination({}, {}, finding.condition)
                self._tell(("hint", tuple(finding.cycle), encode(carrier)))
            elif isinstance(finding, Progress):
                self._advance(Termination(*finding), stage.engine)
            elif isinstance(finding, Termination):
                invariants = conjoin(known.invariants, finding.invariants)
                arguments = {**known.arguments, **finding.arguments}
                whole = finding._replace(invariants=invariants, arguments=arguments)
                if self._is_weaker(whole.precondition):
                    self._conclude(whole, self.end.share(_CHECK_SHARE))
            else:
                self._conclude(finding, self.end.share(_CHECK_SHARE))
            if known.proof is not None:
                return

    def _is_weaker(self, precondition: Expr) -> bool:
        """Whether it admits more inputs than the best so far, and all of those."""
        best = self.knowledge.conditional
        if best is None or precondition is TRUE:
            return True
        prover = Decider(Budget.of(METER.effort))
        lost, won = (and_(a, not_(b)) for a, b in permutations((best.precondition, precondition)))
        return prover.satisfiable(lost) is False and bool(prover.satisfiable(won))

    def _advance(self, part: Termination, engine: str) -> None:
        known = self.knowledge
        arguments = {name: a for name, a in part.arguments.items() if name in known.open}
        invariants = conjoin(known.invariants, part.invariants)
        if len(arguments) == len(known.open):
            whole = Termination(invariants, known.arguments | arguments)
            self._conclude(whole, self.end.share(0.9))
            return
        prover = Prover(self.end.share(_CHECK_SHARE).at)
        with self._checking():
            check_invariants(self.system, known.invariants, part.invariants, prover)
            valid = {}
            for name, argument in arguments.items():
                with self._refusals():
                    check_argument(self.system, invariants, known.open[name], argument, prover)
                    valid[name] = argument
            known.learn(Termination(part.invariants, valid), engine)
            self.send(("progress", encode(Termination(part.invariants, valid)), engine))

    def _conclude(self, proof: Proof, deadline: Deadline) -> None:
        with self._checking():
            check(self.system, proof, deadline.at)
            if isinstance(proof, Termination) and proof.precondition is not TRUE:
                self._tell(("conditional", encode(proof)))
            else:
                self.knowledge.proof = proof
                self.send(("proof", encode(proof), loaded_backend()))

    @contextmanager
    def _checking(self) -> Iterator[None]:
        self.send(("checking", True))
        with self._refusals():
            yield
        self.send(("checking", False))

    @contextmanager
    def _refusals(self) -> Iterator[None]:
        try:
            yield
        except RefusalError as refusal:
            METER.starved |= not refusal.refuted
            self.send(("refused", str(refusal), refusal.refuted))
