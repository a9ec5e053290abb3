"""One file of a code base, parsed once, with a summary of each function that it defines."""

from __future__ import annotations

import hashlib
import pickle
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache

from pycparser import c_ast

from function import files
from function.errors import InputError, UnsupportedError
from function.frontend.cfg import instructions as op
from function.frontend.cfg.builder import OpenBlock, Step
from function.frontend.cfg.pointers import Handle, Pointer
from function.frontend.codebase.exposure import exposed, selected
from function.frontend.codebase.items import Items, digest, line_of, walk
from function.frontend.codebase.loops import STATEMENTS, cycles_of, dispatched, heads_of
from function.frontend.flat.aliasing import Aliasing, is_untyped
from function.frontend.flat.effects import (
    ANY_EFFECT,
    INPUT,
    PARAMETER,
    Access,
    Call,
    Effect,
    Target,
)
from function.frontend.libc import library, names, streams
from function.frontend.lowering import attributes, declarations, elsewhere, functions
from function.frontend.lowering.callgraph import CallGraph
from function.frontend.lowering.context import Context, Omissions
from function.frontend.syntax.nodes import in_system_header, position_of
from function.frontend.syntax.parse import parse
from function.frontend.types import Type
from function.ir.graph import cyclic_components, reverse, reverse_postorder
from function.ir.program import Event, Mark
from function.options import Semantics
from function.tuples import NamedTuple

_RETURNS_AGAIN = "a longjmp that may come back to its setjmp again and again"


class Span(NamedTuple):
    file: str
    line: int
    column: int
    last_line: int


class Loop(NamedTuple):
    number: int  # see `heads_of`
    span: Span
    nested: tuple[int, ...]  # the numbers of the loops in it
    calls: tuple[str, ...]
    obstacle: str | None = None


class Definition(NamedTuple):
    name: str
    span: Span
    is_static: bool
    is_own: bool  # rather than from a system header
    digest: str  # of its text, and of the declarations that give it its meaning
    calls: Mapping[str, int]  # how often its text calls each name
    names: frozenset[str]  # of the variables and members in its text, as `exposure` has them
    shape: str = elsewhere.ANY_SHAPE
    parameters: tuple[str, ...] = ()
    steps: int = 0
    loops: tuple[Loop, ...] = ()
    effect: Effect = ANY_EFFECT  # of its own statements
    sites: tuple[Call, ...] = (Call(elsewhere.ANY_SHAPE),)
    passed: frozenset[str] | None = frozenset()  # the calls on each way out; None if it has none
    catches: bool = False  # whether it calls `setjmp`
    modelled: frozenset[str] = frozenset()  # the calls that `effect` takes for the C library's
    obstacle: str | None = None  # why it cannot be said to return
    is_inline: bool = False  # so a call may run the definition of another file


class Parsed(NamedTuple):
    text: str
    unit: c_ast.FileAST
    items: Items


class Module(NamedTuple):
    path: str
    flags: Semantics
    sha256: str
    definitions: Mapping[str, Definition]
    addressed: frozenset[str]  # the names of functions that are used other than by calling them
    exposed: frozenset[str]  # see `exposure`
    weak: frozenset[str]  # the functions that another file may define in their place
    aliases: frozenset[str]  # the other names under which it exports functions
    constructors: frozenset[str]
    tree: bytes  # which takes less room like this, and is seldom needed

    @property
    def parsed(self) -> Parsed:
        return _unpacked(self.tree)


@lru_cache(maxsize=8)
def _unpacked(tree: bytes) -> Parsed:
    parsed: Parsed = pickle.loads(tree)[1]
    return parsed


