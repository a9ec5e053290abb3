"""From the graph of a function, with a loop in focus, to a program without memory."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from function.frontend.cfg import instructions as op
from function.frontend.cfg.builder import TEMPORARY, Builder, OpenBlock
from function.frontend.cfg.instructions import Note, Refuse
from function.frontend.cfg.members import NO_KEYS, described
from function.frontend.cfg.pointers import Pointer, offset_of
from function.frontend.flat.aliasing import Aliasing, Calls, completed
from function.frontend.flat.cells import MEMORY, Body, Cells, Site
from function.frontend.flat.effects import UNKNOWN_CODE, Access, Effect, Target
from function.frontend.flat.encoding import Blocks, Encoder, Mutation
from function.frontend.flat.lists import measure_walks
from function.frontend.flat.slicing import slice_graph
from function.frontend.memory.model import MEMORY_SAFETY
from function.ir.build import nonneg
from function.ir.expr import Expr, Var, const, variables
from function.ir.focus import FOCUS, has_label, in_focus
from function.ir.graph import natural_loops, reverse, reverse_postorder
from function.ir.program import (
    Aspect,
    Assign,
    Branch,
    Havoc,
    InRange,
    Jump,
    Mark,
    Origin,
    Symbol,
)
from function.ir.rewrite import substitute

NO_OVERFLOW = "No signed integer overflows."
ALLOCATES = "Every allocation succeeds."
_UNKNOWN_CODE = (
    "A function without a body returns, and writes only what it is given and what other files "
    "can name."
)
_NAMED = 4


class Scope(NamedTuple):
    """How much of the graph a program keeps."""

    is_alone: bool  # it starts at the loop's head, in any state
    has_nest: bool  # otherwise each other loop only changes what it can write
    is_bounded: bool  # loads are inside memory
    walks: bool  # whether lists get their hypotheses; the loop must be entered only once


def flatten(
    cfg: Builder, body: Body, scope: Scope, calls: Calls, linked: Sequence[op.Allocate]
) -> dict[int, OpenBlock]:
    """`linked` are the variables that other files can name."""
    _without_objects(cfg, body)
    steps = [step for block in body.values() for step in block.steps]
    aliasing = Aliasing(cfg, steps, {})
    accesses = _accesses(body, aliasing, calls, _given(aliasing, linked))
    starts = _starts(cfg, body, _inside(body))
    body = _towards_focus(cfg, body, scope.is_alone)
    inside = _inside(body)
    cells = Cells(cfg, body, accesses, inside)
    blocks = Encoder(cfg, cells, accesses, scope.is_bounded).encode(body)
    if scope.walks:
        measure_walks(cfg, blocks, inside, starts)
    if not scope.has_nest:
        _pass_over_loops(cfg, body, blocks)
    first, body = next(iter(body)), cfg.reachable(next(iter(body)))
    blocks = {number: blocks[number] for number in body}
    told = [s for steps in blocks.values() for s in steps if isinstance(s, Note | Refuse)]
    needed = slice_graph(body, blocks)
    flags = [s for s in cfg.prelude if isinstance(s, Havoc) and s.origin is Origin.HYPOTHESIS]
    notes = map(Note, _assumptions(cfg, blocks, cells, needed))
    told = [step for step in told if step != Note(ALLOCATES)]
    body[first].steps[:0] = [*(flags if scope.is_alone else cfg.prelude), *notes, *told]
    return cfg.reachable(first)


def _without_objects(cfg: Builder, body: Body) -> None:
    """Every pointer leads into the object 0, at an offset that is its address."""
    zeros: dict[Var, Expr] = {}
    for variable, symbol in cfg.symbols.items():
        part = variable.name.partition("#")[0].rpartition(".")[2]
        if part == Aspect.OBJECT.value and "." in variable.name:
            zeros[variable] = const(0)
        elif (meaning := symbol.meaning) and meaning.aspect is Aspect.OFFSET:
            meaning = meaning._replace(element=meaning.element or 1, unit=1, home=MEMORY)
            cfg.symbols[variable] = symbol._replace(text=meaning.subject, meaning=meaning)

    def flat(part: Any) -> Any:
        if isinstance(part, Expr):
            return substitute(part, zeros)
        return part._replace(delta=flat(part.delta)) if isinstance(part, Pointer) else part

    for block in body.values():
        block.steps = [type(step)(*map(flat, step)) for step in block.steps]
        if isinstance(end := block.terminator, Branch):
            block.terminator = end._replace(condition=substitute(end.condition, zeros))


def _given(aliasing: Aliasing, linked: Sequence[op.Allocate]) -> Effect:
    whole = Effect()
    for made in linked:
        reach = described(None, made.type).reach if made.type else NO_KEYS
        whole = whole.join(Effect(given=Target(reach=reach, roots=aliasing.roots(made))))
    return whole


def _accesses(body: Body, aliasing: Aliasing, calls: Calls, whole: Effect) -> dict[Site, Access]:
    """What escapes anywhere in the function counts, also before the loop."""
    found = {}
    for number, block in body.items():
        for index, step in enumerate(block.steps):
            if isinstance(step, op.Load):
                found[number, index] = aliasing.access(step.source, step.type)
            elif effect := aliasing.effect(step, calls):
                whole = whole.join(effect._replace(writes=Access()))
                if not isinstance(step, op.Expose):
                    found[number, index] = effect.writes
    complete = {access: completed(access, whole) for access in set(found.values())}
    return {site: complete[access] for site, access in found.items()}


def _inside(body: Body) -> set[int]:
    return in_focus({number: (block.steps, block.successors) for number, block in body.items()})


def _starts(cfg: Builder, body: Body, inside: set[int]) -> dict[Var, str]:
    """C for the pointers with which the loop is entered: their sources, or else their names."""
    graph = {number: block.successors for number, block in body.items()}
    before = set(reverse_postorder(reverse(graph), sorted(inside))) - inside
    sources: dict[Var, set[str]] = {}
    for step in (step for n in body if n in before for step in body[n].steps):
        if isinstance(step, op.Point):
            value, meanings = offset_of(step.value), cfg.symbols
            own = meanings[step.target.offset].text
            text = meanings[value].text if isinstance(value, Var) else own
            is_plain = not any(sign in text for sign in (TEMPORARY, "(", "..."))
            sources.setdefault(step.target.offset, set()).add(text if is_plain else own)
    named = {
        v: texts.pop() if len(texts) == 1 else cfg.symbols[v].text for v, texts in sources.items()
    }
    return {variable: text for variable, text in named.items() if TEMPORARY not in text}


def _towards_focus(cfg: Builder, body: Body, is_alone: bool) -> dict[int, OpenBlock]:
    """A run ends where it cannot come to the loop any more, or with `is_alone` where it leaves."""
    graph = {number: block.successors for number, block in body.items()}
    heads = [number for number, block in body.items() if has_label(block.steps, FOCUS)]
    useful = _inside(body) if is_alone else set(reverse_postorder(reverse(graph), heads))
    first, stop = cfg.block(), cfg.block()
    for number in useful:
        redirect(body[number], {n: stop for n in graph[number] if n not in useful})
    cfg.current = first
    for start in (n for n in (heads if is_alone else [next(iter(body))]) if n in useful):
        if len(heads) > 1 and is_alone:
            pick = cfg.variable(TEMPORARY, Symbol(TEMPORARY))
            cfg.emit(Havoc(pick, Origin.INEXACT, cfg.position, "a copy of the loop"))
            cfg.branch(nonneg(pick), cfg.block(), start)
        else:
            cfg.close(Jump(start))
    return cfg.reachable(first)


def redirect(block: OpenBlock, targets: Mapping[int, int]) -> None:
    match block.terminator:
        case Jump(target):
            block.terminator = Jump(targets.get(target, target))
        case Branch(condition, then, other):
            block.terminator = Branch(condition, targets.get(then, then), targets.get(other, other))


def _pass_over_loops(cfg: Builder, body: Body, blocks: Blocks) -> None:
    """Another loop changes what it writes, and then runs its last round."""
    graph = {number: block.successors for number, block in body.items()}
    stop = cfg.block()
    blocks[stop] = []
    for head, loop in natural_loops(graph, next(iter(graph))).items():
        if loop is None or any(has_label(body[number].steps, FOCUS) for number in loop):
            continue
        steps = (step for number in sorted(loop) for step in blocks[number])
        written = dict.fromkeys(s.target for s in steps if isinstance(s, Assign | Havoc))
        mark = next((s for s in blocks[head] if isinstance(s, Mark)), None)
        position = mark.position if mark else cfg.position
        blocks[head][:0] = [Havoc(v, Origin.INEXACT, position, "another loop") for v in written]
        for number in loop:
            redirect(body[number], {head: stop})


def _assumptions(cfg: Builder, blocks: Blocks, cells: Cells, needed: set[Var]) -> Iterator[str]:
    steps = [step for steps in blocks.values() for step in steps]
    writes = [step.access for step in steps if isinstance(step, Mutation)]
    read = [cell for cell in cells.all.values() if cell.variable in needed]
    if writes or cells.all:
        yield MEMORY_SAFETY
    if writes and read:
        texts = (cfg.symbols[cell.variable].text for cell in read)
        names = [f"`{text}`" for text in dict.fromkeys(texts) if TEMPORARY not in text]
        listed = ", ".join(names[:_NAMED]) + ", ..." * (len(names) > _NAMED)
        yield (
            f"Memory is separate: what the loop tests{f' ({listed})' * bool(names)} changes only "
            "by whole stores to the same member or type, or by pointers that this code derives."
        )
    if any(UNKNOWN_CODE in access.keys for access in writes):
        yield _UNKNOWN_CODE
    if any(isinstance(s, InRange) and needed.issuperset(variables(s.value)) for s in steps):
        yield NO_OVERFLOW
