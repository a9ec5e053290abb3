"""Which functions each question about a loop reads. Its cached finding depends on all of them."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import islice

from function.frontend.codebase.index import MOST_RECURSIVE, Index, Name
from function.frontend.codebase.modules import Loop
from function.frontend.codebase.question import EXACT, MODULAR, Question, is_complete
from function.frontend.codebase.recursion import cycle_of
from function.scan.analysis import context
from function.scan.analysis.context import Chain, Depth

# Sizes, in the steps of graphs.
_TINY, NEAR = Depth(300, 50, False), Depth(450, 150, True)
FAR = Depth(2400, 400, True, writers_first=True)
_FOLLOWED = 3000  # that the callees which move a cursor add
_EXACT = 1500  # a program with the exact model of memory
_COPIED = 2500  # ... after inlining
_MODULAR = 600
_MOST_CHAINS = 8
_MOST_WAYS = 3


class Plan:
    """Without a loop, the questions are about the function."""

    def __init__(self, index: Index, function: Name, loop: Loop | None, only: str | None) -> None:
        self.index = index
        self.function = function
        self.loop = loop
        self._only = only  # the function that any code may call, even if it is static
        self.is_entry = function.name == only

    def question(self, chain: Chain) -> Question:
        """From the start of the first function of `chain`."""
        calls, number = (self.loop.calls, self.loop.number) if self.loop else ((), None)
        bodies = context.inlined(self.index, chain, calls, _TINY, all_calls=True)
        return Question(self.function, number, chain[0], bodies)

    def at_head(self, depth: Depth = _TINY, only: Collection[str] | None = None) -> Question:
        """From any state at the head of the loop, with its calls or `only` some of them."""
        assert self.loop is not None
        calls = [call for call in self.loop.calls if only is None or self._leads_to(call, only)]
        bodies = context.inlined(self.index, (self.function,), calls, depth, all_calls=False)
        return Question(self.function, self.loop.number, None, bodies)

    def _leads_to(self, call: str, names: Collection[str]) -> bool:
        reached = context.within_reach(self.index, self.function, [call], FAR)
        return any(callee.name in names for callee in reached)

    def may_follow(self, bodies: Sequence[Name]) -> bool:
        """Whether these callees are of modest size, and lead into no large recursion."""
        index = self.index
        called = (callee for body in bodies for callee in index.graph[body])
        steps = context.inlined_steps(index, self.function, bodies)
        is_modest = steps - index.definitions[self.function].steps <= _FOLLOWED
        return is_modest and index.entangled.isdisjoint(called)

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
        return None if chain[0].name == self._only else context.extensions(self.index, chain)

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
        if self.loop:
            found += context.within_reach(self.index, self.function, self.loop.calls, FAR)
        for chain in chains:
            found += [chain[0], *self.question(chain).bodies]
        for chain in [(self.function,), *ways_in]:
            for question in filter(None, (self.with_memory(chain, m) for m in (EXACT, MODULAR))):
                found += [chain[0], *question.bodies]
        return list(dict.fromkeys(found))
