"""What a scan reports of a proof of termination, once that has passed the audit."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from function.audit.exits import never_left
from function.audit.loops import blocks_of, loop_at, statements_of
from function.audit.queries import Queries, SpentError
from function.driver.audit import audited
from function.frontend.codebase.question import FLAT, Question, names_in, semantics_of
from function.frontend.flat.model import ALLOCATES, NO_OVERFLOW
from function.frontend.lowering.entry import STEADY
from function.ir.build import add
from function.ir.expr import TRUE, const, variables
from function.ir.focus import FOCUS, has_label
from function.ir.program import Aspect, Assume, Undefined
from function.ir.system import Location, System
from function.proof.certificate import Ranking, Termination
from function.report.assumptions import UNAUDITED
from function.report.outcome import Outcome
from function.report.phrases import Wording, listing
from function.report.precondition import as_c
from function.scan.analysis.inquiry import Answer, Inquiry
from function.scan.analysis.overflow import needs_overflow
from function.scan.records import ENDS, ENDS_IF, Entry
from function.solver.smt import Solver

_DEFINED = "The loop has defined behaviour: otherwise it would {}."
_SEPARATE = ("Memory is separate", "No pointer from outside")
_AUDIT = 40, 0.2  # queries and work
WHOLE = "every call returns"  # the reason for a proof that covers the callees too


def outcome_of(inquiry: Inquiry, answer: Answer, verdict: str) -> Outcome:
    question, system, proof = answer
    module = inquiry.index.modules[question.start.module]
    semantics = semantics_of(inquiry.index, question)
    about = module.path, module.parsed.text, module.sha256, semantics
    return Outcome(*about, verdict, "", system, proof, None, {}, (), folded=system)


def proved(inquiry: Inquiry, blank: Entry, answers: Sequence[Answer]) -> Entry | None:
    """The entry for proofs that together cover all runs. None if one of them is vacuous."""
    assumptions: list[str] = []
    for answer in answers:
        needed = _assumptions(inquiry, answer)
        if needed is None or (NO_OVERFLOW in needed and _needs_overflow(inquiry, answer)):
            return None
        assumptions += needed
    question, system, proof = answers[0]
    assert isinstance(proof, Termination)
    condition = None
    if proof.precondition is not TRUE:
        shown = as_c(system, proof.precondition, semantics_of(inquiry.index, question).data_model)
        if shown is None or shown.legend:
            return None
        condition = shown.text
    rank, bound = _rank(system, proof) if question.loop is not None else (None, None)
    return blank._replace(
        status=ENDS_IF if condition else ENDS,
        reason=_reason(answers, rank),
        condition=condition,
        assumptions=tuple(dict.fromkeys(assumptions)),
        rank=rank,
        bound=bound,
        certificates=tuple(map(inquiry.certificate, answers)),
    )


def _assumptions(inquiry: Inquiry, answer: Answer) -> list[str] | None:
    """A loop that only a failed allocation repeats is not proved by taking all to succeed.

    Nor may a proof take a volatile object to keep its value.
    """
    question, system, _ = answer
    found = list(system.program.assumptions)
    if ALLOCATES in found or STEADY in found or _is_stuck_in_callee(inquiry, answer):
        return None
    if question.wraps:  # the runs without an overflow are among those that were proved
        found.append(NO_OVERFLOW)
    if question.model == FLAT:
        return None if _is_never_left(inquiry, answer) else found + _bounds_of_scan(answer)
    if any(text.startswith(_SEPARATE) for text in found) and _may_be_shared(inquiry, question):
        return None
    outcome = audited(outcome_of(inquiry, answer, "true"), inquiry.end)
    if outcome.verdict != "true" or UNAUDITED in outcome.assumed:
        return None
    cuts = (cut for reliance in outcome.reliances for cut in reliance.told)
    found += [_DEFINED.format(cut.what) for cut in cuts]
    return [*found, *[NO_OVERFLOW] * bool(outcome.assumed)]


def _needs_overflow(inquiry: Inquiry, answer: Answer) -> bool:
    """A proof for wrapping integers is held against the runs from the start that do not wrap."""
    question, system, _ = answer
    if question.wraps:
        system = inquiry.system(question._replace(wraps=False, entry=question.start))
    elif question.cursor:
        system = inquiry.system(question._replace(cursor=None))
    head = head_of(system) if question.loop is not None else None
    return head is not None and needs_overflow(system, head, question.wraps, inquiry.end)


def _may_be_shared(inquiry: Inquiry, question: Question) -> bool:
    """Whether it uses a member or a global to which the code base itself makes a plain pointer."""
    return not inquiry.index.exposed.isdisjoint(names_in(inquiry.index, question))


def _cuts(system: System) -> list[Undefined]:
    statements = statements_of(system.program)
    return [s.undefined for s in statements if isinstance(s, Assume) and s.undefined]


def _is_never_left(inquiry: Inquiry, answer: Answer) -> bool:
    """Whether only a read past the end of memory takes a run out of a loop that has gone round."""
    question, system, proof = answer
    assert isinstance(proof, Termination)
    if not _cuts(system) or not _bounds_of_scan(answer):
        return False
    invariants = proof.invariants
    if question.cursor:  # the free choices in place of its tests would all be ways out
        system, invariants = inquiry.system(question._replace(cursor=None)), {}
    with suppress(SpentError):
        if (head := head_of(system)) is not None:
            queries = Queries(inquiry.end, *_AUDIT)
            return never_left(system.program, loop_at(system, head), invariants, queries)
    return False


def _bounds_of_scan(answer: Answer) -> list[str]:
    """A rank rests on the cuts if it names the end of memory, or a single pointer.

    Any proof may rest on the size of an array member.
    """
    _, system, proof = answer
    assert isinstance(proof, Termination)
    cuts = _cuts(system)
    members = [_DEFINED.format(cut.what) for cut in cuts if cut.leaves_member]
    loads = [_DEFINED.format(cut.what) for cut in cuts if not cut.leaves_member]
    rankings = (found for found in proof.arguments.values() if isinstance(found, Ranking))
    pieces = (piece for ranking in rankings for own in ranking.pieces.values() for piece in own)
    for entry in (entry for piece in pieces for entry in piece.rank):
        meanings = (system.symbols[variable].meaning for variable in variables(entry))
        aspects = [meaning.aspect for meaning in meanings if meaning]
        if Aspect.SIZE in aspects or aspects == [Aspect.OFFSET]:
            return loads[:1] + members
    return members


def _is_stuck_in_callee(inquiry: Inquiry, answer: Answer) -> bool:
    """Whether the loop may fail to go round only because a callee's loop is never left."""
    question, system, proof = answer
    assert isinstance(proof, Termination)
    if not any(
        inquiry.index.definitions[f].loops for f in question.bodies if f != question.function
    ):
        return False
    solver = Solver(inquiry.end)
    steps = (step for component in system.components for step in component.transitions)
    is_idle = all(solver.refutes(step.enabled(proof.invariants)) for step in steps)
    return is_idle and question.loop is not None and question.start == question.function


