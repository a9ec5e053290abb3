"""From what the search has found to the result: the verdict, its audit, and the output files."""

from __future__ import annotations

from function import files
from function.driver.audit import audited
from function.driver.stopwatch import Stopwatch
from function.driver.subject import Subject
from function.options import Options, Semantics
from function.portfolio.knowledge import Knowledge
from function.proof.certificate import NonTermination
from function.proof.checker import subject as subject_of
from function.report.outcome import Outcome
from function.report.outputs import certificate_text, render
from function.report.text import assumptions, explain, precondition, reason
from function.result import Attempt, Result
from function.solver.budget import Deadline

Found = tuple[Knowledge, tuple[Attempt, ...]]
_OVERTIME = 0.15  # seconds after the time limit, for the audit of what was found just before


def conclude(
    target: Subject,
    text: str,
    semantics: Semantics,
    found: Found | str,
    options: Options,
    end: float,
    watch: Stopwatch,
) -> tuple[Result, dict[str, str]]:
    """`found` is a text if it says why there was no search."""
    about = target.path, files.legible(text), target.sha256(), semantics
    outcome = Outcome(*about, "unknown", "", None, None, None, {}, ())
    knowledge = None
    if isinstance(found, str):
        outcome = outcome._replace(reason=found)
    else:
        knowledge, attempts = found
        outcome = outcome._replace(attempts=attempts)
        if "witness" in dict(options.outputs):
            from function.driver.witnesses import with_witnesses

            with watch.phase("report"):
                outcome = with_witnesses(outcome, knowledge, options, Deadline(end))
        outcome = _verdict(outcome, knowledge, end)
        with watch.phase("audit"):
            for_report = watch["transition system"] / 2  # both grow with the system
            outcome = audited(outcome, Deadline(end + _OVERTIME - for_report))
    with watch.phase("report"):
        texts, notes = render(outcome, options.outputs)
        result = _result(outcome, knowledge, notes)
    return result._replace(phases=dict(watch)), texts


def _verdict(outcome: Outcome, known: Knowledge, end: float) -> Outcome:
    outcome = outcome._replace(system=known.system, folded=known.system, engines=known.engines)
    conditional = known.hypothetical or known.conditional
    if known.proof is None:
        outcome = outcome._replace(proof=known.partial, conditional=conditional)
        if any(len(component.locations) > 1 for component in known.open.values()):
            from function.driver.inner_loops import ranked_inner_loops

            ranked = ranked_inner_loops(known.system, known.partial, Deadline(end + _OVERTIME))
            outcome = outcome._replace(ranked=ranked)
    elif isinstance(known.proof, NonTermination):
        from function.report.examples.example import Example, example
        from function.report.replay import replay

        system = subject_of(known.system, known.proof)
        outcome = outcome._replace(verdict="false", system=system, proof=known.proof, engines={})
        lasso = replay(system, known.proof)
        if outcome.semantics.liveness:  # a smaller run that hangs might meet the goal
            shown = Example(lasso, None, example(system, known.proof, lasso, end, False).entry)
        else:
            shown = example(system, known.proof, lasso, end)
        outcome = outcome._replace(conditional=conditional, lasso=shown.lasso, example=shown)
    else:
        finisher = known.finisher or "checker"
        engines = {c.name: known.engines.get(c.name, finisher) for c in known.system.components}
        outcome = outcome._replace(verdict="true", proof=known.proof, engines=engines)
    return outcome._replace(reason=reason(outcome))


def _result(outcome: Outcome, known: Knowledge | None, notes: list[str]) -> Result:
    decided = outcome.verdict != "unknown"
    engine = "+".join(dict.fromkeys(outcome.engines.values()))
    return Result(
        verdict=outcome.verdict,
        checked=decided and known is not None and known.proof is not None,  # set by the checker
        engine=engine or known.finisher if known and decided else None,
        backend=known.backend if known else None,
        reason=outcome.reason,
        precondition=precondition(outcome),
        assumptions=assumptions(outcome),
        explanation="\n".join([explain(outcome), *notes]),
        rejected=sum(len(attempt.rejected) for attempt in outcome.attempts),
        crashes=sum(attempt.ending == "crash" for attempt in outcome.attempts),
        seconds=0,
        attempts=outcome.attempts,
        phases={},
        certificate=certificate_text(outcome),
    )
