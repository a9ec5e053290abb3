"""Narrow first: the questions about one loop or function, each with more context than the last."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from math import inf

from function.errors import InputError, UnsupportedError
from function.frontend.codebase.index import MOST_RECURSIVE
from function.frontend.codebase.question import EXACT, MODULAR, Question
from function.frontend.codebase.recursion import cycle_of
from function.frontend.flat.lists import RELINKED
from function.frontend.lowering.elsewhere import STUBBED
from function.ir.system import System
from function.proof.certificate import NonTermination, Termination
from function.scan.analysis import cursors, symptoms
from function.scan.analysis.context import Chain
from function.scan.analysis.hangs import DoubtError, hanging
from function.scan.analysis.inquiry import (
    FAR_REACHING,
    LISTING,
    PERSISTENT,
    QUICK,
    REFUTING,
    THOROUGH,
    Answer,
    Effort,
    Inquiry,
)
from function.scan.analysis.obstacles import BY_CALLS, NO_RANK, in_the_way
from function.scan.analysis.plan import FAR, NEAR, Plan
from function.scan.analysis.preconditions import with_precondition
from function.scan.analysis.proofs import proved
from function.scan.records import ENDS, ENDS_IF, OPEN, Entry
from function.solver.budget import ExhaustedError, OutOfTimeError

_SHORT, _SHORTER = 700, 300  # steps of a function that is read whole; if memory is in the way
_LATE_WORK = 2.0  # after which only the searches for a hang and for a condition are begun
_LATEST_WORK = 6.0  # ... but for the questions that often succeed so late
_SPARE = 3.0  # seconds
_MOST_CURSORS = 3


class Ladder:
    """`blank` is the entry without a result."""

    def __init__(self, plan: Plan, inquiry: Inquiry, blank: Entry) -> None:
        self.plan = plan
        self.inquiry = inquiry
        self.best = blank  # so far
        self._blank = blank
        self._own: Chain = (plan.function,)
        self._doubt: str | None = None
        self._refusal: str | None = None

    def climb(self, rungs: Iterator[Callable[[], Entry | None]]) -> Entry:
        """A condition is kept while the search for a plain proof or a hang goes on."""
        try:
            for rung in rungs:
                found = self._guarded(rung)
                if found and found.status != ENDS_IF:
                    is_hang = found.status != ENDS
                    return found._replace(condition=self.best.condition) if is_hang else found
                self.best = found if found and self.best.status == OPEN else self.best
        except OutOfTimeError:
            if self.best.status == OPEN:
                return self.best._replace(cause="time limit", reason="the time limit was reached")
        return self.best if self.best.status != OPEN else self._open()

    def _guarded(self, rung: Callable[[], Entry | None]) -> Entry | None:
        try:
            return rung()
        except DoubtError as doubt:
            self._doubt = self._doubt or str(doubt)
        except (InputError, UnsupportedError) as error:
            cause = error.cause if isinstance(error, InputError) else error.construct
            self._refusal = self._refusal or cause
        except ExhaustedError:
            pass
        return None

    def _open(self) -> Entry:
        if self._doubt:
            reason = f"it can run for ever, but {self._doubt}"
            return self._blank._replace(cause="a doubtful hang", reason=reason)
        refused = "unsupported code", f"unsupported: {self._refusal}"
        cause, reason = self._obstacle or refused
        return self._blank._replace(cause=cause, reason=reason)

    @cached_property
    def _first(self) -> Question:
        plan = self.plan
        if plan.loop:
            return plan.at_head()
        question = plan.question(self._own)
        cycle = sorted(cycle_of(plan.index, plan.function) - {plan.function})
        near = (f for f in question.bodies if not cycle_of(plan.index, f))
        return question._replace(bodies=(*cycle, *near))

    def _ends(self, question: Question | None, effort: Effort = QUICK) -> Entry | None:
        answer = question and self.inquiry.answer(question, effort)
        return self._proved(answer)

    def _proved(self, answer: Answer | None) -> Entry | None:
        if answer is None or not isinstance(answer.proof, Termination):
            return None
        return proved(self.inquiry, self._blank, [answer])

    def _ends_if(self, question: Question, effort: Effort = QUICK) -> Entry | None:
        return self._proved(self.inquiry.under_hypotheses(question, effort))

    def of_loop(self) -> Iterator[Callable[[], Entry | None]]:
        plan, alone = self.plan, self._first
        bounded = alone._replace(is_bounded=True)
        whole = plan.question(self._own)
        lead_in = bounded._replace(has_lead_in=True, bodies=whole.bodies)
        yield lambda: self._ends(alone)
        yield lambda: self._ends_if(alone)
        if self.best.status == ENDS_IF:
            yield lambda: self._ends(lead_in)
            yield self._own_ring
            return
        if self._shows(symptoms.has_choices):
            yield lambda: self._ends(bounded)
        yield self._if_affordable(lambda: self._ends(lead_in))
        if self._shows(symptoms.counts_signed):
            yield lambda: self._ends(alone._replace(wraps=True))
        if self._shows(symptoms.counts_bits):
            yield lambda: self._ends(alone._replace(counts_bits=True))
        cause = self._obstacle[0] if self._obstacle else None
        steps = plan.index.definitions[plan.function].steps
        is_short = steps <= (_SHORT if cause == NO_RANK or plan.is_entry else _SHORTER)
        entered = whole._replace(is_bounded=True)
        effort = QUICK if cause == BY_CALLS else PERSISTENT
        yield self._if_affordable(lambda: self._ends(entered, effort), is_short)
        near = plan.at_head(NEAR).bodies
        if cause == BY_CALLS and near != alone.bodies:
            yield self._if_affordable(lambda: self._ends(lead_in._replace(bodies=near)))
            yield self._if_affordable(lambda: self._ends_if(bounded._replace(bodies=near)))
            if self.best.status == ENDS_IF:
                yield self._own_ring
                return
            yield self._if_affordable(lambda: self._ends(whole._replace(bodies=near)), is_short)
        yield self._if_affordable(self._by_one_cursor, cause != NO_RANK, _LATEST_WORK)
        yield self._if_affordable(self._in_callers, is_short and cause == NO_RANK)
        yield lambda: self._on_finite_input(symptoms.EOF)
        if self.best.status != OPEN:
            yield self._hangs_by_itself
            return
        yield self._hangs_or_precondition
        yield lambda: self._proved(with_precondition(self.inquiry, whole)) if is_short else None
        if self.best.status != OPEN:
            yield lambda: self._ends(lead_in, LISTING)
            yield self._if_affordable(lambda: self._in_callers(PERSISTENT), work=_LATEST_WORK)
            return
        yield self._if_affordable(lambda: self._ends(lead_in, THOROUGH))
        yield self._if_affordable(lambda: self._ends(plan.with_memory(self._own, MODULAR)))
        for rung in (self._in_lasting_lists, self._in_small_objects, self._on_finite_input):
            if self.best.status == OPEN:
                yield rung

    def _if_affordable(
        self, rung: Callable[[], Entry | None], applies: bool = True, work: float = _LATE_WORK
    ) -> Callable[[], Entry | None]:
        """Most loops that have come so far stay open, so a scan of many limits what they cost."""
        most = inf if self.plan.is_entry else work
        return lambda: rung() if applies and self.inquiry.affords(most) else None

    def _by_one_cursor(self) -> Entry | None:
        """The callees that move a cursor are read, however deep they lie, and no others."""
        bare = self.plan.at_head(only=())
        seen = self.inquiry.system(self._first._replace(is_bounded=True))
        for cursor in cursors.candidates(seen)[:_MOST_CURSORS]:
            question = bare._replace(is_bounded=True, cursor=cursor)
            movers = cursors.movers(self.inquiry.system(question), cursor)
            bodies = self.plan.at_head(FAR, movers).bodies
            question = question._replace(bodies=bodies, has_lead_in=not movers)
            if self.plan.may_follow(bodies) and (found := self._ends(question, FAR_REACHING)):
                return found
        return None

    def _in_lasting_lists(self) -> Entry | None:
        """A walk along links ends, if nothing that may write links writes those."""
        question = self._first._replace(assumes_more=True)
        return self._ends_if(question, PERSISTENT) if self._shows(symptoms.walks) else None

    def _in_small_objects(self) -> Entry | None:
        """An index that may wrap around does not, if its object is too small for that."""
        question = self._first._replace(is_bounded=True)
        is_due = symptoms.scans_by_short_index(self.inquiry.system(question))
        return self._ends_if(question._replace(assumes_more=True)) if is_due else None

    def _on_finite_input(self, end: int = 0) -> Entry | None:
        """A callback whose result is tested may be where the input comes from, until `end`."""
        question = self.plan.at_head(NEAR)._replace(end_of_input=end)
        read = (question.function, *question.bodies)
        if not any(isinstance(c, str) for f in read for c in self.plan.index.graph[f]):
            return None
        is_apt = end != symptoms.EOF or symptoms.tests_for_eof(self.inquiry.system(question))
        return self._ends_if(question, PERSISTENT) if is_apt else None

    def _shows(self, symptom: Callable[[System], bool]) -> bool:
        """Of the first question. If that was refused, it shows none."""
        with suppress(InputError, UnsupportedError):
            return symptom(self.inquiry.system(self._first))
        return False

    @cached_property
    def _obstacle(self) -> tuple[str, str] | None:
        with suppress(InputError, UnsupportedError, OutOfTimeError):
            return in_the_way(self.inquiry.system(self._first))
        return None

    def of_recursion(self) -> Iterator[Callable[[], Entry | None]]:
        plan, first = self.plan, self._first
        if len(cycle_of(plan.index, plan.function)) <= MOST_RECURSIVE:
            yield lambda: self._ends(first)
            yield lambda: self._ends_if(first)
            if self.best.status == ENDS_IF:
                return
            yield lambda: self._ends(first._replace(is_bounded=True))
        yield from self.of_function()

    def of_function(self) -> Iterator[Callable[[], Entry | None]]:
        whole = self.plan.with_memory(self._own, MODULAR)
        yield lambda: self._ends(whole)
        yield self._hangs
        yield lambda: self._ends(whole, THOROUGH)

    def _hangs_by_itself(self) -> Entry | None:
        """Endless input from a caller's callback is no hang, but that from the code base is."""
        found = self._hangs()
        return None if found is None or STUBBED in found.assumptions else found

    def _own_ring(self) -> Entry | None:
        """The function may close the very cycle that the loop's condition rules out."""
        return self._hangs() if RELINKED in (self.best.condition or "") else None

    def _in_callers(self, effort: Effort = QUICK) -> Entry | None:
        """Each chain of callers is proved, or else all that extend it are."""
        plan, answers = self.plan, []
        pending = plan.extensions(self._own) or []
        for chain in pending:
            if chain not in plan.chains:
                return None
            if answer := self.inquiry.answer(plan.question(chain), effort):
                answers.append(answer)
            elif longer := plan.extensions(chain):
                pending += longer
            else:
                return None
        return proved(self.inquiry, self._blank, answers) if answers else None

    def _hangs_or_precondition(self) -> Entry | None:
        """The time limit must not end the search for a condition, and take the hang with it."""
        found = self._hangs()
        if found is not None and self.inquiry.end.remaining > _SPARE * self.inquiry.scale:
            with suppress(InputError, UnsupportedError, ExhaustedError, OutOfTimeError):
                near = self.plan.question(self._own)
                self.best = self._proved(with_precondition(self.inquiry, near)) or self.best
        return found

    def _hangs(self) -> Entry | None:
        """A caller is tried only if the function can hang by itself."""
        has_way_in = any(self.plan.with_memory(chain, EXACT) for chain in self.plan.ways_in)
        own = self._refuted(self._own) if has_way_in else None
        if own is None:
            return None
        entry = hanging(self.inquiry, self._blank, own)
        for chain in self.plan.ways_in:
            if chain == self._own:
                return entry
            if answer := self._refuted(chain):
                return hanging(self.inquiry, self._blank, answer)
        inputs = ", ".join(entry.hang.inputs[:3]) if entry.hang else ""
        raise DoubtError(f"no caller was found to pass what that takes ({inputs or 'anything'})")

    def _refuted(self, chain: Chain) -> Answer | None:
        question = self.plan.with_memory(chain, EXACT)
        answer = question and self.inquiry.answer(question, REFUTING)
        return answer if answer and isinstance(answer.proof, NonTermination) else None
