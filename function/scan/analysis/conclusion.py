"""From the findings of the jobs to the entries: a loop rests on its inner loops, and a function on
its loops, its recursion and its callees."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from function.frontend.codebase.index import Index, Name
from function.frontend.codebase.modules import Loop
from function.frontend.codebase.recursion import cycle_of
from function.scan.analysis.proofs import WHOLE
from function.scan.records import ENDS, ENDS_IF, HANGS, OPEN, Entry, Line
from function.tuples import NamedTuple

_GRAVITY = (ENDS, ENDS_IF, OPEN, HANGS)
_RETURNS = "Each function without a body returns."


class Subject(NamedTuple):
    function: Name
    loop: int | None  # None for the function itself


def blank(index: Index, subject: Subject) -> Entry:
    definition = index.definitions[subject.function]
    spans = (loop.span for loop in definition.loops if loop.number == subject.loop)
    file, line, column, last = next(spans, definition.span)
    return Entry(file, line, definition.name, OPEN, "it was not analysed", column, last)


def _is_hypothesis(condition: str) -> bool:
    return bool(re.match(r"(the|no) [\w`]", condition))


def _conjunction(conditions: Iterable[str | None]) -> str | None:
    known = list(dict.fromkeys(part for text in conditions if text for part in text.split("; ")))
    formulas = [text for text in known if not _is_hypothesis(text)]
    if len(formulas) > 1:
        formulas = [" && ".join(f"({text})" if "||" in text else text for text in formulas)]
    return "; ".join([*formulas, *filter(_is_hypothesis, known)]) or None


def _resting_on(entry: Entry, parts: Sequence[Entry]) -> Entry:
    """`entry` and all of `parts` end, some perhaps under conditions."""
    condition = _conjunction(part.condition for part in (entry, *parts))
    assumed = dict.fromkeys(text for part in (entry, *parts) for text in part.assumptions)
    status = ENDS_IF if condition else ENDS
    inherited = entry.inherited or bool(condition and not entry.condition)
    return entry._replace(
        status=status, condition=condition, assumptions=tuple(assumed), inherited=inherited
    )


class Conclusion:
    def __init__(self, index: Index, found: Mapping[Subject, Entry]) -> None:
        self._index = index
        self._found = found
        self._hashes = {module.path: module.sha256 for module in index.modules}
        self._entered = {(e.hang.called_at, e.hang.entry): e for e in found.values() if e.hang}
        hung = [(s, e, e.hang) for s, e in found.items() if e.hang]
        self._hung = {  # the loops, and by True the recursive functions
            False: [e for s, e, _ in hung if s.loop is not None],
            True: [e for s, e, h in hung if h.is_recursion and cycle_of(index, s.function)],
        }
        self._functions: dict[Name | str, Entry] = {}
        for component in index.components:
            self._settle(component)

    def entries(self, functions: Sequence[Name]) -> tuple[list[Entry], list[Entry]]:
        """Of the copies of a header's code in several files, the worst counts."""
        definitions = self._index.definitions
        loops = [
            (loop.number, self._of_loop(function, loop))
            for function in functions
            for loop in definitions[function].loops
        ]
        return self._merged(loops), self._merged((0, self.of_function(f)) for f in functions)

    def _merged(self, entries: Iterable[tuple[int, Entry]]) -> list[Entry]:
        worst: dict[tuple[str, int, int, str, int], Entry] = {}
        for number, entry in entries:
            place = entry.file, entry.line, entry.column, entry.function, number
            known = worst.setdefault(place, entry)
            worst[place] = max(known, entry, key=lambda other: _GRAVITY.index(other.status))
        return [self._stamped(worst[place]) for place in sorted(worst)]

    def _stamped(self, entry: Entry) -> Entry:
        """A finding outlasts changes to other parts of its file, whose hash the certificate has."""
        stamped = (
            (path, re.sub(r'(?m)^( "sha256": ")\w+', rf"\g<1>{self._hashes[path]}", text, count=1))
            for path, text in entry.certificates
        )
        return entry._replace(certificates=tuple(stamped))

    def _finding(self, subject: Subject) -> Entry:
        return self._found.get(subject) or blank(self._index, subject)

    def _own(self, function: Name, loop: Loop) -> Entry:
        entry = self._finding(Subject(function, loop.number))
        if loop.obstacle:
            return entry._replace(cause="unsupported code", reason=f"unsupported: {loop.obstacle}")
        return entry

    def _of_loop(self, function: Name, loop: Loop) -> Entry:
        entry, loops = self._own(function, loop), self._index.definitions[function].loops
        if entry.status in (HANGS, OPEN):
            return entry
        inner = [self._own(function, other) for other in loops if other.number in loop.nested]
        for other in inner:
            if other.status in (HANGS, OPEN):
                state = "hangs" if other.status == HANGS else "is open"
                reason = f"its own rounds come to an end, but the loop at line {other.line} {state}"
                empty = blank(self._index, Subject(function, loop.number))
                return empty._replace(cause="an inner loop", reason=reason, inherited=True)
        return _resting_on(entry, inner)

    def of_function(self, function: Name) -> Entry:
        return self._functions[function]

    def rests_on_callees(self, function: Name) -> bool:
        """Whether one is in the way by more than a hypothesis, or walks links that it writes."""
        callees = [self._functions[c] for c in self._index.callees(function)]
        named = {name for e in callees for name in re.findall(r"`(\w+)`", e.condition or "")}
        keys = self._index.definitions[function].effect.writes.keys
        if any(key.partition("@")[0] in named for key in keys):
            return True
        return any(e.status != ENDS and not self._carries_over(e) for e in callees)

    @staticmethod
    def _carries_over(callee: Entry) -> bool:
        parts = (callee.condition or "").split("; ")
        return callee.status == ENDS_IF and all(map(_is_hypothesis, parts))

    def _settle(self, component: Sequence[Name | str]) -> None:
        """The members of a recursion rest on one another's loops and callees."""
        members = [member for member in component if isinstance(member, Name)]
        outside = dict.fromkeys(c for m in component for c in self._index.graph[m])
        callees = [self._functions[callee] for callee in outside if callee not in component]
        own = {member: self._by_itself(member) for member in members}
        for shape in (member for member in component if isinstance(member, str)):
            pointer = Entry(
                "", 0, "a function through a pointer", ENDS, "", assumptions=(_RETURNS,)
            )
            self._functions[shape] = self._with_callees(pointer, [*own.values(), *callees])
        unsettled = [entry for entry in own.values() if entry.status != ENDS]
        assumed = tuple(dict.fromkeys(text for e in own.values() for text in e.assumptions))
        for member in members:
            entry, whole = own[member], self._found.get(Subject(member, None))
            if entry.status not in (HANGS, OPEN):
                others = [other for other in unsettled if other is not entry]
                entry = self._with_callees(entry._replace(assumptions=assumed), [*others, *callees])
            is_whole = whole is not None and (whole.hang or whole.reason == WHOLE)
            entered = self._entered.get((Line(entry.file, entry.line), entry.function))
            if whole is not None and is_whole:
                entry = whole._replace(inherited=self._hangs_elsewhere(member, whole))
            elif entered is not None and entry.status != HANGS:
                entry = self._hanging(member, entered)
            self._functions[member] = entry

    def _hangs_elsewhere(self, function: Name, entry: Entry) -> bool:
        """Whether its round starts in a loop, or in another recursion, that is known to hang."""
        hang = entry.hang
        if (
            hang is None
            or not hang.round
            or (hang.is_recursion and cycle_of(self._index, function))
        ):
            return False
        file, line = hang.round[0]
        others = self._hung[hang.is_recursion]
        return any(e.file == file and e.line <= line <= e.last_line for e in others)

    def _hanging(self, function: Name, found: Entry) -> Entry:
        reason = f"a call may stay in the loop at {found.file}:{found.line} for ever"
        return blank(self._index, Subject(function, None))._replace(
            status=HANGS,
            reason=found.reason if found.hang and found.hang.is_recursion else reason,
            assumptions=found.assumptions,
            hang=found.hang,
            certificates=found.certificates,
            inherited=True,
        )

    def _by_itself(self, function: Name) -> Entry:
        """As if all that it calls, but for its recursion, returned."""
        index = self._index
        definition, entry = index.definitions[function], blank(index, Subject(function, None))
        loops = [self._own(function, loop) for loop in definition.loops]
        if hang := next((loop for loop in loops if loop.status == HANGS), None):
            is_all = len(loops) == 1 and not index.graph[function]
            return self._hanging(function, hang)._replace(
                condition=hang.condition if is_all else None
            )
        if definition.obstacle:
            reason = f"unsupported: {definition.obstacle}"
            return entry._replace(cause="unsupported code", reason=reason)
        if unclear := index.unclear_calls(function):
            reason = f"it calls {unclear[0]}, which is an alias or is defined in several files"
            return entry._replace(cause="an unclear call", reason=reason)
        if stuck := next((loop for loop in loops if loop.status == OPEN), None):
            return entry._replace(
                cause="an open loop",
                reason=f"the loop at line {stuck.line} is open",
                inherited=True,
            )
        reason = "its loops and calls end" if loops else "it has no loop, and its calls return"
        entry = entry._replace(reason=reason, assumptions=tuple(self._unknown_calls(function)))
        if cycle := cycle_of(index, function):
            recursion = self._found.get(Subject(function, None))
            if recursion is None:
                reason = f"it is one of {len(cycle)} functions that may call one another"
                return entry._replace(cause="recursion", reason=reason, assumptions=())
            if recursion.status in (HANGS, OPEN):
                return recursion._replace(cause=recursion.cause and "recursion")
            if unmet := [e for e in loops if e.condition and not self._carries_over(e)]:
                reason = f"a recursive call may break the condition of line {unmet[0].line}"
                return entry._replace(cause="recursion", reason=reason, assumptions=())
            entry = _resting_on(recursion, [entry])
        return _resting_on(entry, loops)

    def _unknown_calls(self, function: Name) -> Iterator[str]:
        """Those of the C library count too: the loops of their models have no entries."""
        calls = self._index.definitions[function].calls
        if not all(self._index.resolved(function.module, name) for name in calls):
            yield _RETURNS

    def _with_callees(self, entry: Entry, callees: Sequence[Entry]) -> Entry:
        """A callee's hypothesis is the caller's too. Its precondition speaks of other names."""
        parts = []
        for callee in callees:
            if callee.status == ENDS:
                parts.append(callee)
            elif self._carries_over(callee):
                parts.append(callee._replace(condition=_located(callee)))
            else:
                state = {HANGS: "hangs on some input", OPEN: "is open"}.get(callee.status)
                state = state or f"ends if {callee.condition}"
                empty = Entry(*entry[:3], OPEN, "", entry.column, entry.last_line)
                return empty._replace(
                    cause="a callee",
                    reason=f"it calls {callee.function}, which {state}",
                    inherited=callee.status != ENDS_IF and (callee.inherited or bool(callee.file)),
                )
        return _resting_on(entry, parts)


def _located(callee: Entry) -> str:
    parts = (callee.condition or "").split("; ")
    is_local = ("`" in part and not part.endswith(")") for part in parts)
    return "; ".join(
        p + f" (in {callee.function})" * local for p, local in zip(parts, is_local, strict=True)
    )
