"""Narrow first: the questions about one loop or function, each with more context than the last."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice
from math import inf

from function.analyses.syntax import applications
from function.errors import InputError, UnsupportedError
from function.frontend.codebase.index import Index, Name
from function.frontend.codebase.modules import Loop
from function.frontend.codebase.question import EXACT, MODULAR, Question, is_complete
from function.frontend.codebase.recursion import cycle_of
from function.frontend.flat.lists import RELINKED
from function.ir.build import sub
from function.ir.expr import Const, Op, subterms, variables
from function.proof.certificate import NonTermination, Termination
from function.scan.analysis import context
from function.scan.analysis.context import Chain
from function.scan.analysis.hangs import DoubtError, hanging
from function.scan.analysis.inquiry import (
    PERSISTENT,
    QUICK,
    REFUTING,
    THOROUGH,
    Answer,
    Effort,
    Inquiry,
)
from function.scan.analysis.obstacles import BY_CALLS, NO_RANK, in_the_way
from function.scan.analysis.preconditions import with_precondition
from function.scan.analysis.proofs import proved
from function.scan.records import ENDS, ENDS_IF, OPEN, Entry
from function.solver.budget import ExhaustedError, OutOfTimeError

# Sizes, in the steps of graphs.
_TINY, _NEAR, _FAR = (300, 50, False), (450, 150, True), (1200, 400, True)  # see `context.inlined`
_SHORT, _SHORTER = 700, 300  # a function that is read from its start; if memory is in the way
_EXACT = 1500  # a program with the exact model of memory
_COPIED = 2500  # ... after inlining
_MODULAR = 600
_LATE_WORK = 2.0  # after which only the search for a hang is begun
_SPARE = 3.0  # seconds
_MOST_CHAINS = 8
_MOST_WAYS = 3
MOST_RECURSIVE = 8  # functions


class Plan:
    """The functions that the questions about a loop read. Without a loop, about a function."""

    def __init__(self, index: Index, function: Name, loop: Loop | None, is_entry: bool) -> None:
        self.index = index
        self.function = function
        self.loop = loop
        self.is_entry = is_entry  # whether any code may call it, even if it is static

    def question(self, chain: Chain, depth: tuple[int, int, bool] = _TINY) -> Question:
        """From the start of the first function of `chain`."""
        calls, number = (self.loop.calls, self.loop.number) if self.loop else ((), None)
        bodies = context.inlined(self.index, chain, calls, *depth)
        return Question(self.function, number, chain[0], bodies)

    def with_memory(self, chain: Chain, model: str) -> Question | None:
        steps = _EXACT if model == EXACT else _MODULAR
        steps -= sum(self.index.definitions[function].steps for function in chain)
        bodies = context.reached(self.index, chain, steps)
        while model == EXACT and bodies[len(chain) - 1 :] and self._is_blown_up(chain, bodies):
            bodies = bodies[:-1]
        question = Question(self.function, self.loop and self.loop.number, chain[0], bodies, model)
        fits = steps >= 0 and (model == EXACT or is_complete(self.index, question))
        return question if fits else None

    def _is_blown_up(self, chain: Chain, bodies: tuple[Name, ...]) -> bool:
        return context.inlined_steps(self.index, chain[0], bodies) > _COPIED

    def extensions(self, chain: Chain) -> list[Chain] | None:
        return None if self.is_entry else context.extensions(self.index, chain)

    @cached_property
    def ways_in(self) -> list[Chain]:
        if self.is_entry:
            return [(self.function,)]
        return list(islice(context.ways_in(self.index, self.function), _MOST_WAYS))

    @cached_property
    def chains(self) -> list[Chain]:
        """All from which a proof may start."""
        chains: list[Chain] = [(self.function,)]
        for chain in chains:
            longer = self.extensions(chain) or []
            chains += longer if len(chains) + len(longer) <= 1 + _MOST_CHAINS else []
        return chains

    @cached_property
    def involved(self) -> list[Name]:
        return self.read(self.chains, self.ways_in)

    def read(self, chains: list[Chain], ways_in: list[Chain]) -> list[Name]:
        """The functions in the questions that start from these."""
        found = [self.function, *sorted(cycle_of(self.index, self.function))[:MOST_RECURSIVE]]
        for chain in chains:
            questions = (self.question(chain, depth) for depth in (_TINY, _NEAR, _FAR))
            found += [chain[0], *(body for question in questions for body in question.bodies)]
        for chain in [(self.function,), *ways_in]:
            for question in filter(None, (self.with_memory(chain, m) for m in (EXACT, MODULAR))):
                found += [chain[0], *question.bodies]
        return list(dict.fromkeys(found))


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

    def _first(self) -> Question:
        plan = self.plan
        question = plan.question(self._own)
        if plan.loop:
            return question._replace(entry=None)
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

    def _ends_if(self, question: Question) -> Entry | None:
        return self._proved(self.inquiry.under_hypotheses(question, QUICK))

    def of_loop(self) -> Iterator[Callable[[], Entry | None]]:
        plan, alone = self.plan, self._first()
        bounded = alone._replace(is_bounded=True)
        lead_in = bounded._replace(has_lead_in=True)
        yield lambda: self._ends(alone)
        yield lambda: self._ends_if(alone)
        if self.best.status == ENDS_IF:
            yield lambda: self._ends(lead_in)
            yield self._own_ring
            return
        yield lambda: self._ends(bounded)
        yield self._if_affordable(lambda: self._ends(lead_in))
        yield lambda: self._ends(alone._replace(wraps=True)) if self._counts_signed() else None
        cause = self._obstacle[0] if self._obstacle else None
        steps = plan.index.definitions[plan.function].steps
        is_short = steps <= (_SHORT if cause == NO_RANK or plan.is_entry else _SHORTER)
        whole = plan.question(self._own)
        yield self._if_affordable(lambda: self._ends(whole._replace(is_bounded=True)), is_short)
        near, far = (plan.question(self._own, depth).bodies for depth in (_NEAR, _FAR))
        if cause == BY_CALLS and near != alone.bodies:
            yield self._if_affordable(lambda: self._ends(lead_in._replace(bodies=near)))
            yield self._if_affordable(lambda: self._ends_if(bounded._replace(bodies=near)))
            if self.best.status == ENDS_IF:
                yield self._own_ring
                return
        deep = bounded._replace(bodies=far)
        yield self._if_affordable(lambda: self._ends(deep, PERSISTENT), cause == BY_CALLS)
        yield self._if_affordable(self._in_callers, is_short and cause == NO_RANK)
        yield self._hangs_or_precondition
        yield lambda: self._proved(with_precondition(self.inquiry, whole)) if is_short else None
        if self.best.status != OPEN:
            yield self._if_affordable(self._in_callers, cause != NO_RANK)
            return
        yield self._if_affordable(lambda: self._ends(lead_in, THOROUGH))
        yield self._if_affordable(lambda: self._ends(plan.with_memory(self._own, MODULAR)))

    def _if_affordable(
        self, rung: Callable[[], Entry | None], applies: bool = True
    ) -> Callable[[], Entry | None]:
        """Most loops that have come so far stay open, so a scan of many limits what they cost."""
        most = inf if self.plan.is_entry else _LATE_WORK
        return lambda: rung() if applies and self.inquiry.affords(most) else None

    def _counts_signed(self) -> bool:
        """Whether it counts a signed variable to one value, as `while (n--)` does."""
        system = self.inquiry.system(self._first())
        for step in (step for component in system.components for step in component.transitions):
            compared = variables(*applications(subterms([step.guard]), Op.ZERO))
            moves = (sub(step.updates.get(v, v), v) for v in compared if system.symbols[v].fits)
            if any(isinstance(move, Const) and move.value for move in moves):
                return True
        return False

    @cached_property
    def _obstacle(self) -> tuple[str, str] | None:
        with suppress(InputError, UnsupportedError, OutOfTimeError):
            return in_the_way(self.inquiry.system(self._first()))
        return None

    def of_recursion(self) -> Iterator[Callable[[], Entry | None]]:
        plan, first = self.plan, self._first()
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

    def _own_ring(self) -> Entry | None:
        """The function may close the very cycle that the loop's condition rules out."""
        return self._hangs() if RELINKED in (self.best.condition or "") else None

    def _in_callers(self) -> Entry | None:
        """Each chain of callers is proved, or else all that extend it are."""
        plan, answers = self.plan, []
        pending = plan.extensions(self._own) or []
        for chain in pending:
            if chain not in plan.chains:
                return None
            if answer := self.inquiry.answer(plan.question(chain), QUICK):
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