def read_module(path: str, flags: Semantics) -> Module:
    """Raises InputError for bad C, and UnsupportedError for a file that cannot be followed."""
    data = files.read_bytes(path)
    text = files.decode(data, path)
    unit = parse(text, path, flags)
    reader = _Reader(path, flags, Parsed(text, unit, Items(unit)))
    graph = reader.graph
    definitions = {name: reader.definition(name) for name in graph.functions}
    addressed = {*map(graph.resolved, graph.pointed_to), *graph.constructors, *graph.destructors}
    addressed.update(name for name in graph.functions if graph.is_changed(name))
    sha256, tree = hashlib.sha256(data).hexdigest(), _pickled(reader.parsed)
    weak = (
        name
        for name in graph.functions
        if any(attributes.has(node, "weak") for node in graph.declarations[name])
    )
    aliases = (name for name, other in _aliases(graph).items() if other in graph.functions)
    taken = exposed(unit, graph, reader.type_of)
    sets = map(frozenset, (addressed, taken, weak, aliases, graph.constructors))
    return Module._make((path, flags, sha256, definitions, *sets, tree))


def _aliases(graph: CallGraph) -> dict[str, str]:
    """For each other name under which a file exports a function or an object, its own."""
    found: dict[str, str] = {}
    for name, nodes in graph.declarations.items():
        if not any("static" in node.storage for node in nodes):
            labels = map(attributes.symbol, nodes) if graph.defines(name) else ()
            found |= {other: graph.resolved(name) for other in (name, *filter(None, labels))}
    return {
        other: name
        for other, name in found.items()
        if other != name and name in graph.declarations and graph.defines(name)
    }


def _pickled(parsed: Parsed) -> bytes:
    """Python 3.12 caps the pickler's depth. With children stored first, it need not descend."""
    try:
        return pickle.dumps(((), parsed))
    except RecursionError:
        return pickle.dumps((list(walk(parsed.unit))[::-1], parsed))