def head_of(system: System) -> Location | None:
    """The head of the loop in focus, if it has a cycle."""
    blocks = blocks_of(system.program)
    points = ((at, system.points[at]) for c in system.components for at in c.locations)
    marked = (at for at, p in points if p.block and has_label(blocks[p.block].statements, FOCUS))
    return next(marked, None)


def _rank(system: System, proof: Termination) -> tuple[str | None, str | None]:
    """A rank that is not negative falls in each round, so one more than it bounds the rounds."""
    head = head_of(system)
    if head is None:
        return None, None
    [argument] = [proof.arguments[c.name] for c in system.components if head in c.locations]
    show = Wording(system, head)
    if not isinstance(argument, Ranking):
        return " or ".join(map(show, argument.ranks.get(head, ()))) or None, None
    pieces = [piece for piece in argument.pieces.get(head, ()) if piece.rank]
    if len(pieces) != 1:
        cases = (f"{show.rank(piece.rank)} if {show(piece.condition)}" for piece in pieces[:3])
        return "; ".join([*cases, *["..."] * (len(pieces) > 3)]) or None, None
    [piece] = pieces
    entries = [add(entry, const(1)) for entry in piece.rank if variables(entry)]
    if not entries:
        return None, None
    is_simple = len(piece.rank) == 1 and argument.stride == 1 and piece.condition is TRUE
    return show.rank(entries), show.rank(entries) if is_simple else None


def _reason(answers: Sequence[Answer], rank: str | None) -> str:
    question, system, _ = answers[0]
    if question.loop is None:
        return "its recursion ends" if question.model == FLAT else WHOLE
    if question.entry not in (None, question.function):
        callers = dict.fromkeys(answer.question.start.name for answer in answers)
        return f"it is left whenever it is reached from {listing(callers, 4)}"
    if not system.components:
        return "it never goes round"
    return "its rank falls in each round" if rank else "it goes round a bounded number of times"
