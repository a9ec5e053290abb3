"""The jobs of a scan: one for each loop and each recursive function, then some for callers."""

from __future__ import annotations

import gc
import pickle
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from function.errors import InputError, InternalError
from function.frontend.codebase.index import MOST_RECURSIVE, Index, Name
from function.frontend.codebase.items import digest
from function.frontend.codebase.modules import Loop, Module
from function.frontend.codebase.question import MODULAR
from function.frontend.codebase.recursion import cycle_of
from function.ir.graph import reverse_postorder
from function.portfolio.child import own_megabytes
from function.portfolio.supervisor import LimitError, supervise
from function.scan.analysis import conclusion
from function.scan.analysis.conclusion import Subject, blank
from function.scan.analysis.inquiry import Inquiry, load_engines
from function.scan.analysis.ladder import Ladder
from function.scan.analysis.plan import Plan
from function.scan.records import ENDS, ENDS_IF, HANGS, INTERNAL_ERROR, Entry
from function.solver.budget import Deadline
from function.tuples import NamedTuple

_STANDARD = 10.0  # seconds for a loop, at which the budgets of work are as they stand
_GRACE = 0.1  # of the time limit, in which a search that ran out of time says what it has
_MEMORY = 900  # MB
_MOST_CALLED = 24  # loops and recursions of callees, in the scan of one function


class Job(NamedTuple):
    file: str
    line: int
    function: str
    subject: Subject