class _Reader:
    """Lowers each function by itself."""

    def __init__(self, path: str, flags: Semantics, parsed: Parsed) -> None:
        self.path = path
        self.flags = flags._replace(modular=True)
        self.parsed = parsed
        self.graph = CallGraph(parsed.unit)
        self.graph.explore(list(self.graph.declarations), has_caller=True)
        aliased = _aliases(self.graph).items()
        self._renamed = {n for pair in aliased if pair[1] not in self.graph.functions for n in pair}
        self._places = {node: index for index, node in enumerate(parsed.unit.ext)}
        self._cx = self._context()

    def _context(self) -> Context:
        omissions = Omissions(self.graph.functions, is_flat=True)
        cx = Context(self.graph, self.path, self.flags, library, 0, omissions)
        with cx.unevaluated():
            declarations.declare_file(cx, self.parsed.unit)
        return cx

    def type_of(self, name: str) -> Type | None:
        with suppress(InputError, UnsupportedError):
            return declarations.external_type(self._cx, name)
        return None

    def definition(self, name: str) -> Definition:
        node = self.graph.functions[name]
        is_static = any("static" in d.storage for d in self.graph.declarations[name])
        span = self._span(node.decl, node)
        is_own = not in_system_header(node.decl)
        names = selected(node).union(self.graph.outline(node).mentioned)
        said = self._digest(node), self._calls(node), names
        is_inline = not is_static and "inline" in node.decl.funcspec
        found = Definition(name, span, is_static, is_own, *said, is_inline=is_inline)
        try:
            if not names.isdisjoint(self._renamed):
                raise UnsupportedError("a variable with another name in other files", span.line)
            return self._summarised(found, node)
        except (InputError, UnsupportedError) as error:
            self._cx = self._context()
            cause = error.cause if isinstance(error, InputError) else error.construct
            loops = tuple(loop._replace(obstacle=cause) for loop in self._loops(node, None))
            return found._replace(loops=loops, obstacle=cause)

    def _calls(self, node: c_ast.Node) -> Counter[str]:
        return Counter(self.graph.resolved(name) for name in self.graph.outline(node).calls if name)

    def _digest(self, node: c_ast.FuncDef) -> str:
        items, graph = self.parsed.items, self.graph
        own = items.all[self._places[node]]
        needed = sorted(items.needed(own.mentions | own.uses | own.declares))
        objects = (n for n in own.uses if n in graph.declarations and n not in graph.functions)
        users = sorted(f"{name} {self._users(name)}" for name in objects)
        return digest((own.layout, *(items.all[index].digest for index in needed), *users))

    @lru_cache(maxsize=4096)  # noqa: B019
    def _users(self, name: str) -> str:
        """Whether a static object keeps its value depends on all code that names it."""
        if not any("static" in node.storage for node in self.graph.declarations[name]):
            return str(name in self.graph.addressed)
        items = (item for item in self.parsed.items.all if name in item.uses | item.mentions)
        return digest(item.digest + item.layout for item in items)

    def _span(self, start: c_ast.Node, whole: c_ast.Node) -> Span:
        position = position_of(start)
        assert position is not None
        file = position.origin.file if position.origin else self.path
        places = (position_of(part) for part in walk(whole) if isinstance(part, c_ast.Node))
        written = (p.origin or (self.path, p.line) for p in places if p)
        last = max(line for where, line in written if where == file)
        return Span(file, line_of(start), 1 if position.origin else position.column, last)

    def _summarised(self, found: Definition, node: c_ast.FuncDef) -> Definition:
        cx, setjmps = self._cx, self._cx.setjmps
        callee = functions.lowered(cx, found.name)
        graph = cx.cfg.functions[found.name]
        body = cx.cfg.reachable(graph.entry)
        steps = list(_with_models(cx, body))
        known = {
            handle: Target(roots=frozenset([f"{PARAMETER}{index}"]))
            for index, handle in enumerate(graph.parameters[: len(callee.parameters)])
            if isinstance(handle, Handle)
        }
        aliasing = Aliasing(cx.cfg, [*_statics(cx, steps), *steps], known)
        sites = [aliasing.call(step) for step in steps if isinstance(step, op.Escape)]
        effect = Effect()
        for step in steps:
            effect = effect.join(aliasing.effect(step, lambda *_: Effect()) or Effect())
        if isinstance(graph.result, Handle) and is_untyped(callee.result):
            effect = effect.join(Effect(escaped=aliasing.target(Pointer(graph.result))))
        unknown = {*self.graph.functions, *cx.cfg.boundary.unknown_functions}
        if not streams.DISTURBING.isdisjoint(map(names.plain, found.calls)):
            effect = effect.join(Effect(Access(frozenset([INPUT]))))
        refused = next((step.construct for step in steps if isinstance(step, op.Refuse)), None)
        is_final = attributes.never_returns(self.graph.declarations[found.name])
        return found._replace(
            shape=elsewhere.shape(declarations.external_type(cx, found.name) or callee.result),
            parameters=tuple(name for name, _ in callee.parameters),
            steps=len(steps),
            loops=tuple(self._loops(node, body)),
            effect=ANY_EFFECT if refused else effect,
            sites=tuple(dict.fromkeys(sites)),
            passed=None if is_final else _on_each_way_out(body, graph.exit),
            catches=cx.setjmps > setjmps,
            modelled=frozenset(found.calls.keys() - unknown),
            obstacle=refused or (_RETURNS_AGAIN if _unlisted(cx, body) else None),
        )

    def _loops(self, node: c_ast.FuncDef, body: Mapping[int, OpenBlock] | None) -> Iterator[Loop]:
        """Without a graph, each label that a later `goto` names counts."""
        heads, cx = heads_of(node.body), self._cx
        numbers = {head: number for number, head in enumerate(heads)}
        parts = list(walk(node.body)) if heads else []
        jumps = {part.name: at for at, part in enumerate(parts) if isinstance(part, c_ast.Goto)}
        unlisted = _unlisted(cx, body) if body else set()
        # The labels of a computed goto make one loop, which must be inside the same statements.
        joining = dispatched(node.body) if heads else set()
        of_labels: dict[c_ast.Node | None, set[int]] = {}
        around = {inner: h for h in heads if isinstance(h, STATEMENTS) for inner in heads_of(h)}
        listed: dict[int, set[int]] = {}
        for number, head in enumerate(heads):
            cycles = cycles_of(cx, body, heads, number) if body else set()
            if isinstance(head, STATEMENTS):
                is_loop = bool(cycles) or not _runs_once(head)
            elif body is None:
                is_loop = any(part is head for part in parts[: jumps.get(head.name, 0)])
            else:
                covered = of_labels.setdefault(around.get(head), set())
                is_loop = bool(cycles) and not (head in joining and cycles <= covered)
                covered |= cycles
            if is_loop:
                listed[number] = cycles
        for number, cycles in listed.items():
            head = heads[number]
            inner = (
                {numbers[part] for part in heads_of(head)} if type(head) in STATEMENTS else set()
            )
            inner.update(n for n in listed if not cycles.isdisjoint(cx.heads.get(heads[n], ())))
            nested = tuple(n for n in listed if n in inner and n != number)
            calls = tuple(self._calls(head if isinstance(head, STATEMENTS) else node))
            obstacle = None if cycles.isdisjoint(unlisted) else _RETURNS_AGAIN
            yield Loop(number, self._span(head, head), nested, calls, obstacle)


