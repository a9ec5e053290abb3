"""Inlining: copies of the functions' graphs, put together into routines.

It runs before the points-to analysis, which thus tells the copies of a function apart.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from function.frontend.cfg.builder import Bodies, Builder, Function, OpenBlock, Routine, Step
from function.frontend.cfg.instructions import Invoke, Observe, Point
from function.frontend.cfg.pointers import Handle, Pointer
from function.ir.expr import App, Expr, Var, variables
from function.ir.graph import reverse_postorder, strong_components
from function.ir.program import Assign, Branch, Call, Jump, Leave, Mark, Terminator
from function.ir.rewrite import substitute
from function.tuples import NamedTuple

Policy = Callable[[Invoke], bool]  # whether to inline this call
_Observer = tuple[int, int, "_Renaming"]

_MOST_STEPS = 15_000  # that the copies of one function may add
_MOST_LOOPS = 16  # likewise
_TRIVIAL_STEPS = 40


class Size(NamedTuple):
    """Of a function with the calls that are inlined into it."""

    steps: int
    loops: int
    sites: int  # that call it


class Plan(NamedTuple):
    """A policy that decides by the callee, callees first."""

    kept: set[str]  # the functions that are not inlined
    steps: int  # of the program that results
    written: int  # steps before inlining

    def inlines(self, call: Invoke) -> bool:
        return call.callee not in self.kept


def is_affordable(size: Size) -> bool:
    copies = size.sites - 1
    return copies * size.steps <= _MOST_STEPS and copies * size.loops <= _MOST_LOOPS


def is_trivial(size: Size) -> bool:
    """Such a function is shorter than its summary would be."""
    return size.steps <= _TRIVIAL_STEPS and not size.loops


def plan(cfg: Builder, start: str, inlines: Callable[[Size], bool]) -> Plan:
    """What `start` calls is inlined whatever its size. A recursive function never is."""
    bodies = {name: cfg.reachable(function.entry) for name, function in cfg.functions.items()}
    calls = {name: [call.callee for call in _invokes(body)] for name, body in bodies.items()}
    calls = {name: calls[name] for name in reverse_postorder(calls, [start])}
    sites = Counter(callee for callees in calls.values() for callee in callees)
    own = {name: sum(len(block.steps) for block in bodies[name].values()) for name in calls}
    sizes: dict[str, Size] = {}
    kept: set[str] = set()
    for component in reversed(strong_components(calls)):
        if len(component) > 1 or component[0] in calls[component[0]]:
            kept.update(component)
        for name in component:
            parts = [sizes[callee] for callee in calls[name] if callee not in kept]
            loops = _count_loops(bodies[name]) + sum(part.loops for part in parts)
            sizes[name] = Size(own[name] + sum(part.steps for part in parts), loops, sites[name])
            is_fixed = name in (start, *calls[start]) or cfg.functions[name].is_model
            if not is_fixed and not inlines(sizes[name]):
                kept.add(name)
    return Plan(kept, sum(sizes[name].steps for name in {start, *kept}), sum(own.values()))


def _invokes(body: Mapping[int, OpenBlock]) -> Iterator[Invoke]:
    return (step for block in body.values() for step in block.steps if type(step) is Invoke)


def _count_loops(body: Mapping[int, OpenBlock]) -> int:
    graph = {number: block.successors for number, block in body.items()}
    order = {n: rank for rank, n in enumerate(reverse_postorder(graph, [next(iter(graph))]))}
    return len({later for n in order for later in graph[n] if order[later] <= order[n]})


def inline(cfg: Builder, start: str, policy: Policy) -> Bodies:
    """The routines that a run from `start` can reach. A recursive call is never inlined."""
    inliner = _Inliner(cfg, policy)
    entry = cfg.current = cfg.block()
    cfg.routines[start] = Routine(start, cfg.functions[start].position, entry)
    inliner.expand(Invoke(start, (), None, cfg.position), None)
    for name in inliner.waiting:
        inliner.define(name)
    bodies: dict[str, dict[int, OpenBlock]] = {}
    names = [start]
    for name in names:
        if name not in bodies:
            body = bodies[name] = cfg.reachable(cfg.routines[name].entry)
            names += [s.callee for block in body.values() for s in block.steps if type(s) is Call]
    return bodies


class _Renaming:
    """The variables of one copy. The first copy of a function keeps the original ones."""

    def __init__(self, cfg: Builder, is_first: bool) -> None:
        self.cfg = cfg
        self.is_first = is_first
        self.images: dict[Var, Var] = {}

    def __call__(self, part: Any) -> Any:
        """`part` is any field of a step."""
        if self.is_first:
            return part
        if type(part) is Var:
            if part not in self.images:
                self.images[part] = part if part in self.cfg.shared else self.cfg.copy_of(part)
            return self.images[part]
        if type(part) is App:
            return substitute(part, {variable: self(variable) for variable in variables(part)})
        if type(part) is tuple:
            return tuple(map(self, part))
        if isinstance(part, Pointer | Handle):
            return type(part)(*map(self, part))
        return part

    def step(self, step: Step) -> Step:
        return step if self.is_first or type(step) is Mark else type(step)(*map(self, step))


class _Inliner:
    def __init__(self, cfg: Builder, policy: Policy) -> None:
        self.cfg = cfg
        self.policy = policy
        self.copied: set[str] = set()
        self.active: list[str] = []
        self.waiting: list[str] = []  # the routines that are called, to be defined
        self.channels: dict[str, Function] = {}  # the variables by which they are called

    def expand(self, call: Invoke, observer: _Observer | None) -> None:
        """Append a copy of the callee to the current block."""
        cfg, function = self.cfg, self.cfg.functions[call.callee]
        rename = _Renaming(cfg, function.name not in self.copied)
        self.copied.add(function.name)
        for parameter, argument in zip(function.parameters, call.arguments, strict=True):
            self._move(rename(parameter), argument)
        self.active.append(function.name)
        self._copy(function.entry, function.exit, rename, observer)
        self.active.pop()
        self._move(call.result, _value(rename(function.result)))
        again = [h for h in cfg.declared_again if h and h.object in rename.images]
        cfg.declared_again.update(map(rename, again))

    def _copy(self, first: int, last: int, rename: _Renaming, observer: _Observer | None) -> None:
        cfg = self.cfg
        body = cfg.reachable(first)
        numbers = {number: cfg.block() for number in body}
        after = cfg.block()
        cfg.close(Jump(numbers[first]), after)
        for number, block in body.items():
            cfg.current = numbers[number]
            for step in map(rename.step, block.steps):
                if type(step) is Invoke:
                    self._call(step, (*step.observer, rename) if step.observer else observer)
                elif type(step) is not Observe:
                    cfg.emit(step)
                elif observer:
                    self._copy(*observer, None)
            end = Jump(after) if number == last else _moved(block.terminator, numbers, rename)
            cfg.close(end, after)

    def _call(self, call: Invoke, observer: _Observer | None) -> None:
        function = self.cfg.functions[call.callee]
        if function.is_model or (call.callee not in self.active and self.policy(call)):
            self.expand(call, observer)
            return
        channels = self.channels.get(call.callee) or self._declare(function)
        for channel, argument in zip(channels.parameters, call.arguments, strict=True):
            self._move(channel, argument)
        self.cfg.emit(Call(call.callee, (), (), call.position))
        self._move(call.result, _value(channels.result))

    def _declare(self, function: Function) -> Function:
        cfg, rename = self.cfg, _Renaming(self.cfg, is_first=False)
        inputs, result = rename(function.parameters), rename(function.result)
        for variable in rename.images.values():
            cfg.symbols[variable] = cfg.symbols[variable]._replace(scope=None)
        sent = tuple(variable for channel in inputs for variable in _variables(channel))
        name = function.name
        cfg.routines[name] = Routine(name, function.position, cfg.block(), sent, _variables(result))
        self.waiting.append(name)
        self.channels[name] = function._replace(parameters=inputs, result=result)
        return self.channels[name]

    def define(self, name: str) -> None:
        channels = self.channels[name]
        self.cfg.current = self.cfg.routines[name].entry
        arguments = tuple(map(_value, channels.parameters))
        self.expand(Invoke(name, arguments, channels.result, channels.position), None)
        self.cfg.close(Leave.RETURN)

    def _move(self, target: Var | Handle | None, value: Expr | Pointer | None) -> None:
        if isinstance(target, Handle) and isinstance(value, Pointer):
            self.cfg.emit(Point(target, value))
        elif isinstance(target, Var) and isinstance(value, Expr):
            self.cfg.emit(Assign(target, value))


def _value(storage: Var | Handle | None) -> Expr | Pointer | None:
    return Pointer(storage) if isinstance(storage, Handle) else storage


def _variables(storage: Var | Handle | None) -> tuple[Var, ...]:
    return (storage,) if isinstance(storage, Var) else storage or ()


def _moved(end: Terminator, numbers: Mapping[int, int], rename: _Renaming) -> Terminator:
    if isinstance(end, Branch):
        return Branch(rename(end.condition), numbers[end.then], numbers[end.otherwise])
    return Jump(numbers[end.target]) if isinstance(end, Jump) else end