class CodeBase:
    """`timeout` is for each job. With `only`, just the functions of that name are scanned."""

    def __init__(
        self,
        modules: Sequence[Module],
        timeout: float,
        only: str | None = None,
        memory: int = _MEMORY,
    ) -> None:
        self.index = Index(modules)
        self.timeout = timeout
        self.only = only
        self.memory = memory  # MB, beyond what the process has already
        own = [name for name, found in self.index.definitions.items() if found.is_own]
        self.functions = [function for function in own if only in (None, function.name)]
        if only is not None and not self.functions:
            raise InputError(f"no file that was read defines a function '{only}'")
        self.index.solve()
        self._plans: dict[Subject, Plan] = {}
        self._digests: dict[Name | str, str] = {}

    @cached_property
    def _stand_ins(self) -> dict[Subject, Subject]:
        """What several files take from one header, and mean the same by, has one job."""
        first: dict[object, Subject] = {}
        found = {}
        for subject in self._subjects():
            place = self._job(subject)[:3], subject.loop
            is_shared = self.index.definitions[subject.function].span.file.endswith(".h")
            meaning = self._meaning(subject, with_callers=False) if is_shared else subject
            found[subject] = first.setdefault((place, meaning), subject)
        return found

    def _subjects(self) -> Iterator[Subject]:
        for function in self.functions:
            yield from self._subjects_of(function)

    def _subjects_of(self, function: Name) -> Iterator[Subject]:
        loops = self.index.definitions[function].loops
        yield from (Subject(function, loop.number) for loop in loops if not loop.obstacle)
        recursive = len(cycle_of(self.index, function))
        if recursive and (recursive <= MOST_RECURSIVE or function.name == self.only):
            yield Subject(function, None)

    def _of_callees(self, found: Mapping[Subject, Entry]) -> list[Subject]:
        """With `only`: what a function's entry rests on, if that is little and may settle it."""
        subjects: list[Subject] = []
        for function in self.functions if self.only else ():
            own = (found[subject] for subject in self._subjects_of(function))
            reached = reverse_postorder(self.index.graph, [function])[1:]
            theirs = [s for f in reached if isinstance(f, Name) for s in self._subjects_of(f)]
            if (
                all(entry.status in (ENDS, ENDS_IF) for entry in own)
                and len(theirs) <= _MOST_CALLED
            ):
                subjects += theirs
        return [subject for subject in dict.fromkeys(subjects) if subject not in found]

    def _job(self, subject: Subject) -> Job:
        entry = blank(self.index, subject)
        return Job(entry.file, entry.line, entry.function, subject)

    def _loop(self, subject: Subject) -> Loop | None:
        loops = self.index.definitions[subject.function].loops
        return next((loop for loop in loops if loop.number == subject.loop), None)

    def _plan(self, subject: Subject) -> Plan:
        if subject not in self._plans:
            self._plans[subject] = Plan(
                self.index, subject.function, self._loop(subject), self.only
            )
        return self._plans[subject]

    def jobs(self, findings: Mapping[Job, Entry]) -> list[Job]:
        """A small function that its callees' entries do not settle is then tried as a whole."""
        first = map(self._job, dict.fromkeys(self._stand_ins.values()))
        if waiting := [job for job in first if job not in findings]:
            return waiting
        found = self._found(findings)
        if called := self._of_callees(found):
            return list(map(self._job, called))
        statuses = conclusion.Conclusion(self.index, found)
        later = []
        for subject in (Subject(function, None) for function in self.functions):
            is_settled = statuses.of_function(subject.function).status in (ENDS, HANGS)
            if (
                subject not in found
                and not is_settled
                and statuses.rests_on_callees(subject.function)
            ):
                is_small = self._plan(subject).with_memory((subject.function,), MODULAR)
                later += [self._job(subject)] if is_small else []
        return later

    def _found(self, findings: Mapping[Job, Entry]) -> dict[Subject, Entry]:
        found = {}
        for job, entry in findings.items():
            now = blank(self.index, job.subject)
            found[job.subject] = entry._replace(
                line=now.line, column=now.column, last_line=now.last_line
            )
        shared = {s: found[other] for s, other in self._stand_ins.items() if other in found}
        return found | shared

    def keys(self, job: Job) -> tuple[str, str]:
        """For any finding, and for an open one, which names no lines and so outlasts moved ones."""
        plan, meaning = self._plan(job.subject), self._meaning(job.subject)
        loose = digest((job.file, job.function, self.timeout, self.only, meaning))
        return digest((loose, *(self.index.definitions[f].span for f in plan.involved))), loose

    def _meaning(self, subject: Subject, with_callers: bool = True) -> str:
        """A digest of the functions that its questions read, and of their callees' effects."""
        index, plan = self.index, self._plan(subject)
        parts: list[object] = [subject.loop]
        for function in plan.involved if with_callers else plan.read([(subject.function,)], []):
            definition, module = index.definitions[function], index.modules[function.module]
            parts += [
                definition.digest,
                definition.span.file,
                module.flags,
                function in index.addressed,
            ]
            parts += map(self._effect_digest, index.graph[function])
            parts += [definition.obstacle, index.unclear_calls(function)]
            parts += [sorted(index.exposed & definition.names), index.constructed(definition.names)]
        if with_callers:
            chains = [*plan.chains, *plan.ways_in]
            parts += [[function.name for function in chain] for chain in chains]
            starts = dict.fromkeys(chain[0] for chain in chains)
            parts += [index.modules[n].path for f in starts for n in index.modules_for(f)]
        return digest(parts)

    def _effect_digest(self, callee: Name | str) -> str:
        if callee not in self._digests:
            (keys, views, _), *targets = self.index.effect(callee)
            sets = (keys, map(str, views), *(part for target in targets for part in target))
            kinds = callee in self.index.stopping, callee in self.index.entangled
            self._digests[callee] = digest([kinds, *map(sorted, sets)])
        return self._digests[callee]

    def run(self, job: Job) -> Entry:
        load_engines()
        self.index.modules[job.subject.function.module].parsed  # noqa: B018  kept for later jobs
        gc.freeze()  # or the child's first collection would copy every page
        end = Deadline.after(self.timeout)

        def work() -> bytes:
            return pickle.dumps(self.search(job, end))

        memory = self.memory + round(own_megabytes())
        try:
            entry: Entry = pickle.loads(supervise(work, end.at + _GRACE * self.timeout, memory))
        except LimitError as limit:
            return self.gave_up(job, str(limit))
        except InternalError as error:
            return self.gave_up(job, f"internal error: {error}")
        return entry

    def search(self, job: Job, end: Deadline) -> Entry:
        """In this process, and without the protection of `run`."""
        subject, inquiry = job.subject, Inquiry(self.index, end, self.timeout / _STANDARD)
        ladder = Ladder(self._plan(subject), inquiry, blank(self.index, subject))
        if subject.loop is not None:
            return ladder.climb(ladder.of_loop())
        is_recursive = cycle_of(self.index, subject.function)
        return ladder.climb(ladder.of_recursion() if is_recursive else ladder.of_function())

    def gave_up(self, job: Job, cause: str) -> Entry:
        kinds = ("time limit", "memory limit")
        kind = next((kind for kind in kinds if kind in cause), INTERNAL_ERROR)
        return blank(self.index, job.subject)._replace(cause=kind, reason=cause)

    def conclude(self, findings: Mapping[Job, Entry]) -> tuple[list[Entry], list[Entry]]:
        statuses = conclusion.Conclusion(self.index, self._found(findings))
        loops, functions = statuses.entries(self.functions)
        if self.only is not None:  # its callees are not listed, so it tells of their faults
            repeats = any(loop.status != ENDS for loop in loops)
            functions = [
                e._replace(inherited=e.inherited and repeats and e.cause != "a callee")
                for e in functions
            ]
        return loops, functions
