"""The witnesses of a verdict. If its proof does not fit their format, another one is sought.

The verdict, the report and the certificate keep the first proof. Since workers are still to be
forked, all that needs the solver runs in a child process.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from function.ir.cutpoints import build_system
from function.ir.system import System
from function.options import Options
from function.portfolio.knowledge import Knowledge
from function.portfolio.runner import Runner
from function.portfolio.stage import Stage
from function.portfolio.supervisor import LimitError, supervise
from function.proof.certificate import NonTermination, Proof, Termination
from function.proof.checker import subject
from function.report.outcome import Outcome
from function.report.witnesses.drafts import Draft, draft
from function.report.witnesses.overflow import without_overflow
from function.solver.budget import Deadline

_SHARE = 0.5  # of the time that is left, for one step; the audit and the report are still to come
_OVERTIME = 0.3  # seconds after the time limit, to write down what was proved just before
# A proof of termination shows that every infinite run overflows, which ends the search.
_IN_RANGE = (
    Stage("recurrent", "quick", weight=3, opening=1),
    Stage("synthesis", "quick", weight=1, opening=1),
    Stage("recurrent", weight=6),
    Stage("synthesis", weight=1),
)
_RANKING = (Stage("relations"), Stage("trees"))


def with_witnesses(outcome: Outcome, known: Knowledge, options: Options, end: Deadline) -> Outcome:
    paths = [path for kind, path in options.outputs if kind == "witness"]
    if known.proof is None or outcome.semantics.liveness:
        return outcome
    if isinstance(known.proof, Termination) and all(map(_is_graph, paths)):
        return outcome

    def drafted(system: System, proof: Proof) -> Draft | None:
        def job() -> object:
            return tuple(draft(outcome, subject(system, proof), proof, end.share(_SHARE).at))

        try:
            return Draft(*supervise(job, end.at + _OVERTIME, options.limits.memory))
        except LimitError:
            return None

    if (best := drafted(known.system, known.proof)) is None:
        return outcome
    for system, proof in _other_proofs(known, best, options, end):
        if (other := drafted(system, proof)) and other.flaws < best.flaws:
            best = other
        if not any(best.flaws):
            break
    texts = ((path, best.graphml if _is_graph(path) else best.yaml) for path in paths)
    return outcome._replace(witnesses=tuple((path, text) for path, text in texts if text))


def _is_graph(path: str) -> bool:
    return path.endswith(".graphml")


def _other_proofs(
    known: Knowledge, first: Draft, options: Options, end: Deadline
) -> Iterator[tuple[System, Proof]]:
    """A run without overflow, or new arguments for the loops that have no rank. All are checked."""

    def search(knowledge: Knowledge, stages: Sequence[Stage]) -> Proof | None:
        Runner(knowledge, options.limits, end.share(_SHARE)).run(stages)
        return knowledge.proof

    system, proof = known.system, known.proof
    if isinstance(proof, NonTermination) and first.flaws[0] and end.remaining > 0:
        system = build_system(without_overflow(system.program))
        if isinstance(found := search(Knowledge(system), _IN_RANGE), NonTermination):
            yield system, found
    elif isinstance(proof, Termination) and first.wanting:
        kept = {name: a for name, a in proof.arguments.items() if name not in first.wanting}
        for stage in _RANKING:
            knowledge = Knowledge(system)
            knowledge.learn(Termination(proof.invariants, kept), "")
            if isinstance(found := search(knowledge, [stage]), Termination):
                yield system, found
