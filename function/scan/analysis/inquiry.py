"""Putting questions to the engines, in this process and within budgets of work."""

from __future__ import annotations

import importlib
from collections.abc import Sequence

from function.driver import hypotheses
from function.driver.questions import encode_question
from function.frontend.codebase.index import Index
from function.frontend.codebase.question import Question, semantics_of, translate
from function.ir.cutpoints import build_system
from function.ir.system import System
from function.ir.work import WORK
from function.portfolio.knowledge import Knowledge
from function.portfolio.stage import Stage
from function.portfolio.worker import Worker, load_engine
from function.proof.certificate import Proof, Termination
from function.proof.checker import subject
from function.proof.document import certify, dumps
from function.proof.fingerprint import fingerprint
from function.proof.labels import labels_of
from function.scan.analysis.standstill import stands_still, without_rounds
from function.solver.budget import Deadline
from function.tuples import NamedTuple

Effort = Sequence[tuple[Stage, float]]  # each stage with its work

QUICK: Effort = ((Stage("templates"), 0.6), (Stage("synthesis", "quick"), 0.1))
PERSISTENT: Effort = ((Stage("templates"), 1.5), QUICK[1])
FAR_REACHING: Effort = ((Stage("templates"), 2.5), (Stage("synthesis"), 0.15))
LISTING: Effort = ((Stage("explore"), 0.15),)
THOROUGH: Effort = (QUICK[0], (Stage("synthesis"), 0.5), *LISTING)
REFUTING: Effort = (
    (Stage("recurrent", "directed"), 0.9),
    (Stage("recurrent", "quick"), 0.2),
    (Stage("recurrent"), 0.3),
)
_LOWERING = 0.0002  # work for each step of a function, which the front end does not count
_LAZY = (
    "analyses.abstraction",
    "analyses.ranking.attempt",
    "analyses.ranking.nests",
    "audit.vacuity",
)


def load_engines() -> None:
    """Before a fork, so that each job finds them there."""
    for stage, _ in (*QUICK, *THOROUGH, *REFUTING):
        load_engine(stage)
    for module in _LAZY:
        importlib.import_module(f"function.{module}")


class Answer(NamedTuple):
    """`proof` has passed the checker."""

    question: Question
    system: System
    proof: Proof


class Inquiry:
    """`scale` multiplies all budgets."""

    def __init__(self, index: Index, end: Deadline, scale: float) -> None:
        self.index = index
        self.end = end
        self.scale = scale
        self._systems: dict[Question, System] = {}
        self._failed: set[tuple[str, Effort]] = set()
        self._started = WORK.total()

    def affords(self, work: float) -> bool:
        """Whether all questions so far have taken less."""
        return WORK.total() - self._started < work * self.scale

    def system(self, question: Question) -> System:
        if question not in self._systems:
            self.end.check()
            read = (self.index.definitions[f].steps for f in (question.start, *question.bodies))
            before = WORK.total()
            self._systems[question] = build_system(translate(self.index, question))
            self._started -= _LOWERING * sum(read) + WORK.total() - before  # it counts half
        return self._systems[question]

    def search(self, system: System, effort: Effort) -> Knowledge:
        known = Knowledge(system)
        worker = Worker(known, self.end, known.absorb, tuple)
        for stage, work in effort if known.open else ():
            self.end.check()
            facts = known.invariants if stage is not effort[0][0] else without_rounds(system)
            if known.proof or (effort is not REFUTING and stands_still(system, facts)):
                break
            worker.attempt(stage, work * self.scale)
        if not known.open and known.proof is None:
            worker.attempt(None, 0)
        return known

    def answer(self, question: Question, effort: Effort) -> Answer | None:
        """Two questions that come to the same system are not both searched."""
        system = self.system(question)
        attempt = fingerprint(system, labels_of(system)), effort
        if attempt not in self._failed and (proof := self.search(system, effort).proof):
            return Answer(question, system, proof)
        self._failed.add(attempt)
        return None

    def under_hypotheses(self, question: Question, effort: Effort) -> Answer | None:
        system = self.system(question)
        if not hypotheses.hypotheses(system):
            return None
        found = self.search(hypotheses.assuming(system), effort).proof
        if not isinstance(found, Termination):
            return None
        sentences = hypotheses.needed(system, found, self.end.at)
        if sentences is None:
            return None
        return Answer(question, system, hypotheses.conditional(system, found, sentences))

    def certificate(self, answer: Answer) -> tuple[str, str]:
        question, system, proof = answer
        module, semantics = (
            self.index.modules[question.start.module],
            semantics_of(self.index, question),
        )
        made = certify(module.sha256, semantics, subject(system, proof), proof)
        return module.path, dumps(made._replace(question=encode_question(self.index, question)))