def _with_models(cx: Context, body: Mapping[int, OpenBlock]) -> Iterator[Step]:
    """The steps of a function, and of the library's models that it calls."""
    for step in (step for block in body.values() for step in block.steps):
        if not isinstance(step, op.Invoke):
            yield step
            continue
        model = cx.cfg.functions[step.callee]
        moves = [*zip(model.parameters, step.arguments, strict=True)]
        moves += [(step.result, Pointer(model.result))] if type(model.result) is Handle else []
        for target, value in moves:
            if isinstance(target, Handle) and isinstance(value, Pointer):
                yield op.Point(target, value)
        yield from _with_models(cx, cx.cfg.reachable(model.entry))


def _statics(cx: Context, steps: Sequence[Step]) -> list[Step]:
    """The steps that set up the objects which `steps` name, and the pointers that never change."""
    blocks = cx.cfg.reachable(0).values()
    steps = [*steps, *(fixed := [s for b in blocks for s in b.steps if isinstance(s, op.Point)])]
    parts = (part for step in steps for field in step for part in _pointers(field))
    bases = dict.fromkeys(pointer.base for pointer in parts)
    return [*fixed, *(cx.allocations[base] for base in bases if base in cx.allocations)]


def _pointers(field: object) -> Sequence[Pointer]:
    parts = field if type(field) is tuple else (field,)
    return [part for part in parts if isinstance(part, Pointer)]


def _on_each_way_out(body: Mapping[int, OpenBlock], last: int) -> frozenset[str] | None:
    graph = {number: block.successors for number, block in body.items()}
    order = reverse_postorder(graph, [next(iter(graph))])
    before, passed = reverse(graph), dict[int, frozenset[str]]()
    for _ in range(len(order)):
        known = dict(passed)
        for number in order:
            own = (s.what.removesuffix("()") for s in body[number].steps if type(s) is op.Escape)
            earlier = [passed[n] for n in before[number] if n in passed and number != order[0]]
            passed[number] = frozenset(own).union(
                frozenset.intersection(*earlier) if earlier else ()
            )
        if passed == known:
            break
    return passed.get(last)


def _unlisted(cx: Context, body: Mapping[int, OpenBlock]) -> set[int]:
    """The blocks on cycles that pass no loop of the text or of the library."""
    heads = {block for blocks in cx.heads.values() for block in blocks}
    graph = {
        number: block.successors
        for number, block in body.items()
        if number not in heads
        if not any(isinstance(step, Mark) and step.event is Event.LIBRARY for step in block.steps)
    }
    return {number for cycle in cyclic_components(graph) for number in cycle}


def _runs_once(loop: c_ast.Node) -> bool:
    """As in `do ... while (0)`, which only groups statements."""
    if not isinstance(loop, c_ast.DoWhile):
        return False
    parts = list(walk(loop.cond))
    values = [part.value.rstrip("uUlL") for part in parts if isinstance(part, c_ast.Constant)]
    return set(values) == {"0"} and not any(isinstance(part, c_ast.ID) for part in parts)
