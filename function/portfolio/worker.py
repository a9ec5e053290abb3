"""One stage in its own process: run the engine, check each claim, and pass on those that hold."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import permutations

from function.analyses.problem import Engine, Hint, Problem, Progress
from function.ir.build import and_, not_
from function.ir.expr import TRUE, App, Expr, Op, subterms
from function.ir.rewrite import substitute
from function.portfolio.child import Send
from function.portfolio.knowledge import Knowledge
from function.portfolio.stage import Stage
from function.proof.certificate import Proof, Termination
from function.proof.checker import check
from function.proof.codec import encode
from function.proof.obligations import Prover, RefusalError
from function.proof.termination import check_argument, check_invariants, conjoin
from function.solver.budget import Deadline, OutOfTimeError

_PACKAGES = {"recurrent": "nontermination"}  # where it differs from the public name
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
    """`end` is the deadline of the whole run. A check may go on after the stage's slice."""

    def __init__(self, knowledge: Knowledge, end: Deadline, send: Send) -> None:
        self.knowledge = knowledge
        self.system = knowledge.system
        self.end = end
        self.send = send

    def run(self, stage: Stage | None, deadline: Deadline) -> None:
        """Without a stage, only check the proof that the parts so far make up."""
        if stage is None:
            self._conclude(self.knowledge.partial, self.end)
        else:
            with suppress(OutOfTimeError):
                self._follow(stage, deadline)
        self.send(("done", self._backend()))

    def _follow(self, stage: Stage, deadline: Deadline) -> None:
        known = self.knowledge
        components, hints = tuple(known.open.values()), tuple(known.hints)
        invariants = {at: _without_quantifiers(fact) for at, fact in known.invariants.items()}
        problem = Problem(self.system, invariants, components, hints, stage.tuning, deadline)
        for finding in load_engine(stage)(problem):
            if isinstance(finding, Hint):
                carrier = Termination({}, {}, finding.condition)
                self.send(("hint", tuple(finding.cycle), encode(carrier)))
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
        prover = Prover(self.end.share(0.1).at)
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
        with self._checking(prover.deadline):
            check_invariants(self.system, known.invariants, part.invariants, prover)
            valid = {}
            for name, argument in arguments.items():
                with self._refusals():
                    check_argument(self.system, invariants, known.open[name], argument, prover)
                    valid[name] = argument
            known.learn(Termination(part.invariants, valid), engine)
            self.send(("progress", encode(Termination(part.invariants, valid))))

    def _conclude(self, proof: Proof, deadline: Deadline) -> None:
        with self._checking(deadline.at):
            check(self.system, proof, deadline.at)
            if isinstance(proof, Termination) and proof.precondition is not TRUE:
                self.send(("conditional", encode(proof)))
            else:
                self.knowledge.proof = proof
                self.send(("proof", encode(proof), self._backend()))

    @contextmanager
    def _checking(self, until: float) -> Iterator[None]:
        self.send(("checking", until))
        with self._refusals():
            yield
        self.send(("checking", 0.0))

    @contextmanager
    def _refusals(self) -> Iterator[None]:
        try:
            yield
        except RefusalError as refusal:
            self.send(("refused", str(refusal), refusal.refuted))

    @staticmethod
    def _backend() -> str | None:
        backends = sys.modules.get("function.domains.numeric.backend")
        return backends.loaded_backend() if backends else None
