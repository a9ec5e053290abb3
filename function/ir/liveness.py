"""Strongly live variables of a transition system: those that guards depend on, at once or later.

Sets of variables are bit masks here. The transitions of one source share their calls, their
choices and most terms, which can be thousands, so each of these is looked at once.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from function.ir.expr import TRUE, Expr, Var
from function.ir.graph import Worklist
from function.ir.system import Location, Role, Summary, System, Transition
from function.ir.work import WORK

Live = dict[Location, set[Var]]


class Liveness:
    """At an exit, `live` has the outputs that some caller reads, and the arguments that matter."""

    def __init__(self, system: System) -> None:
        self._variables: list[Var] = []  # by bit
        self._masks: dict[int, int] = {}  # the variables of a term, by its serial
        self._images: dict[tuple[int, int], int] = {}  # by the identity of a table, and its keys
        self._bound: dict[int, int] = {}  # by that of a call: the values that are variables
        self._returned: dict[tuple[int, int], int] = {}  # ... and by those of them that are read
        self._system = system  # which keeps those identities alive
        self._live = dict.fromkeys(system.points, 0)
        self._solve()
        self.live: Live = {name: set(self._members(mask)) for name, mask in self._live.items()}

    def reads(self, step: Transition, needed: Sequence[Var]) -> set[Var]:
        """What decides whether `step` is taken and the values of `needed`, choices included."""
        return set(self._members(self._reads(step, self._mask(needed))))

    def _solve(self) -> None:
        system, live = self._system, self._live
        callers: dict[Location, list[Location]] = {name: [] for name in system.points}
        chosen: dict[int, int] = {}
        for step in system.transitions:
            for call in step.summaries:
                callers[call.exit].append(step.target)
            if id(step.choices) not in chosen:
                chosen[id(step.choices)] = self._mask([c.variable for c in step.choices])
        work = Worklist(reversed(list(system.points)), system.points)

        def require(name: Location, found: int) -> None:
            if found & ~live[name]:
                live[name] |= found
                for affected in (name, *callers[name]):
                    work.add(affected)

        for name in work:
            for step in system.incoming[name]:
                reads = self._reads(step, live[name])
                require(step.source, reads & ~chosen[id(step.choices)])
                for call in step.summaries:
                    require(call.exit, self._results(call, reads))
            exit_ = name.removesuffix("entry") + "exit"
            if system.points[name].role is Role.ENTRY and exit_ in live:
                arguments = zip(*(system.points[n].variables for n in (name, exit_)), strict=False)
                kept = [v for parameter, v in arguments if self._mask([parameter]) & live[name]]
                require(exit_, self._mask(kept))

    def _reads(self, step: Transition, needed: int) -> int:
        found = self._mask([step.guard, step.steps, *(call.guard for call in step.summaries)])
        found |= self._image(step.updates, needed)
        for call in step.summaries:
            found |= self._image(call.binding, self._live[call.exit])
        for choice in reversed(step.choices):
            if choice.havoc.where is not TRUE and found & self._mask([choice.variable]):
                found |= self._mask([choice.havoc.where])
        return found

    def _image(self, table: Mapping[Var, Expr], keys: int) -> int:
        """The variables of the values of `keys`. One that `table` lacks keeps its value."""
        key = id(table), keys
        if key not in self._images:
            self._images[key] = self._mask([table.get(v, v) for v in self._members(keys)])
        return self._images[key]

    def _results(self, call: Summary, reads: int) -> int:
        """The variables of the exit that `call` binds to one of `reads`."""
        if id(call) not in self._bound:
            plain = [value for value in call.binding.values() if isinstance(value, Var)]
            self._bound[id(call)] = self._mask(plain)
        key = id(call), reads & self._bound[id(call)]
        if key not in self._returned:
            read = set(self._members(key[1]))
            self._returned[key] = self._mask([v for v, e in call.binding.items() if e in read])
        return self._returned[key]

    def _members(self, mask: int) -> Iterator[Var]:
        while mask:  # of thousands of bits, few are set
            rest = mask & (mask - 1)
            yield self._variables[(mask ^ rest).bit_length() - 1]
            mask = rest

    def _mask(self, roots: Sequence[Expr]) -> int:
        """The variables of `roots`."""
        masks = self._masks
        fresh: dict[int, Expr] = {}
        stack = list(roots)
        while stack:
            node = stack.pop()
            if node.serial not in masks and node.serial not in fresh:
                fresh[node.serial] = node
                stack += node.args
        WORK.listed += len(fresh)
        for serial in sorted(fresh):
            node, mask = fresh[serial], 0
            if isinstance(node, Var):
                mask = 1 << len(self._variables)
                self._variables.append(node)
            for argument in node.args:
                mask |= masks[argument.serial]
            masks[serial] = mask
        found = 0
        for root in roots:
            found |= masks[root.serial]
        return found
