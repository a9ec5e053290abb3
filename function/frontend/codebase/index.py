"""The call graph of a code base, and the effect of each function with all that it calls."""

from __future__ import annotations

import os
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from functools import cached_property

from function.frontend.codebase.exposure import passed_on
from function.frontend.codebase.modules import Definition, Module
from function.frontend.flat.effects import (
    ANY_EFFECT,
    EVERYTHING,
    GLOBAL,
    NO_RETURN,
    UNWINDS,
    Call,
    Effect,
    joined,
    of_any_code,
    of_unknown_code,
)
from function.frontend.lowering.elsewhere import ANY_SHAPE
from function.ir.graph import reverse, reverse_postorder, strong_components
from function.tuples import NamedTuple

MOST_RECURSIVE = 8  # functions of a recursion that a question may be about


class Name(NamedTuple):
    """A function of a code base."""

    module: int
    name: str


class Index:
    """A call is *unclear* if it may go to any of several files, or goes by an alias.

    `exposed` are names that further files of the code base expose.
    """

    def __init__(self, modules: Sequence[Module], exposed: Iterable[str] = ()) -> None:
        self.modules = modules
        self._exposed_elsewhere = frozenset(exposed)
        self.definitions = {
            Name(number, name): definition
            for number, module in enumerate(modules)
            for name, definition in module.definitions.items()
        }
        self._exported: dict[str, list[Name]] = {}
        self._definers: dict[str, list[int]] = {}  # the modules that export each name
        for number, module in enumerate(modules):
            for name in module.aliases:
                self._definers.setdefault(name, []).append(number)
        for function, definition in self.definitions.items():
            if not definition.is_static and definition.is_own:
                self._exported.setdefault(function.name, []).append(function)
                self._definers.setdefault(function.name, []).append(function.module)
        self._replaced: set[Name] = set()
        self._override_weak()
        self.addressed: dict[Name, int] = {}  # with a module that takes the address
        for number, module in enumerate(modules):
            for name in sorted(module.addressed):
                own = Name(number, name)
                is_own = own in self.definitions
                for function in [own] if is_own else self._exported.get(name, ()):
                    self.addressed.setdefault(function, number)
        self._shaped: dict[str, list[Name]] = {}
        for function in self.addressed:
            self._shaped.setdefault(self.definitions[function].shape, []).append(function)
        self._effects: dict[Name | str, Effect] = {}

    def _override_weak(self) -> None:
        """A call of a weak or `inline` definition may run another, so its body says nothing."""
        for name, functions in self._exported.items():
            weak = [f for f in functions if name in self.modules[f.module].weak]
            inline = [f for f in functions if self.definitions[f].is_inline]
            if inline and len(set(map(self._place, functions))) == 1:  # all from one header
                inline = []
            for function in (*weak, *inline) if len(self._definers[name]) > 1 else ():
                kind = "a weak" if function in weak else "an inline"
                self._replaced.add(function)
                self.definitions[function] = self.definitions[function]._replace(
                    effect=ANY_EFFECT, obstacle=f"{kind} definition that another file may replace"
                )
            functions[:] = [f for f in functions if f not in weak] or functions

    def _place(self, function: Name) -> tuple[str, int]:
        span = self.definitions[function].span
        return os.path.realpath(span.file), span.line

    def is_unclear(self, module: int, name: str) -> bool:
        return name in self._definers and self.resolved(module, name) is None

    def unclear_calls(self, function: Name) -> list[str]:
        calls = self.definitions[function].calls
        return [name for name in calls if self.is_unclear(function.module, name)]

    def resolved(self, module: int, name: str) -> Name | None:
        if (own := Name(module, name)) in self.definitions:
            return own
        found = self._exported.get(name, ())
        return found[0] if len(found) == 1 else None

    def _all_resolved(self, module: int, names: Iterable[str]) -> Iterator[Name]:
        return filter(None, (self.resolved(module, name) for name in names))

    def candidates(self, shape: str) -> list[Name]:
        """The functions that a pointer of this shape may lead to."""
        if shape == ANY_SHAPE:
            return list(self.addressed)
        return [*self._shaped.get(shape, ()), *self._shaped.get(ANY_SHAPE, ())]

    def callees(self, function: Name) -> list[Name]:
        """Those that it calls by name."""
        return list(self._all_resolved(function.module, self.definitions[function].calls))

    @cached_property
    def graph(self) -> dict[Name | str, list[Name | str]]:
        """A call through a pointer leads to its shape, and that to its candidates."""
        graph: dict[Name | str, list[Name | str]] = {}
        for function, definition in self.definitions.items():
            shapes = dict.fromkeys(s.callee for s in definition.sites if s.callee.startswith("*"))
            graph[function] = [*self.callees(function), *shapes]
            graph.update(
                {shape: [*self.candidates(shape)] for shape in shapes if shape not in graph}
            )
        return graph

    @cached_property
    def components(self) -> list[list[Name | str]]:
        """Callees first."""
        return strong_components(self.graph)[::-1]

    @cached_property
    def component_of(self) -> dict[Name | str, list[Name | str]]:
        return {node: component for component in self.components for node in component}

    @cached_property
    def callers(self) -> dict[Name, list[Name]]:
        return reverse({function: self.callees(function) for function in self.definitions})

    def modules_for(self, function: Name) -> list[int]:
        """All that decide what a call of `function` may do, its own first."""
        reached = [n for n in reverse_postorder(self.graph, [function]) if isinstance(n, Name)]
        found = {n.module for n in reached} | {self.addressed.get(n, n.module) for n in reached}
        for caller in reached:
            names = [*self.unclear_calls(caller), *[caller.name] * (caller in self._replaced)]
            found.update(n for name in names for n in self._definers.get(name, ()))
        return [function.module, *sorted(found - {function.module})]

    @cached_property
    def exposed(self) -> frozenset[str]:
        """See `exposure`."""
        calls = [
            (function, call, callee)
            for function, definition in self.definitions.items()
            for call in definition.sites
            if (callee := self.resolved(function.module, call.callee))
        ]
        written = (module.exposed for module in self.modules)
        return self._exposed_elsewhere.union(*written, passed_on(self.definitions, calls))

    def constructed(self, names: Container[str]) -> bool:
        """Whether code that runs before `main` may write a global of one of these names."""
        for number, module in enumerate(self.modules):
            for name in module.constructors:
                keys, views, _ = self.effect(Name(number, name)).writes
                if EVERYTHING in keys or any(r.removeprefix(GLOBAL) in names for r, _ in views):
                    return True
        return False

    def effect_of_call(self, callee: Name | str | None, call: Call, catches: bool) -> Effect:
        """`callee` is a function, a shape, or None for a function without a body.

        A caller that `catches` also sees what is written on the way to a `longjmp`.
        """
        if callee is None:
            return of_unknown_code(call)
        arguments = call.arguments
        effect = self.effect(callee).of_call(arguments)
        if EVERYTHING in effect.writes.keys or (catches and UNWINDS in effect.writes.keys):
            effect = effect.join(of_any_code(call))
        if isinstance(callee, str):
            effect = effect.join(of_unknown_code(call))
            is_variadic = bool(self._shaped.get(ANY_SHAPE)) or callee == ANY_SHAPE
            return effect.join(Effect(escaped=joined(arguments))) if is_variadic else effect
        rest = arguments[len(self.definitions[callee].parameters) :]
        return effect.join(Effect(escaped=joined(rest))) if rest else effect

    def effect(self, callee: Name | str) -> Effect:
        if not self._effects:
            self.solve()
        if callee not in self._effects:  # a shape that only code which cannot run has
            return ANY_EFFECT
        return self._effects[callee]

    def solve(self) -> None:
        """Bottom-up, with a fixpoint for each recursion."""
        callers = reverse(self.graph)
        for component in self.components:
            self._effects.update(dict.fromkeys(component, Effect()))
            members = {node: self.graph[node] for node in component}
            waiting = dict.fromkeys(reverse_postorder(members, component)[::-1])
            order = list(waiting)
            while waiting:
                for node in (node for node in order if node in waiting):
                    del waiting[node]
                    if (effect := self._gathered(node)) != self._effects[node]:
                        self._effects[node] = effect
                        waiting.update(dict.fromkeys(c for c in callers[node] if c in members))

    @cached_property
    def _final(self) -> set[Name]:
        """The functions that never return."""
        return self._passing(lambda definition: definition.passed is None)

    @cached_property
    def stopping(self) -> set[Name]:
        """Those of them that do not stay in a loop instead, such as those that report an error."""
        return self._passing(lambda definition: definition.passed is None and not definition.loops)

    @cached_property
    def entangled(self) -> set[Name | str]:
        """The members of large recursions that need no error to close."""
        graph = {node: callees for node, callees in self.graph.items() if node not in self.stopping}
        large = (cycle for cycle in strong_components(graph) if len(cycle) > MOST_RECURSIVE)
        return {node for cycle in large for node in cycle}

    def _passing(self, is_end: Callable[[Definition], bool]) -> set[Name]:
        """Such functions, and those that call one of them on each way out.

        A function of the library that ends the run may return, if the code base defines it anew.
        """
        known = {
            f: d
            for f, d in self.definitions.items()
            if not (d.obstacle or d.catches) and self._definers.keys().isdisjoint(d.modelled)
        }
        passed = {f: list(self._all_resolved(f.module, d.passed or ())) for f, d in known.items()}
        return set(reverse_postorder(reverse(passed), [f for f, d in known.items() if is_end(d)]))

    def _gathered(self, node: Name | str) -> Effect:
        if node in self._final:
            return NO_RETURN
        if isinstance(node, str):
            parts = [self._effects[function] for function in self.graph[node]]
        else:
            definition: Definition = self.definitions[node]
            own = definition.effect
            parts = [own._replace(writes=own.writes.given(self.exposed))]
            parts += [ANY_EFFECT for _ in self._all_resolved(node.module, definition.modelled)]
            parts += [ANY_EFFECT for _ in self.unclear_calls(node)]
            for call in definition.sites:
                name = call.callee
                callee = name if name.startswith("*") else self.resolved(node.module, name)
                parts.append(self.effect_of_call(callee, call, definition.catches))
        return Effect.of_all(parts).for_callers()
